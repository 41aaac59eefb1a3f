"""The verdict on picks, and on the tables written from them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._errors import held_warnings, warn
from .._runtime import call
from .._verdict import as_doubt, doubt, judged
from ._picks import pick_table, positions_of, shot_index

# One sentence of C#'s PickVerdict.
_OF_THE_TABLE = re.compile(r"By the picks' times and places, .*?\.(?: |$)")
_NUMBER = re.compile(r"[-+.\d]+")


def judge_picks(picks: pd.DataFrame, *sources: Any) -> dict[str, str]:
    """The attrs verdict and doubts, from the table as it is now and from its records.

    It warns only of kinds of doubt that the sources do not already have.
    """
    with held_warnings():
        table = pick_table(picks)
        positions = positions_of(table)
    shot = shot_index(table)
    first = table.iloc[np.unique(shot, return_index=True)[1]].to_dict("records")
    found = call(
        "Refraction.JudgePicks",
        positions=positions,
        time=table["time"],
        shot=shot,
        names=[_name(row) for row in first],
    )
    known = _NUMBER.sub("", judged(*sources)["doubts"])
    for reason in found["reasons"]:
        if _NUMBER.sub("", reason) not in known:
            warn(reason)
    return judged(*map(of_records, sources), as_doubt(found))


def of_records(source: Any) -> dict[str, str]:
    """A verdict on picks without the doubts that lapse when the table is changed."""
    notes = judged(source)
    rest = _OF_THE_TABLE.sub("", notes["doubts"]).strip()
    return doubt(notes["verdict"] if rest or not notes["doubts"] else "good", rest)


def warned(reply: dict[str, Any]) -> dict[str, str]:
    for reason in reply["doubts"]:
        warn(reason)
    return judged(reply)


def with_verdict(table: pd.DataFrame, source: Any) -> pd.DataFrame:
    """Every row gets the verdict. The doubts are long, so only the first has them."""
    notes = judged(source)
    doubts = [notes["doubts"], *[""] * len(table)][: len(table)]
    return table.assign(verdict=notes["verdict"], doubts=doubts)


def _name(row: dict[Any, Any]) -> str:
    if isinstance(row.get("file"), str) and row["file"]:
        return str(row["file"])
    return f"shot {row['shot']}" if "shot" in row else f"x = {row['source_x']:g} m"
