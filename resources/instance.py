"""Dagster's own storage, inside the home."""

import shutil
from pathlib import Path

from sysrisk_platform.home import Home


def dagster_folder(home: Home) -> Path:
    """The home's DAGSTER_HOME, created with our settings if it has none."""
    home.dagster.mkdir(parents=True, exist_ok=True)
    settings = home.dagster / "dagster.yaml"
    if not settings.exists():
        shutil.copyfile(Path(__file__).with_name("dagster.yaml"), settings)
    return home.dagster
