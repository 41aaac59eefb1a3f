"""Grain sizes, and the velocities of wet sand."""


import numpy as np
import pandas as pd
from scipy import stats

from seisbridge.modelling import grain_statistics, wet_sand


def test_grain_statistics_of_a_log_normal_sand():
    size = np.geomspace(1e-3, 1e-5, 300)
    curves = [stats.lognorm(0.5, scale=median).cdf(size) for median in (9e-5, 16e-5)]
    found = grain_statistics(size, pd.DataFrame(curves, index=["S1", "S2"]))
    spread = stats.norm.ppf(0.6) - stats.norm.ppf(0.1)
    np.testing.assert_allclose(found.d50, [9e-5, 16e-5], rtol=1e-3)
    np.testing.assert_allclose(found["mean"], found.d50, rtol=1e-3)
    np.testing.assert_allclose(found.uniformity, np.exp(0.5 * spread), rtol=1e-3)
    np.testing.assert_allclose(found.sorting, 0.5 / np.log(2), rtol=0.01)
    assert found["name"].to_dict() == {"S1": "very fine sand", "S2": "fine sand"}


def test_a_tail_of_fines_is_positive_skew_and_unsieved_sizes_are_unknown():
    assert grain_statistics([1e-5, 2e-4, 4e-4], [0, 0.4, 1]).skewness[0] > 0.3
    coarse = grain_statistics([1e-4, 2e-4], [0.3, 1]).iloc[0]
    assert np.isnan([coarse.d10, coarse.uniformity]).all() and coarse.d50 > 1e-4


def test_wet_sand_lies_between_its_bounds():
    saturation = np.linspace(0, 1, 11)
    uniform = wet_sand(saturation, 15e3, 0.43)
    patchy = wet_sand(saturation, 15e3, 0.43, mixing="patchy")
    np.testing.assert_allclose(uniform.vp[[0, 3, 10]], [431, 414, 1604], atol=0.5)
    np.testing.assert_allclose(patchy.vp[[0, 3, 10]], [431, 489, 1604], atol=0.5)
    np.testing.assert_allclose(uniform.vs[[0, 10]], [273, 241], atol=0.5)
    assert (patchy.vp[1:-1] > uniform.vp[1:-1]).all()
    np.testing.assert_allclose(wet_sand(0, 64 * 15e3, 0.43).vs, 2 * uniform.vs[0])
