"""What `tests.operating.forked` imports once, so that each command starts at once."""

import assets.machinery.launcher  # noqa: F401
from resources.gate.expectations import are_in_order
from sysrisk_platform.cli import main  # noqa: F401
from tests import operating

operating.all_steps()
are_in_order([(0.0, 0.0)])  # Imports Great Expectations.
