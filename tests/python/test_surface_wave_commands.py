import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from command_line import run
from numpy.testing import assert_allclose

import seisbridge as sb
from seisbridge.cli._own_anchor import OwnAnchor


def test_masw_on_wghs_with_no_options_and_replayed(data, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    printed = run("masw", data / "field/wghs", "-o", first)
    assert "Vs30" in printed and "Verdict: good" in printed
    profile = sb.load(first / "profile.nc")
    assert profile.method == "wavefield" and profile.misfit < 1
    table = pd.read_csv(first / "profile.csv")
    assert_allclose(table["vs (m/s)"], profile.vs, atol=1e-3)
    assert_allclose(table["qs"], profile.qs, atol=1e-3)
    assert set(table["verdict"]) == {"good"}
    assert_allclose(
        sb.masw.read_curve(first / "curve.csv").velocity, profile.observed, 1e-5
    )
    assert (first / "masw.png").read_bytes().startswith(b"\x89PNG")
    run("masw", "--settings", first / "settings.json", "-o", second)
    assert sb.load(second / "profile.nc").identical(profile)


def test_the_curve_alone_and_settings_from_before_there_was_a_choice(data, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    run("masw", data / "field/wghs", "--method", "curve", "-o", first)
    profile = sb.load(first / "profile.nc")
    assert profile.identical(sb.masw.invert(sb.masw.pick(sb.read(data / "field/wghs"))))
    assert (abs(profile.predicted - profile.observed) / profile.uncertainty).max() < 1
    settings = json.loads((first / "settings.json").read_text())
    del settings["options"]["method"]
    (tmp_path / "released.json").write_text(json.dumps(settings))
    run("masw", "--settings", tmp_path / "released.json", "-o", second)
    assert sb.load(second / "profile.nc").identical(profile)


def test_masw_with_no_picks_and_a_doubt_that_reaches_every_output(tmp_path):
    survey = sb.synthetic.site()[0][:48]
    levelled = survey.with_data(survey.data / abs(survey.data).max(1, keepdims=True))
    levelled.write(tmp_path / "shot.sgy")
    out = tmp_path / "out"
    printed = run("masw", tmp_path / "shot.sgy", "--velocities", 5, 10, "-o", out)
    assert "No picks" in printed and "Verdict: doubtful" in printed
    assert "levelled" in sb.load(out / "profile.nc").doubts
    assert pd.read_csv(out / "profile.csv")["doubts"].str.contains("levelled").all()


def test_section_of_lines_in_separate_files(tmp_path):
    survey, truth = sb.synthetic.landstreamer(lines=2, shots=5, bearing=40)
    for line in (1, 2):
        part = survey[survey.geometry["line"] == line]
        unnamed = sb.Survey(part.data, part.dt, part.geometry.drop(columns="line"))
        unnamed.write(tmp_path / f"{line}.sgy")
    (tmp_path / "vp.txt").write_text("depth vp\n0 350\n2 350\n2 1600\n30 1600\n")
    files, out = sorted(tmp_path.glob("*.sgy")), tmp_path / "out"
    output = run("section", *files, "--step", 6, "--vp", tmp_path / "vp.txt", "-o", out)
    assert "16 of 16 stations have a model" in output and "Vp is anchored" in output
    assert sb.load(out / "grid.nc").vs.dims == ("depth", "y", "x")
    assert set(pd.read_csv(out / "stations.csv")["line"]) == {1, 2}
    chosen = json.loads((out / "settings.json").read_text())["chosen"]
    assert chosen["pick_line"]["window"] == 24


def test_section_takes_vp_from_a_sound_tomogram_of_its_records(tmp_path):
    survey, truth = sb.synthetic.sabkha()
    geometry = survey.geometry
    survey[(geometry["receiver_x"] < 72) & (geometry["source_x"] < 80)].write(
        tmp_path / "line.sgy"
    )
    rock = float(truth.bedrock_depth.sel(x=35, method="nearest"))
    out, options = tmp_path / "out", ["--step", 9, "--rock-depth", rock]
    printed = run("section", tmp_path / "line.sgy", *options, "-o", out)
    assert "Vp is anchored on the tomogram of line" in printed
    assert sb.load(out / "tomogram.nc").verdict == "good"
    found = sb.load(out / "wd_grid.nc").vp.sel(depth=slice(5, 10))
    true = truth.vp.interp(x=found.x, z=-found.depth)
    assert abs(found / true - 1).median() < 0.15
    settings = json.loads((out / "settings.json").read_text())
    assert settings["chosen"]["invert_line"]["rock_depth"] == rock


def test_a_tomogram_of_surface_waves_is_no_anchor():
    survey = sb.synthetic.landstreamer(shots=2)[0]
    own = OwnAnchor(survey, sb.masw.pick_line(survey, step=20), None)
    assert own.transform({}) is None and not own.files
    assert own.summary.startswith(", since the records")
    # Were its verdict good, the curves would still refute it.
    depth = {"depth": [0.0, 30], "x": [0.0, 60]}
    own.tomograms = {1: xr.DataArray(np.full((2, 2), 200.0), depth)}
    assert own.transform({}) is None and "too slow" in own.summary


@pytest.mark.parametrize(
    "command, cause",
    [("masw", "only noise"), ("masw --method curve", "picks"), ("section", "picks")],
)
def test_a_failed_job_says_why_and_writes_nothing(command, cause, tmp_path):
    survey = sb.synthetic.site()[0][:96]
    noise = np.random.default_rng(0).standard_normal(survey.data.shape)
    survey.with_data(noise).write(tmp_path / "noise.sgy")
    arguments = [*command.split(), tmp_path / "noise.sgy", "-o", tmp_path / "out"]
    output = run(*arguments, status=1)
    assert cause in output.splitlines()[-1] and not (tmp_path / "out").exists()
