"""Checking the records of each line, and applying the cures."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import held_warnings, warn
from .._geometry import equal_rows, labels
from .._records import records
from .._runtime import call
from .._runtime._arrays import MOST_VALUES
from .._survey import Survey, require_survey, slice_if_adjacent
from ._findings import USES, Finding, Use, tell
from ._positions import grounded_sources, position_findings
from ._selection import select, within_offsets

Rows = NDArray[np.intp]
# What locates each fault best.
_NAMED = {
    **dict.fromkeys(["reversed-polarity", "time-break"], ("channel",)),
    **dict.fromkeys(["noisy-blow", "mistimed-blow", "source-position"], ("shot",)),
}


class Screened(NamedTuple):
    """Records that are ready for a method."""

    survey: Survey
    notes: dict[str, str]  # the attrs verdict, doubts and cures
    settings: dict[str, Any]  # the offsets, channels, component and check
    wave: str
    lateness: NDArray[np.float64]  # taken from each trace's delay, in s
    findings: list[Finding]
    lines: Sequence[Rows] | None = None  # the rows of each, if the check parted them

    def also_for(self, use: Use) -> "Screened":
        """For a second use, with a warning only of what the first has not told."""
        with held_warnings() as held:
            notes = tell(self.findings, use)
        for text in held:
            if text not in self.notes["doubts"] + self.notes["cures"]:
                warn(text)
        return self._replace(notes=notes)


class Examined(NamedTuple):
    survey: Survey  # cured
    findings: list[Finding]


def screen(
    survey: Survey | Screened,
    use: Use,
    purpose: str | None,
    *,
    wave: str | None = None,
    component: str | None = None,
    channels: Any = None,
    offsets: tuple[float, float] | None = None,
    check: bool = True,
    threads: int | None = None,
    split: Callable[[Survey], Sequence[Rows]] | None = None,
) -> Screened:
    """Choose the traces, cure them, and warn of what matters to this use.

    A command screens once, and hands the result to each of its steps. `split` parts
    the traces into lines, if the geometry's `line` is not enough.
    """
    if isinstance(survey, Screened):
        return survey
    require_survey(survey)
    selection = select(survey.geometry, wave, component, channels)
    chosen = selection.of(survey)
    require_survey(chosen, purpose)
    chosen = within_offsets(chosen, offsets)
    cured, found = Examined(chosen, [])
    lines = split(chosen) if check and split else None
    if check:
        cured, found = examine(chosen, threads, lines)
    found = [*selection.findings, *found]
    notes = tell(found, use)
    lateness = chosen.delay - cured.delay
    settings = {**selection.settings, "offsets": offsets, "check": check}
    return Screened(cured, notes, settings, selection.wave, lateness, found, lines)


def examine(
    survey: Survey, threads: int | None, lines: Sequence[Rows] | None = None
) -> Examined:
    """One component's records. By default the lines are the geometry's."""
    lines = equal_rows(survey.geometry["line"]) if lines is None else lines
    parts = [part for line in lines for part in _addressable(survey, line)]
    if len(parts) == 1:
        return _examine_line(survey, threads)
    data, geometry, findings = survey.data, survey.geometry.copy(), []
    for rows in parts:
        line = survey[slice_if_adjacent(rows)]
        cured, found = _examine_line(line, threads)
        findings += on_line(found, line.geometry["line"].iloc[0])
        if cured.data is not line.data:
            data = data.copy() if data is survey.data else data
            data[rows] = cured.data
        for name in ("delay", "source_z") if cured is not line else ():
            geometry.loc[rows, name] = cured.geometry[name].to_numpy()
    return Examined(_with(survey, data, geometry, findings), findings)


def on_line(findings: list[Finding], label: Any) -> list[Finding]:
    label = label.item() if isinstance(label, np.generic) else label
    return [replace(finding, lines=(label,)) for finding in findings]


def _addressable(survey: Survey, rows: Rows) -> Iterator[Rows]:
    """A line in parts that one call can take."""
    most = MOST_VALUES // survey.data.shape[1]
    return (rows[start : start + most] for start in range(0, len(rows), most))


def _examine_line(line: Survey, threads: int | None) -> Examined:
    geometry, has_positions = line.geometry, line.has_geometry
    reply = call(
        "Quality.Check",
        threads=threads,
        channels=labels(geometry["channel"]),
        has_positions=has_positions,
        **records(line, None),
    )
    findings = position_findings(geometry) if has_positions else []
    in_degrees = any(each.kind == "positions in degrees" for each in findings)
    findings += [
        _finding(each, line)
        for each in reply["findings"]
        if not (in_degrees and each["kind"] == "impossible-speed")
    ]
    data = line.data if reply["without_hum"] is None else reply["without_hum"]
    if (reply["gains"] != 1).any():
        data = data * reply["gains"][:, None]
    if reply["lateness"].any():
        geometry = geometry.assign(delay=line.delay - reply["lateness"])
    if has_positions and (grounded := grounded_sources(geometry)):
        geometry = geometry.assign(source_z=grounded[0])
        findings.append(grounded[1])
    return Examined(_with(line, data, geometry, findings), findings)


def _with(survey: Survey, data: Any, geometry: Any, findings: list[Finding]) -> Survey:
    cured = dict.fromkeys(each.kind for each in findings if each.is_cured)
    if not cured:
        return survey
    changed = survey.with_data(data, f"cured: {', '.join(cured)}")
    changed.geometry = geometry.copy()
    return changed


def _finding(found: dict[str, Any], line: Survey) -> Finding:
    finding = Finding(
        found["kind"].replace("-", " "),
        found["detail"],
        found["remedy"],
        {use: found[use] for use in USES},
        found["is_cured"],
        uses=("first_breaks",) if found["kind"] == "mistimed-blow" else USES,
    )
    return finding.at(line.geometry, found["traces"], *_NAMED.get(found["kind"], ()))
