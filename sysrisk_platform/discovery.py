"""Finds declarations, so that adding a table, a setting or a step touches one file."""

import importlib
import pkgutil
from collections.abc import Iterator


def members_of(package_name: str) -> Iterator[object]:
    """Every module-level object below a package, in a fixed order."""
    package = importlib.import_module(package_name)
    for module in pkgutil.walk_packages(package.__path__, f"{package_name}."):
        yield from vars(importlib.import_module(module.name)).values()
