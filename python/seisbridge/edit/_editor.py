"""The mouse, the keys and the drawing, which are the same for all picks."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton

from ..plot._axes import axes
from ._history import Floats, History

Result = TypeVar("Result")

REACH_PIXELS = 12
_CLICK_PIXELS = 4
_MARK = "magenta"


class Editor(ABC, Generic[Result]):
    """A figure in which picks are corrected. `dispersion` and `first_breaks` make one.

    `result` holds the picks as they stand, and `ax` is the figure's axes.
    """

    _labels: tuple[str, ...]  # the digit keys
    _meaning: str  # of a label, for the help line
    _label: int  # of new picks

    def __init__(
        self, picks: History, pages: Sequence[int], page: int, ax: Axes | None
    ) -> None:
        if "inline" in matplotlib.get_backend():
            warnings.warn(
                "An inline figure takes no clicks. Run `%matplotlib widget` (from the "
                "ipympl package) or `%matplotlib qt`, and open the editor again.",
                stacklevel=4,
            )
        self.ax = axes(ax, (9, 6))
        self._picks, self._pages = picks, pages
        self._drawn: list[Any] = []
        self._open(page)
        handlers = {
            "button_press_event": self._press,
            "motion_notify_event": self._drag,
            "button_release_event": self._release,
            "key_press_event": self._key,
        }
        canvas: Any = self.ax.figure.canvas
        for name, handler in handlers.items():
            # matplotlib holds methods weakly; this keeps us alive with the figure.
            canvas.mpl_connect(name, lambda event, handler=handler: handler(event))

    @property
    @abstractmethod
    def result(self) -> Result:
        """A new object of the kind that was given, with the corrections so far."""

    def undo(self) -> None:
        """Take back the last change, and show where it was."""
        self._show_step(self._picks.undo())

    def redo(self) -> None:
        """Make the last undone change again."""
        self._show_step(self._picks.redo())

    def __repr__(self) -> str:
        return f"<Editor: {self._picks.changed.sum()} picks changed; see .result>"

    @abstractmethod
    def _draw_page(self, page: int) -> tuple[Any, Floats]:
        """Draw the background; return the page's slots and their x."""

    @abstractmethod
    def _style(self, label: int) -> dict[str, Any]:
        """How the picks of one label are drawn."""

    @abstractmethod
    def _add(
        self, value: Floats, error: Floats, columns: Any, y: Floats, exact: bool
    ) -> None:
        """Put new picks into the page's `value` and `error`."""

    @abstractmethod
    def _relabel(self, value: Floats, error: Floats, chosen: Any, digit: int) -> None:
        """Give the `chosen` picks of the page the label `digit`."""

    def _open(self, page: int) -> None:
        for drawn in self.ax.collections:
            if drawn.colorbar is not None:
                drawn.colorbar.remove()
        self.ax.clear()
        self._drawn = []
        self._page = page
        self._slots, self._x = self._draw_page(page)
        self._path: list[Any] = []
        (self._outline,) = self.ax.plot([], [], color=_MARK, lw=1)
        self._status = self.ax.annotate(
            "",
            (0.5, 0),
            (0, -4),
            xycoords=self.ax.xaxis.label,
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="small",
            color="0.3",
        )
        if toolbar := self.ax.figure.canvas.toolbar:
            toolbar.update()  # its Home must not return to the last page's view
        self._refresh()

    def _page_picks(self) -> tuple[Floats, Floats]:
        return self._picks.value[:, self._slots], self._picks.error[:, self._slots]

    def _refresh(self, selection: Any = None) -> None:
        value, error = self._page_picks()
        known = np.isfinite(value)
        self._selection = known & (False if selection is None else selection)
        for drawn in self._drawn:
            drawn.remove()
        self._drawn = []
        for label in np.flatnonzero(known.any(axis=1)):
            x, y, bar = (a[known[label]] for a in (self._x, value[label], error[label]))
            style = self._style(int(label))
            self._drawn += self.ax.plot(x, y, ls="none", zorder=4, **style)
            low, high = y - np.nan_to_num(bar), y + np.nan_to_num(bar)
            self._drawn.append(self.ax.vlines(x, low, high, style["mec"], lw=0.8))
        if self.ax.get_legend_handles_labels()[0]:
            self._drawn.append(self.ax.legend(loc="upper right", fontsize="small"))
        x, y = self._x[np.nonzero(self._selection)[1]], value[self._selection]
        self._drawn += self.ax.plot(x, y, "o", ms=10, mfc="none", mec=_MARK, zorder=5)
        paging = " · n, b: next, back" * (len(self._pages) > 1)
        self._status.set_text(
            "left click or drag: add · right click: delete · right drag: select\n"
            f"d: delete selected · {self._labels[0]}–9: {self._meaning} "
            f"of selected, or else of new picks (now {self._label}) · "
            f"u, y: undo, redo{paging}"
        )
        self.ax.figure.canvas.draw_idle()

    def _show_step(self, page: int | None) -> None:
        if page in (None, self._page):
            self._refresh()
        elif page is not None:
            self._open(page)

    def _commit(self, value: Floats, error: Floats) -> None:
        self._picks.commit(self._page, self._slots, value, error)
        self._refresh()

    def _delete(self, chosen: Any) -> None:
        value, error = self._page_picks()
        value[chosen] = error[chosen] = np.nan
        self._commit(value, error)

    def _key(self, event: Any) -> None:
        if event.inaxes not in (self.ax, None):
            return
        key = event.key or ""
        if key in ("d", "delete"):
            self._delete(self._selection)
        elif key in ("u", "ctrl+z", "cmd+z"):
            self.undo()
        elif key in ("y", "ctrl+y", "ctrl+Z"):
            self.redo()
        elif key == "escape":
            self._refresh()
        elif key in ("n", "b"):
            at = self._pages.index(self._page) + (1 if key == "n" else -1)
            self._show_step(self._pages[at] if 0 <= at < len(self._pages) else None)
        elif key in self._labels and not self._selection.any():
            self._label = int(key)
            self._refresh()
        elif key in self._labels:
            value, error = self._page_picks()
            self._relabel(value, error, self._selection, int(key))
            self._commit(value, error)

    def _press(self, event: Any) -> None:
        is_zooming = self.ax.figure.canvas.widgetlock.locked()
        is_ours = event.button in (MouseButton.LEFT, MouseButton.RIGHT)
        self._button = event.button
        self._path = []
        if event.inaxes is self.ax and is_ours and not is_zooming:
            self._path.append((event.x, event.y))

    def _drag(self, event: Any) -> None:
        if not self._path:
            return
        frame = self.ax.bbox
        self._path.append(tuple(np.clip((event.x, event.y), frame.min, frame.max)))
        x, y = self.ax.transData.inverted().transform(self._path).T
        if self._button == MouseButton.RIGHT:
            x, y = x[[0, 0, -1, -1, 0]], y[[0, -1, -1, 0, 0]]
        self._outline.set_data(x, y)
        self.ax.figure.canvas.draw_idle()

    def _release(self, event: Any) -> None:
        if not self._path:
            return
        self._drag(event)
        pixels, self._path = np.array(self._path), []
        self._outline.set_data([], [])
        is_click = np.ptp(pixels, axis=0).max() < _CLICK_PIXELS
        path = self.ax.transData.inverted().transform(pixels)
        value, error = self._page_picks()
        if self._button == MouseButton.LEFT:
            columns, y = _crossings(self._x, path[:1] if is_click else path)
            held = (event.key, *getattr(event, "modifiers", ()))
            self._add(value, error, columns, y, exact="shift" in held)
            self._commit(value, error)
        elif is_click:
            self._delete(self._nearest(value, pixels[0]))
        else:
            (left, low), (right, high) = np.sort(path[[0, -1]], axis=0)
            between = (self._x >= left) & (self._x <= right)
            self._refresh(between & (value >= low) & (value <= high))

    def _nearest(self, value: Floats, pixel: Floats) -> Any:
        """A mask of the pick nearest to `pixel`; empty if none is within reach."""
        points = np.column_stack([np.tile(self._x, len(value)), value.ravel()])
        distance = np.hypot(*(self.ax.transData.transform(points) - pixel).T)
        distance = np.nan_to_num(distance, nan=np.inf)
        nearest = np.arange(value.size) == distance.argmin()
        return (nearest & (distance <= REACH_PIXELS)).reshape(value.shape)


def _crossings(x: Floats, path: Floats) -> tuple[Any, Floats]:
    """The columns that a stroke crosses and its last y at each, or else the nearest."""
    y = np.full(len(x), np.nan)
    for ends in zip(path, path[1:]):
        along, height = np.array(sorted(ends, key=lambda point: point[0])).T
        crossed = (x >= along[0]) & (x <= along[1])
        y[crossed] = np.interp(x[crossed], along, height)
    if np.isnan(y).all():
        y[np.abs(x - path[-1, 0]).argmin()] = path[-1, 1]
    columns = np.flatnonzero(np.isfinite(y))
    return columns, y[columns]
