"""A table of picks that remembers its changes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class _Step(NamedTuple):
    page: int
    where: tuple[Any, ...]
    values: Floats


class History:
    """`value` and `error` on (label, slot), NaN where there is no pick."""

    def __init__(self, value: Floats, error: Floats) -> None:
        self._first = np.stack([value, error])
        self._now = self._first.copy()
        self.value, self.error = self._now
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    @property
    def changed(self) -> NDArray[np.bool_]:
        return _differs(self._first, self._now)

    def commit(self, page: int, slots: Any, value: Floats, error: Floats) -> None:
        """Set every label of `slots` as one step, unless that changes nothing."""
        new = np.stack([value, error])
        labels, columns = np.nonzero(_differs(self._now[:, :, slots], new))
        if labels.size:
            where = (slice(None), labels, slots[columns])
            self._done.append(self._swap(_Step(page, where, new[:, labels, columns])))
            self._undone.clear()

    def undo(self) -> int | None:
        """Returns the page of the step, or None if there was none."""
        return self._move(self._done, self._undone)

    def redo(self) -> int | None:
        return self._move(self._undone, self._done)

    def _move(self, source: list[_Step], target: list[_Step]) -> int | None:
        if not source:
            return None
        target.append(self._swap(source.pop()))
        return target[-1].page

    def _swap(self, step: _Step) -> _Step:
        inverse = step._replace(values=self._now[step.where])
        self._now[step.where] = step.values
        return inverse


def _differs(old: Floats, new: Floats) -> Any:
    return ((old != new) & ~(np.isnan(old) & np.isnan(new))).any(axis=0)
