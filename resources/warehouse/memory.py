"""What an update has read or worked out from a table, until that table is written."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import pandas as pd

Value = TypeVar("Value")

# Enough for the frames that a few hundred banks' steps share. Larger ones are read again.
_MOST_CELLS, _LARGEST_FRAME_CELLS = 20_000_000, 10_000_000


class Memory:
    """Keeps nothing outside `in_use`, as another process may then write."""

    def __init__(self) -> None:
        self._kept: dict[str, dict[Hashable, Any]] | None = None
        self._frames: dict[tuple[str, Hashable], pd.DataFrame] = {}

    @property
    def is_in_use(self) -> bool:
        return self._kept is not None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        self._kept = {}
        try:
            yield
        finally:
            self._kept, self._frames = None, {}

    def recall(self, source: str, question: Hashable, answer: Callable[[], Value]) -> Value:
        if self._kept is None:
            return answer()
        answers = self._kept.setdefault(source, {})
        if question not in answers:
            answers[question] = answer()
        return answers[question]

    def recall_columns(
        self,
        source: str,
        rows: Hashable,
        columns: Sequence[str],
        read: Callable[[Sequence[str]], pd.DataFrame],
    ) -> pd.DataFrame:
        """Reads only the columns that it lacks of these `rows`, and keeps those used last.

        pandas copies on write, so no caller can change them.
        """
        if not self.is_in_use:
            return read(columns)
        key = source, rows
        frame = self._frames.pop(key, None)
        if frame is None:
            frame = read(columns)
        elif lacking := [name for name in columns if name not in frame]:
            frame = pd.concat([frame, read(lacking)], axis=1)
        if frame.size <= _LARGEST_FRAME_CELLS:
            self._frames[key] = frame
            while sum(each.size for each in self._frames.values()) > _MOST_CELLS:
                del self._frames[next(iter(self._frames))]
        is_whole = list(frame.columns) == list(columns)
        return frame.copy(deep=False) if is_whole else frame[list(columns)]

    def forget(self, sources: Collection[str] | None) -> None:
        """None stands for all."""
        kept = self._kept or {}
        for source in list(kept) if sources is None else sources:
            kept.pop(source, None)
        for key in [key for key in self._frames if sources is None or key[0] in sources]:
            del self._frames[key]
