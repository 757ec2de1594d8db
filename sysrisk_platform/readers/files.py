"""Opens CSV, Parquet and workbook files as sheets of unparsed cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from sysrisk_platform.errors import InputError

_WORKBOOKS = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_SUFFIXES = {".csv", ".parquet", *_WORKBOOKS}


@dataclass(frozen=True)
class Sheet:
    """A table's cells under their headers. The index holds row numbers as the user sees them."""

    name: str
    source: str
    cells: pd.DataFrame


def read_sheets(path: Path) -> Iterator[list[Sheet]]:
    """The sheets of each file at a path."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder. Check the path.")
    files = [f for f in sorted(path.glob("*")) if f.suffix.lower() in _SUFFIXES]
    for file in files if path.is_dir() else [path]:
        try:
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
