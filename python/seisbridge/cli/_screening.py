"""The options that choose traces, and the checks that a command runs first."""

from collections.abc import Mapping
from typing import Any

import click

from ._options import together

trace_options = together(
    click.option(
        "--offsets",
        type=float,
        nargs=2,
        metavar="LOW HIGH",
        help="Use only these offsets, in m. Default: chosen from the records.",
    ),
    click.option(
        "--channels", help="Use only these, as 1-12,15, or 1-72/3 for every third."
    ),
    click.option(
        "--component",
        help="Such as vertical, radial or transverse. Default: the one that is needed.",
    ),
    click.option(
        "--check/--no-check",
        default=True,
        help="Whether to check the records, and cure what is certain. Default: yes.",
    ),
)


def chosen_traces(values: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments that `trace_options` stand for."""
    given = {name: values[name] for name in ("channels", "component", "check")}
    return {"offsets": values["offsets"] or None, **given}
