import shutil

import pytest

from sysrisk_platform.core.errors import InputError
from sysrisk_platform.report.outputs.folder import identity, replacing, write


def build(folder, **files):
    with replacing(folder) as draft:
        for name, text in files.items():
            (draft / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*")}


@pytest.fixture
def site(tmp_path):
    build(tmp_path / "report", index="old", gone="old")
    return tmp_path / "report"


def test_a_build_replaces_its_own_files_and_keeps_the_users(site):
    (site / "minutes").write_text("mine")
    for _ in range(2):
        build(site, index="new")
        assert contents(site) == {"index": "new", "minutes": "mine"}
    assert list(site.parent.iterdir()) == [site]


def test_a_failed_build_leaves_the_old_site(site):
    with pytest.raises(FileNotFoundError):
        build(site, **{"index": "new", "no/such/folder": ""})
    assert contents(site) == {"index": "old", "gone": "old"}
    assert list(site.parent.iterdir()) == [site]


def test_a_build_killed_between_its_renames_loses_nothing(site):
    (site / "minutes").write_text("mine")
    site.rename(site.with_name(".report.old"))
    build(site, index="new")
    assert contents(site) == {"index": "new", "minutes": "mine"}


def test_a_folder_of_the_users_own_is_not_overwritten(tmp_path):
    (tmp_path / "report").mkdir()
    (tmp_path / "report" / "index").write_text("mine")
    with pytest.raises(InputError, match="no record of writing this file"):
        build(tmp_path / "report", index="new")
    assert contents(tmp_path / "report") == {"index": "mine"}


@pytest.mark.parametrize(
    "lose",
    [
        shutil.rmtree,
        lambda site: (site / "index").unlink(),
        lambda site: (site / "index").write_text("last week's"),
    ],
)
def test_the_identity_changes_with_a_loss_and_not_with_a_build(site, lose):
    first = identity(site)
    build(site, index="new")
    assert identity(site) == first
    lose(site)
    second = identity(site)
    build(site, index="new")
    assert first != second == identity(site)


def test_only_files_that_change_are_written(site):
    before = {name: (site / name).stat() for name in ("index", "gone")}
    with replacing(site) as draft:
        write(draft / "index", b"old")
        write(draft / "gone", b"new")
        assert contents(site) == {"index": "old", "gone": "old"}
    assert contents(site) == {"index": "old", "gone": "new"}
    assert (site / "index").stat().st_mtime_ns == before["index"].st_mtime_ns
    assert (site / "index").stat().st_ino == before["index"].st_ino
