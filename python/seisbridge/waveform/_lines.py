"""Parting a survey into its lines."""

from typing import Any

from .._records import records
from .._runtime import call
from .._survey import Survey
from ..quality._screen import Screened


def split_lines(survey: Survey) -> list[Any]:
    places = records(survey, "sb.waveform.invert")["geometry"]
    return list(call("Masw.SplitLines", geometry=places, options={}))


def lines_of(used: Screened) -> dict[Any, Screened]:
    """By the geometry's labels, or numbered from 1 if those do not tell them apart."""
    parts = used.lines or split_lines(used.survey)
    names = used.survey.geometry["line"].iloc[[rows[0] for rows in parts]].tolist()
    if len(set(names)) < len(names):
        names = list(range(1, len(names) + 1))
    if len(parts) == 1:
        return {names[0]: used}
    return {
        name: used._replace(
            survey=used.survey[rows], lateness=used.lateness[rows], lines=None
        )
        for name, rows in zip(names, parts)
    }
