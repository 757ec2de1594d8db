import os
import sys

import pytest

from resources.mailroom import Mailroom
from sysrisk_platform.home import Home


@pytest.fixture
def mailroom(tmp_path):
    home = Home(tmp_path)
    home.create()
    return Mailroom(home)


def test_a_file_is_complete_once_it_has_settled(mailroom):
    file = mailroom.folder / "prices.csv"
    file.write_text("date")
    os.utime(file, (0, 0))  # As a copy that keeps the time of its source.
    assert mailroom.complete(3600) == []
    assert mailroom.complete(0) == [file]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who is writing")
def test_a_file_that_is_still_open_is_not_complete(mailroom):
    with (mailroom.folder / "prices.csv").open("w"):
        assert mailroom.complete(0) == []
    assert len(mailroom.complete(0)) == 1


def test_scratch_files_and_half_folders_wait(mailroom):
    for name in (".hidden", "~$book.xlsx", "prices.csv.part", "week/a.csv", "week/b.csv.tmp"):
        (mailroom.folder / name).parent.mkdir(exist_ok=True)
        (mailroom.folder / name).touch()
    assert mailroom.complete(0) == []
    (mailroom.folder / "week/b.csv.tmp").rename(mailroom.folder / "week/b.csv")
    assert mailroom.complete(0) == [mailroom.folder / "week"]


def test_entries_come_oldest_first(mailroom):
    for name, written in (("a.csv", 200), ("b.csv", 100)):
        (mailroom.folder / name).touch()
        os.utime(mailroom.folder / name, (written, written))
    assert [entry.name for entry in mailroom.complete(0)] == ["b.csv", "a.csv"]


def test_files_of_one_name_overwrite_nothing(mailroom):
    for text in "123":
        (mailroom.folder / "prices.csv").write_text(text)
        mailroom.claim(mailroom.folder / "prices.csv")
    first, *others = mailroom.pending()
    mailroom.accept(first)
    refused = [mailroom.reject(entry, "Wrong.") for entry in others]
    assert [file.read_text() for file in (first, *refused)] == ["1", "2", "3"]
    assert mailroom.pending() == mailroom.arrivals() == []
