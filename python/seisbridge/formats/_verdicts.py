"""The verdict in text files: as comments, or as the columns verdict and doubts."""

import os
import re
from contextlib import suppress
from typing import Any

import xarray as xr

from .._errors import InputError, held_warnings
from .._tables import Column, read_table
from .._tables.cells import read_sheets
from .._verdict import VERDICTS, doubt, judged, verdict_line

_COLUMNS = [
    Column("verdict", "text", gaps=True),
    Column("doubts", "text", required=False),
]
_COMMENT = re.compile(r"Verdict: (\w+)\. ?(.*)")


def stated_verdict(source: Any) -> dict[str, str]:
    """The attrs verdict and doubts of a table, file or result; empty if it has none."""
    attrs = getattr(source, "attrs", {})
    is_judged = attrs.get("verdict") or attrs.get("doubts")
    stated: list[Any] = [judged(source)] if is_judged else []
    if isinstance(source, (str, os.PathLike)):
        comments = (row.text for row in read_sheets(source)[0].rows if row.is_comment)
        stated += [doubt(*m.groups()) for m in map(_COMMENT.match, comments) if m]
    if not isinstance(source, xr.Dataset):
        with suppress(InputError), held_warnings():
            stated += read_table(source, _COLUMNS).drop_duplicates().to_dict("records")
    stated = [each for each in stated if each["verdict"] in VERDICTS]
    return judged(*stated) if stated else {}


def verdict_comments(source: Any) -> list[str]:
    stated = stated_verdict(source)
    return [f"# {verdict_line(stated)}"] if stated else []
