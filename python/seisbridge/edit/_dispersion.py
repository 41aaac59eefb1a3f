"""Correcting dispersion picks over their image."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .. import masw, plot
from .._arguments import index_among
from .._errors import InputError, held_warnings
from .._results import settings_of
from .._survey import Survey
from ..passive._evidence import noise_image
from ._curve_fields import (
    check_curve,
    mode_tables,
    on_frequencies,
    own_mode,
    with_tables,
)
from ._editor import REACH_PIXELS, Editor
from ._history import Floats, History

_LEAST_RELATIVE_UNCERTAINTY = 0.03


def dispersion(
    curve: xr.Dataset,
    image: xr.DataArray | Survey | None = None,
    *,
    station: int | None = None,
    ax: Axes | None = None,
) -> Editor[xr.Dataset]:
    """Open a figure to delete, add and relabel the picks of a dispersion curve.

    A left click or drag adds picks on the nearest ridge; with Shift, exactly where you
    point. A right click deletes one. A right drag selects: `d` then deletes, and a
    digit gives the mode number. `u` undoes and `y` redoes. The figure needs an
    interactive backend, such as `%matplotlib widget`.

    Parameters
    ----------
    curve
        From `sb.masw.pick`, `pick_line`, `read_curve` or `sb.passive.curve`.
    image
        The background: an image, or the survey from which to make it. A passive curve
        brings its own.
    station
        Of a line, from 0. `n` and `b` move along it, unless `image` is a DataArray.

    Returns
    -------
    Editor
        Its `result` is the whole curve or line, with `labels="edited"` in its
        attributes once anything has changed.

    Examples
    --------
    >>> import seisbridge as sb
    >>> curve = sb.masw.read_curve({"frequency": [10, 20], "velocity": [300, 210]})
    >>> dispersion(curve).result.velocity.values
    array([300., 210.])
    """
    check_curve(curve)
    if image is not None and not isinstance(image, (xr.DataArray, Survey)):
        raise InputError(
            f"image must be a DataArray or a Survey, not a {type(image).__name__}."
        )
    if "power" in curve and not isinstance(image, xr.DataArray):
        image = noise_image(curve)
    elif isinstance(image, Survey) and not {"x", "y"} <= set(curve.coords):
        image = _image(image, curve, offsets=settings_of(curve).get("offsets"))
    stations = curve["velocity"].sizes.get("station", 1)
    if isinstance(image, xr.DataArray) and stations > 1 and station is None:
        raise InputError("Say with station= which station the image belongs to.")
    page = index_among("station", station or 0, stations)
    return _CurveEditor(curve, image, page, ax)


class _CurveEditor(Editor[xr.Dataset]):
    _labels, _meaning = tuple("0123456789"), "mode"

    def __init__(self, curve: xr.Dataset, image: Any, page: int, ax: Any) -> None:
        self._given = self._curve = curve.copy(deep=True)
        self._source = image
        self._label = own_mode(curve)
        pages = range(curve["velocity"].sizes.get("station", 1))
        if isinstance(image, xr.DataArray):
            pages = pages[page : page + 1]
            self._widen(np.asarray(image.coords.get("frequency", [])))
        if not self._curve.sizes["frequency"]:
            raise InputError("The curve has no frequencies. Give an image to pick on.")
        tables = mode_tables(self._curve)
        self._shape = tables.shape
        super().__init__(
            History(*tables.reshape(*tables.shape[:2], -1)), pages, page, ax
        )

    @property
    def result(self) -> xr.Dataset:
        if not self._picks.changed.any():
            return self._given.copy(deep=True)
        tables = np.reshape([self._picks.value, self._picks.error], self._shape)
        is_picked = np.isfinite(tables[0]).reshape(-1, self._shape[-1]).any(axis=0)
        is_given = np.isin(self._curve["frequency"], self._given["frequency"])
        edited = with_tables(self._curve, tables)
        if is_given.all() or is_picked[~is_given].any():
            return edited.isel(frequency=is_given | is_picked)
        return edited.sel(frequency=self._given["frequency"])

    def _widen(self, offered: Floats) -> None:
        """Let picks go wherever the image goes, beyond the curve's own frequencies."""
        own = self._curve["frequency"].values
        beyond = (offered < own.min(initial=np.inf)) | (offered > own.max(initial=0))
        if beyond.any() and len(set(own)) == len(own):
            self._curve = on_frequencies(self._curve, np.union1d(own, offered[beyond]))

    def _draw_page(self, page: int) -> tuple[Any, Floats]:
        is_line = "station" in self._curve["velocity"].dims
        curve = self._curve.isel(station=page) if is_line else self._curve
        frequency = curve["frequency"].values.astype(float)
        slots = page * len(frequency) + np.arange(len(frequency))
        self._image = self._source
        if isinstance(self._source, Survey):
            self._image = _window_image(self._source, curve)
        if self._image is None:
            self._draw_empty(frequency)
        else:
            plot.image(self._image, ax=self.ax)
            self._image = self._image.sortby("velocity")
        self.ax.set_autoscale_on(False)
        if is_line:
            place = [
                f"{n} = {float(curve[n]):.1f} m" for n in "xy" if n in curve.coords
            ]
            self.ax.set_title(", ".join([f"Station {page}", *place]))
        return slots, frequency

    def _draw_empty(self, frequency: Floats) -> None:
        known = self._picks.value[np.isfinite(self._picks.value)]
        self.ax.set(xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)")
        self.ax.set_xlim(0, 1.05 * frequency.max())
        self.ax.set_ylim(0, 1.3 * known.max() if known.size else 1000)

    def _style(self, label: int) -> dict[str, Any]:
        return {
            "marker": "^" if label else "o",
            "ms": 5,
            "mfc": f"C{label}" if label else "white",
            "mec": "black",
            "mew": 0.6,
            "label": f"Mode {label}" if label else "Fundamental mode",
        }

    def _add(
        self, value: Floats, error: Floats, columns: Any, y: Floats, exact: bool
    ) -> None:
        columns, y = columns[y > 0], y[y > 0]
        if self._image is not None and not exact:
            y = np.array([self._on_ridge(*point) for point in zip(self._x[columns], y)])
        order = np.argsort(self._x)
        relative = error[self._label] / value[self._label]
        known = order[np.isfinite(relative[order])]
        near = np.zeros(len(y))
        if known.size:
            near = np.interp(self._x[columns], self._x[known], relative[known])
        value[self._label, columns] = y
        error[self._label, columns] = y * np.maximum(near, _LEAST_RELATIVE_UNCERTAINTY)

    def _on_ridge(self, frequency: float, velocity: float) -> float:
        """The strongest peak within reach of the pointer, or else the pointer."""
        row = np.abs(self._image["frequency"].values - frequency).argmin()
        power = self._image.isel(frequency=row).values
        axis = self._image["velocity"].values
        points = [(frequency, each) for each in (velocity, *axis)]
        pointer, *height = self.ax.transData.transform(points)[:, 1]
        peaks = 1 + np.flatnonzero(
            (power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])
        )
        peaks = peaks[np.abs(np.take(height, peaks) - pointer) <= REACH_PIXELS]
        if not peaks.size:
            return velocity
        around = peaks[power[peaks].argmax()] + np.arange(-1, 2)
        below, top, above = power[around]
        shift = 0.5 * (below - above) / (below - 2 * top + above)
        return float(np.interp(shift, [-1, 0, 1], axis[around]))

    def _relabel(self, value: Floats, error: Floats, chosen: Any, digit: int) -> None:
        columns = np.flatnonzero(chosen.any(axis=0))
        # A mode has one pick a frequency: of several, the slowest moves.
        labels = np.where(chosen, value, np.inf).argmin(axis=0)[columns]
        free = ~chosen[digit, columns]
        columns, labels = columns[free], labels[free]
        for table in (value, error):
            table[digit, columns] = table[labels, columns]
            table[labels, columns] = np.nan


def _image(survey: Survey, curve: xr.Dataset, **options: Any) -> xr.DataArray:
    """Of the traces that were picked. The picker has told of their faults."""
    settings = settings_of(curve)
    traces = {
        n: settings[n] for n in ("channels", "component", "check") if n in settings
    }
    with held_warnings():
        return masw.image(survey, **traces, **options)


def _window_image(survey: Survey, station: xr.Dataset) -> xr.DataArray | None:
    """The image of the window of receivers around one station of a line."""
    settings, geometry = settings_of(station), survey.geometry
    line = station["line"].item() if "line" in station.coords else None
    kept = np.asarray(geometry["line"] == line)
    if not kept.any():  # pick_line told the lines apart by position
        kept = ~kept
    east, north = (
        geometry[f"receiver_{n}"].to_numpy() - float(station[n]) for n in "xy"
    )
    places = np.unique((east + 1j * north)[kept].round(2))
    radius = np.sort(np.abs(places))[: settings.get("window") or 24].max(initial=0)
    low, high = settings.get("offsets") or (0, np.inf)
    kept = kept & (np.hypot(east, north) <= radius + 0.01)
    kept &= (survey.offset >= low) & (survey.offset <= high)
    try:
        return _image(survey[kept], station, frequency=station["frequency"].values)
    except InputError:  # too few traces to image, as at the end of a line
        return None
