import json

import numpy as np
import pandas as pd
import pytest
from command_line import run
from numpy.testing import assert_allclose

import seisbridge as sb


def test_masw_on_wghs_with_no_options_and_replayed(data, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    assert "Vs30" in run("masw", data / "field/wghs", "-o", first)
    profile = sb.load(first / "profile.nc")
    assert (abs(profile.predicted - profile.observed) / profile.uncertainty).max() < 1
    table = pd.read_csv(first / "profile.csv")
    assert_allclose(table["vs (m/s)"], profile.vs, atol=1e-3)
    assert_allclose(
        sb.masw.read_curve(first / "curve.csv").velocity, profile.observed, 1e-5
    )
    assert (first / "masw.png").read_bytes().startswith(b"\x89PNG")
    run("masw", "--settings", first / "settings.json", "-o", second)
    assert sb.load(second / "profile.nc").identical(profile)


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


@pytest.mark.parametrize("command", ["masw", "section"])
def test_a_failed_job_says_why_and_writes_nothing(command, tmp_path):
    survey = sb.synthetic.site()[0][:96]
    noise = np.random.default_rng(0).standard_normal(survey.data.shape)
    survey.with_data(noise).write(tmp_path / "noise.sgy")
    output = run(command, tmp_path / "noise.sgy", "-o", tmp_path / "out", status=1)
    assert "picks" in output.splitlines()[-1] and not (tmp_path / "out").exists()
