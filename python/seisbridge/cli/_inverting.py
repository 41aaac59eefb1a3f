"""The options of picking and inversion that the surface-wave commands share."""

from collections.abc import Mapping
from typing import Any

import click

from ._options import AddedOption, range_option, table_option, together

method_option = click.option(
    "--method",
    type=click.Choice(["wavefield", "curve"]),
    default="wavefield",
    cls=AddedOption,
    before="curve",
    help="Fit a spread's records themselves, or only its picked curve. "
    "Default: wavefield.",
)

inversion_options = together(
    range_option("--frequencies", "Use only this band, in Hz."),
    range_option("--velocities", "Pick only within these phase velocities, in m/s."),
    range_option(
        "--wavelengths", "In m. Default: what aliasing and the near field allow."
    ),
    range_option("--poisson", "The range of Poisson's ratio. Default: 0.2 0.495."),
    click.option("--water-table", type=float, help="Its depth in m, if known."),
    table_option("--vp", "Known Vp: depth, vp. It replaces the two above."),
    click.option("--seed", type=int, default=0, help="Of the Monte Carlo search."),
)


def split_options(values: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keyword arguments of picking, and those of inversion."""
    picking = ("frequencies", "velocities", "wavelengths")
    inverting = ("poisson", "water_table", "vp", "seed")
    return {n: values[n] for n in picking}, {n: values[n] for n in inverting}
