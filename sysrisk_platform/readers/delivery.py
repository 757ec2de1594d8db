"""A delivery: everything that one command or one inbox file brings."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

import pandas as pd

from sysrisk_platform.discovery import members_of
from sysrisk_platform.errors import InputError
from sysrisk_platform.findings import Finding
from sysrisk_platform.readers import us20
from sysrisk_platform.readers.conflicts import one_row_per_key
from sysrisk_platform.readers.files import open_sheets, read_sheets
from sysrisk_platform.readers.layout import Layout, Reading
from sysrisk_platform.readers.values import parse_table
from sysrisk_platform.settings import Settings
from sysrisk_platform.tables import Table
from sysrisk_platform.tables.frames import completed
from sysrisk_platform.tables.inputs import INPUT_TABLES

SIMULATED_MARKER = "SIMULATED.txt"

# `demo` is the simulated world that an empty home loads by itself.
Origin = Literal["user", "simulated", "demo"]


@dataclass
class Delivery:
    """Batches of rows, each with its table's columns and unique keys. Later batches win.

    `built_from_returns` holds (table name, id) for each series of `prices` or `indexes` that came
    as returns. Its level is 100 just before its first return. That base has no row, as its day is
    not known, so the first row is 100 * (1 + r). To join stored history, multiply the series by
    the last stored level before its first row, over 100.
    """

    batches: list[tuple[Table, pd.DataFrame]]
    findings: list[Finding] = field(default_factory=list)
    origin: Origin = "user"
    built_from_returns: set[tuple[str, str]] = field(default_factory=set)

    @classmethod
    def of_frames(
        cls, frames: Mapping[str, pd.DataFrame], source: str, origin: Origin = "user"
    ) -> "Delivery":
        """A delivery of frames that already have the input tables' columns."""
        tables = [(INPUT_TABLES[name], frame) for name, frame in frames.items()]
        return cls([(t, completed(t, f.assign(source_file=source))) for t, f in tables], [], origin)

    @cached_property
    def files(self) -> list[str]:
        sources = (name for _, frame in self.batches for name in frame["source_file"].unique())
        return list(dict.fromkeys(sources))

    @cached_property
    def digest(self) -> str:
        """Identifies the rows, whatever the files are called."""
        digest = hashlib.sha256()
        for table, frame in self.batches:
            rows = pd.util.hash_pandas_object(frame.drop(columns="source_file"), index=False)
            digest.update(table.name.encode() + rows.to_numpy().tobytes())
        return digest.hexdigest()

    def firms_with_prices(self) -> set[str]:
        prices = (frame for table, frame in self.batches if table.name == "prices")
        return {firm for frame in prices for firm in frame["firm_id"].unique()}

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every input table, merged by key and sorted; those not delivered are empty."""
        merged = {}
        for name, table in INPUT_TABLES.items():
            frames = [frame for batch_table, frame in self.batches if batch_table is table]
            if len(frames) > 1:
                frames = [pd.concat(frames).groupby(table.key_names, as_index=False).last()]
            frame = completed(table, frames[0] if frames else None)
            merged[name] = frame.sort_values(table.key_names, ignore_index=True)
        return merged


def read_delivery(paths: Sequence[Path], settings: Settings | None = None) -> Delivery:
    """Read folders, workbooks and single files. Raises InputError, naming file and place."""
    delivery = Delivery([])
    for path in paths:
        frames = _read_input(path, delivery.findings, settings or Settings())
        if not frames:
            raise InputError(
                f"{path}: no table found. Name a file or sheet after one of "
                f"{', '.join(INPUT_TABLES)}."
            )
        for name, parts in frames.items():
            table = INPUT_TABLES[name]
            rows, findings = one_row_per_key(table, pd.concat(parts, ignore_index=True))
            delivery.batches.append((table, rows))
            delivery.findings += findings
        if ((path if path.is_dir() else path.parent) / SIMULATED_MARKER).exists():
            delivery.origin = "simulated"
    return delivery


def _read_input(
    path: Path, findings: list[Finding], settings: Settings
) -> dict[str, list[pd.DataFrame]]:
    frames: dict[str, list[pd.DataFrame]] = {}
    for sheets in read_sheets(path, lambda file: _read_special(file, frames, findings, settings)):
        for sheet in us20.as_input_tables(sheets) if us20.matches(sheets) else sheets:
            name = sheet.name.strip().lower().replace(" ", "_")
            if name in INPUT_TABLES:
                frames.setdefault(name, []).append(parse_table(INPUT_TABLES[name], sheet))
            else:
                message = f"{sheet.source} is not named after an input table, and was not read."
                findings.append(Finding("warning", "unknown_table", name, message))
    return frames


def _read_special(
    file: Path, frames: dict[str, list[pd.DataFrame]], findings: list[Finding], settings: Settings
) -> bool:
    layouts = [m for m in members_of(f"{__package__}.special") if isinstance(m, Layout)]
    matched = False
    for sheet in open_sheets(file, settings) if layouts else []:
        if layout := next((each for each in layouts if each.matches(sheet)), None):
            result, matched = layout.read(sheet, settings), True
            reading = result if isinstance(result, Reading) else Reading(dict(result))
            findings += reading.findings
            for name, frame in reading.tables.items():
                table = INPUT_TABLES[name]
                rows = completed(table, frame)
                if name != "firms":
                    rows = rows.dropna(how="all", subset=rows.columns.difference(table.key_names))
                frames.setdefault(name, []).append(rows.assign(source_file=sheet.source))
    return matched
