"""`seisbridge deamplify`: the dune correction, from SEG-Y to SEG-Y."""

from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr
from click.core import ParameterSource

from .._errors import InputError
from .._geometry import ENDS
from .._results import load, save, settings_of
from ..amplification import correct_file, estimate_file, unestimated
from ..amplification._stream import LINE_COLUMNS
from ._options import Numbers, threads_option
from ._scheduler import connect, scheduler_option

_EXISTING = click.Path(exists=True, dir_okay=False, path_type=Path)
_NEW = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("file", type=_EXISTING, metavar="IN.sgy")
@click.option(
    "-o", "--output", required=True, type=_NEW, help="The corrected file to write."
)
@click.option(
    "--floor",
    metavar="Z|TABLE",
    help="Elevation of the sabkha in m, or a table of x and z where it slopes. "
    "Default: level, with 5% of the receivers beneath it.",
)
@click.option(
    "--threshold", type=float, help="Height in m at which a dune begins. Default: 2."
)
@click.option(
    "--offsets",
    type=Numbers("least,greatest", (2,)),
    help="One fixed window in m. Default: all offsets, matched in bins.",
)
@click.option(
    "--offset-bin",
    type=float,
    help="Width of those bins in m. With --offsets, matches inside the window.",
)
@click.option(
    "--trapped/--no-trapped",
    default=None,
    help="Turn down the waves trapped in the sand, on dune-to-dune traces. "
    "Default: where they are over 6 dB.",
)
@click.option(
    "--line",
    type=click.Choice(LINE_COLUMNS),
    help="In 3D, the header that tells the receiver lines apart.",
)
@click.option(
    "--divergence",
    type=float,
    default=0.0,
    metavar="POWER",
    help="Take the spectra after a gain of t^POWER; 1 suits raw records. The output "
    "is not gained. Default: 0.",
)
@click.option(
    "--average",
    type=click.Choice(["arithmetic", "geometric"]),
    default="arithmetic",
    help="Mean of the spectra. Default: arithmetic.",
)
@click.option(
    "--time-bandwidth", type=float, help="Smoothing of the spectra. Default: 2."
)
@click.option("--save-factors", type=_NEW, help="Keep the factors in this netCDF file.")
@click.option(
    "--factors", type=_EXISTING, help="Apply saved factors; estimate nothing."
)
@scheduler_option
@threads_option
def command(
    file: Path,
    output: Path,
    save_factors: Path | None,
    factors: Path | None,
    line: str | None,
    scheduler: str | None,
    threads: int | None,
    **estimating: Any,
) -> None:
    """Remove the amplification of sand dunes from a SEG-Y or SU file of any size.

    Positions and elevations come from the trace headers. One pass estimates a factor
    for each station on a dune, and a second divides it out. Headers are kept byte for
    byte, and the output appears only when it is complete.
    """
    floor = estimating["floor"] = _level_or_table(estimating["floor"])
    _check_targets([output, save_factors], [file, factors, floor])
    running: Any = {"executor": connect(scheduler), "threads": threads}
    found: Any
    if factors:
        _refuse_unused(estimating)
        found = load(factors)
    else:
        found = estimate_file(file, line=line or "line", **running, **estimating)
    correct_file(file, output, found, line=line, **running)
    if save_factors:
        save(found, save_factors)
    _summarise(found)
    click.echo(f"Wrote {output}")


def _level_or_table(floor: str | None) -> float | Path | None:
    try:
        return None if floor is None else float(floor)
    except ValueError:
        return Path(str(floor))


def _check_targets(targets: list[Path | None], inputs: list[Any]) -> None:
    """Before the first pass, which can take long."""
    taken = [path.resolve() for path in inputs if isinstance(path, Path)]
    for target in filter(None, targets):
        if not target.parent.is_dir():
            raise InputError(
                f"Cannot write {target}: there is no folder {target.parent}."
            )
        if target.resolve() in taken:
            raise InputError(f"{target} is named twice. Choose another name for it.")
        taken.append(target.resolve())


def _refuse_unused(estimating: dict[str, Any]) -> None:
    context = click.get_current_context()
    for name in estimating:
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            option = "--" + name.replace("_", "-")
            raise InputError(
                f"{option} has no effect on saved --factors. Leave one out."
            )


def _summarise(factors: xr.Dataset) -> None:
    floor = settings_of(factors).get("floor")
    if isinstance(floor, (int, float)):
        click.echo(f"Sabkha floor at {floor:g} m")
    for end in ENDS:
        values = factors[f"{end}_factor"].transpose(end, "frequency").values
        click.echo(
            f"{(values != 1).any(axis=1).sum()} of {len(values)} {end}s on dunes; "
            f"factors up to {np.nanmax(values, initial=1):.1f}"
        )
    if len(lacking := unestimated(factors)):
        click.echo("Not estimated, and left alone:")
        click.echo(lacking.to_string(index=False))
