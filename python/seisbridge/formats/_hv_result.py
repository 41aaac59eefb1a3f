"""The Dataset of H/V curves, whether computed here or read from files."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError
from .._results import labelled, provenance, require_fields
from .._verdict import doubt

Answer = Mapping[str, Any]  # C#'s StationRatio

CRITERIA = {
    "reliability_1": "window_length",
    "reliability_2": "cycles",
    "reliability_3": "curve_scatter",
    "clarity_1": "falls_below",
    "clarity_2": "falls_above",
    "clarity_3": "height",
    "clarity_4": "peak_stays",
    "clarity_5": "frequency_scatter",
    "clarity_6": "height_scatter",
}
_CAUSES = ("gap", "clipping", "transient", "outlier")
_EVIDENCE = ("seconds", "kept", "doubts")
_MOST_NAMED = 5


def failed(reason: str) -> dict[str, Any]:
    """The answer for a station that has no curve."""
    return {
        **dict.fromkeys(("hv", "low", "high"), ()),
        "first": 0,
        "by_azimuth": None,
        "seconds": np.nan,
        "kept": 0,
        "dropped": dict.fromkeys(_CAUSES, 0),
        "choice": {"peaks": [], "candidate": None, "is_clear": False, "reason": reason},
        "doubts": {"verdict": "unreliable", "reasons": [reason]},
    }


def distinct(names: Sequence[str]) -> list[str]:
    """A name's later bearers become "name (2)" and so on."""
    taken, labels = set(names), {}
    for name in names:
        label, count = name, 1
        while label in labels or (count > 1 and label in taken):
            count += 1
            label = f"{name} ({count})"
        labels[label] = name
    return list(labels)


def hv_dataset(
    names: Sequence[str],
    places: Sequence[complex],
    frequency: Any,
    answers: Sequence[Answer],
    settings: Mapping[str, Any],
    azimuths: tuple[Any, Sequence[bool]] | None = None,
) -> xr.Dataset:
    """`azimuths` are the angles, and whether each station's start from north."""
    fields = {**_curves(answers, len(frequency)), **_f0(answers), **_peaks(answers)}
    fields |= _evidence(answers)
    coords = {
        "station": _words("station", names, "station"),
        "frequency": labelled("frequency", frequency, "Hz", "frequency"),
        "criterion": _words("criterion", list(CRITERIA), "SESAME criterion"),
        "cause": _words("cause", _CAUSES, "why windows were dropped"),
        "receiver_x": labelled("station", np.real(places), "m", "x"),
        "receiver_y": labelled("station", np.imag(places), "m", "y"),
    }
    if azimuths:
        angles, oriented = azimuths
        values = _padded(answers, "by_azimuth", (len(angles), len(frequency)))
        dims = ("station", "azimuth", "frequency")
        fields["hv_azimuth"] = labelled(dims, values, "1", "H/V along an azimuth")
        fields["oriented"] = labelled("station", oriented, "", "azimuth is from north")
        coords["azimuth"] = labelled("azimuth", angles, "degree", "azimuth")
    verdicts, doubts = (fields[f"station_{n}"].values for n in ("verdict", "doubts"))
    attrs = provenance(settings, **overall(names, verdicts, doubts))
    return xr.Dataset(fields, coords, attrs)


def overall(names: Any, verdicts: Any, doubts: Any) -> dict[str, str]:
    """The verdict of several stations. Some that fail do not condemn the rest."""
    sharing = defaultdict(list)
    for name, verdict, text in zip(names, verdicts, doubts):
        if text:
            sharing[verdict != "unreliable", str(text)].append(str(name))
    groups = sorted(sharing.items(), key=lambda group: group[0][0])
    told = [f"{_named(those)}: {text}" for (_, text), those in groups[:_MOST_NAMED]]
    if rest := sum(len(those) for _, those in groups[_MOST_NAMED:]):
        told.append(f"See station_doubts for {rest} more.")
    kinds = set(map(str, verdicts))
    return doubt(kinds.pop() if len(kinds) == 1 else "doubtful", " ".join(told))


def by_station(result: Any, name: str = "result") -> xr.Dataset:
    """An H/V result with its dimension station, even if one was selected."""
    needed = ["station", "frequency", "hv", "hv_low", "hv_high", "f0", "station_doubts"]
    require_fields(result, needed, name, "sb.passive.hv")
    if "station" not in result.dims:
        result = result.expand_dims("station")
    if not result.sizes["station"]:
        raise InputError(f"{name} holds no station.")
    return result.transpose("station", ...)


def _named(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    return f"Station{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMED])}{more}"


def _words(dims: Any, texts: Any, long_name: str) -> xr.Variable:
    return labelled(dims, np.array(texts, dtype=object), "", long_name)


def _padded(answers: Sequence[Answer], key: str, shape: tuple[int, ...]) -> Any:
    table = np.full((len(answers), *shape), np.nan)
    for row, answer in zip(table, answers):
        if count := len(answer["hv"]):
            row[..., answer["first"] : answer["first"] + count] = answer[key]
    return table


def _curves(answers: Sequence[Answer], points: int) -> dict[str, xr.Variable]:
    return {
        name: labelled(
            ("station", "frequency"), _padded(answers, key, (points,)), "1", long_name
        )
        for name, key, long_name in (
            ("hv", "hv", "H/V"),
            ("hv_low", "low", "H/V a standard deviation lower"),
            ("hv_high", "high", "H/V a standard deviation higher"),
        )
    }


def _f0(answers: Sequence[Answer]) -> dict[str, xr.Variable]:
    choices = [answer["choice"] for answer in answers]
    clear = np.array([choice["is_clear"] for choice in choices], dtype=bool)
    numbers = np.full((len(answers), 4), np.nan)
    met = np.zeros((len(answers), len(CRITERIA)), dtype=bool)
    for row, choice in enumerate(choices):
        if peak := choice["candidate"]:
            windows = peak["windows"]["mean"], peak["windows"]["scatter"]
            numbers[row] = peak["frequency"], peak["amplitude"], *windows
            met[row] = [peak["sesame"][key] for key in CRITERIA.values()]
    f0, amplitude, mean, error = np.where(clear, numbers.T, np.nan)
    each = {
        "f0": (f0, "Hz", "fundamental frequency"),
        "f0_error": (error, "1", "standard deviation of ln f0 over windows"),
        "f0_windows": (mean, "Hz", "geometric mean of f0 over windows"),
        "amplitude": (amplitude, "1", "H/V at f0"),
        "clear": (clear, "", "whether there is a clear f0"),
        "candidate_frequency": (numbers[:, 0], "Hz", "frequency of the peak judged"),
        "candidate_amplitude": (numbers[:, 1], "1", "H/V at the peak judged"),
    }
    return {
        **{name: labelled("station", *described) for name, described in each.items()},
        "reason": _words("station", [c["reason"] for c in choices], "why this f0"),
        "sesame": labelled(("station", "criterion"), met, "", "criterion is met"),
    }


def _peaks(answers: Sequence[Answer]) -> dict[str, xr.Variable]:
    lists = [answer["choice"]["peaks"] for answer in answers]
    shape, dims = (len(lists), max(1, *map(len, lists))), ("station", "peak")
    frequency, amplitude = np.full((2, *shape), np.nan)
    kind = np.full(shape, "", dtype=object)
    for row, peaks in enumerate(lists):
        for column, peak in enumerate(peaks):
            at = row, column
            frequency[at], amplitude[at] = peak["frequency"], peak["amplitude"]
            kind[at] = peak["flaw"].replace("none", "clear").replace("-", " ")
    return {
        "peak_frequency": labelled(dims, frequency, "Hz", "frequency of a peak"),
        "peak_amplitude": labelled(dims, amplitude, "1", "H/V at a peak"),
        "peak_kind": _words(dims, kind, "clear, or why not"),
    }


def _evidence(answers: Sequence[Answer]) -> dict[str, xr.Variable]:
    seconds, kept, doubts = ([a[key] for a in answers] for key in _EVIDENCE)
    dropped = [[answer["dropped"][cause] for cause in _CAUSES] for answer in answers]
    reasons = [" ".join(each["reasons"]) for each in doubts]
    return {
        "window_length": labelled("station", seconds, "s", "length of a window"),
        "windows_kept": labelled("station", kept, "1", "windows kept"),
        "windows_dropped": labelled(
            ("station", "cause"), dropped, "1", "windows dropped"
        ),
        "station_verdict": _words("station", [d["verdict"] for d in doubts], "verdict"),
        "station_doubts": _words("station", reasons, "doubts"),
    }
