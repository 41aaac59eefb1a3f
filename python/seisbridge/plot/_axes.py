"""What all figures share."""

from typing import Any

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 4.4)) -> Axes:
    """The caller's axes, or those of a new figure of `size` inches."""
    return ax if ax is not None else plt.subplots(figsize=size, layout="constrained")[1]


def caption(values: xr.DataArray) -> str:
    """Such as "Phase velocity (m/s)", from the attributes."""
    name = str(values.attrs.get("long_name", values.name or ""))
    units = values.attrs.get("units", "1")
    return name[:1].upper() + name[1:] + ("" if units == "1" else f" ({units})")


def colour_bar(ax: Axes, drawn: Any, label: str) -> None:
    ax.figure.colorbar(drawn, ax=ax, label=label, pad=0.02)


def literal(text: object) -> str:
    """A user's text, safe from being parsed as a formula."""
    return str(text).replace("$", r"\$")


def plain_ticks(axis: Any, digits: tuple[int, ...] = (1, 2, 5)) -> None:
    """Numbers written out on a logarithmic axis."""
    axis.set_major_locator(LogLocator(subs=digits))
    axis.set_major_formatter(ScalarFormatter())
    axis.set_minor_formatter(NullFormatter())
