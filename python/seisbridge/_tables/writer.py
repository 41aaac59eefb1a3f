"""Writing tables that spreadsheets open safely."""

import re
from typing import Any

import pandas as pd

from .._files import PathLike, replacing

_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def write_csv(frame: pd.DataFrame, path: PathLike) -> None:
    """Write the columns of `frame`, without its index, whole or not at all.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, which
    `read_table` takes off again.
    """
    safe = frame.copy(deep=False)
    texts = [frame.columns]
    for index, (_, series) in enumerate(frame.items()):
        if series.dtype.kind not in "fiubmM":
            safe.isetitem(index, series.astype(object).map(_guard))
            texts.append(series)
    safe.columns = pd.Index([_guard(label) for label in frame.columns])
    # Excel takes a file without a byte-order mark for the local code page.
    is_ascii = all(str(cell).isascii() for cells in texts for cell in cells)
    encoding = "ascii" if is_ascii else "utf-8-sig"
    with replacing(path) as scratch:
        with open(
            scratch, "w", encoding=encoding, errors="replace", newline=""
        ) as file:
            safe.to_csv(file, index=False, lineterminator="\r\n")


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _guard(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
