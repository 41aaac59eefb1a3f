import numpy as np
import pytest

import seisbridge as sb
from seisbridge.rockphysics import HENGYUAN_SANDSTONE as ROCK

LAYERS = sb.synthetic.sandstone_layers(0.8)


def test_curves_leave_out_unphysical_rocks():
    rock = ROCK.replace(
        porosity=[0.05, 0.1, 0.15], crack_density=0.1, fracture_density=0.1
    )
    with pytest.warns(sb.DataWarning):
        result = sb.rockphysics.chapman(rock, 0, 0)
    ax = sb.plot.rock_curves(result)
    np.testing.assert_array_equal(
        ax.lines[0].get_ydata(), result.vp.where(result.physical)
    )
    assert "m/s" in ax.get_ylabel()


def test_sobol_bars_are_the_indices():
    study = sb.rockphysics.sobol(frequency=[45, 1e5], samples=256)
    with pytest.raises(sb.InputError, match="one frequency"):
        sb.plot.sobol(study)
    with pytest.raises(sb.InputError, match=r"one of \[.vp., "):
        sb.plot.sobol(study.sel(frequency=45), "speed")
    bars = sb.plot.sobol(study.sel(frequency=45), "inverse_q").patches
    expected = study.total.sel(frequency=45, output="inverse_q")
    np.testing.assert_allclose([bar.get_width() for bar in bars[5:]], expected)


def test_reflectivity_is_drawn_as_curves_or_an_image():
    result = sb.modelling.reflectivity(LAYERS, np.arange(5, 50), np.arange(20))
    image = sb.plot.reflectivity(result).collections[0].get_array()
    np.testing.assert_allclose(image.ravel(), abs(result.rpp).values.ravel())
    assert len(sb.plot.reflectivity(result.sel(angle=[0, 10]), "rps").lines) == 2


def test_time_runs_downwards():
    gather = sb.modelling.seismogram(LAYERS, [0, 10, 20])
    for ax in (
        sb.plot.seismogram(gather),
        sb.plot.time_frequency(sb.attributes.balance(gather[0], 0.145)),
        sb.plot.attribute_section(sb.attributes.dispersion(gather, 0.145)),
    ):
        assert ax.yaxis_inverted() and "(s)" in ax.get_ylabel()


def test_feasibility_shows_the_elastic_bed():
    study = sb.attributes.feasibility(LAYERS, snr=10, trials=10)
    ax = sb.plot.feasibility(study)
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), study.dp_elastic)
    assert "cannot be told" in ax.get_title()


def test_borehole_names_stay_text():
    cube = sb.synthetic.sandstone_cube((3, 3))
    seen = sb.attributes.horizon_map(
        sb.attributes.dispersion(cube, 0.145), cube.top_time
    )
    holes = {"inline": [1, 2, 3], "crossline": [3, 1, 2], "inflow": [4, 9, 5]}
    fit = sb.attributes.calibrate(seen, {**holes, "name": [r"$\B1$", "007", "=A1"]})
    for ax in (sb.plot.calibration(fit), sb.plot.attribute_map(fit)):
        ax.figure.canvas.draw()
        assert [text.get_text() for text in ax.texts][1:] == ["007", "=A1"]
