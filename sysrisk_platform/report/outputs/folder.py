"""The site's folder, which is replaced whole, so that a reader never sees half of an update."""

import json
import logging
import os
import shutil
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sysrisk_platform.core.errors import InputError
from sysrisk_platform.report.rendering.markup import with_code

_MANIFEST = ".sysrisk-site.json"
_LATE = "<!-- Added after the build -->"
_UNREADABLE = (OSError, ValueError, KeyError, TypeError, AttributeError)
_unbuilt: dict[Path, str] = {}
# The folder that each open draft is to replace.
_drafts: dict[Path, Path] = {}
# For each open draft, the parts that a later build may keep.
_parts: dict[Path, dict[str, Any]] = {}


def identity(folder: Path) -> str:
    """Stays the same from one build to the next, and changes if a file is lost or altered.

    A missing site gets a new identity, which the next build in this process takes on. So the
    answer is the same just before and just after a build, as a step's `outside_state` must be.
    """
    folder = folder.resolve()
    name, files = _manifest(folder)
    with suppress(*_UNREADABLE):
        intact = (_is_intact(folder, part) for part in _recorded_parts(folder).values())
        if name and all((folder / file).is_file() for file in files) and all(intact):
            return name
    return _unbuilt.setdefault(folder, uuid.uuid4().hex)


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty draft, which takes the folder's place if the block ends well.

    Files that the user put in the folder are kept.
    """
    folder = folder.resolve()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: a file stands where the website belongs. Move it away.")
    draft, old = (folder.with_name(f".{folder.name}.{state}") for state in ("new", "old"))
    if old.exists() and not folder.exists():
        old.rename(folder)  # A run was killed between the two renames below.
    for leftover in (draft, old):
        shutil.rmtree(leftover, ignore_errors=True)
    draft.mkdir(parents=True)
    _drafts[draft], _parts[draft] = folder, {}
    try:
        yield draft
        files = _files(draft)
        _note_the_rest(draft, files)
        manifest = {"identity": identity(folder), "files": files, "parts": _parts[draft]}
        _keep_foreign_files(folder, draft)
        (draft / _MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
        _swap(folder, draft, old)
        _unbuilt.pop(folder, None)
        shutil.rmtree(old, ignore_errors=True)
    finally:
        del _drafts[draft], _parts[draft]
        shutil.rmtree(draft, ignore_errors=True)


def write(file: Path, content: bytes) -> None:
    """Put a file in a draft. One that the site already holds is linked, and keeps its date."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = next((parent for parent in file.parents if parent in _drafts), None)
    with suppress(OSError):  # There is no such file yet, or the file system has no hard links.
        present = _drafts[draft] / file.relative_to(draft) if draft else None
        if present and not present.is_symlink() and _holds(present, content):
            file.hardlink_to(present)
            return
    file.unlink(missing_ok=True)  # It may be a link into the site.
    file.write_bytes(content)


def note_part(draft: Path, name: str, mark: str, checksum: int, files: Sequence[str]) -> None:
    """Record which of a draft's files were made from the inputs that `mark` sums up."""
    stamp = _stamp(draft, files)
    _parts[draft][name] = {"mark": mark, "checksum": checksum, "files": files, "stamp": stamp}


def keep_part(draft: Path, name: str, mark: str) -> int | None:
    """Take over a part's files from the site, and return their checksum.

    None if they were made from other inputs, or one of them is lost or damaged.
    """
    site = _drafts[draft]
    try:
        part = _recorded_parts(site)[name]
        files, checksum = part["files"], int(part["checksum"])
        if part["mark"] != mark or not set(files) <= set(_files(site)):
            return None
        if not _is_intact(site, part):
            return None
    except _UNREADABLE:
        return None
    for place in {(draft / file).parent for file in files}:
        place.mkdir(parents=True, exist_ok=True)
    for file in files:
        try:
            (draft / file).hardlink_to(site / file)
        except OSError:
            shutil.copy2(site / file, draft / file)
    note_part(draft, name, mark, checksum, files)
    return checksum


def mark_outdated(folder: Path, notices: Sequence[str]) -> None:
    """Put notices on the pages of a site that is not rebuilt. It then counts as lost."""
    files = _manifest(folder)[1]
    if not files:
        return
    parts = _recorded_parts(folder)
    _put(folder / _MANIFEST, json.dumps({"identity": "", "files": files, "parts": parts}))
    lines = (f'<p class="outdated" role="status">{with_code(n)}</p>' for n in notices)
    banner = "".join([_LATE, *lines])
    for page in (page for page in folder.glob("*.html") if page.name in files):
        head, main, rest = page.read_text(encoding="utf-8").partition("<main ")
        _put(page, head.partition(_LATE)[0] + banner + main + rest)


def _is_intact(site: Path, part: Mapping[str, Any]) -> bool:
    """Only files that were touched since the build are read."""
    is_untouched = _stamp(site, part["files"]) == part["stamp"]
    return bool(is_untouched or _checksum(site, part["files"]) == part["checksum"])


def _note_the_rest(draft: Path, files: Iterable[str]) -> None:
    """No build keeps these, but `identity` must see if they are altered."""
    noted = {file for part in _parts[draft].values() for file in part["files"]}
    rest = [file for file in files if file not in noted]
    note_part(draft, "(rest)", "", _checksum(draft, rest), rest)


def _checksum(folder: Path, files: Iterable[str]) -> int:
    checksum = 0
    for file in files:
        checksum = zlib.crc32((folder / file).read_bytes(), checksum)
    return checksum


def _stamp(folder: Path, files: Iterable[str]) -> int:
    states = ((folder / file).lstat() for file in files)
    return sum(state.st_mtime_ns + state.st_size for state in states)


def _put(file: Path, text: str) -> None:
    draft = file.parent.with_name(f".{file.parent.name}.part")
    draft.write_bytes(text.encode())
    draft.replace(file)


def _holds(file: Path, content: bytes) -> bool:
    return file.stat().st_size == len(content) and file.read_bytes() == content


def _swap(folder: Path, draft: Path, old: Path) -> None:
    if folder.exists():
        shutil.copymode(folder, draft)
        try:
            folder.rename(old)
        except PermissionError:  # Windows renames no folder in which a file is open.
            _replace_file_by_file(folder, draft)
            return
    draft.rename(folder)


def _replace_file_by_file(folder: Path, draft: Path) -> None:
    """Data goes before the pages that name it. With a file left behind, the site counts as lost."""
    (name, files), earlier = _manifest(draft), _manifest(folder)[1]
    # Whatever stops this, the files on record stay ours to replace.
    unfinished = {"identity": "", "files": sorted({*files, *earlier})}
    _put(folder / _MANIFEST, json.dumps(unfinished))
    for file in sorted(unfinished["files"], key=lambda file: file.endswith(".html")):
        target = folder / file
        try:
            if file not in files:
                if target.resolve().is_relative_to(folder):
                    target.unlink(missing_ok=True)
            elif not (target.exists() and target.samefile(draft / file)):
                target.parent.mkdir(parents=True, exist_ok=True)
                (draft / file).replace(target)
        except PermissionError:
            name = None
            logging.getLogger("sysrisk").warning(
                "%s is open in another program, and is out of date. Close it, and run again.",
                target,
            )
    if name:
        (draft / _MANIFEST).replace(folder / _MANIFEST)


def _files(folder: Path) -> list[str]:
    def within(place: str, prefix: str) -> Iterator[str]:
        with suppress(FileNotFoundError), os.scandir(place) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    yield from within(entry.path, f"{prefix}{entry.name}/")
                elif entry.is_symlink() or entry.is_file():
                    yield prefix + entry.name

    return sorted(within(str(folder), ""))


def _manifest(folder: Path) -> tuple[str | None, list[str]]:
    try:
        manifest = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        return str(manifest["identity"]), [str(file) for file in manifest["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return None, []


def _recorded_parts(folder: Path) -> Any:
    return json.loads((folder / _MANIFEST).read_text(encoding="utf-8")).get("parts", {})


def _keep_foreign_files(folder: Path, draft: Path) -> None:
    for name in sorted({*_files(folder)} - {*_manifest(folder)[1], _MANIFEST}):
        if (draft / name).exists():
            raise InputError(
                f"{folder / name}: sysrisk has no record of writing this file, and will not "
                f"replace it. Move or delete {folder}, and run again."
            )
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / name, draft / name, follow_symlinks=False)
