"""format1.zip holds results as format 1 saved them. It is never to be rewritten."""

import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from command_line import run

import seisbridge as sb


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("format1")
    with zipfile.ZipFile(Path(__file__).with_name("format1.zip")) as archive:
        archive.extractall(folder)
    return folder


def test_every_result_opens_whole(folder):
    paths = sorted(folder.glob("*.nc"))
    assert len(paths) == 10
    for path in paths:
        result = sb.load(path)
        assert result.attrs["seisbridge_format"] == 1 and result.attrs["settings"]
        with netCDF4.Dataset(path) as raw:
            names = {*result.coords, *getattr(result, "data_vars", [path.stem])}
            assert len(names) == len(raw.variables), path
    assert sb.load(folder / "chapman.nc")["c33"].dtype == complex


def test_saved_results_still_feed_the_next_step(folder):
    saved = {path.stem: sb.load(path) for path in folder.glob("*.nc")}
    assert sb.masw.pick(saved["image"]).velocity.count() > 8
    again = sb.masw.invert(saved["curve"], members=32)
    assert saved["profile"].vs30_low < again.vs30 < saved["profile"].vs30_high
    assert sb.plot.profile(saved["profile"]).lines
    assert sb.masw.invert_line(saved["curves"], start=saved["wd"]).misfit.max() < 1
    np.testing.assert_allclose(sb.grid(saved["lci"]).vs, saved["grid"].vs)
    assert len(sb.refraction.rays(saved["tomogram"])) > saved["tomogram"].sizes["pick"]
    line = sb.synthetic.dune_line(shots=10, receivers=20)
    changed = sb.amplification.correct(line.survey, saved["factors"]).data
    on_dune = np.logical_or(*line.on_dune)
    assert ((changed != line.survey.data).any(axis=1) == on_dune).all()
    assert (sb.rockphysics.thomsen(saved["chapman"]).epsilon > 0).all()


def test_saved_settings_replay_the_demo_which_finds_its_truth(folder, tmp_path):
    arguments = ["demo", "--settings", folder / "settings.json", "-o", tmp_path]
    run(*arguments)
    assert '"seed": 3' in (tmp_path / "settings.json").read_text()
    profile, truth = sb.load(tmp_path / "profile.nc"), sb.synthetic.site()[1]
    assert profile.vs30_low < truth.vs30 < profile.vs30_high and "qs" not in profile
    assert {"masw.png", "section.png"} < {path.name for path in tmp_path.iterdir()}


def test_a_later_format_is_refused(folder, tmp_path):
    sb.save(
        sb.load(folder / "curve.nc").assign_attrs(seisbridge_format=2),
        tmp_path / "a.nc",
    )
    with pytest.raises(sb.InputError, match="Upgrade SeisBridge"):
        sb.load(tmp_path / "a.nc")
