"""`sysrisk run`."""

import os
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sysrisk_platform.cli.options import HomeOption, SetOption, parse_day
from sysrisk_platform.core.errors import InputError, SysriskError

if TYPE_CHECKING:
    from assets.machinery.update import Request
    from resources.progress import Progress
    from sysrisk_platform.core.home import Home
    from sysrisk_platform.data.readers import Delivery


def run(
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Folders, workbooks or files. Default: the inbox, or a simulated world."
        ),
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
            metavar="GROUP,...",
            help="monthly, weekly, accounts, macro, system, stress, watch, evidence, report.",
        ),
    ] = None,
    overrides: SetOption = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Threads. Default: every core.")
    ] = None,
    dask: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Compute on this Dask scheduler's workers."),
    ] = None,
    pull: Annotated[
        bool, typer.Option("--pull", help="First call the configured sources.")
    ] = False,
    in_full: Annotated[
        bool, typer.Option("--all", help="Print every firm, and not the first 20.")
    ] = False,
) -> None:
    """Load the inputs, and compute whatever is missing or stale."""
    from resources.gate.helper import HELPER
    from resources.pool import pool_at, usable_cores

    # The pool's threads use the cores, and OpenBLAS's own would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    has_spare_core = (workers or usable_cores()) > 1
    if has_spare_core and (inputs or pull):
        HELPER.start()  # First of all, so that its imports run beside those below.
    from assets.machinery.intake import Intake
    from assets.machinery.update import update
    from sysrisk_platform.cli.printing import plain
    from sysrisk_platform.cli.progress import progress_bar
    from sysrisk_platform.cli.summary import print_summary
    from sysrisk_platform.core.home import Home
    from sysrisk_platform.core.settings.operations import OperationsSettings

    request = _request(only, start, end)
    place = Home.locate(home, overrides or ())
    operations = place.settings()[OperationsSettings]
    pool = pool_at(dask or operations.dask_address, workers)
    with closing(pool), progress_bar() as progress:
        pool.check()
        failures = _pull(place, progress) if pull else []
        intake = None
        if (pull or not inputs) and _inbox_has_entries(place, operations.settle_seconds):
            if has_spare_core:
                HELPER.start()
            intake = Intake(place, lambda refusal: progress.note(plain(refusal)))

        def given() -> "Delivery | None":
            delivery = _delivery(place, inputs or []) if inputs or not (intake or pull) else None
            for line in _doubts(place, delivery) if delivery else ():
                progress.note(plain(line))
            return delivery

        # The delivery gets no name here, so that its memory is free once it is loaded.
        computed = update(place, given(), request, pool, progress, intake)
    print_summary(place, computed, request, in_full)
    if failures:
        raise SysriskError(plain(" ".join(failures)))
    if intake and intake.refusals:
        raise InputError(f"{place.inbox / 'rejected'} holds what was refused, with the reasons.")


def _doubts(home: "Home", delivery: "Delivery") -> list[str]:
    """What reading warns of, and the mappings for it, as `check` prints them."""
    warnings = [finding for finding in delivery.findings if finding.severity != "info"]
    if not warnings:
        return []
    from sysrisk_platform.cli import check_text

    doubted = [account for account in delivery.accounts if account.is_doubted]
    mappings = check_text.mapping_lines(doubted, home.settings_file)
    return [*check_text.finding_lines(warnings), *mappings]


def _pull(home: "Home", progress: "Progress") -> list[str]:
    """Returns the failures, which stop the run only if no source delivered."""
    from resources.sources import pulling as sources

    pulled = sources.pull(home, progress=progress)
    if not pulled.delivered:
        raise SysriskError(" ".join(pulled.failures))
    for line in (*pulled.delivered, *pulled.gaps):
        progress.note(line)
    return pulled.failures


def _inbox_has_entries(home: "Home", settle_seconds: float) -> bool:
    """Gives a file that has just arrived the time to count as complete."""
    from resources.inbox.folder import InboxFolder

    inbox_folder, deadline = InboxFolder(home), time.monotonic() + settle_seconds + 0.1
    while time.monotonic() < deadline and inbox_folder.arrivals() != sorted(
        inbox_folder.complete(settle_seconds)
    ):
        time.sleep(0.1)
    return bool(inbox_folder.arrivals() or inbox_folder.pending())


def _request(only: str | None, start: str | None, end: str | None) -> "Request":
    import pandas as pd

    from assets.machinery.update import Request
    from sysrisk_platform.core.settings.operations import GROUPS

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
    from resources.warehouse.store import Warehouse
    from sysrisk_platform.data.readers import Delivery, read_delivery
    from sysrisk_platform.data.readers.layouts.context import NeedsMapping
    from sysrisk_platform.data.readers.offers import Implausible

    settings = home.settings()
    if inputs:
        try:
            return read_delivery(inputs, settings)
        except Implausible:
            raise
        except NeedsMapping as error:
            remedy = "Say so in the home's sysrisk.toml: `sysrisk check` prints the lines to paste."
            raise InputError(f"{error.problem} {remedy}") from None
    if not Warehouse(home.warehouse_file).has_input():
        from sysrisk_platform.simulation import DEMO, simulate_world

        return Delivery.of_frames(simulate_world(DEMO).tables, "simulated world", "demo")
    return None
