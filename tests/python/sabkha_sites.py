"""The two sites of Eleslambouly et al. (2025), from their tables 1 and 2.

The paper gives no Q by layer, so 1/Q is that of `sb.synthetic.sabkha`.
"""

import numpy as np

import hard_sites

_QS = 1 / np.array([0.05, 0.05, 0.025, 0.013])
_LAYERS = {
    "CSAD": (
        [0.95, 2.8, 10.3],
        [428, 953, 1917, 2534],
        [261, 313, 568, 1032],
        [1420, 1640, 1910, 2060],
    ),
    "SJUW": ([1.1, 4.4], [294, 832, 2250], [179, 252, 476], [1390, 1440, 1880]),
}
_SPREADS = {
    "CSAD": (np.r_[-20, -10, 6 * np.arange(33) - 1, 200, 210], 2.0 * np.arange(96)),
    "SJUW": (2 * np.arange(64) + 7, 2.0 * np.arange(72)),
}
NAMES = tuple(_LAYERS)


def site_and_records(name):
    """The fixed spread, with every shot that falls on it or just off its ends."""
    thickness, vp, vs, density = (np.array(each, float) for each in _LAYERS[name])
    qs = _QS[: len(vs)]
    site = hard_sites.Site(thickness, vp, vs, density, qs, qs, thickness[:2].sum())
    sources, receivers = _SPREADS[name]
    return site, hard_sites.records(site, 1, sources.astype(float), receivers)
