"""Dispersion curves from ambient noise."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from .._curves import around_picks, pick_fields, reason_field
from .._errors import InputError, warn
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey
from .._verdict import as_doubt, doubt, judged
from ._arrays import NoiseArray, arrays_of
from ._evidence import evidence_of

Range = tuple[float, float]
_PURPOSE = "sb.passive.curve"
_ASSUMED = {
    False: "The noise comes from all around the line.",
    True: "The noise travels along the line.",
}


def curve(
    survey: Survey | Sequence[Survey],
    *,
    wave: Literal["rayleigh", "love"] = "rayleigh",
    method: Literal["auto", "capon", "beam", "spac"] = "auto",
    frequencies: Range | None = None,
    velocities: Range | None = None,
    wavelengths: Range | None = None,
    component: str | None = None,
    in_line: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """The dispersion curve of one or more arrays of noise records, without help.

    Transients, gaps and faulty stations are left out. Each array is picked within the
    band that its own response allows, as is any smaller array nested in it, and all
    are merged.

    Parameters
    ----------
    survey : Survey or list of Surveys
        Noise at four stations or more in any layout, or six on a straight line.
    wave : "rayleigh" or "love"
        Rayleigh waves come from the vertical, and Love waves from north and east.
    method : "auto", "capon", "beam" or "spac"
        By default the coherence is fitted with waves from any directions, and Capon's
        beam (1969) and SPAC (Aki, 1957) check the fit. "beam" is the conventional one.
    frequencies, velocities, wavelengths : (low, high), optional
        Limits in Hz, m/s and m. They can only narrow an array's own band.
    component : str, optional
        For a line, another component to use, such as "radial".
    in_line : bool
        For a line, whether the sources are known to lie on it, as along a road.
    threads, progress : optional
        The most threads to use; whether to show a progress bar.

    Returns
    -------
    Dataset
        `velocity`, `uncertainty`, `reason`, `aperture` and `quality`, as from
        `sb.masw.pick`, with the `verdict`, its `doubts` and any `cures` in the attrs.
        The evidence is on `array`: each one's `array_velocity`, what each method found,
        the `power` on `trial_velocity`, and the `coherence` with its fit.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.noise(duration=400, dt=0.02, horizontals=False)
    >>> found = curve(survey).velocity.interp(frequency=12)
    >>> bool(abs(found / truth.velocity.interp(frequency=12) - 1) < 0.03)
    True
    """
    options = {
        "wave": wave,
        "method": method,
        "frequencies": frequencies,
        "velocities": velocities,
        "wavelengths": wavelengths,
        "in_line": in_line,
    }
    arrays = arrays_of(survey, wave, component, _PURPOSE)
    running = {"options": options, "threads": threads, "progress": progress}
    picked, notes = _pick_each(arrays, running)
    frequency = np.unique(np.concatenate([each["frequency"] for _, each in picked]))
    evidence = evidence_of(picked, frequency)
    merged = call(
        "Passive.Merge",
        quick=True,
        frequency=frequency,
        velocity=evidence["array_velocity"].values,
        uncertainty=evidence["array_uncertainty"].values,
    )
    verdict = judged(*notes, as_doubt(merged["doubts"]))
    cures = [cure for _, each in picked for cure in each["cures"]]
    for message in [*cures, verdict["doubts"]]:
        if message:
            warn(message)
    leader = merged["leader"]
    apertures = np.append(evidence["array_aperture"].values, np.nan)[leader]
    fields = {
        **pick_fields("frequency", merged["velocity"], merged["uncertainty"]),
        "reason": reason_field("frequency", _reasons(picked, frequency, leader)),
        "aperture": labelled("frequency", apertures, "m", "size of the surest array"),
        "quality": labelled((), merged["quality"], "1", "quality index"),
    }
    has_line = any(each["band"]["is_line"] for _, each in picked)
    attrs = provenance(
        {**options, "component": component},
        wave=wave,
        source="noise",
        labels="automatic",
        mixed_modes=int(merged["is_of_mixed_modes"]),
        assumed=_ASSUMED[bool(in_line)] * has_line,
        cures=" ".join(cures),
        **verdict,
    )
    return around_picks(xr.Dataset(fields, attrs=attrs).merge(evidence))


def _pick_each(
    arrays: list[NoiseArray], running: dict[str, Any]
) -> tuple[list[tuple[NoiseArray, Any]], list[dict[str, str]]]:
    """The arrays that could be picked with C#'s replies, and the doubts of all."""
    picked: list[tuple[NoiseArray, Any]] = []
    notes, failures = [], []
    for array in arrays:
        try:
            picked += _nested(array, running)
        except InputError as error:
            failures.append(error)
            names = ", ".join(array.stations.index[:12])
            notes.append(doubt("doubtful", f"The array of {names} failed. {error}"))
    if not picked:
        raise failures[0]
    for number, (_, reply) in enumerate(picked, 1):
        title = f"Array {number}: " * (len(picked) > 1)
        reply["cures"] = [title + cure for cure in reply["cures"]]
        own = as_doubt(reply["doubts"])
        notes.append(doubt(own["verdict"], own["doubts"] and title + own["doubts"]))
    return picked, notes


def _nested(array: NoiseArray, running: dict[str, Any]) -> list[tuple[NoiseArray, Any]]:
    """An array's own picks, and then those of any smaller arrays within it."""
    if len(array.stations) == 1:
        name = array.stations.index[0]
        raise InputError(f"Station {name} shares its time with no other station.")
    options: Any = {**running["options"], "needs_line": array.needs_line}
    reply = call(
        "Passive.Pick",
        label="Scanning the noise",
        horizontal_rows=array.horizontal_rows,
        **array.arguments,
        **(running | {"options": options}),
    )
    inner = []
    if reply["inner"]:
        # It may need higher frequencies than the records or the limits allow.
        with suppress(InputError):
            inner = _nested(array.part(list(reply["inner"])), running)
    return [(array, reply), *(e for e in inner if np.isfinite(e[1]["velocity"]).any())]


def _reasons(picked: list[tuple[NoiseArray, Any]], frequency: Any, leader: Any) -> Any:
    """That of any array which saw a wave there, the largest array's first."""
    replies = sorted((each for _, each in picked), key=lambda r: -r["band"]["aperture"])
    table = pd.DataFrame(
        [pd.Series(each["reason"], each["frequency"]) for each in replies],
        columns=frequency,
    ).to_numpy()
    silent = "no-coherent-wave"
    told = ([r for r in own if isinstance(r, str) and r != silent] for own in table.T)
    return np.where(leader >= 0, "none", [[*own, silent][0] for own in told])
