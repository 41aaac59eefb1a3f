"""The noise job that `passive` and `masw --passive` share, and its files."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from .. import passive, plot
from .._components import MAP_AXES, components_of
from .._errors import InputError, held_warnings, warn
from .._results import save, settings_of
from .._survey import Survey
from .._verdict import verdict_line
from ..plot._verdicts import mark_page, stamp_only
from ._job import page, write_table

_COLUMNS = {
    "frequency": "frequency (Hz)",
    "velocity": "velocity (m/s)",
    "uncertainty": "uncertainty (m/s)",
    "reason": "reason",
}


class NoiseJob:
    """The curve of each wave. With `wave` None, of each that the components allow."""

    def __init__(
        self,
        surveys: Sequence[Survey],
        wave: str | None,
        threads: int | None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.surveys = list(surveys)
        self.curves: dict[Any, xr.Dataset] = {}
        names = [set(components_of(each.geometry)) for each in surveys]
        has_love = all(own.issuperset(MAP_AXES) for own in names)
        self.has_ratio = all("vertical" in own and len(own) > 2 for own in names)
        is_chosen = bool(wave or (options or {}).get("component"))
        waves: Any = [wave or "rayleigh"] + ["love"] * (has_love and not is_chosen)
        for each in waves:
            try:
                self.curves[each] = passive.curve(
                    self.surveys, wave=each, threads=threads, **(options or {})
                )
            except InputError as error:
                if not self.curves:
                    raise
                warn(f"There is no Love curve. {error}")

    @property
    def settings(self) -> dict[str, Any]:
        return {f"passive_{w}": settings_of(each) for w, each in self.curves.items()}

    def usable(self) -> Iterator[xr.Dataset]:
        for wave, curve in self.curves.items():
            if curve.attrs["verdict"] == "unreliable":
                warn(f"The passive {wave.capitalize()} curve is unreliable: left out.")
            else:
                yield curve

    def ratio(self, threads: int | None) -> xr.Dataset | None:
        """H/V, whose doubts count only if its peak is fitted."""
        with held_warnings():
            return passive.hv(self.surveys, threads=threads) if self.has_ratio else None

    @property
    def summary(self) -> str:
        lines = []
        for wave, curve in self.curves.items():
            velocity = curve["velocity"].dropna("frequency")
            picks, title = "no picks", f"Passive {wave.capitalize()}"
            if len(frequency := velocity["frequency"].values):
                lengths = velocity.values / frequency
                picks = (
                    f"{len(frequency)} picks from {frequency[0]:.1f} to "
                    f"{frequency[-1]:.1f} Hz, waves of {lengths.min():.0f} to "
                    f"{lengths.max():.0f} m"
                )
            lines.append(verdict_line(curve, title=f"{title}: {picks}. Verdict"))
            if assumed := curve.attrs["assumed"]:
                lines.append(f"Assumed: {assumed}")
        return "\n".join(lines)

    def write(self, folder: Path) -> None:
        for wave, curve in self.curves.items():
            stem = folder / f"passive_{wave}"
            save(curve, stem.with_suffix(".nc"))
            table = curve.assign(wave=curve["reason"].where(False, wave))
            write_table(table, {**_COLUMNS, "wave": "wave"}, stem.with_suffix(".csv"))
            _draw(curve, stem.with_suffix(".png"))


def _draw(curve: xr.Dataset, path: Path) -> None:
    """The map and the merged curve, and below them a row for each array."""
    count = curve.sizes["array"]
    figure = page(15, 3.9 * (1 + count))
    top, *rows = figure.subplots(1 + count, 3, width_ratios=[1, 1.25, 1.25])
    plot.array_layout(curve, ax=top[0])
    plot.passive_image(curve, ax=top[1]).set_title("All arrays")
    plot.curves(curve, ax=top[2])
    for number, row in enumerate(rows, 1):
        is_used = (curve["sensor_array"] == number) & curve["sensor_used"]
        places = curve[["sensor_x", "sensor_y"]].isel(sensor=is_used.values)
        plot.array_response(passive.response(places.to_array().values.T), ax=row[0])
        plot.passive_image(curve, array=number, ax=row[1]).set_title(f"Array {number}")
        plot.coherence(curve, array=number, ax=row[2])
    stamp_only(top[2])
    mark_page(figure, curve)
    figure.savefig(path)
