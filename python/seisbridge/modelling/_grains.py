"""Statistics of sieve analyses."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._errors import InputError
from .._runtime import as_numbers, call


def grain_statistics(size: ArrayLike, passing: ArrayLike) -> pd.DataFrame:
    """Describe sieve analyses, interpolating in the logarithm of size.

    Parameters
    ----------
    size : (sieve,) array
        The openings in m, in any order.
    passing : (sieve,) or (sample, sieve) array, or a DataFrame with a row a sample
        The fraction of the mass that is finer; NaN for a sieve that was not used.

    Returns
    -------
    DataFrame
        One row a sample: d10, d30, d50, d60 and d90 in m; uniformity, d60/d10 (below 4
        is uniform); curvature, d30²/(d10 d60); Folk and Ward's (1957) mean in m,
        sorting in phi units and skewness (positive for a tail of fines); and name,
        Wentworth's class of d50. What the sieves do not bracket is NaN.

    Examples
    --------
    >>> sand = grain_statistics([63e-6, 125e-6, 250e-6], [0.05, 0.40, 1.00]).iloc[0]
    >>> print(f"{sand.d50 * 1e6:.0f} µm, {sand.uniformity:.1f}, {sand['name']}")
    140 µm, 2.3, fine sand
    """
    samples = np.atleast_2d(as_numbers("passing", passing))
    index = passing.index if isinstance(passing, pd.DataFrame) else None
    rows = []
    for number, sample in enumerate(samples):
        try:
            rows.append(call("Flow.Grains", size=size, passing=sample, quick=True))
        except InputError as error:
            name = number if index is None else index[number]
            raise InputError(f"Sample {name}: {error}") from None
    return pd.DataFrame(rows, index=index)
