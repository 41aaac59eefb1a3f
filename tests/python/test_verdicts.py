import json
from concurrent.futures import ThreadPoolExecutor

import lines
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import profiles
import pytest
import xarray as xr
from command_line import run
from interferometry_models import layered_times, six_shots
from test_edit import LEFT, RIGHT, jumping_curve, mouse, quiet_axes
from test_site_products import hillside
from time_lapse_models import BACKGROUNDS, exact_picks, noisy

import seisbridge as sb
from seisbridge._verdict import doubt, judged

REASON = '=Half of the "spread" is reversed; χ² is 41, at $3 or $4 a pick.'
DOUBTFUL = {"verdict": "doubtful", "doubts": REASON}
UNRELIABLE = {"verdict": "unreliable", "doubts": REASON}


def notes(result):
    return {name: result.attrs[name] for name in DOUBTFUL}


def marks(figure):
    """The stamps of a figure, and its foot."""
    figure.canvas.draw()
    red = [t for ax in figure.axes for t in ax.texts if t.get_color() == "tab:red"]
    foot = "".join(text.get_text() for text in figure.texts).replace("\\$", "$")
    foot = foot.replace("\n", " ")
    plt.close(figure)
    return [text.get_text() for text in red], foot


@pytest.fixture(scope="module")
def curves():
    return lines.varying_line("soil on rock", 1, stations=6)[0]


@pytest.fixture(scope="module")
def section(curves):
    return sb.masw.invert_line(curves)


@pytest.fixture(scope="module")
def profile(curves):
    return sb.masw.invert(curves.isel(station=0), members=16)


def test_a_doubt_that_two_inputs_share_is_given_once():
    curves = doubt("doubtful", "They are clipped. 3 picks are few.")
    tomogram = doubt("unreliable", "χ² is 41.5. They are clipped.")
    assert judged(curves, None, tomogram, curves) == doubt(
        "unreliable", "χ² is 41.5. They are clipped. 3 picks are few."
    )


def test_what_is_made_from_curves_has_their_verdict(curves, section):
    assert notes(section) == {"verdict": "good", "doubts": ""}
    doubted = curves.assign_attrs(DOUBTFUL)
    transformed = sb.wd.transform(doubted)
    for result in (transformed, sb.masw.invert_line(doubted), sb.wd.cluster(doubted)):
        assert notes(result) == DOUBTFUL
    assert notes(sb.grid(transformed)) == notes(sb.site.vs30(transformed)) == DOUBTFUL
    assert transformed.vs.equals(sb.wd.transform(curves).vs)
    known = section.assign_attrs(DOUBTFUL)
    assert notes(sb.masw.invert_line(curves, vp=known)) == DOUBTFUL


def test_a_section_doubts_itself_alike_with_an_executor(curves):
    jagged = curves.assign(velocity=curves.velocity * (1 + 0.2 * (-1) ** np.arange(50)))
    found = []
    with ThreadPoolExecutor(1) as pool:
        for executor in (None, pool):
            with pytest.warns(sb.DataWarning):
                found.append(sb.masw.invert_line(jagged, executor=executor))
    xr.testing.assert_identical(*found)
    assert found[0].verdict == "unreliable" and "6 of 6 curves" in found[0].doubts


def test_few_stations_and_an_overruled_vp_are_doubts(curves):
    with pytest.warns(sb.DataWarning, match="Only 2 of 6 stations"):
        assert sb.masw.invert_line(curves.where(curves.x < 30)).verdict == "doubtful"
    with pytest.warns(sb.DataWarning):
        slow = sb.masw.invert_line(curves, vp=200)
    assert slow.verdict == "unreliable" and "Vp is too low" in slow.doubts


def test_nothing_is_derived_from_unreliable_input(section):
    tomogram, line, _ = hillside()
    sound = sb.site.zones(
        sb.site.combine(tomogram.assign_attrs(DOUBTFUL), line), "soil"
    )
    assert notes(sound) == notes(sb.site.bedrock_depth(sound)) == DOUBTFUL
    assert sound.zone.count() and sb.site.bedrock_depth(sound).count()
    site = sb.site.combine(tomogram, line.assign_attrs(UNRELIABLE))
    with pytest.warns(sb.DataWarning, match="input is unreliable") as caught:
        zoned, rock = sb.site.zones(site, "soil"), sb.site.bedrock_depth(site)
        grid = sb.grid(section.assign_attrs(UNRELIABLE), bedrock_vs=300)
    assert len(caught) == 3 and notes(zoned) == notes(rock) == UNRELIABLE
    assert zoned.zone.count() == rock.count() == grid.bedrock_depth.count() == 0
    assert sb.grid(section, bedrock_vs=300).bedrock_depth.count()


def test_vs_as_fast_as_vp_is_unreliable():
    tomogram, line, _ = hillside()
    with pytest.warns(sb.DataWarning, match="Vp/Vs is under 1.41 in 100%"):
        assert sb.site.combine(tomogram, 1.6 * line).verdict == "unreliable"


def test_a_cone_off_its_chart_is_doubtful():
    table = {"depth": [4, 5], "qc (MPa)": 1, "fs (kPa)": 150}
    with pytest.warns(sb.DataWarning, match="friction ratio"):
        assert sb.site.cpt_to_vs(pd.DataFrame(table)).verdict == "doubtful"


def test_exports_carry_the_verdict_and_mark_assumed_vp(section, tmp_path):
    grid = sb.grid(section).assign_attrs(DOUBTFUL, doubts=f"{REASON}\n" * 9)
    for suffix in ("xyz", "vtk"):
        sb.export(grid, tmp_path / f"a.{suffix}")
    assert np.genfromtxt(tmp_path / "a.xyz", names=True)["doubtful"].all()
    table = pd.read_csv(tmp_path / "a.xyz", sep=" ")
    assert len(table) == grid.vs.count() and (table.vp_resolved == 0).all()
    numbers = np.loadtxt(tmp_path / "a.xyz", skiprows=1, encoding="utf-8")
    np.testing.assert_allclose(numbers[:, 3], table.vs)
    _, title, kind, _ = (tmp_path / "a.vtk").read_bytes().split(b"\n", 3)
    assert b"doubtful" in title and len(title) < 256 and kind == b"BINARY"
    sb.save(sb.site.vs30(section.assign_attrs(DOUBTFUL)), tmp_path / "a.nc")
    assert notes(sb.load(tmp_path / "a.nc")) == DOUBTFUL


def test_curves_and_models_come_back_with_their_verdict(tmp_path):
    ground, path = profiles.random_model("few layers", 0), tmp_path / "a.txt"
    curve = profiles.curve_of(ground).assign_attrs(UNRELIABLE)
    sb.formats.write_geopsy_curve(curve, path)
    assert np.loadtxt(path, encoding="utf-8").shape == (40, 3)
    for read in (sb.formats.read_geopsy_curve, sb.masw.read_curve):
        assert notes(read(path)) == UNRELIABLE
        np.testing.assert_allclose(read(path).velocity, curve.velocity)
    model = pd.DataFrame({"thickness": [5, 0], "vp": 900, "vs": 300, "density": 1900})
    sb.formats.write_geopsy_model(model.assign(**DOUBTFUL), path)
    for read in (sb.formats.read_geopsy_model, sb.formats.read_model):
        assert notes(read(path)) == DOUBTFUL and len(read(path)) == 2
    assert "verdict" not in sb.formats.read_model(model.assign(verdict="ok")).attrs


def test_plots_mark_a_verdict_once_and_only_if_it_is_not_good(curves, section, profile):
    for draw, result in (
        (sb.plot.profile, profile),
        (sb.plot.fit, profile),
        (sb.plot.pseudo_section, curves),
        (sb.plot.section, section),
    ):
        assert marks(draw(result).figure) == ([], "")
        doubted = result.assign_attrs(UNRELIABLE)
        assert marks(draw(doubted).figure) == (["Unreliable"], REASON)
    ax = sb.plot.section(section.assign_attrs(UNRELIABLE))
    sb.plot.log(profile.assign_attrs(DOUBTFUL), 50, ax=ax)
    assert marks(ax.figure) == (["Unreliable"], REASON)


def test_a_figure_with_no_room_at_its_foot_has_the_reasons_in_the_stamp(profile):
    figure, ax = plt.subplots()
    sb.plot.fit(profile.assign_attrs(DOUBTFUL), ax=ax)
    (stamp,), foot = marks(figure)
    assert stamp.startswith("Doubtful. =Half") and not foot


def test_virtual_picks_have_their_own_doubts_and_those_of_the_picks():
    picks = six_shots(layered_times("flat"))
    assert sb.interferometry.virtual_picks(picks).attrs["verdict"] == "good"
    ends = picks[picks.source_x.isin([picks.source_x.min(), picks.source_x.max()])]
    ends.attrs.update(DOUBTFUL)
    with pytest.warns(sb.DataWarning, match="no infill"):
        doubts = sb.interferometry.virtual_picks(ends).attrs["doubts"]
    assert REASON in doubts and "no infill" in doubts


def test_a_time_lapse_judges_each_survey(tmp_path):
    dry = exact_picks(BACKGROUNDS["gradient"])
    surveys = [noisy(dry, seed) for seed in range(3)]
    surveys[1].loc[surveys[1].index % 3 > 0, "time"] = np.nan
    files = [tmp_path / f"{number}.csv" for number in range(3)]
    for picks, file in zip(surveys, files):
        picks.to_csv(file, index=False)
    printed = run("timelapse", *files, "-o", tmp_path / "out")
    assert "Verdict: doubtful. Monitor 1: Only 3" in printed
    table = pd.read_csv(tmp_path / "out/timelapse.csv")
    assert table["verdict"].tolist() == ["good", "doubtful", "good"]
    result = sb.load(tmp_path / "out/timelapse.nc")
    panels = sb.plot.change_panels(result)
    assert not panels[1, 0].texts and marks(panels[0, 0].figure)[0] == ["Doubtful"]
    assert marks(sb.plot.change(result).figure) == ([], "")
    overruled = sb.plot.change(result.assign_attrs(UNRELIABLE))
    assert marks(overruled.figure) == (["Unreliable"], REASON)
    surveys[0].attrs.update(UNRELIABLE)
    image = sb.interferometry.TimeLapse(surveys[0]).update(surveys[2])
    assert notes(image) == {"verdict": "unreliable", "doubts": f"Baseline: {REASON}"}
    sb.save(image, tmp_path / "image.nc")
    assert sb.load(tmp_path / "image.nc").survey_verdict == "unreliable"


def test_the_editors_keep_the_verdict():
    curve = jumping_curve().assign_attrs(DOUBTFUL)
    editor = sb.edit.dispersion(curve, ax=quiet_axes())
    mouse(editor.ax, RIGHT, (20, float(curve.velocity.sel(frequency=20))))
    assert editor.result.labels == "edited" and notes(editor.result) == DOUBTFUL
    survey = sb.Survey(np.eye(3, 50), 0.001, {"source_x": 0, "receiver_x": [2, 4, 6]})
    picks = pd.DataFrame({"source_x": 0, "receiver_x": [2, 4], "time": 0.01})
    picks.attrs.update(DOUBTFUL)
    editor = sb.edit.first_breaks(picks, survey, ax=quiet_axes())
    mouse(editor.ax, LEFT, (6, 0.012))
    assert len(editor.result) == 3 and notes(editor.result) == DOUBTFUL


def doubting(monkeypatch, module, name, verdict):
    """Give the results of a step that verdict."""
    step = getattr(module, name)
    monkeypatch.setattr(
        module, name, lambda *given, **more: step(*given, **more).assign_attrs(verdict)
    )


def test_masw_writes_the_verdicts_of_the_curve_and_the_profile(monkeypatch, tmp_path):
    doubting(monkeypatch, sb.masw, "pick", DOUBTFUL)
    sb.synthetic.site()[0][:48].write(tmp_path / "a.sgy")
    printed = run("masw", tmp_path / "a.sgy", "--method", "curve", "-o", tmp_path)
    assert f"Verdict: doubtful. {REASON}" in printed and "ASCE 7-22" in printed
    assert notes(sb.masw.read_curve(tmp_path / "curve.csv")) == DOUBTFUL
    table = pd.read_csv(tmp_path / "profile.csv")
    assert list(table)[-3:] == ["vp_resolved", "verdict", "doubts"]
    assert not table["vp_resolved"].any() and table["doubts"][0].startswith("'=Half")
    verdicts = json.loads((tmp_path / "settings.json").read_text())["verdicts"]
    assert verdicts["curve.nc"] == DOUBTFUL
    assert verdicts["profile.nc"]["verdict"] == "doubtful"


def test_section_and_site_still_run_on_unreliable_curves(monkeypatch, tmp_path):
    doubting(monkeypatch, sb.masw, "pick_line", UNRELIABLE)
    survey = sb.synthetic.sabkha()[0]
    survey[survey.geometry["shot"] % 4 == 1].write(path := tmp_path / "a.sgy")
    printed = run("section", path, "--step", 24, "-o", tmp_path)
    assert f"Verdict: unreliable. {REASON}" in printed
    assert set(pd.read_csv(tmp_path / "stations.csv")["verdict"]) == {"unreliable"}
    assert "unreliable" in pd.read_csv(tmp_path / "grid.xyz", sep=" ")
    printed = run("site", path, "--no-waveform", "--cell-width", 4, "-o", tmp_path)
    assert "bedrock and zones are not given.\nVerdict: unreliable" in printed
    assert not sb.load(tmp_path / "site.nc").zone.count()
    assert set(pd.read_csv(tmp_path / "site.csv")["verdict"]) == {"unreliable"}
