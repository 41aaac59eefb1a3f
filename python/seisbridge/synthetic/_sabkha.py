"""A line over a sabkha, with first arrivals and surface waves."""

import numpy as np
import xarray as xr

from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey

# The coastal site of Eleslambouly et al. (2025), with a 1/Q in their range.
_THICKNESS = np.array([0.95, 2.8, 10.3])
_LAYERS = {
    "vp": ([428.0, 953, 1917, 2534], "m/s", "Vp"),
    "vs": ([261.0, 313, 568, 1032], "m/s", "Vs"),
    "density": ([1420.0, 1640, 1910, 2060], "kg/m3", "density"),
    "inverse_q": ([0.05, 0.05, 0.025, 0.013], "1", "attenuation 1/Q"),
}
_DT, _SAMPLES = 5e-4, 1000


def sabkha(*, noise: float | None = None, seed: int = 0) -> tuple[Survey, xr.Dataset]:
    """Thirteen shots into 72 channels 2 m apart on a sabkha, and its true model.

    Dry, partly saturated and saturated sediment lie on rock, about 14 m down. The
    records hold ray-theory first arrivals and a sum of Rayleigh modes. `noise` is a
    share of the weakest first arrival, 0.01 by default.

    Returns
    -------
    survey, truth
        The truth holds vp, vs, density and inverse_q on (z, x), bedrock_depth on x,
        and the first arrival's time on trace.

    Examples
    --------
    >>> sabkha()[0]
    <Survey: 13 shots, 936 traces of 1000 samples at 0.5 ms, offsets 1 to 143 m>
    """
    source = np.repeat(np.arange(-1.0, 144, 12), 72)
    receiver = np.tile(np.arange(0.0, 143, 2), 13)
    x, z = np.arange(-1.0, 144), np.arange(-19.875, 0, 0.25)
    thickness = _THICKNESS * (1 + np.outer(np.sin(x / 20), [0, 0.15, 0.15]))
    bottoms = thickness.cumsum(axis=1)
    layer = (-z[:, None, None] > bottoms).sum(axis=-1)
    cells = {name: np.take(values, layer) for name, (values, _, _) in _LAYERS.items()}
    data = np.empty((len(source), _SAMPLES), np.float32)
    call(
        "Modal.Records",
        dt=_DT,
        options={"noise": 0},
        data=data,
        position=x,
        source=source,
        receiver=receiver,
        thickness=thickness,
        **{n: np.tile(_LAYERS[n][0], (len(x), 1)) for n in ("vp", "vs", "density")},
    )
    options = {"noise": noise, "seed": seed}
    time = call(
        "Refraction.AddArrivals",
        data=data,
        dt=_DT,
        positions=np.column_stack([source, 0 * source, receiver, 0 * receiver]),
        x=x,
        z=z,
        vp=cells["vp"],
        inverse_q=cells["inverse_q"],
        options=options,
    )
    fields = {n: labelled(("z", "x"), cells[n], *_LAYERS[n][1:]) for n in cells}
    fields["bedrock_depth"] = labelled("x", bottoms[:, -1], "m", "bedrock depth")
    fields["time"] = labelled("trace", time, "s", "first arrival")
    coords = {
        "x": labelled("x", x, "m", "distance"),
        "z": labelled("z", z, "m", "elevation"),
        "surface": labelled("x", 0 * x, "m", "ground elevation"),
    }
    survey = Survey(data, _DT, {"source_x": source, "receiver_x": receiver})
    return survey, xr.Dataset(fields, coords, provenance(options))
