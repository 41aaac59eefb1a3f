"""`seisbridge info`: what is in the records."""

import textwrap
from typing import Any

import click
import numpy as np
import pandas as pd

from .. import quality
from .._components import AUXILIARY, components_of, listed
from .._survey import Survey
from ._reading import read_survey, reading_options

_SHOTS_LISTED = 60


@click.command()
@reading_options
@click.option("--all", "list_all", is_flag=True, help="List every shot, however many.")
@click.option("--check/--no-check", default=True, help="Whether to check the records.")
def command(list_all: bool, check: bool, **reading: Any) -> None:
    """Show the timing and geometry of records, and what is wrong with them.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns.
    """
    survey = read_survey(reading)
    for name, text in _summary(survey).items():
        click.echo(f"{name:<10} {text}")
    shots = survey.shot_rows()
    if len(shots) == len(survey) > 1:  # a stack or cube has no shots to list or check
        return
    shown = shots if list_all else shots[:_SHOTS_LISTED]
    table = pd.DataFrame([_describe(survey[rows]) for rows in shown])
    click.echo("\n" + table.to_string(index=False))
    if len(shown) < len(shots):
        click.echo(f"... and {len(shots) - len(shown)} more; --all lists them.")
    if check:
        click.echo("\n" + "\n".join(_findings(survey)))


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
