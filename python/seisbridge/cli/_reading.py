"""The FILES argument and the geometry options that every command shares.

    @click.command()
    @reading_options
    def command(output, **reading):
        survey = read_survey(reading)

The values are plain text, numbers and lists, so settings.json can replay them.
"""

from collections.abc import Mapping
from typing import Any

import click

from .._survey import Survey
from ..formats._geometry_tables import ROLES
from ..formats._read import read
from ._options import AbsolutePath, Numbers, table_option, together

_POSITIONS = Numbers("x[,x...]")


def _files(context: click.Context, argument: Any, given: Any) -> tuple[str, ...]:
    """Some versions of click give a list of arguments no replayed default."""
    files = given or (context.default_map or {}).get("files")
    if not files:
        raise click.MissingParameter(ctx=context, param=argument)
    return tuple(files) if isinstance(files, (list, tuple)) else (files,)


reading_options = together(
    click.argument(
        "files", nargs=-1, type=AbsolutePath(), callback=_files, metavar="FILES..."
    ),
    table_option(
        "--geometry",
        "Positions that override the headers: one row a trace, file or channel, with "
        "columns such as file, channel, source_x, receiver_x, first_receiver_x, "
        "receiver_spacing, delay; or one row a station, with station and x, y or "
        "latitude, longitude; or StationXML. May be repeated.",
        multiple=True,
    ),
    table_option("--sources", "Source positions: shot, x, y, z."),
    table_option("--receivers", "Receiver positions: channel, x, y, z."),
    table_option("--topography", "Elevation along the line: x, z."),
    click.option(
        "--source-x", type=_POSITIONS, help="Source position in m: one, or one a shot."
    ),
    click.option(
        "--first-receiver",
        type=_POSITIONS,
        help="Position of channel 1 in m: one, or one a shot. Default: 0.",
    ),
    click.option("--spacing", type=float, help="Distance between receivers in m."),
    click.option(
        "--delay",
        type=float,
        help="Time of the first sample in s; negative with a pre-trigger.",
    ),
    click.option("--dt", type=float, help="Sample interval in s, if not the headers'."),
)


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
