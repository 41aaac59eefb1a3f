import lines
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import seisbridge as sb

DEPTH = np.arange(0, 32.0, 0.5)


def ground(x, y, depth):
    """Linear in its logarithm, so that interpolation is exact."""
    return 200 * np.exp(0.004 * x - 0.006 * y + 0.05 * depth)


def survey_of(count, angle=0.0):
    along, line = np.meshgrid(np.arange(0, 61.0, 2), np.arange(count))
    place = ((along + 6j * line) * np.exp(1j * np.radians(angle))).ravel()
    x, y = place.real, place.imag
    fields = {
        "vs": (("station", "depth"), ground(x[:, None], y[:, None], DEPTH)),
        "depth_of_investigation": ("station", np.full(x.size, 20.0)),
    }
    coords = {"x": x, "y": y, "z": 50 + 0.1 * x, "line": line.ravel()}
    coords = {name: ("station", values) for name, values in coords.items()}
    return xr.Dataset(fields, {"depth": DEPTH, **coords})


@pytest.mark.parametrize("has_lines", [True, False])
@pytest.mark.parametrize("angle", [0, 35, 90])
def test_a_volume_is_exact_inside_and_masked_outside(angle, has_lines):
    profiles = survey_of(4, angle)
    volume = sb.grid(profiles if has_lines else profiles.drop_vars("line"))
    place = (volume.x + 1j * volume.y).T * np.exp(-1j * np.radians(angle))
    inside = (abs(place.real - 30) < 29.9) & (abs(place.imag - 9) < 8.9)
    outside = (abs(place.real - 30) > 32) | (abs(place.imag - 9) > 11)
    expected = ground(volume.x, volume.y, volume.depth).transpose("depth", "y", "x")
    assert_allclose(volume.vs.values[:41, inside], expected.values[:41, inside], 1e-9)
    assert (
        np.isnan(volume.vs.values[:, outside]).all() and volume.vs[41:].isnull().all()
    )


@pytest.mark.parametrize("angle", [0, 60])
def test_a_section_with_its_maps(angle):
    section = sb.grid(survey_of(1, angle), spacing=0.5, bedrock_vs=400)
    top = ground(section.easting, section.northing, 0)
    assert section.vs.dims == ("depth", "x")
    assert_allclose(section.x, np.arange(0, 60.1, 0.5), atol=1e-9)
    assert_allclose(section.vs[0], top)
    assert_allclose(section.vs30, top * 1.5 / (1 - np.exp(-1.5)), rtol=1e-3)
    assert_allclose(section.bedrock_depth, np.log(400 / top) / 0.05, atol=0.26)
    assert section.vs30_extrapolated.all() and not section.bedrock_extrapolated.any()


def test_wide_gaps_between_lines_stay_empty():
    profiles = survey_of(12)
    volume = sb.grid(profiles.isel(station=(abs(profiles.y - 33) > 16).values))
    assert volume.vs.sel(y=slice(24, 42)).isnull().all()
    assert volume.vs[0].sel(y=slice(0, 12)).notnull().all()


def test_exports_hold_the_values_at_their_elevations(tmp_path):
    volume = sb.grid(survey_of(3, 20))
    for suffix in ("nc", "vtk", "xyz"):
        sb.export(volume, tmp_path / f"volume.{suffix}")
    xr.testing.assert_identical(sb.load(tmp_path / "volume.nc"), volume)
    text = pd.read_csv(tmp_path / "volume.xyz", sep=" ")
    assert len(text) == volume.vs.count()
    assert_allclose(text.vs, ground(text.x, text.y, 50 + 0.1 * text.x - text.z), 0.03)
    head, rest = (tmp_path / "volume.vtk").read_bytes().split(b" double\n", 1)
    assert "DIMENSIONS {2} {1} {0}".format(*volume.vs.shape).encode() in head
    points = np.frombuffer(rest, ">f8", 3 * volume.vs.size).reshape(-1, 3)
    values = np.frombuffer(rest.split(b" float\n", 1)[1], ">f4", volume.vs.size)
    assert np.isfinite(points).all()
    assert_allclose(np.c_[points, values][np.isfinite(values)], text, 1e-4, atol=1e-3)


def test_the_plots_draw_the_data():
    curves, truth = lines.streamer_curves()
    result = lines.streamer_transform()
    ax = sb.plot.section(result)
    drawn = ax.collections[0]
    assert drawn.get_array().count() == result.vs.count()
    sb.plot.log(truth.isel(station=90), 85, label="$5 hole", ax=ax)
    assert ax.collections[1].norm is drawn.norm
    ax.figure.canvas.draw()
    speeds = sb.plot.pseudo_section(curves).collections[0].get_array()
    assert curves.velocity.min() <= speeds.min() < speeds.max() <= curves.velocity.max()
    assert len(sb.plot.dendrogram(result).collections[0].get_segments()) == 139
    assert len(sb.plot.cluster_map(result).texts) == result.sizes["reference"]
    assert len(sb.plot.wavelength_depth(result).lines) == result.sizes["reference"]
    faster = curves.assign(velocity=1.02 * curves.velocity)
    assert "Mean +2.00%" in sb.plot.pick_misfit(faster, curves).get_title()
    panels = sb.plot.depth_slices(survey_of(3), depths=[2, 9])
    assert [panel.get_title() for panel in panels] == ["2 m deep", "9 m deep"]


@pytest.mark.parametrize(
    "job, cause",
    [
        (lambda p: sb.grid(p.drop_vars("x")), "no x"),
        (lambda p: sb.grid(p * np.nan), "NaN everywhere"),
        (lambda p: sb.grid(p, spacing=1e-4), "Give a larger one"),
        (lambda p: sb.export(sb.grid(p), "volume.dxf"), ".nc, .vtk or .xyz"),
        (lambda p: sb.plot.section(p, line=9), "no line 9"),
    ],
)
def test_bad_input_names_its_cause(job, cause):
    with pytest.raises(sb.InputError, match=cause):
        job(survey_of(3))
