"""The verdict on a figure: a red stamp on the axes, and the reasons at the foot."""

import textwrap
from typing import Any

from matplotlib.axes import Axes

from .._verdict import doubt, judged
from ._axes import literal

_RED = "tab:red"
_STAMP, _REASONS = "seisbridge-verdict", "seisbridge-doubts"
# In characters. More would squeeze the plot; the result's attrs hold the rest.
_LONGEST_FOOT, _LONGEST_STAMP = 700, 160
_CHARACTERS_PER_INCH = 14
# The anchor, the offset in points, and the alignments.
_PLACES = {
    "bottom": ((0.5, 0), (0, 7), "center", "bottom"),
    "top left": ((0, 1), (7, -7), "left", "top"),
    "top right": ((1, 1), (-7, -7), "right", "top"),
}
# Of the axes' width. A legend may have the other corner.
_CORNER_SHARE = 0.55


def mark_verdict(ax: Axes, *results: Any, place: str = "bottom") -> None:
    """Show a verdict that is not good. The axes keep one stamp, the gravest."""
    notes = judged(*results)
    if notes["verdict"] == "good":
        return
    for old in _stamps(ax):
        notes = judged(notes, doubt(old.get_label()[1:], ""))
        old.remove()
    text = notes["verdict"].capitalize()
    has_foot = _give_reasons(ax.figure, notes)
    if not has_foot:
        share = 1.0 if place == "bottom" else _CORNER_SHARE
        text = _wrapped(f"{text}. {notes['doubts']}", _LONGEST_STAMP, ax, share)
    anchor, offset, across, up = _PLACES[place]
    ax.annotate(
        text,
        anchor,
        offset,
        xycoords="axes fraction",
        textcoords="offset points",
        ha=across,
        va=up,
        color=_RED,
        fontsize="medium" if has_foot else "small",
        fontweight="bold" if has_foot else "normal",
        bbox={"facecolor": "white", "edgecolor": _RED, "alpha": 0.9, "pad": 3},
        zorder=10,
        gid=_STAMP,
        label=f"_{notes['verdict']}",  # the underscore keeps it out of legends
        in_layout=False,
    )


def _give_reasons(figure: Any, *results: Any) -> bool:
    """Add doubts to the figure's foot, if that is ours and its layout makes room."""
    foot: Any = getattr(figure, "_supxlabel", None)
    is_taken = foot is not None and foot.get_gid() != _REASONS
    if is_taken or not figure.get_constrained_layout():
        return False
    said = doubt("", foot.get_label() if foot else "")
    if doubts := judged(said, doubt("", judged(*results)["doubts"]))["doubts"]:
        text = _wrapped(doubts, _LONGEST_FOOT, figure)
        foot = figure.supxlabel(text, color=_RED, fontsize="small")
        foot.set(gid=_REASONS, label=doubts)
    return True


def mark_page(figure: Any, *results: Any) -> None:
    """The foot of a command's page: all the doubts, or that there are none."""
    _give_reasons(figure, *results)
    if judged(*results)["verdict"] == "good" and not figure.texts:
        figure.supxlabel("Verdict: good", color="0.3", fontsize="small")


def stamp_only(ax: Axes) -> None:
    """For a page whose panels all show one result."""
    for other in ax.figure.axes:
        for stamp in _stamps(other) if other is not ax else ():
            stamp.remove()


def _wrapped(text: str, longest: int, within: Any, share: float = 1.0) -> str:
    """Matplotlib wraps only as it draws, which is too late for its layout."""
    width = share * _CHARACTERS_PER_INCH * within.bbox.width / within.figure.dpi
    text = textwrap.shorten(text, longest, placeholder=" ...")
    return literal(textwrap.fill(text, max(20, int(width))))


def _stamps(ax: Axes) -> list[Any]:
    return [text for text in ax.texts if text.get_gid() == _STAMP]
