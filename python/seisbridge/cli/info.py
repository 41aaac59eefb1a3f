"""`seisbridge info`: what is in the records."""

import textwrap
from collections.abc import Callable
from typing import Any

import click
import numpy as np
import pandas as pd

from .. import quality
from .._components import AUXILIARY, components_of, listed
from .._geometry import RECEIVER, equal_rows
from .._noise_records import aperture, duration_text, is_noise, recorded_seconds
from .._survey import Survey
from ._reading import read_survey, reading_options

_SHOTS_LISTED = 60


@click.command()
@reading_options
@click.option("--all", "list_all", is_flag=True, help="List every shot, however many.")
@click.option("--check/--no-check", default=True, help="Whether to check the records.")
def command(list_all: bool, check: bool, **reading: Any) -> None:
    """Show the timing and geometry of records, and what is wrong with them.

    FILES are SEG-2, SEG-Y, SU, miniSEED or SAC files, folders of them, or patterns.
    """
    survey = read_survey(reading)
    noise, shots = is_noise(survey), survey.shot_rows()
    for name, text in (_noise_summary if noise else _summary)(survey).items():
        click.echo(f"{name:<10} {text}")
    if noise:  # which reading has checked
        _list(shots, lambda rows: _describe_noise(survey, rows), list_all)
        geometry = survey.geometry
        stations = equal_rows(*(geometry[n] for n in ("station", *RECEIVER[:2])))
        _list(stations, lambda rows: _describe_station(geometry.iloc[rows]), list_all)
    elif not len(shots) == len(survey) > 1:  # a stack or cube has no shots to list
        _list(shots, lambda rows: _describe(survey[rows]), list_all)
        if check:
            click.echo("\n" + "\n".join(_findings(survey)))


def _list(groups: list[Any], describe: Callable[[Any], Any], list_all: bool) -> None:
    shown = groups if list_all else groups[:_SHOTS_LISTED]
    click.echo("\n" + pd.DataFrame(map(describe, shown)).to_string(index=False))
    if len(shown) < len(groups):
        click.echo(f"... and {len(groups) - len(shown)} more; --all lists them.")


def _noise_summary(survey: Survey) -> dict[str, str]:
    geometry, shots = survey.geometry, survey.shot_rows()
    duration = sum(recorded_seconds(survey, rows) for rows in shots)
    lines = {
        "noise": f"{duration_text(duration)} in {len(shots)} record(s)",
        "samples": f"at {survey.dt * 1e3:g} ms ({1 / survey.dt:g} Hz)",
        "stations": str(geometry["station"].nunique()),
        "components": _printable(listed(list(pd.unique(components_of(geometry))))),
    }
    if geometry["receiver_x"].isna().any():
        lines["positions"] = "unknown; an array needs them from --geometry"
    return lines


def _describe_noise(survey: Survey, rows: Any) -> dict[str, Any]:
    geometry = survey.geometry.iloc[rows]
    first = geometry.iloc[0]
    return {
        "record": first["shot"],
        "start": _printable(str(first.get("start_time", "?"))),
        "duration": duration_text(recorded_seconds(survey, rows)),
        "stations": geometry["station"].nunique(),
        "traces": len(rows),
        "aperture (m)": _span(np.round([aperture(geometry)], 1)),
    }


def _describe_station(geometry: pd.DataFrame) -> dict[str, Any]:
    return {
        "station": _printable(str(geometry["station"].iloc[0])),
        "x (m)": _span(geometry["receiver_x"].to_numpy().round(2)),
        "y (m)": _span(geometry["receiver_y"].to_numpy().round(2)),
        "components": _printable(listed(sorted(set(components_of(geometry))))),
        "records": geometry["shot"].nunique(),
    }


def _findings(survey: Survey) -> list[str]:
    found = quality.check(survey)
    lines = [f"Checks: {len(found) or 'no'} finding{'s' * (len(found) != 1)}."]
    for row in found.to_dict("records"):
        state = row["verdict"] + f" for {row['affects']}"
        state = "cured" if row["cured"] else state if row["affects"] else "harmless"
        text = _printable(f"{row['finding']}, {state}: {row['detail']} {row['remedy']}")
        lines.append(
            textwrap.fill(text, 88, initial_indent="- ", subsequent_indent="  ")
        )
    if not survey.has_geometry:
        lines.append("Without positions, most checks could not be made.")
    return lines


def _summary(survey: Survey) -> dict[str, str]:
    geometry, length = survey.geometry, survey.data.shape[1]
    headers = survey.file_headers.values()
    kinds = {f"{h['format']} {h.get('INSTRUMENT', '')}".strip() for h in headers}
    lines = {
        "files": f"{len(headers)}: {'; '.join(sorted(map(_printable, kinds)))}",
        "traces": f"{len(survey)} in {len(survey.shot_rows())} shot(s)",
        "samples": f"{length} at {survey.dt * 1e3:g} ms ({1 / survey.dt:g} Hz), "
        f"{length * survey.dt:g} s long",
        "delay": _span(survey.delay, "s"),
        "offsets": "unknown; give --geometry, or --spacing and --source-x",
    }
    if (names := components_of(geometry)).any():
        lines["components"] = _printable(listed(list(pd.unique(names))))
    if not headers:  # miniSEED and SAC have none
        lines["files"] = str(geometry["file"].nunique())
    geometry = _geophones(survey)
    if survey.has_geometry:
        lines["offsets"] = _span(survey.offset[geometry.index], "m")
        lines["elevation"] = _span(geometry[["source_z", "receiver_z"]].to_numpy(), "m")
    for name in geometry.columns.intersection(["inline", "crossline"]):
        lines[name] = _span(geometry[name].to_numpy())
    return lines


def _geophones(survey: Survey) -> pd.DataFrame:
    """An auxiliary trace has no true position."""
    return survey.geometry[components_of(survey.geometry) != AUXILIARY]


def _describe(shot: Survey) -> dict[str, Any]:
    geometry = _geophones(shot)
    steps = np.hypot(np.diff(geometry["receiver_x"]), np.diff(geometry["receiver_y"]))
    if "component" in geometry and (steps > 0).any():
        steps = steps[steps > 0]
    return {
        "file": _printable(geometry["file"].iloc[0]),
        "shot": geometry["shot"].iloc[0],
        "traces": len(shot),
        "dead": int((np.ptp(shot.data, axis=1) == 0).sum()),
        "source x (m)": _span(geometry["source_x"].to_numpy()),
        "receiver x (m)": _span(geometry["receiver_x"].to_numpy()),
        "spacing (m)": _span(np.round([np.median(steps) if len(steps) else np.nan], 2)),
        "delay (s)": _span(shot.delay),
    }


def _span(values: Any, unit: str = "") -> str:
    known = values[~np.isnan(values)]
    if not known.size:
        return "?"
    ends = dict.fromkeys(f"{round(end, 6):.10g}" for end in (known.min(), known.max()))
    return f"{' to '.join(ends)} {unit}".strip()


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)
