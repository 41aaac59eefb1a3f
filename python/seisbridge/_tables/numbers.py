"""Numbers as people type them: decimal commas, grouped digits, marks for no value."""

import re
from collections.abc import Iterable

_NO_VALUE = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "--"}
_NUMBER = re.compile(r"[+-]?(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?", re.ASCII)
_BLANK_GROUPS = re.compile(r"[+-]?\d{1,3}(?:[ '’\u00a0\u202f\u2009]\d{3})+(?:[.,]\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_SPELLING = str.maketrans({"−": "-", "–": "-", "E": "e", "D": "e", "d": "e"})


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_tidy(cell)) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in _NO_VALUE


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can only be using as its decimal mark."""
    marks = set()
    for cell in map(_tidy, cells):
        if _NUMBER.fullmatch(cell) and not _EITHER.fullmatch(cell):
            last = max(".,", key=cell.rfind)
            if cell.count(last) == 1:
                marks.add(last)
            elif last in cell:
                marks.add(".,".replace(last, ""))
    return marks


def parse_number(cell: str, decimal_mark: str | None) -> float:
    """Read one cell. With no known decimal mark, 1,234 and 1.234 are refused."""
    if is_blank(cell):
        return float("nan")
    text = _tidy(cell)
    if decimal_mark is None and _EITHER.fullmatch(text):
        raise ValueError(
            "could be a decimal or a number of thousands. Save the table with "
            "decimal points and no thousands separators"
        )
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(text) and (
            mark == decimal_mark or not _EITHER.fullmatch(text)
        ):
            text = text.replace(".,".replace(mark, ""), "")
            break
    if not _NUMBER.fullmatch(text) or text.count(",") + text.count(".") > 1:
        raise ValueError("is not a number")
    return float(text.replace(",", "."))


def _tidy(cell: str) -> str:
    text = cell.translate(_SPELLING).removeprefix("'")
    if _BLANK_GROUPS.fullmatch(text):
        # The leading zero keeps "1 234,567" from looking like thousands.
        digits = re.sub(r"[^\d.,]", "", text)
        return f"{'-' * text.startswith('-')}0{digits}"
    return text
