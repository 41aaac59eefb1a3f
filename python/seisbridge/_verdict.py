"""The verdict that a result carries, and how it passes to what is made from it."""

from collections.abc import Mapping
from typing import Any

VERDICTS = ("good", "doubtful", "unreliable")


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
        for text in texts:
            if text and not any(text in known for known in reasons):
                reasons = [known for known in reasons if known not in text] + [text]
    return doubt(each[0][0] if each else "good", " ".join(reasons))


def verdict_of(*sources: Any) -> str:
    return judged(*sources)["verdict"]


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
