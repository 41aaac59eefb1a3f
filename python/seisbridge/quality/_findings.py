"""One thing that is wrong with records, and how a method tells of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._errors import warn
from .._verdict import VERDICTS, doubt, judged

Use = Literal["surface_waves", "first_breaks"]
USES: tuple[Use, Use] = ("surface_waves", "first_breaks")
_MOST_RUNS_NAMED = 8


@dataclass(frozen=True)
class Finding:
    kind: str
    detail: str
    remedy: str
    verdicts: dict[Use, str] = field(default_factory=dict)  # those that are not good
    is_cured: bool = False
    shots: tuple[Any, ...] = ()
    channels: tuple[Any, ...] = ()
    lines: tuple[Any, ...] = ()
    named: tuple[str, ...] = ()  # which of those three its text lists
    uses: tuple[Use, ...] = USES  # that its cure matters to

    def at(self, geometry: pd.DataFrame, rows: Any, *named: str) -> "Finding":
        """The same, of these traces."""
        places: Any = {
            f"{name}s": tuple(pd.unique(geometry[name].to_numpy()[rows]).tolist())
            for name in ("shot", "channel")
        }
        return replace(self, **places, named=named)

    def verdict(self, *uses: Use) -> str:
        each = [self.verdicts.get(use, "good") for use in uses or USES]
        return max(each, key=VERDICTS.index)

    @property
    def seen(self) -> str:
        """The detail, with where it was seen."""
        places = [
            f"{name}{'s' * (len(values) > 1)} {_runs(values)}"
            for name in ("line", *self.named)
            if (values := getattr(self, f"{name}s"))
        ]
        return self.detail + (f" ({'; '.join(places)})." if places else ".")

    @property
    def text(self) -> str:
        return f"{self.seen} {self.remedy}"


def tell(findings: Iterable[Finding], use: Use) -> dict[str, str]:
    """Warn of what matters to this use; give the attrs verdict, doubts and cures."""
    doubts, cures = [], []
    for finding in _merged(findings, use):
        verdict = finding.verdict(use)
        doubts += [doubt(verdict, finding.text)] * (verdict != "good")
        cures += [finding.text] * finding.is_cured
        if verdict != "good" or finding.is_cured and use in finding.uses:
            warn(finding.text)
    return {**judged(*doubts), "cures": " ".join(cures)}


def _merged(findings: Iterable[Finding], use: Use) -> list[Finding]:
    """A fault that several lines have is told once, in the words of the first."""
    merged: dict[Any, Finding] = {}
    for finding in findings:
        key = finding.kind, finding.verdict(use), finding.is_cured
        first = merged.setdefault(key, finding)
        places: Any = {
            name: tuple(dict.fromkeys(getattr(first, name) + getattr(finding, name)))
            for name in ("shots", "channels", "lines")
        }
        merged[key] = replace(first, **places)
    return list(merged.values())


def _runs(values: Sequence[Any]) -> str:
    """Such as 1-4, 9."""
    runs = list(map(str, values))
    if np.asarray(values).dtype.kind in "iu":
        numbers = np.sort(values)
        parts = np.split(numbers, 1 + np.flatnonzero(np.diff(numbers) > 1))
        runs = [f"{p[0]}-{p[-1]}" if len(p) > 1 else f"{p[0]}" for p in parts]
    return ", ".join(runs[:_MOST_RUNS_NAMED]) + ", ..." * (len(runs) > _MOST_RUNS_NAMED)
