"""The verdict that a result carries, and how it passes to what is made from it."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import held_warnings, warn

VERDICTS = ("good", "doubtful", "unreliable")
_SENTENCE_GAP = re.compile(r"(?<=\.) (?=[A-Z\d])")


def doubt(verdict: str, reason: str) -> dict[str, str]:
    return {"verdict": verdict, "doubts": reason}


def judged(*sources: Any) -> dict[str, str]:
    """The attrs `verdict` and `doubts`: the gravest verdict, and every reason once.

    A source is a result, a reply of C# or a `doubt`. Anything else, such as a path or
    None, has no doubts. The gravest reasons come first.
    """
    reasons: list[str] = []
    each = sorted(map(_own, sources), key=lambda own: -VERDICTS.index(own[0]))
    for _, texts in each:
        for text in filter(None, texts):
            # By sentence, since results of the same records share only some doubts.
            known = f" {' '.join(reasons)} "
            reasons += [s for s in _SENTENCE_GAP.split(text) if f" {s} " not in known]
    return doubt(each[0][0] if each else "good", " ".join(reasons))


def verdict_of(*sources: Any) -> str:
    return judged(*sources)["verdict"]


def as_doubt(doubts: Mapping[str, Any]) -> dict[str, str]:
    """C#'s Doubts as a `doubt`."""
    return doubt(doubts["verdict"], " ".join(doubts["reasons"]))


def raised(doubts: Mapping[str, Any]) -> dict[str, str]:
    """The same, of a result itself, with a warning for each."""
    for reason in doubts["reasons"]:
        warn(reason)
    return as_doubt(doubts)


def heeded(kernel: Callable[[], Any]) -> tuple[Any, dict[str, str]]:
    """The reply of a kernel whose every warning makes it doubtful, and that `doubt`."""
    with held_warnings() as held:
        reply = kernel()
    reasons = list(dict.fromkeys(held))
    verdict = "doubtful" if reasons else "good"
    return reply, raised({"verdict": verdict, "reasons": reasons})


def withholds(what: str, *sources: Any) -> bool:
    """Whether the sources are too unreliable to derive `what` from. If so, it warns."""
    notes = judged(*sources)
    if is_unreliable := notes["verdict"] == "unreliable":
        warn(f"No {what} is given, since the input is unreliable. {notes['doubts']}")
    return is_unreliable


def unjudged(result: Any) -> Any:
    """The same xarray result, without its verdict."""
    bare = result.copy()
    bare.attrs = {n: v for n, v in result.attrs.items() if n not in doubt("", "")}
    return bare


def adds_doubts(source: Any, known: Any) -> bool:
    return judged(known, source) != judged(known)


def verdict_line(*sources: Any, title: str = "Verdict") -> str:
    """Such as "Verdict: doubtful. Only 3 of ...", on one printable line."""
    text = "{}: {verdict}. {doubts}".format(title, **judged(*sources))
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _own(source: Any) -> tuple[str, list[str]]:
    notes = getattr(source, "attrs", source)
    if not isinstance(notes, Mapping):
        return "good", []
    doubts = notes.get("doubts", "")
    texts = [doubts] if isinstance(doubts, str) else [str(text) for text in doubts]
    verdict = str(notes.get("verdict", ""))
    if verdict not in VERDICTS:  # saved before results had verdicts
        verdict = "doubtful" if any(texts) else "good"
    return verdict, texts
