"""Opens CSV, Parquet and workbook files as sheets of unparsed cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from sysrisk_platform.errors import InputError
from sysrisk_platform.readers import sheet as grids
from sysrisk_platform.readers.delimited import split_text
from sysrisk_platform.readers.encodings import as_utf8
from sysrisk_platform.settings import Settings
from sysrisk_platform.settings.reading import ReadingSettings

_WORKBOOKS = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_SUFFIXES = {".csv", ".parquet", *_WORKBOOKS}


@dataclass(frozen=True)
class Sheet:
    """A table's cells under their headers. The index holds row numbers as the user sees them."""

    name: str
    source: str
    cells: pd.DataFrame


def read_sheets(path: Path, is_special: Callable[[Path], bool]) -> Iterator[list[Sheet]]:
    """The sheets of each file at a path."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder. Check the path.")
    files = [f for f in sorted(path.glob("*")) if f.suffix.lower() in _SUFFIXES]
    for file in files if path.is_dir() else [path]:
        try:
            if not is_special(file):
                yield _read_file(file)
        except (OSError, ValueError, CalamineError) as error:
            reason = " ".join(str(error).split())
            raise InputError(f"{file}: cannot be read ({reason}). Save it again.") from None


def _read_file(file: Path) -> list[Sheet]:
    if file.suffix.lower() in _WORKBOOKS:
        workbook = CalamineWorkbook.from_path(file)
        grids = {
            name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names
        }
        return [
            _sheet(name, f"{file} [{name}]", pd.DataFrame(rows[1:], columns=rows[0], dtype=object))
            for name, rows in grids.items()
            if rows
        ]
    if file.suffix.lower() == ".parquet":
        return [_sheet(file.stem, str(file), pd.read_parquet(file))]
    return [_sheet(file.stem, str(file), pd.read_csv(file, dtype="str", keep_default_na=False))]


def _sheet(name: str, source: str, cells: pd.DataFrame) -> Sheet:
    cells.index = pd.RangeIndex(2, len(cells) + 2)
    return Sheet(name, source, cells.rename(columns=lambda header: str(header).strip()))


def open_sheets(file: Path, settings: Settings) -> list[grids.Sheet]:
    mapping = settings[ReadingSettings].mapping_for(file.as_posix())
    if file.suffix.lower() in _WORKBOOKS:
        book, sheets = CalamineWorkbook.from_path(file), dict[str, grids.Sheet]()
        for name in book.sheet_names:
            grid = pd.DataFrame(book.get_sheet_by_name(name).to_python(False), dtype=object)
            grid.index += 1
            sheets[name] = grids.Sheet(
                name, f"{file.name} [{name}]", grid, mapping, siblings=sheets
            )
        return list(sheets.values())
    if file.suffix.lower() == ".parquet":
        frame = pd.read_parquet(file)
        grid = frame.set_axis(range(frame.shape[1]), axis=1).set_axis(range(1, len(frame) + 1))
        return [grids.Sheet(file.stem, file.name, grid, mapping, column_names=list(frame))]
    grid, _ = split_text(as_utf8(file.read_bytes(), file.name, mapping.encoding)[0], file.name)
    return [grids.Sheet(file.stem, file.name, grid, mapping, usual_mark="point")]
