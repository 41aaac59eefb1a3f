"""Vs from cone penetration tests."""

import pandas as pd
import xarray as xr

from .._errors import InputError
from .._files import PathLike
from .._results import labelled, provenance
from .._runtime import call
from .._tables import Column, read_table
from .._verdict import judged, raised

_CPT = [
    Column("depth", "length", ("penetration length", "penetration depth")),
    Column("qc", "pressure", ("cone resistance", "tip resistance", "qt"), gaps=True),
    Column("fs", "pressure", ("sleeve friction", "local friction"), gaps=True),
    Column("u2", "pressure", ("pore pressure", "u"), required=False, gaps=True),
]
# Soils have a friction ratio of 0.1 to 10% and a cone resistance over 0.05 MPa.
_FRICTION_RATIO, _LEAST_RESISTANCE = (5e-4, 0.2), 5e4


def cpt_to_vs(
    cpt: pd.DataFrame | PathLike,
    *,
    water_table: float | None = None,
    density: float | None = None,
    area_ratio: float | None = None,
) -> xr.Dataset:
    """Vs of uncemented soil from a cone penetration test (Robertson, 2009).

    Parameters
    ----------
    cpt
        A table or file of depth, qc, fs and optionally u2. Pressures are in Pa unless
        the header says otherwise, as in "qc (MPa)".
    water_table, density, area_ratio
        Its depth in m (by default dry ground), the soil's density in kg/m³ (1,900) and
        the cone's net area ratio (0.8).

    Returns
    -------
    Dataset
        `vs` and the soil `behaviour_index` on `depth`; NaN where the sleeve friction,
        the effective stress or the net cone resistance is not positive.

    Examples
    --------
    >>> table = pd.DataFrame({"depth": [5], "qc (MPa)": [10], "fs (kPa)": [60]})
    >>> round(cpt_to_vs(table, water_table=2)["vs"].item())
    202
    """
    names = [column.name for column in _CPT]
    table = read_table(cpt, _CPT, order=[names[:3], names], what="cpt")
    table = table.reindex(columns=names).sort_values("depth", kind="stable")
    resistance, friction = table["qc"].median(), table["fs"].median()
    low, high = _FRICTION_RATIO
    if not (resistance > _LEAST_RESISTANCE and low < friction / resistance < high):
        raise InputError(
            f"The CPT's median qc is {resistance:g} Pa and its fs {friction:g} Pa, "
            "which no soil has. Give units in the header, as in 'qc (MPa)', 'fs (kPa)'."
        )
    if (table["depth"] < 0).any():
        raise InputError("The CPT has negative depths. Give them in m, downward.")
    options = {"water_table": water_table, "density": density, "area_ratio": area_ratio}
    reply = call("Sections.Cone", options=options, **{n: table[n] for n in names})
    fields = {
        "vs": labelled("depth", reply["vs"], "m/s", "Vs"),
        "behaviour_index": labelled(
            "depth", reply["behaviour_index"], "1", "soil behaviour type index"
        ),
    }
    coords = {"depth": labelled("depth", table["depth"], "m", "depth")}
    used = table[pd.notna(reply["vs"])]
    own = raised(call("Judge.Cone", qc=used["qc"], fs=used["fs"]))
    return xr.Dataset(fields, coords, provenance(reply["settings"], **judged(cpt, own)))
