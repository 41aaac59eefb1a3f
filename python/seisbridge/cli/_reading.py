"""The FILES argument and the geometry options that every command shares.

    @click.command()
    @reading_options
    def command(output, **reading):
        survey = read_survey(reading)

The values are plain text, numbers and lists, so settings.json can replay them.
"""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from .._survey import Survey
from ..formats._read import read
from ..formats._geometry_tables import ROLES

Command = TypeVar("Command", bound=Callable[..., Any])


class _AbsolutePath(click.ParamType):
    """Absolute, so that a run can be replayed from another folder."""

    name = "path"

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        return os.path.abspath(os.path.expanduser(str(value)))


class _Numbers(click.ParamType):
    name = "x[,x...]"

    def convert(self, value: Any, param: Any, ctx: Any) -> list[float]:
        try:
            parts = value if isinstance(value, list) else str(value).split(",")
            return [float(part) for part in parts]
        except (TypeError, ValueError):
            self.fail(f"{value!r} is not a list of numbers such as -5,51.", param, ctx)


def _files(context: click.Context, argument: Any, given: Any) -> tuple[str, ...]:
    """Some versions of click give a list of arguments no replayed default."""
    files = given or (context.default_map or {}).get("files")
    if not files:
        raise click.MissingParameter(ctx=context, param=argument)
    return tuple(files) if isinstance(files, (list, tuple)) else (files,)


def table_option(name: str, help: str, **more: Any) -> Any:
    return click.option(name, type=_AbsolutePath(), metavar="TABLE", help=help, **more)


_OPTIONS = [
    click.argument(
        "files", nargs=-1, type=_AbsolutePath(), callback=_files, metavar="FILES..."
    ),
    table_option(
        "--geometry",
        "Positions that override the headers: one row a trace, file or channel, with "
        "columns such as file, channel, source_x, receiver_x, first_receiver_x, "
        "receiver_spacing, delay. May be repeated.",
        multiple=True,
    ),
    table_option("--sources", "Source positions: shot, x, y, z."),
    table_option("--receivers", "Receiver positions: channel, x, y, z."),
    table_option("--topography", "Elevation along the line: x, z."),
    click.option(
        "--source-x", type=_Numbers(), help="Source position in m: one, or one a shot."
    ),
    click.option(
        "--first-receiver",
        type=_Numbers(),
        help="Position of channel 1 in m: one, or one a shot. Default: 0.",
    ),
    click.option("--spacing", type=float, help="Distance between receivers in m."),
    click.option(
        "--delay",
        type=float,
        help="Time of the first sample in s; negative with a pre-trigger.",
    ),
    click.option("--dt", type=float, help="Sample interval in s, if not the headers'."),
]


def reading_options(command: Command) -> Command:
    """Add FILES and the options that `read_survey` takes."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def geometry_of(values: Mapping[str, Any]) -> list[Any]:
    """The `geometry` argument of `read` that the options stand for."""
    given = {
        **{role: values.get(role) for role in ROLES},
        "source_x": values.get("source_x"),
        "first_receiver_x": values.get("first_receiver"),
        "receiver_spacing": values.get("spacing"),
    }
    given = {name: value for name, value in given.items() if value is not None}
    return [*(values.get("geometry") or ()), *([given] if given else [])]


def reading_of(values: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments of `read`."""
    given = {name: values.get(name) for name in ("delay", "dt")}
    return {"geometry": geometry_of(values), **given}


def read_survey(values: Mapping[str, Any]) -> Survey:
    """Read what the options describe. Other commands' keys in `values` are ignored."""
    return read(list(values["files"]), **reading_of(values))
