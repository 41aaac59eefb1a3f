"""The curves of several lines as one Dataset."""

from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from .._curves import around_picks, pick_fields, reason_field
from .._errors import warn
from .._results import labelled, provenance
from .._runtime import call
from .._verdict import doubt, judged, raised

_PLACES = {"x": "x", "y": "y", "z": "elevation", "distance": "distance along the line"}


def join_lines(
    lines: list[dict[str, Any]],
    options: dict[str, Any],
    traces: dict[str, Any],
    notes: dict[str, str],
) -> xr.Dataset:
    """Of C#'s LineCurves. `traces` and `notes` are a Screened's settings and notes."""
    frequency = np.unique(np.concatenate([line["frequency"] for line in lines]))
    gap_names = call("Masw.Gaps", quick=True)

    def table(name: str, missing: Any) -> Any:
        rows = [np.full((len(line[name]), len(frequency)), missing) for line in lines]
        for part, line in zip(rows, lines):
            part[:, np.searchsorted(frequency, line["frequency"])] = line[name]
        return np.concatenate(rows)

    def column(name: str) -> Any:
        return np.concatenate([line["stations"][name] for line in lines])

    dims = ("station", "frequency")
    no_wave = np.int8(gap_names.index("no-coherent-wave"))
    fields = {
        **pick_fields(dims, table("velocity", np.nan), table("uncertainty", np.nan)),
        "gap": labelled(dims, table("gaps", no_wave), "", "why there is no pick"),
        "quality": labelled("station", column("quality"), "1", "quality index"),
        "shots": labelled("station", column("shots"), "1", "shots stacked"),
        "reason": reason_field("station", column("reason"), "curve"),
    }
    fields["gap"].attrs.update(
        flag_values=np.arange(len(gap_names), dtype=np.int8),
        flag_meanings=" ".join(gap_names).replace("-", "_"),
    )
    names = _line_names([line["label"] for line in lines])
    line = np.repeat(names, [len(line["velocity"]) for line in lines])
    coords = {
        "frequency": labelled("frequency", frequency, "Hz", "frequency"),
        "line": labelled("station", line, "", "line"),
        **{n: labelled("station", column(n), "m", t) for n, t in _PLACES.items()},
    }
    chosen = [line["settings"] for line in lines]
    settings = {
        name: value if all(each[name] == value for each in chosen) else options[name]
        for name, value in chosen[0].items()
    }
    own = call(
        "Judge.Stations",
        quality=column("quality"),
        is_picked=fields["reason"].values == "",
        is_mixed=np.concatenate([line["doubted"] for line in lines]),
    )
    attrs = provenance(
        {**settings, **{n: traces[n] for n in ("channels", "component", "check")}},
        wave=options["wave"],
        labels="automatic",
        cures=notes["cures"],
        **judged(notes, _empty_lines(line, fields["reason"].values), raised(own)),
    )
    curves = xr.Dataset(fields, coords, attrs)
    return around_picks(curves) if frequency.size else curves


def _line_names(labels: list[Any]) -> Any:
    """The geometry's labels; parts of one that lie side by side get numbers."""
    counts, seen = Counter(labels), Counter[Any]()
    if len(counts) == len(labels):
        return np.array(labels, dtype=object if isinstance(labels[0], str) else None)
    if len(counts) == 1:
        return 1 + np.arange(len(labels))
    names = []
    for label in labels:
        seen[label] += 1
        names.append(f"{label}/{seen[label]}" if counts[label] > 1 else str(label))
    return np.array(names, dtype=object)


def _empty_lines(line: Any, reason: Any) -> dict[str, str]:
    picked = set(line[reason == ""])
    empty = [name for name in dict.fromkeys(line) if name not in picked]
    if not empty:
        return {}
    causes = Counter(reason[np.isin(line, empty)])
    listed = ", ".join(map(str, empty[:5])) + ", ..." * (len(empty) > 5)
    text = f"Nothing was picked on line {listed}: {'; '.join(causes)}."
    warn(text)
    return {} if picked else doubt("unreliable", text)  # other lines are none the worse
