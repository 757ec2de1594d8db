"""Dagster's own storage, inside the home."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from sysrisk_platform.home import Home

if TYPE_CHECKING:
    from dagster import DagsterInstance


def dagster_folder(home: Home) -> Path:
    """The home's DAGSTER_HOME, created with our settings if it has none."""
    home.dagster.mkdir(parents=True, exist_ok=True)
    settings = home.dagster / "dagster.yaml"
    if not settings.exists():
        draft = settings.with_suffix(".part")
        draft.write_bytes(Path(__file__).with_name("dagster.yaml").read_bytes())
        draft.replace(settings)
    return home.dagster


def open_instance(home: Home) -> "DagsterInstance":
    """The home's Dagster instance. Its dagster.yaml refers to DAGSTER_HOME, so this sets that."""
    from dagster import DagsterInstance

    os.environ["DAGSTER_HOME"] = str(dagster_folder(home))
    return DagsterInstance.get()
