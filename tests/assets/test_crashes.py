"""Real kills and a really full disk. SYSRISK_KILLS=20 makes the first test the full one."""

import os
import random
import shutil
import subprocess
import sys
import time

import duckdb
import pytest

from assets.graph import all_steps
from resources.warehouse import Warehouse
from sysrisk_platform.readers import read_delivery
from tests.homes import HomeUnderTest, cut
from tests.operating import SYSRISK, TINY, assert_same, results, started, tiny_tables, write_tables

KILLS = int(os.environ.get("SYSRISK_KILLS", "3"))
RUN = [*SYSRISK, "run", "--only", "monthly"]

pytestmark = pytest.mark.xdist_group("crashes")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """The input, the tables that it gives, and the seconds from the start of its load."""
    folder = tmp_path_factory.mktemp("undisturbed")
    world = write_tables(folder / "world", cut(tiny_tables(), TINY.end))
    with started(*RUN, world, "--home", folder / "home", stdout=subprocess.DEVNULL) as run:
        begin = home_appears(folder / "home", run)
        assert run.wait() == 0
    return world, results(HomeUnderTest(folder / "home")), time.monotonic() - begin


def home_appears(path, run):
    while not path.exists() and run.poll() is None:
        time.sleep(0.005)
    return time.monotonic()


def assert_whole_partitions(home, expected):
    """Each partition has all of its rows and is in the ledger, or has neither."""
    if not home.warehouse.file.exists():
        return
    with duckdb.connect(home.warehouse.file, read_only=True) as connection:
        if not connection.execute("SHOW ALL TABLES").fetchall():
            return
    ledger = home.query("SELECT step, date FROM meta.partitions")
    for step in all_steps():
        dates = ledger["date"][ledger["step"] == step.name]
        for table in step.writes:
            whole = expected[table.name]
            published = whole[whole["date"].isin(dates)] if step.cadence and len(whole) else whole
            published = published if len(dates) else whole[:0]
            assert home.warehouse.read(table).equals(published.reset_index(drop=True)), table.name


@pytest.mark.parametrize("seed", range(KILLS))
def test_a_run_finishes_what_a_killed_one_began(home, undisturbed, seed):
    world, expected, seconds = undisturbed
    # One random moment in each equal part of the run, so that a few kills still cover it.
    delay = seconds * (seed + random.Random(seed).random()) / KILLS
    while True:
        with started(*RUN, world, "--home", home.path, stdout=subprocess.DEVNULL) as run:
            home_appears(home.path, run)
            time.sleep(delay)
        if run.returncode < 0:
            break
        shutil.rmtree(home.path)  # It ended before the kill.
        delay *= 0.7
    assert_whole_partitions(home, expected)
    ledger = "SELECT step, date, run_id FROM meta.partitions"
    saved = home.query(ledger) if Warehouse(home.warehouse.file).data_span() else None

    home.update(read_delivery([world]), ["monthly"])

    assert_same(results(home), expected)
    if saved is not None:
        assert len(saved.merge(home.query(ledger))) == len(saved), "saved work was done again"


# Fills a small file system to within some kilobytes, runs, and copies the home out of it.
ON_A_FULL_DISK = """
import shutil, subprocess, sys
from pathlib import Path
disk, home, spare, *run = sys.argv[1:]
subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk], check=True)
shutil.copytree(home, f"{disk}/home")
Path(disk, "filler").write_bytes(bytes(shutil.disk_usage(disk).free - 1024 * int(spare)))
status = subprocess.run([*run, "--home", f"{disk}/home"]).returncode
shutil.rmtree(home)
shutil.copytree(f"{disk}/home", home)
sys.exit(status)
"""


@pytest.mark.parametrize("spare_kilobytes", os.environ.get("SYSRISK_SPARE", "60,2500").split(","))
def test_a_run_finishes_what_a_full_disk_stopped(tiny_home, undisturbed, tmp_path, spare_kilobytes):
    own_mounts = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*own_mounts, "true"]).returncode:
        pytest.skip("a file system of the test's own cannot be mounted here")
    world, expected, _ = undisturbed
    (tmp_path / "disk").mkdir()
    script = [sys.executable, "-c", ON_A_FULL_DISK, tmp_path / "disk", tiny_home.path]
    command = [*own_mounts, *script, spare_kilobytes, *RUN, world]
    stopped = subprocess.run(command, capture_output=True, text=True)

    assert stopped.returncode == 1, stopped.stderr
    assert "the disk is full" in stopped.stderr.splitlines()[-1], stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert len(tiny_home.table("monthly_classes"))
    tiny_home.update(read_delivery([world]), ["monthly"])
    built = {name: rows for name, rows in expected.items() if len(rows)}
    assert_same(results(tiny_home), built, tolerance=1e-6)
