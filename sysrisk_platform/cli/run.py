"""`sysrisk run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sysrisk_platform.cli.options import HomeOption, SetOption, parse_day
from sysrisk_platform.errors import InputError

if TYPE_CHECKING:
    from assets.update import Request
    from sysrisk_platform.home import Home
    from sysrisk_platform.readers import Delivery


def run(
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(help="Folders, workbooks or files. An empty home gets a simulated world."),
    ] = None,
    home: HomeOption = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first partition.")
    ] = None,
    end: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last partition.")
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(
            metavar="GROUP,...", help="monthly, weekly, evidence, system, stress, report."
        ),
    ] = None,
    overrides: SetOption = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Threads. Default: every core.")
    ] = None,
) -> None:
    """Load the inputs, and compute whatever is missing or stale."""
    from assets.update import update
    from resources.pool import ComputePool
    from sysrisk_platform.cli.progress import progress_bar
    from sysrisk_platform.cli.summary import print_summary
    from sysrisk_platform.home import Home

    request = _request(only, start, end)
    place = Home.locate(home, overrides or ())
    delivery = _delivery(place, inputs or [])
    with progress_bar() as progress:
        computed = update(place, delivery, request, ComputePool(workers), progress)
    print_summary(place, computed, request)


def _request(only: str | None, start: str | None, end: str | None) -> "Request":
    import pandas as pd

    from assets.step import GROUPS
    from assets.update import Request

    groups = GROUPS if only is None else tuple(name.strip() for name in only.split(","))
    for name in groups:
        if name not in GROUPS:
            raise InputError(f"--only: unknown group '{name}'. Choose from {', '.join(GROUPS)}.")
    first = pd.Timestamp(parse_day(start, "--from")) if start else None
    last = pd.Timestamp(parse_day(end, "--to", month_end=True)) if end else None
    if first and last and first > last:
        raise InputError(f"--from {start} is after --to {end}. Swap them.")
    return Request(groups, first, last)


def _delivery(home: "Home", inputs: list[Path]) -> "Delivery | None":
    from resources.warehouse import Warehouse
    from sysrisk_platform.readers import Delivery, read_delivery
    from sysrisk_platform.simulation import simulate_world

    settings = home.settings()
    if inputs:
        return read_delivery(inputs, settings)
    if Warehouse(home.warehouse_file).data_span() is None:
        return Delivery.of_frames(simulate_world().tables, "simulated world", "demo")
    return None
