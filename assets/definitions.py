"""What `dagster dev` and `sysrisk ui` load: the graph of the home that SYSRISK_HOME names."""

import dagster as dg

from assets.assembly import build_definitions
from sysrisk_platform.home import Home


@dg.definitions
def definitions() -> dg.Definitions:
    return build_definitions(Home.locate())
