"""What is wrong with a survey's records, as a table."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._components import components_of, sensors_among
from .._results import provenance
from .._survey import Survey, require_survey
from .._verdict import VERDICTS, doubt, judged
from ._findings import USES, Finding
from ._screen import Examined, Rows, examine
from ._selection import left_out, several_components

_COLUMNS = "finding verdict cured affects shots channels detail remedy".split()


def check(survey: Survey, *, threads: int | None = None) -> pd.DataFrame:
    """Look through the records for what goes wrong in the field.

    The methods run these checks themselves. They apply the cures that are certain, and
    otherwise their results carry the finding as a doubt.

    Parameters
    ----------
    survey : Survey
        Without positions, only the faults that a single trace shows are found.
    threads : int, optional
        The most threads to use.

    Returns
    -------
    DataFrame
        One row a `finding`, the gravest first; none for sound records. `verdict` is
        the best that a result can still have, and `affects` says whether that is from
        the surface waves or the first breaks. `cured` is whether the methods mend it.
        `shots` and `channels` are tuples, empty if it is of the records as a whole.
        `detail` says what was seen, and `remedy` what is or can be done.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> sign = np.where(survey.geometry["channel"] == 7, -1, 1)
    >>> found = check(survey.with_data(sign[:, None] * survey.data))
    >>> found[["finding", "channels", "cured"]].values.tolist()
    [['reversed polarity', (7,), True]]
    """
    require_survey(survey)
    names = components_of(survey.geometry)
    findings = [
        *left_out(survey.geometry, names),
        *several_components(sensors_among(names)),
        *_stated_polarity(survey),
    ]
    for _, examined in _each_component(survey, threads):
        findings += examined.findings
    findings.sort(key=lambda each: (-VERDICTS.index(each.verdict()), not each.is_cured))
    table = pd.DataFrame(list(map(_row, findings)), columns=_COLUMNS)
    doubts = [doubt(f.verdict(), f.text) for f in findings if f.verdict() != "good"]
    table.attrs = provenance({}, **judged(*doubts))
    return table.astype({"cured": bool})


def cure(survey: Survey, *, threads: int | None = None) -> Survey:
    """The records as the methods use them, with every cure that `check` lists.

    Parameters
    ----------
    survey : Survey
        The records as they were read.
    threads : int, optional
        The most threads to use.

    Returns
    -------
    Survey
        With the same traces. Those that the checks leave out are zero; `history` names
        the cures.
    """
    require_survey(survey)
    result = survey.with_data(survey.data.copy())
    for rows, (cured, _) in _each_component(survey, threads):
        result.data[rows] = cured.data
        for name in ("delay", "source_z"):
            result.geometry.loc[rows, name] = cured.geometry[name].to_numpy()
        result.history += cured.history[len(survey.history) :]
    return result


def _each_component(
    survey: Survey, threads: int | None
) -> Iterator[tuple[Rows, Examined]]:
    names = components_of(survey.geometry)
    for name in sensors_among(names):
        rows = np.flatnonzero(names == name)
        yield rows, examine(
            survey if len(rows) == len(survey) else survey[rows], threads
        )


def _stated_polarity(survey: Survey) -> list[Finding]:
    stated = survey.headers.get("POLARITY", pd.Series([], dtype=float))
    is_reversed = (pd.to_numeric(stated, errors="coerce") < 0).to_numpy()
    if not is_reversed.any():
        return []
    detail = "SEG-2's POLARITY marks channels as reversed"
    remedy = "They were turned over on reading."
    finding = Finding("reversed polarity", detail, remedy, is_cured=True)
    return [finding.at(survey.geometry, is_reversed, "channel")]


def _row(finding: Finding) -> list[Any]:
    harmed = [use for use in USES if finding.verdict(use) != "good"]
    uses = finding.uses if finding.is_cured else harmed
    return [
        finding.kind,
        finding.verdict(),
        finding.is_cured,
        ", ".join(uses).replace("_", " "),
        finding.shots,
        finding.channels,
        finding.seen,
        finding.remedy,
    ]
