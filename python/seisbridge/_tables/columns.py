"""Declaring the wanted columns, and recognising their names and units in a header."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Kind = Literal[
    "length",
    "time",
    "frequency",
    "velocity",
    "slowness",
    "density",
    "pressure",
    "number",
    "integer",
    "text",
]

FOOT = 0.3048

# Factors to SI, by spelling with everything but letters and digits removed.
_SPELLINGS: dict[str, dict[str, float]] = {
    "length": {
        "m meter meters metre metres masl mamsl mbgl mbgs": 1.0,
        "km": 1e3,
        "cm": 1e-2,
        "mm": 1e-3,
        "ft feet foot": FOOT,
        "usft ftus": 1200 / 3937,
    },
    "time": {
        "s sec secs second seconds": 1.0,
        "ms msec msecs millisecond milliseconds": 1e-3,
        "us usec microsecond microseconds": 1e-6,
    },
    "frequency": {"hz hertz 1s s1": 1.0, "khz": 1e3, "rads": 0.15915494309189535},
    "velocity": {
        "ms ms1 msec mps mpers": 1.0,
        "kms kms1 kmsec kmps kmpers": 1e3,
        "cms": 1e-2,
        "fts fts1 ftsec fps ftpers feets": FOOT,
    },
    "slowness": {
        "sm sm1 secm sperm": 1.0,
        "skm skm1 msm": 1e-3,
        "usm": 1e-6,
        "sft": 1 / FOOT,
        "usft": 1e-6 / FOOT,
    },
    "density": {
        "kgm3": 1.0,
        "gcm3 gcc gml tm3 mgm3": 1e3,
        "pcf lbft3": 16.018463373960138,
    },
    "pressure": {
        "pa nm2": 1.0,
        "kpa knm2": 1e3,
        "mpa mnm2": 1e6,
        "gpa": 1e9,
        "bar": 1e5,
        "psi": 6894.757293168,
        "psf": 47.880258980,
        "tsf": 95760.517960,
        "kgcm2 kgfcm2": 98066.5,
    },
    "number": {"percent pct": 1e-2},
}
_UNITS = {
    kind: {word: factor for words, factor in units.items() for word in words.split()}
    for kind, units in _SPELLINGS.items()
}
_BRACKETED = re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]\s*")


@dataclass(frozen=True)
class Column:
    """A column that a caller wants from a table.

    Names are compared without case, blanks or punctuation, so the synonym "shot x"
    also finds `Shot_X`, `ShotX (ft)` and `shot_x_m`. `name` wins over a synonym.
    """

    name: str
    kind: Kind = "number"
    synonyms: Sequence[str] = ()
    required: bool = True
    unit: str | None = None  # assumed where the table states none; SI by default
    gaps: bool = False  # whether a required column may have empty cells (NaN)
    percent_of: str | None = None  # the column to which a unit of % refers


class Heading(NamedTuple):
    """A header cell recognised as a wanted column."""

    column: Column
    unit: str
    is_synonym: bool


def recognise(cell: str, columns: Sequence[Column]) -> Heading | None:
    """The column that a header cell names, preferring the longest name."""
    words = _words(cell[:200])
    bracketed = _BRACKETED.fullmatch(cell[:200])
    heading = _named("".join(words), columns)
    if heading or not bracketed:
        return heading or _with_unit_suffix(words, columns)
    heading, unit = recognise(bracketed[1], columns), bracketed[2].strip()
    if heading is None or not _key(unit):
        return heading
    kind = heading.column.kind
    if heading.unit and unit_factor(heading.unit, kind) != unit_factor(unit, kind):
        unit = f"{heading.unit} or {unit}"  # which no unit matches
    return heading._replace(unit=unit)


def _named(key: str, columns: Sequence[Column]) -> Heading | None:
    for is_synonym in (False, True):
        for column in columns:
            if key in map(_key, column.synonyms if is_synonym else [column.name]):
                return Heading(column, "", is_synonym)
    return None


def _with_unit_suffix(words: list[str], columns: Sequence[Column]) -> Heading | None:
    for count in range(min(len(words) - 1, 6), 0, -1):
        unit = "/".join(word for word in words[count:] if word != "in")
        fitting = [column for column in columns if _is_unit_of(unit, column)]
        if heading := _named("".join(words[:count]), fitting):
            return heading._replace(unit=unit)
    return None


def unit_factor(unit: str, kind: str) -> float | None:
    """The factor from `unit` to SI, or None if it is no unit of that kind."""
    if not _key(unit):
        return 1.0
    if kind in ("number", "integer", "text"):
        return _UNITS.get(kind, {}).get(_key(unit), 1.0)
    return _UNITS[kind].get(_key(unit))


def is_percent(unit: str) -> bool:
    return _key(unit) in _UNITS["number"]


def is_unit(text: str) -> bool:
    return any(_key(text) in units for units in _UNITS.values())


def _is_unit_of(unit: str, column: Column) -> bool:
    if column.percent_of and is_percent(unit):
        return True
    return _key(unit) in _UNITS.get(column.kind, {})


@functools.lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return "".join(_words(text))


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.findall(r"[^\W_]+", plain.replace("μ", "u").replace("%", " percent "))
