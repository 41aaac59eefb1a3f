"""What each trace senses, and which traces a method needs."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import InputError
from ._geometry import labels

AUXILIARY, DEAD = "auxiliary", "dead"
LETTERS = {"Z": "vertical", "R": "radial", "T": "transverse", "N": "north", "E": "east"}
_SPELLINGS = {
    **{letter.lower(): name for letter, name in LETTERS.items()},
    **dict.fromkeys(["v", "up"], "vertical"),
    **dict.fromkeys(["inline", "in-line", "sv", "l", "longitudinal"], "radial"),
    **dict.fromkeys(["crossline", "cross-line", "sh"], "transverse"),
    **dict.fromkeys(["aux", "trigger", "time break"], AUXILIARY),
    **dict.fromkeys(["nan", "none", "<na>"], ""),
}
# The best first. "" is a trace that no header describes.
_SUITED = {
    "rayleigh": ("vertical", "", "radial", "pressure"),
    "love": ("transverse", ""),
}
MAP_AXES = ("north", "east")
UNORIENTED = ("1", "2", "3", "x", "y")  # a sensor's own axes, of unknown direction


def spelled(name: Any) -> str:
    text = str(name).strip().lower()
    return _SPELLINGS.get(text, text)


def component_of_code(code: str, *, numbered: bool = True) -> str:
    """From the last letter of a SEED code, such as DPZ, or from that letter alone.

    A bare digit counts only if `numbered`, since it may be the number of a channel.
    """
    if re.fullmatch("[A-Z]DH", code.upper()):
        return "pressure"
    found = re.fullmatch("(?:[A-Z]{2})?([ZNERTXY123])", code.upper())
    return spelled(found[1]) if found and (numbered or not code.isdigit()) else ""


def components_of(columns: Any) -> NDArray[Any]:
    """In our spelling. Headers that leave no trace as a geophone mean nothing."""
    if "component" not in columns:
        return np.full(len(columns["shot"]), "", object)
    codes, names = pd.factorize(np.asarray(columns["component"]))
    known = [spelled(name) for name in names]
    if set(known) <= {AUXILIARY, DEAD}:
        known = [""] * len(known)
    return np.asarray(np.array([*known, ""], object)[codes])


def sensors_among(names: NDArray[Any]) -> list[str]:
    return [name for name in pd.unique(names) if name not in (AUXILIARY, DEAD)]


def suited(present: list[str], wave: str | None, asked: str | None) -> str:
    """The component to use. A radial or transverse one may have to be rotated."""
    rotated = ["radial", "transverse"] if set(MAP_AXES) <= set(present) else []
    if asked is not None:
        if asked in [*present, *rotated] or len(present) == 1:
            return asked
        raise InputError(
            f"There is no {asked} component. The records have: {listed(present)}."
        )
    for each in [wave] if wave else _SUITED:
        for name in _SUITED[each]:
            if name in [*present, *rotated]:
                return name
    if len(present) == 1:
        return present[0]
    raise InputError(
        f"The records have the components {listed(present)}, and none is known to hold "
        f"{(wave or 'rayleigh').capitalize()} waves. Choose one with component= "
        "(--component on the command line)."
    )


def rows_of(geometry: pd.DataFrame, names: NDArray[Any], name: str) -> NDArray[Any]:
    """A mask. A shot whose traces have no names is taken to be of this component."""
    present = sensors_among(names)
    if len(present) == 1:
        return np.asarray(names == present[0])
    shot = labels(geometry["line"], geometry["shot"])
    is_named = ~np.isin(names, ["", AUXILIARY, DEAD])
    is_plain = np.bincount(shot, weights=is_named)[shot] == 0
    return np.asarray((names == name) | (names == "") & is_plain)


def listed(names: list[str]) -> str:
    return ", ".join(name or "unnamed" for name in names)
