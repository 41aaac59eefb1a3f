"""First breaks and 1/Q on full elastic wavefields."""

import numpy as np
import pytest
from refraction_wavefields import (
    BODY_WAVE,
    gradient,
    layer,
    line,
    mean_inverse_q,
    ray_times,
    uniform,
)

import seisbridge as sb


@pytest.mark.parametrize("speed, q", [(layer, None), (gradient, 15)])
def test_first_breaks_follow_the_rays(speed, q):
    survey = line(speed, q)
    error = sb.refraction.pick(survey)["time"] - ray_times(speed, survey.offset)
    assert error.notna().mean() > 0.95
    assert np.nanpercentile(abs(error), 95) < 0.004  # of a pulse 25 ms long
    assert np.nanpercentile(abs(error - error.median()), 90) < 0.0015


@pytest.mark.parametrize("options", [{}, {"method": "amplitude", "spreading": 0.5}])
def test_q_is_recovered_from_a_body_wave(options):
    found = mean_inverse_q(line(uniform, 15, **BODY_WAVE), **options)
    assert found == pytest.approx(1 / 15, rel=0.2)


@pytest.mark.xfail(reason="later waves in the first arrival's window pass for loss")
def test_q_is_recovered_from_surface_records():
    assert mean_inverse_q(line(gradient, 15)) == pytest.approx(1 / 15, rel=0.2)
