import json

import numpy as np
import pytest
import refraction_cases as cases
import refraction_wavefields as wavefields
from command_line import run

import seisbridge as sb

LINE = cases.pairs([0, 12, 24, 36, 46], np.arange(0, 48, 2.0))
TIME = cases.gradient_times(cases.offsets(LINE), 400, 40)


def test_records_become_a_tomogram_and_its_picks_can_be_inverted_again(tmp_path):
    late = 0.01 * (LINE.source_x == 24)
    survey = cases.records(LINE, (TIME + late).values, noise=0.02, slow_waves=False)
    survey.write(tmp_path / "line.sgy")
    first = run("refraction", tmp_path / "line.sgy", "-o", tmp_path / "a")
    assert "1 are mistimed and were moved" in first
    tomogram = sb.load(tmp_path / "a/tomogram.nc")
    assert float(tomogram.vp.sel(x=24).interp(z=-5)) == pytest.approx(600, rel=0.05)
    again = run("refraction", tmp_path / "a/picks.csv", "-o", tmp_path / "b")
    assert "0 are mistimed" in again
    assert sb.load(tmp_path / "b/tomogram.nc").vp.values == pytest.approx(
        tomogram.vp.values, rel=1e-3
    )


def test_a_bad_pick_file_gives_one_line_and_no_results(tmp_path):
    (tmp_path / "cut.sgt").write_text("24\n0 0\n")
    result = run("refraction", tmp_path / "cut.sgt", "-o", tmp_path / "out", status=1)
    assert "cut.sgt, line 1" in result
    assert not (tmp_path / "out").exists()


def test_a_sabkha_from_records_to_bedrock(tmp_path):
    survey, truth = sb.synthetic.sabkha()
    survey.write(tmp_path / "line.sgy")
    run(
        "site",
        tmp_path / "line.sgy",
        "--no-waveform",
        "--zones",
        "sabkha",
        "-o",
        tmp_path,
    )
    site = sb.load(tmp_path / "site.nc").sel(x=60)
    assert site.bedrock_depth == pytest.approx(truth.bedrock_depth.sel(x=60), rel=0.15)
    middle = site.sel(z=-8, method="nearest")
    assert float(middle.vp_vs) == pytest.approx(3.38, rel=0.15)
    assert float(middle.inverse_q) == pytest.approx(0.025, rel=0.3)
    assert (tmp_path / "site.png").stat().st_size > 30_000
    settings = json.loads((tmp_path / "settings.json").read_text())
    assert settings["chosen"]["site"]["preset"] == "sabkha"


def test_an_unresolved_q_stays_out_of_the_site(tmp_path):
    wavefields.line(wavefields.layer).write(tmp_path / "line.sgy")
    result = run("site", tmp_path / "line.sgy", "--no-waveform", "-o", tmp_path)
    assert "1/Q is unresolved" in result and "Mean 1/Q" not in result
    assert not sb.load(tmp_path / "attenuation.nc").resolved
    assert sb.load(tmp_path / "site.nc").inverse_q.isnull().all()


def test_the_plots_show_the_data_that_they_are_given():
    survey, picks = cases.records(LINE, TIME), LINE.assign(time=TIME, error=5e-4)
    ax = sb.plot.first_breaks(survey, picks, shot=1)
    assert ax.lines[0].get_ydata() == pytest.approx(TIME[24:48])
    assert sb.plot.traveltimes(picks).lines[0].get_ydata() == pytest.approx(
        1e3 * TIME[:24]
    )
    tomogram = sb.refraction.tomography(picks, cell_width=2)
    drawn = sb.plot.residuals(tomogram).collections[0].get_array()
    assert drawn.data == pytest.approx(1e3 * tomogram.residual.values)
    cells, rays = sb.plot.tomogram(tomogram, rays=True).collections
    assert len(rays.get_segments()) == (tomogram.weight > 0).sum()
    assert (
        (~tomogram.extrapolated).sum() <= cells.get_array().count() < tomogram.vp.size
    )
    with pytest.raises(sb.InputError, match="no vs"):
        sb.plot.tomogram(tomogram, "vs")
