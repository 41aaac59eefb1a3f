"""First breaks and 1/Q on full elastic wavefields."""

import numpy as np
import pytest
from refraction_wavefields import (
    BODY_WAVE,
    attenuation,
    gradient,
    layer,
    line,
    mean_inverse_q,
    ray_times,
    three_layers,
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
    found = attenuation(line(uniform, 15, **BODY_WAVE), **options)
    assert mean_inverse_q(found) == pytest.approx(1 / 15, rel=0.2)
    assert found.resolved and found.distortion < 0.005


@pytest.mark.parametrize(
    "speed, q, options",
    [
        (layer, None, {}),
        (gradient, 15, {}),
        (three_layers, 40, {"method": "amplitude"}),
        (uniform, None, {"nearest": 30}),
    ],
    ids=["head wave", "diving wave", "amplitudes", "leakage clear of the ground roll"],
)
def test_surface_records_that_cannot_give_q_say_so(speed, q, options):
    with pytest.warns(sb.DataWarning) as caught:
        found = attenuation(line(speed, q), **options)
    assert any("1/Q is unresolved" in str(warning.message) for warning in caught)
    assert not found.resolved and found.distortion > 0.015
