"""Geopsy's .hv files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._errors import InputError
from .._files import PathLike, replacing
from .._runtime import call
from .._tables import Column, read_table
from .._tables.cells import Sheet, read_sheets
from .._tables.numbers import parse_number
from .._tables.text import read_lines
from .._verdict import VERDICTS, as_doubt, doubt, judged, verdict_line
from ._hv_result import by_station, distinct, hv_dataset

_COLUMNS = [
    Column("frequency", "frequency", ("f", "freq")),
    Column("average", "number", ("hv", "mean")),
    Column("min", "number", ("hv low", "minimum")),
    Column("max", "number", ("hv high", "maximum")),
]
# The notes that hold numbers. Geopsy writes all but the length.
_NOTES = {
    "windows": r"number of windows(?! for)",
    "f0": r"f0 from average",
    "spread": r"f0 from windows",
    "position": r"position",
    "seconds": r"window length \(s\)",
}
_UNCLEAR, _STATION, _VERDICT = "No clear peak:", "Station:", "Verdict:"
# Quoted or in a workbook, these lines are no longer comments.
_HEADING = re.compile(r"#\s*(?!freq)[a-z]", re.IGNORECASE)
_LOGGED_LENGTH = re.compile(r"WINDOW[_ ]MIN[_ ]LENGTH ?\(s\) ?= ?(\d+(?:\.\d*)?)")


def read_geopsy_hv(files: PathLike | Sequence[PathLike]) -> xr.Dataset:
    """Read H/V curves, one station a file, and judge their peaks.

    Parameters
    ----------
    files
        An .hv file or a list of them. Geopsy's .log beside each gives its window
        length. Curves on different frequencies are interpolated onto all of them.

    Returns
    -------
    Dataset
        As from `sb.passive.hv`, without azimuths. `f0` is the file's, if that is the
        curve's lowest clear peak. Machines and wind cannot be told from a file.
    """
    paths = list(files) if isinstance(files, (list, tuple)) else [files]
    if not paths or not all(isinstance(path, (str, os.PathLike)) for path in paths):
        raise InputError("files must be the path of an .hv file, or a list of them.")
    names, places, grids, answers = zip(*(_read(Path(path)) for path in paths))
    frequency = np.unique(np.concatenate(grids))
    for own, answer in zip(grids, answers):
        answer["first"], last = np.searchsorted(frequency, own[[0, -1]])
        inside = frequency[answer["first"] : last + 1]
        for key in ("hv", "low", "high"):
            answer[key] = np.interp(np.log(inside), np.log(own), answer[key])
    settings = {"files": [os.fspath(path) for path in paths]}
    return hv_dataset(distinct(names), places, frequency, answers, settings)


def write_geopsy_hv(result: xr.Dataset, path: PathLike) -> None:
    """Write one station's H/V curve as Geopsy does, with its verdict as a comment.

    Parameters
    ----------
    result
        From `sb.passive.hv`, with one station or one selected by `.sel(station=...)`.
    path
        The file to write, by custom named .hv.
    """
    stations = by_station(result)
    if (count := stations.sizes["station"]) > 1:
        raise InputError(
            f"An .hv file holds one station, and result has {count}. Choose one with "
            "result.sel(station=...)."
        )
    one = stations.isel(station=0)
    frequency, hv = one["frequency"].values, one["hv"].values
    if not np.isfinite(hv).any():
        raise InputError(f"Station {one['station'].item()} has no curve to write.")
    # One window has no spread, and Geopsy then repeats the curve.
    spread = (one[name].fillna(one["hv"]).values for name in ("hv_low", "hv_high"))
    rows = np.column_stack([frequency, hv, *spread])[np.isfinite(hv)]
    notes = [f"# {note}" for note in _header(one)]
    with replacing(path) as scratch:
        lines = [*notes, *map(_tabbed, rows), ""]
        scratch.write_text("\n".join(lines), encoding="utf-8", errors="replace")


def _tabbed(numbers: Any) -> str:
    return "\t".join(f"{float(number):.9g}" for number in numbers)


def _header(one: xr.Dataset) -> list[str]:
    def text(name: str) -> str:
        return "".join(c if c.isprintable() else " " for c in str(one[name].item()))

    kept, is_clear = int(one["windows_kept"]), bool(one["clear"])
    x, y = np.nan_to_num([one["receiver_x"], one["receiver_y"]])
    peak = ["Number of windows for f0 = 0"]
    if is_clear:
        spread = one["f0_windows"].item() * (
            1 + one["f0_error"].item() * np.r_[0, -1, 1]
        )
        peak = [
            f"f0 from average\t{_tabbed([one['f0']])}",
            f"Number of windows for f0 = {kept}",
            f"f0 from windows\t{_tabbed(spread)}",
            f"Peak amplitude\t{_tabbed([one['amplitude']])}",
        ]
    return [
        "GEOPSY output version 1.1",
        f"Number of windows = {kept}",
        *peak,
        f"Position\t{x:.12g} {y:.12g} 0",
        "Category\tDefault",
        f"{_STATION} {text('station')}",
        f"Window length (s)\t{_tabbed([one['window_length']])}",
        *([] if is_clear else [f"{_UNCLEAR} {text('reason')}"]),
        verdict_line(doubt(text("station_verdict"), text("station_doubts"))),
        "Frequency\tAverage\tMin\tMax",
    ]


def _read(path: Path) -> tuple[str, complex, Any, dict[str, Any]]:
    """The station's name, its place, its frequencies and C#'s answer."""
    sheet = read_sheets(path)[0]
    notes = [_note(row, sheet) for row in sheet.rows if not row.cells[0][:1].isdigit()]
    frequency, hv, low, high = _curve(sheet)
    numbers = {key: _numbers(notes, label, path) for key, label in _NOTES.items()}
    mean, under, over = numbers["spread"]
    scatter = (over - under) / (2 * mean) if 0 < under < mean < over else np.nan
    windows, seconds = np.nan_to_num(numbers["windows"][0]), numbers["seconds"][0]
    stated = {
        "windows": int(np.clip(windows, 0, 1e9)),
        "seconds": seconds if seconds > 0 else _logged_length(path),
        "f0": numbers["f0"][0],
        "in_windows": {"mean": mean, "scatter": scatter},
        "is_vetted": bool(_after(notes, _VERDICT)),
    }
    curve = {"frequency": frequency, "hv": hv, "low": low, "high": high}
    answer = call("Hv.Judge", stated=stated, quick=True, **curve)
    _heed_comments(answer, notes)
    x, y, _ = numbers["position"]
    place = complex(x, y) if x or y else complex(np.nan, np.nan)  # unset in Geopsy
    return _after(notes, _STATION) or path.stem, place, frequency, answer


def _note(row: Any, sheet: Sheet) -> str:
    """A comment's text, without the quotes and empty cells that a spreadsheet adds."""
    text = row.text if row.is_comment else " ".join(row.cells)
    return str(" ".join(text.split()).strip(f"# \t{sheet.delimiter or ''}"))


def _curve(sheet: Sheet) -> Any:
    rows = [row for row in sheet.rows if not _HEADING.match(row.cells[0])]
    order = [column.name for column in _COLUMNS]
    table = read_table(sheet._replace(rows=rows), _COLUMNS, order=order)
    values = table[order].drop_duplicates().sort_values("frequency").to_numpy().T
    frequency, hv, low, high = values
    if len(frequency) < 3 or (np.diff(frequency) == 0).any():
        raise InputError(
            f"{sheet.name} must hold one curve, on three or more distinct frequencies."
        )
    is_sound = (
        (frequency > 0) & (0 < low) & (low <= hv) & (hv <= high) & (high < np.inf)
    )
    if not is_sound.all():
        raise InputError(
            f"{sheet.name} is no H/V curve at {frequency[~is_sound][0]:g} Hz. Its "
            "columns must be frequency, average, min and max, with 0 < min <= average "
            "<= max."
        )
    return values


def _numbers(notes: list[str], label: str, path: Path) -> Any:
    """Up to three numbers that follow a label; NaN for those that do not."""
    numbers = np.full(3, np.nan)
    for note in notes:
        if found := re.match(rf"{label}(?:[\s=:;,|]+|$)(.*)", note, re.I):
            rest = found[1]
            mark = "," if "." not in rest and re.search(r"\d,\d", rest) else "."
            cells = re.findall(r"[^\s;|\"]+" if mark == "," else r"[^\s;|\",]+", rest)
            try:
                numbers[: len(cells)] = [parse_number(c, mark) for c in cells[:3]]
            except ValueError:
                raise InputError(
                    f"{path}: cannot read the numbers in '{note[:80]}'."
                ) from None
    return numbers


def _after(notes: list[str], label: str) -> str:
    return next((n[len(label) :].strip() for n in notes if n.startswith(label)), "")


def _logged_length(path: Path) -> float:
    log = path.with_suffix(".log")
    try:
        found = _LOGGED_LENGTH.search("\n".join(read_lines(log)))
    except InputError:  # no log, or another program's
        return np.nan
    return float(found[1]) if found else np.nan


def _heed_comments(answer: dict[str, Any], notes: list[str]) -> None:
    """What we saw in the windows when we wrote the file outweighs the bare curve."""
    verdict, _, doubts = _after(notes, _VERDICT).partition(".")
    own = as_doubt(answer["doubts"])
    if reason := _after(notes, _UNCLEAR):
        answer["choice"].update(is_clear=False, reason=reason, peaks=[], candidate=None)
        own = {}
    both = judged(own, doubt(verdict, doubts.strip()) if verdict in VERDICTS else {})
    answer["doubts"] = {"verdict": both["verdict"], "reasons": [both["doubts"]]}
