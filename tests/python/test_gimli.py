import sys

import numpy as np
import pytest
import refraction_cases as cases
import xarray as xr

import seisbridge as sb

LINE = cases.pairs(np.arange(0, 41, 8.0), np.arange(0, 41, 4.0))
PICKS = cases.noisy(LINE, cases.gradient_times(cases.offsets(LINE), 400, 40))
PICKS = PICKS[cases.offsets(PICKS) > 0].assign(source_z=50.0, receiver_z=50.0)
START = {"vTop": 400, "vBottom": 1200, "paraMaxCellSize": 8, "verbose": False}


@pytest.fixture
def pg():
    module = pytest.importorskip("pygimli")
    module.setThreadCount(1)
    return module


@pytest.fixture
def tt(pg):
    return pytest.importorskip("pygimli.physics.traveltime")


@pytest.fixture(scope="module")
def tomogram():
    return sb.refraction.tomography(PICKS, cell_width=2)


def profiles():
    line = xr.Dataset(coords={"depth": np.arange(15.0), "x": ("station", [8, 20, 32])})
    return line.assign(vp=0 * line.x + 400 + 40 * line.depth)


def test_without_pygimli_the_error_says_how_to_get_it(monkeypatch, tomogram):
    for name in ["pygimli", *(name for name in sys.modules if "pygimli." in name)]:
        monkeypatch.setitem(sys.modules, name, None)
    for adapter in sb.gimli.to_data, sb.gimli.to_mesh, sb.gimli.cross_validate:
        with pytest.raises(ImportError, match="pip install pygimli"):
            adapter(tomogram)


def test_a_saved_table_is_compared_and_drawn(data):
    folder = data / "reference/pygimli/koenigsee_abserr"
    ours = sb.refraction.tomography(folder / "picks.sgt", error=6e-4, cell_width=1)
    comparison = sb.gimli.cross_validate(ours, result=folder / "model.csv")
    assert comparison.median_difference < 0.2 and comparison.correlation > 0.9
    title = sb.plot.cross_validation(comparison)[2].get_title()
    assert f"{float(comparison.median_difference):.1%}" in title


def test_picks_cross_in_memory_and_by_file(pg, tt, tmp_path):
    expected = PICKS[
        ["source_x", "source_z", "receiver_x", "receiver_z", "time", "error"]
    ]
    container = sb.gimli.to_data(PICKS)
    assert container.sensorCount() == 11
    container.save(str(tmp_path / "theirs.sgt"))
    sb.refraction.write_picks(PICKS, tmp_path / "ours.sgt")
    for picks in (
        sb.gimli.from_data(container),
        sb.refraction.read_picks(tmp_path / "theirs.sgt"),
        sb.gimli.from_data(tt.load(str(tmp_path / "ours.sgt"))),
        sb.gimli.from_data(pg.DataContainer(str(tmp_path / "ours.sgt"))),
    ):
        assert picks.values == pytest.approx(expected.values)
    assert sb.gimli.to_data(LINE.assign(time=0.01)).size() == len(PICKS)


def test_sections_become_meshes_that_pygimli_draws(pg, tomogram):
    mesh = sb.gimli.to_mesh(tomogram)
    assert mesh.cellCount() == tomogram.vp.count()
    assert sb.gimli.sample(tomogram, mesh) == pytest.approx(np.array(mesh["vp"]))
    assert pg.show(mesh, "vp")[0].collections
    mesh = sb.gimli.to_mesh(profiles().assign_coords(z=("station", [7.0] * 3)))
    depth = 7 - np.array(mesh.cellCenters())[:, 1]
    assert np.array(mesh["vp"]) == pytest.approx(400 + 40 * depth, abs=10.1)


def test_sampling_is_linear_inside_and_nan_outside(pg):
    mesh = pg.createGrid(x=[10, 12, 90], y=[-4.4, -2, 0])
    values = sb.gimli.sample(profiles(), mesh)
    np.testing.assert_allclose(values, [528, np.nan, 440, np.nan])
    assert sb.gimli.sample(profiles(), mesh, fill=True) == pytest.approx(
        [528] * 2 + [440] * 2
    )


def test_our_times_and_paths_equal_pygimlis_on_its_mesh(pg, tt):
    data = sb.gimli.to_data(PICKS)
    manager = tt.TravelTimeManager(data)
    mesh = manager.createMesh(data, paraMaxCellSize=8)
    slowness = np.random.default_rng(0).uniform(5e-4, 2e-3, mesh.cellCount())
    theirs = manager.simulate(mesh, data, slowness, secNodes=3, returnArray=True)
    ours = sb.gimli.TravelTimeModelling(data, mesh)
    assert ours.response(slowness) == pytest.approx(np.array(theirs), rel=1e-4)
    ours.createJacobian(slowness)
    assert np.array(ours.jacobian().mult(slowness)) == pytest.approx(
        ours.response(slowness)
    )
    with pytest.raises(sb.InputError, match="outside the mesh"):
        lost = PICKS.assign(source_z=500.0)
        sb.gimli.TravelTimeModelling(lost, mesh).response(slowness)


def test_the_manager_and_the_inversion_run_on_our_operator(pg, tt, tomogram, tmp_path):
    fop = sb.gimli.TravelTimeModelling()
    manager = tt.TravelTimeManager(sb.gimli.to_data(PICKS), fop=fop)
    manager.invert(**START)
    live = sb.gimli.cross_validate(tomogram, result=manager)
    assert live.chi2_pygimli < 1.2 and live.median_difference < 0.05
    saved = sb.gimli.cross_validate(tomogram, result=manager.saveResult(str(tmp_path)))
    xr.testing.assert_allclose(saved, live)

    mesh = sb.gimli.to_mesh(tomogram)
    inversion = pg.Inversion(fop=sb.gimli.TravelTimeModelling(PICKS, mesh))
    start = 1.2 / sb.gimli.sample(tomogram, mesh)
    inversion.run(
        PICKS.time.values, (PICKS.error / PICKS.time).values, startModel=start
    )
    assert inversion.chi2History[0] > 100 and inversion.chi2History[-1] < 1.5


def test_pygimli_itself_confirms_a_section_in_depth(pg):
    comparison = sb.gimli.cross_validate(
        PICKS, profiles(), paraMaxCellSize=8, maxIter=5
    )
    assert comparison.median_difference < 0.1 and np.isnan(comparison.chi2)
    assert comparison.x[comparison.compared].min() >= 2


@pytest.mark.parametrize("vp", [None, [400, 600, 1500]])
def test_the_dispersion_operator_has_the_right_jacobian_and_inverts(pg, vp):
    fop = sb.gimli.DispersionModelling(np.geomspace(5, 60, 20), [3, 6], vp=vp)
    vs = np.array([150.0, 250, 450])
    fop.createJacobian(vs)
    slopes = [
        (fop.response(vs + d) - fop.response(vs - d)) / 0.02 for d in np.eye(3) / 100
    ]
    assert np.array(fop.jacobian()) == pytest.approx(np.transpose(slopes), abs=1e-3)
    found = pg.Inversion(fop=fop).run(fop.response(vs), np.full(20, 0.002), lam=1)
    assert np.array(found) == pytest.approx(vs, rel=0.01)
