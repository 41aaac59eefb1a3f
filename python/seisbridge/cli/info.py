"""`seisbridge info`: what is in the records."""

from typing import Any

import click
import numpy as np
import pandas as pd

from .._survey import Survey
from ._reading import read_survey, reading_options

_SHOTS_LISTED = 60


@click.command()
@reading_options
@click.option("--all", "list_all", is_flag=True, help="List every shot, however many.")
def command(list_all: bool, **reading: Any) -> None:
    """Show the timing and geometry of records, and whether they agree.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns.
    """
    survey = read_survey(reading)
    for name, text in _summary(survey).items():
        click.echo(f"{name:<10} {text}")
    shots = survey.shot_rows()
    if len(shots) == len(survey) > 1:  # a stack or cube has no shots to list
        return
    listed = shots if list_all else shots[:_SHOTS_LISTED]
    table = pd.DataFrame([_describe(survey[rows]) for rows in listed])
    click.echo("\n" + table.to_string(index=False))
    if len(listed) < len(shots):
        click.echo(f"... and {len(shots) - len(listed)} more; --all lists them.")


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
    if survey.has_geometry:
        lines["offsets"] = _span(survey.offset, "m")
        lines["elevation"] = _span(geometry[["source_z", "receiver_z"]].to_numpy(), "m")
    for name in geometry.columns.intersection(["inline", "crossline"]):
        lines[name] = _span(geometry[name].to_numpy())
    return lines


def _describe(shot: Survey) -> dict[str, Any]:
    geometry = shot.geometry
    steps = np.hypot(np.diff(geometry["receiver_x"]), np.diff(geometry["receiver_y"]))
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
