"""SEG-2: the core parses the file, and this module interprets its keywords."""

import functools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._components import AUXILIARY, DEAD, spelled
from .._errors import InputError, warn
from .._geometry import RECEIVER, SOURCE
from .._runtime import call
from .._tables.columns import FOOT
from ._recording import Recording

_MOST_BYTES = 2**31 - 1
_METRES_PER_UNIT = {
    **dict.fromkeys(["", "NONE", "M", "METER", "METERS", "METRE", "METRES"], 1.0),
    **dict.fromkeys(["FT", "FEET", "FOOT"], FOOT),
    **dict.fromkeys(["CM", "CENTIMETERS", "CENTIMETRES"], 0.01),
    "INCHES": 0.0254,
}
_RECEIVERS = {
    "VERTICAL": "vertical",
    "SH": "transverse",
    "SV": "radial",
    "HORIZONTAL": "horizontal",
    "HYDROPHONE": "pressure",
}

Keywords = Mapping[str, Sequence[str | None]]


def read_seg2(path: Path, descale: bool) -> Recording:
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path} is over the limit of 2 GiB for a SEG-2 file.")
    try:
        reply = call("Formats.ReadSeg2", content=np.fromfile(path, "u1"), quick=True)
    except InputError as error:
        raise InputError(f"{path} is a cut or damaged SEG-2 file: {error}.") from None
    lengths = reply["lengths"]
    if lengths.min() < lengths.max():
        warn(
            f"{path} has traces of {lengths.min()} to {lengths.max()} samples. "
            "The shorter ones were padded with zeros."
        )
    if reply["unlisted_traces"]:
        warn(f"{path} holds more traces than the {len(lengths)} that it lists.")
    keywords = reply["trace_keywords"], reply["file_keywords"]
    return interpret_seg2(str(path), reply["samples"], *keywords, descale)


def interpret_seg2(
    name: str,
    samples: NDArray[np.float32],
    trace_keywords: Keywords,
    file_keywords: Mapping[str, str],
    descale: bool,
) -> Recording:
    """Apply the keywords. `samples` are descaled and turned over in place."""

    def texts(keyword: str) -> list[str]:
        default = file_keywords.get(keyword, "")
        own = trace_keywords.get(keyword) or [None] * len(samples)
        return [text or default for text in own]

    def numbers(keyword: str, default: Sequence[float]) -> NDArray[np.float64]:
        return _numbers(texts(keyword), default, f"{name}: {keyword}")

    columns: dict[str, Any] = {}
    metres = _metres_per_unit(texts("UNITS")[0], name)
    for keyword, names in ("SOURCE_LOCATION", SOURCE), ("RECEIVER_LOCATION", RECEIVER):
        columns.update(zip(names, metres * numbers(keyword, [np.nan, 0, 0]).T))
    columns["delay"] = numbers("DELAY", [0])[:, 0]
    # This recorder states the length of its pre-trigger, not a time.
    if "SUMMIT X" in texts("INSTRUMENT")[0].upper().replace("_", " "):
        columns["delay"] = 0.0 - np.abs(columns["delay"])
    columns["record"] = _counts(texts("SHOT_SEQUENCE_NUMBER"))
    columns["channel"] = _counts(texts("CHANNEL_NUMBER"))
    kinds = zip(*map(texts, ("TRACE_TYPE", "RECEIVER", "REGISTRATION_DIRECTION")))
    columns["component"] = np.array([_component(*each) for each in kinds], object)
    columns["station"] = _counts(texts("RECEIVER_STATION_NUMBER"))
    is_reversed = [text.lstrip().startswith("-") for text in texts("POLARITY")]
    if any(is_reversed):
        samples[is_reversed] *= -1
    if descale:
        factor = numbers("DESCALING_FACTOR", [1])
        if (factor != 1).any():
            with np.errstate(all="ignore"):
                samples *= np.where(factor == 0, 1, factor).astype(np.float32)
    headers = {key: np.array(text, object) for key, text in trace_keywords.items()}
    dt = numbers("SAMPLE_INTERVAL", [np.nan])[:, 0]
    file_header = {"format": "SEG-2", **file_keywords}
    return Recording(name, samples, dt, columns, headers, file_header)


@functools.lru_cache(maxsize=256)
def _component(trace_type: str, receiver: str, direction: str) -> str:
    """The recorders' own trace types, such as TIME_BREAK, are auxiliary too."""
    kind, words = trace_type.strip().upper(), re.split(r"[^A-Z]+", receiver.upper())
    if kind == "DEAD":
        return DEAD
    if re.search("AUX|UPHOLE|TEST|BREAK|TRIGGER|SWEEP|PILOT|TIMING", kind):
        return AUXILIARY
    for word, name in _RECEIVERS.items():
        if word in words:
            return name
    return spelled(direction) if len(direction.strip()) == 1 else ""


def _metres_per_unit(unit: str, name: str) -> float:
    if unit.upper() not in _METRES_PER_UNIT:
        warn(f"{name} has the unknown UNITS {unit[:20]!r}; metres were assumed.")
    return _METRES_PER_UNIT.get(unit.upper(), 1.0)


def _numbers(
    texts: list[str], default: Sequence[float], what: str
) -> NDArray[np.float64]:
    """One row a trace, filled up from `default`."""
    parsed = {}
    for text in dict.fromkeys(texts):
        values = _parse(text)[: len(default)]
        if text and not values:
            fault = f"{what} of trace {texts.index(text) + 1} is {text[:40]!r}"
            if "LOCATION" not in what.rpartition(" ")[2]:
                raise InputError(f"{fault}, which is not a number.")
        parsed[text] = (*values, *default[len(values) :])
    return np.array([parsed[text] for text in texts], dtype=np.float64)


@functools.lru_cache(maxsize=4096)
def _parse(text: str) -> tuple[float, ...]:
    """The leading numbers. Some recorders write their locale's decimal comma."""
    separated = "." in text or ", " in text or text.count(",") > len(text.split())
    values = []
    for word in text.replace(",", " " if separated else ".").split():
        try:
            value = float(word)
        except ValueError:
            break
        if not abs(value) < 1e30:
            break
        values.append(value)
    return tuple(values)


def _counts(texts: list[str]) -> NDArray[np.int64]:
    """Whole numbers, with 0 for anything else."""
    return np.array(
        [int(text) if text.isdecimal() and len(text) < 10 else 0 for text in texts],
        dtype=np.int64,
    )
