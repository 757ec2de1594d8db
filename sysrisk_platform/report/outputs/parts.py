"""The site's data, in parts. A part whose inputs are as they were keeps its files."""

import hashlib
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from sysrisk_platform import __version__
from sysrisk_platform.report.outputs import folder
from sysrisk_platform.report.rendering.encoding import data_script
from sysrisk_platform.report.rendering.markup import code_digest
from sysrisk_platform.report.story.results import Results


@dataclass(frozen=True)
class Part:
    """`mark` sums up all that the bundles are made from. Without one they are always made."""

    name: str
    bundles: Callable[[], Iterable[tuple[str, object]]]
    mark: str | None = None


def mark_of(
    results: Results, tables: Iterable[str], last_day: pd.Timestamp | None, *others: object
) -> str | None:
    """For a part made of these tables' rows up to a day, and of other frames and values."""
    if results.digest is None:
        return None
    digests = [results.digest(name, last_day) for name in tables]
    texts = [x.to_csv(index=False) if isinstance(x, pd.DataFrame) else repr(x) for x in others]
    inputs = [__version__, code_digest(), last_day, *digests, *texts]
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def write_part(draft: Path, part: Part) -> int:
    """Put a part's files in the draft, and return their checksum."""
    checksum = folder.keep_part(draft, part.name, part.mark) if part.mark else None
    if checksum is not None:
        return checksum
    checksum, files = 0, []
    for name, bundle in part.bundles():
        file, content = f"data/{name}.js", data_script(name, bundle).encode()
        folder.write(draft / file, content)
        checksum = zlib.crc32(content, checksum)
        files.append(file)
    if part.mark:
        folder.note_part(draft, part.name, part.mark, checksum, files)
    return checksum
