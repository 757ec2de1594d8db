"""Regroups tables that come by spans of time into shares of the firms, without holding them all."""

import pickle
from collections.abc import Iterator, Mapping
from tempfile import SpooledTemporaryFile

import pandas as pd

from sysrisk_platform.report.story.editions import Tables

_BYTES_IN_MEMORY = 8_000_000


class Shelves:
    """`files` names each firm's file. Firms that share a file share a shelf."""

    def __init__(self, files: Mapping[str, str], count: int) -> None:
        self._files, self._puts = files, 0
        self._places = {firm_id: int(file, 16) % count for firm_id, file in files.items()}
        self._shelves = [SpooledTemporaryFile(_BYTES_IN_MEMORY) for _ in range(count)]  # noqa: SIM115

    def put(self, tables: Tables) -> None:
        places = {name: rows["firm_id"].map(self._places) for name, rows in tables.items()}
        for place, shelf in enumerate(self._shelves):
            own = {name: rows[places[name] == place] for name, rows in tables.items()}
            pickle.dump(own, shelf, pickle.HIGHEST_PROTOCOL)
        self._puts += 1

    def take(self) -> Iterator[tuple[dict[str, str], Tables]]:
        """Each share's files, and all its rows in the order in which they were put."""
        for place, shelf in enumerate(self._shelves):
            shelf.seek(0)
            pieces = [pickle.load(shelf) for _ in range(self._puts)]
            files = {i: file for i, file in self._files.items() if self._places[i] == place}
            names = list(pieces[0])
            yield files, {name: pd.concat([own.pop(name) for own in pieces]) for name in names}

    def close(self) -> None:
        for shelf in self._shelves:
            shelf.close()
