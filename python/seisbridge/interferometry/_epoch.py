"""One survey of a time-lapse series, and how it lines up with the baseline."""

import dataclasses
from contextlib import nullcontext
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import masw, refraction
from .._errors import InputError, held_warnings, warn
from .._geometry import ENDS, POSITIONS, count_within, labels
from .._records import records
from .._results import settings_of
from .._runtime import call
from .._survey import Survey
from .._verdict import judged
from ..quality._findings import Finding, tell
from ..quality._screen import examine
from ..quality._selection import select
from ..refraction._picks import pick_table
from ._line import as_mode, require_one_line

PURPOSE = "Time-lapse imaging"


@dataclasses.dataclass(frozen=True)
class Epoch:
    """One row a source and receiver, in the same order if we made the picks."""

    picks: pd.DataFrame
    survey: Survey | None = None
    frequency: float | None = None  # of the first arrivals, if we picked them
    ground_roll: float = np.nan  # its velocity
    verdict: dict[str, str] | None = None  # on the picks
    curve_verdict: dict[str, str] | None = None  # on the ground roll's curve
    findings: list[Finding] = dataclasses.field(default_factory=list)  # in the records


def read_epoch(
    given: Any, threads: int | None, frequency: float | None = None
) -> Epoch:
    """From picks, a Survey, or both as a pair."""
    if isinstance(given, Survey):
        return picked(*_cured(given, threads), frequency, threads)
    survey: Survey | None = None
    findings: list[Finding] = []
    if is_pair(given):
        (survey, findings), given = _cured(given[0], threads), given[1]
    read = pick_table(given)
    table = _real_rows(read, getattr(given, "attrs", {}))
    require_one_line(table)
    pairs = table.groupby(POSITIONS, sort=False, as_index=False)
    times = pairs[["time", "error"]].mean()
    return Epoch(times, survey, verdict=judged(given, read), findings=findings)


def picked(
    traces: Survey, findings: list[Finding], frequency: Any, threads: int | None
) -> Epoch:
    """From cured records, picked at a frequency or, with None, at their own."""
    notes = tell(findings, "first_breaks")
    picks = refraction.pick(
        traces, frequency=frequency, check=False, threads=threads, progress=False
    )
    frequency = settings_of(picks)["frequency"]
    times = picks[[*POSITIONS, "time", "error"]]
    verdict = judged(notes, picks)
    return Epoch(times, traces, frequency, verdict=verdict, findings=findings)


def with_curve(
    epoch: Epoch, curve: Any, quiet: bool, threads: int | None
) -> tuple[Epoch, Any]:
    """The baseline with the velocity of its ground roll, and its curve, maybe empty."""
    if epoch.survey is None:
        return epoch, None
    used = curve
    try:
        with held_warnings() if quiet else nullcontext():
            if curve is None:
                used = masw.pick(epoch.survey, check=False, threads=threads)
        mode = as_mode(used)
    except InputError:
        if curve is not None:
            raise
        mode = {"frequency": [], "velocity": []}
    slowest = min(mode["velocity"], default=np.nan)
    epoch = dataclasses.replace(epoch, ground_roll=slowest, curve_verdict=judged(used))
    return epoch, mode


def is_pair(given: Any) -> bool:
    return (
        isinstance(given, (tuple, list))
        and len(given) == 2
        and isinstance(given[0], Survey)
        and not isinstance(given[1], Survey)
    )


def _cured(survey: Survey, threads: int | None) -> tuple[Survey, list[Finding]]:
    """Waveforms are compared, so a fault in one survey alone would pass for change."""
    selection = select(survey.geometry)
    survey = selection.of(survey)
    survey.require_geometry(PURPOSE)
    require_one_line(survey.geometry)
    cured, findings = examine(survey, threads)
    return _stacked(cured), [*selection.findings, *findings]


def _real_rows(table: pd.DataFrame, attrs: Any) -> pd.DataFrame:
    """Virtual times would count as measurements, and make the noise look small."""
    if (
        "origin" not in table
        or not table["origin"].isin(["virtual", "interpolated"]).any()
    ):
        return table
    real = table[table["origin"] == "picked"]
    if real["source_x"].nunique() < attrs.get("shots", 1):
        raise InputError(
            "These virtual picks lack real shots that were not at receivers. Give the "
            "real picks, with virtual=True."
        )
    return real


def _stacked(survey: Survey) -> Survey:
    """In order along the line, with repeated blows summed if they start together."""
    survey = survey[np.lexsort([survey.geometry[f"{end}_x"] for end in ENDS[::-1]])]
    pair = labels(*(survey.geometry[name] for name in POSITIONS))
    first = count_within(pair) == 0
    if first.all():
        return survey
    alike = survey.delay == survey.delay[first][pair]
    if not alike.all():
        warn(
            f"{(~alike).sum()} traces of repeated blows have another delay than the "
            "first blow, and were left out."
        )
    data = np.zeros_like(survey.data[first])
    np.add.at(data, pair[alike], survey.data[alike])
    return survey[first].with_data(data, "repeated blows stacked")


def tolerance_of(picks: pd.DataFrame) -> float:
    """A fiftieth of the receiver spacing: closer positions are the same."""
    gaps = np.diff(np.unique(picks["receiver_x"].round(3)))
    return float(np.median(gaps) / 50) if len(gaps) else 1e-3


def match(baseline: pd.DataFrame, monitor: pd.DataFrame) -> tuple[Any, Any]:
    """The baseline's rows for the monitor's shots; the monitor's for each, or −1."""
    tolerance = tolerance_of(baseline)
    ours, theirs = [], []
    for end, word in zip(ENDS, ("shot", "receiver")):
        before, after = (
            table[f"{end}_x"].to_numpy() + 1j * table[f"{end}_z"].to_numpy()
            for table in (baseline, monitor)
        )
        stations = np.unique(before)
        ours.append(_station(before, stations, tolerance, word))
        theirs.append(_station(after, stations, tolerance, word))
    rows = np.flatnonzero(np.isin(ours[0], theirs[0]))
    width = max(ours[1]) + 1
    found = pd.Series(np.arange(len(monitor)), theirs[0] * width + theirs[1])
    found = found[~found.index.duplicated()]
    keys = (ours[0] * width + ours[1])[rows]
    return rows, found.reindex(keys, fill_value=-1).to_numpy()


def paired(baseline: Survey, monitor: Survey) -> tuple[dict[str, Any], Any, Any]:
    """The traces that both have, as C#'s arguments, and their rows in each."""
    rows, found = match(baseline.geometry, monitor.geometry)
    rows, found = rows[found >= 0], found[found >= 0]
    before, after = records(baseline[rows], PURPOSE), records(monitor[found], PURPOSE)
    # The baseline's positions, which the monitor's match only within a tolerance.
    after["geometry"][:, :-1] = before["geometry"][:, :-1]
    return before | {f"monitor_{n}": value for n, value in after.items()}, rows, found


def _station(places: Any, stations: Any, tolerance: float, word: str) -> NDArray[Any]:
    distinct, index = np.unique(places, return_inverse=True)
    distance = abs(distinct[:, None] - stations)
    if len(moved := np.flatnonzero(distance.min(axis=1) > tolerance)):
        place = distinct[moved[0]]
        raise InputError(
            f"The geometry has changed: {len(moved)} {word} position(s) are not the "
            f"baseline's. The first, at x = {place.real:g} m, z = {place.imag:g} m, is "
            f"{distance[moved[0]].min():.3g} m from the nearest. Time differences need "
            "the same positions; correct them, or leave those traces out."
        )
    return np.asarray((distance <= tolerance).argmax(axis=1)[index])


def check_ends(picks: pd.DataFrame) -> None:
    """Warn of a missing end shot, or of end shots that disagree."""
    columns = ("source_x", "receiver_x", "time", "error")
    arrays: dict[str, Any] = {name: picks[name].to_numpy() for name in columns}
    try:
        call("Interferometry.Reciprocity", **arrays, quick=True)
    except InputError as error:
        warn(f"The trigger times cannot be checked. {error}")
