"""Sections from waveforms: on other solvers' records, and when they speak up."""

import functools
import json
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import refraction_cases
import waveform_lines as lines
import xarray as xr
from command_line import run

import seisbridge as sb
from seisbridge._runtime import _call
from seisbridge.cli._waveforms import waveform_summary
from seisbridge.waveform import _checkpoint
from seisbridge.waveform._modelled import samples_in_band

LAYERS = [3, 5], [380, 560, 800], [180, 270, 390], 1900
RECEIVERS, SOURCES = np.arange(20) * 2.0, np.arange(-3, 43, 9.0)
PROFILE = ([0, 2.9, 3.1, 7.9, 8.1], np.array([180, 180, 270, 270, 390]))
BRIEF = dict(stages=1, iterations=4, first_breaks=False, frequencies=(10, 30))


@functools.cache
def flat(component="vertical", source="point"):
    options = dict(qs=20, frequency=22, component=component, source=source)
    exact = sb.modelling.layered(*LAYERS, SOURCES, RECEIVERS, **options)
    return lines.spoiled(exact, np.random.default_rng(0), is_2d=False)


def brief(survey, factor=1.06, **options):
    start = PROFILE[0], factor * PROFILE[1]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        return sb.waveform.invert(survey, **{"start": start, **BRIEF, **options})


def moved(survey, **columns):
    return sb.Survey(survey.data, survey.dt, survey.geometry.assign(**columns))


@pytest.fixture(scope="module")
def lens(tmp_path_factory):
    """Half a line over a lens, through `seisbridge site`."""
    model = lines.ground("lens", 7, cell=0.4, span=(14, 82), bottom=20)
    places = np.linspace(19, 77, 8), 22 + 2.0 * np.arange(27)
    folder = tmp_path_factory.mktemp("lens")
    survey = lines.records(model, 7, *places, duration=0.55)
    survey.write(folder / "line.sgy")
    printed = run("site", folder / "line.sgy", "-o", folder)
    return model, survey, sb.load(folder / "waveform.nc"), folder, printed


def test_a_lens_is_drawn_with_no_options(lens):
    model, _, section, *_ = lens
    scores = lines.scores(section, model.sel(x=slice(22, 74)))
    assert scores["vs"] < 0.07 and scores["filled"] == 1 and scores["resolved"] > 0.8
    assert scores["held"] > 0.8 and scores["width"] < 0.3 and abs(scores["qs"]) < 0.3
    assert section.explained > max(0.85, section.explained_start + 0.05)
    assert section.halves_difference < 0.05
    assert (section.verdict, section.method) == ("good", "waveform")
    assert not section.resolved.sel(x=slice(None, 20)).any()


def test_the_site_has_vp_vs_zones_and_q_on_one_grid(lens):
    model, _, section, folder, printed = lens
    site = sb.load(folder / "site.nc")
    at = dict(x=28, z=-3, method="nearest")
    assert site.vp_vs.sel(**at) == pytest.approx((model.vp / model.vs).sel(**at), 0.12)
    assert site.inverse_q.median() == pytest.approx(1 / model.qs.mean(), rel=0.3)
    assert site.zone.count() and site.vs.count() == section.resolved.sum()
    assert "Mean 1/Q" in printed and "left-out shots explained" in printed
    assert len(pd.read_csv(folder / "site.csv")) == site.vs.count()
    assert (folder / "waveform.png").stat().st_size > 30_000


def test_modelled_traces_lie_on_the_observed(lens):
    _, survey, section, *_ = lens
    modelled, observed = (
        np.array([path.vertices[:, 0] - path.vertices[:, 0].mean() for path in each])
        for each in (
            c.get_paths() for c in sb.plot.waveforms(section, survey).collections
        )
    )
    assert np.corrcoef(modelled.ravel(), observed.ravel())[0, 1] > 0.9
    drawn = sb.plot.tomogram(section, "qs").collections[0].get_array()
    assert drawn.count() == section.qs_resolved.sum()


def test_a_section_goes_to_grid_site_and_export(lens, tmp_path):
    section = lens[2]
    grid = sb.grid(section).sel(x=30, method="nearest")
    column = section.sel(x=30)
    assert grid.vs.interp(depth=5) == pytest.approx(column.vs.interp(z=-5), rel=0.05)
    assert grid.vs.where(grid.depth > column.depth_of_investigation + 1).count() == 0
    vs30 = sb.site.vs30(section).sel(x=30)
    assert vs30.extrapolated and vs30 == pytest.approx(grid.vs30, rel=0.03)
    limit = float(column.vs.interp(z=-8))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        assert 5 < sb.site.bedrock_depth(section, velocity=limit).sel(x=30) < 9
        assert sb.site.bedrock_depth(section, velocity=section.vs.max()).count() == 0
    sb.export(section, tmp_path / "a.xyz")
    table = pd.read_csv(tmp_path / "a.xyz", sep=" ")
    assert table.resolved.sum() == section.resolved.sum()
    assert len(table) == section.vs.count()


def test_a_summary_claims_no_agreement_where_nothing_is_resolved(lens):
    section = lens[2]
    assert f"differ by {section.halves_difference:.0%} in" in waveform_summary(section)
    blank = section.assign(
        halves_difference=np.nan,
        depth_of_investigation=0 * section.depth_of_investigation,
    )
    summary = waveform_summary(blank)
    assert "too little Vs is resolved" in summary and "differ by" not in summary


def test_plotted_traces_are_cut_to_the_fitted_band(lens):
    _, survey, section, *_ = lens
    low, high = json.loads(section.settings)["frequencies"]
    time = survey.dt * np.arange(survey.data.shape[1])
    pitch = np.array([[np.sqrt(low * high)], [2 * high]])
    tones = np.sin(2 * np.pi * pitch * time) * np.hanning(len(time))
    passed = samples_in_band(section, survey[:2].with_data(5 + tones))
    assert passed == pytest.approx(tones * [[1], [0]], abs=0.01)


def test_the_section_command_checks_and_parts_its_records_once(tmp_path, monkeypatch):
    entries, encode = [], _call._encode

    def noting(entry, arguments):
        entries.append(entry)
        return encode(entry, arguments)

    monkeypatch.setattr(_call, "_encode", noting)
    brief_fit = functools.partial(sb.waveform.invert, start=PROFILE, **BRIEF)
    monkeypatch.setattr(sb.waveform, "invert", brief_fit)
    flat()[: 4 * len(RECEIVERS)].write(path := tmp_path / "a.sgy")
    options = ["--frequencies", 10, 24, "--no-tomogram", "--step", 8, "-o", tmp_path]
    run("section", path, "--waveform", *options)
    assert entries.count("Quality.Check") == entries.count("Masw.SplitLines") == 1


def test_a_section_goes_to_pygimli(lens):
    pytest.importorskip("pygimli")
    section = lens[2]
    mesh = sb.gimli.to_mesh(section)
    assert np.sum(mesh["resolved"]) == section.resolved.sum()
    assert sb.gimli.sample(section, mesh) == pytest.approx(np.array(mesh["vs"]))


@pytest.mark.parametrize("component", ["transverse", "radial"])
def test_other_components_mend_a_wrong_start_and_invent_nothing(component):
    section = brief(flat(component), component=component, stages=3, iterations=10)
    middle = section.vs.sel(x=slice(6, 32))
    average = 1 / (1 / middle.sel(z=slice(-8, 0))).mean("z")
    assert average.values == pytest.approx(8 / (3 / 180 + 5 / 270), rel=0.03)
    assert np.log(middle.sel(z=slice(-8, 0))).std("x").max() < 0.03
    assert section.explained > 0.85
    assert section.vp_resolved.any() == (component == "radial")


@pytest.mark.parametrize("source", ["point", "line"])
def test_the_spreading_tells_the_source(source):
    section = brief(flat(source=source), 1.0)
    assert json.loads(section.settings)["source"] == source


def test_a_streamer_on_a_slope_in_map_coordinates():
    places = SOURCES[0], RECEIVERS
    one = sb.modelling.layered(*LAYERS, *places, qs=20, frequency=22)
    shift = np.repeat(6.0 * np.arange(6), len(one))
    along = {"source": SOURCES[0] + shift, "receiver": np.tile(RECEIVERS, 6) + shift}
    geometry = {"delay": one.delay[0]}
    for end, s in along.items():
        geometry |= {f"{end}_x": 4e5 + 0.6 * s, f"{end}_y": 5e6 + 0.8 * s}
        geometry[f"{end}_z"] = 100 + 0.05 * s
    survey = sb.Survey(np.tile(one.data, (6, 1)), one.dt, geometry)
    section = brief(survey, iterations=8)
    column = section.sel(x=33, method="nearest")
    assert column.easting == pytest.approx(4e5 + 18, abs=0.5)
    assert column.surface == pytest.approx(101.5, abs=0.05)
    assert column.vs.interp(z=100) == pytest.approx(180, rel=0.05)
    assert column.vs.where(column.z > column.surface).count() == 0
    last = survey[-len(one) :]
    modelled = sb.waveform.modelled_records(section, last)
    assert np.corrcoef(modelled.data[5:].ravel(), last.data[5:].ravel())[0, 1] > 0.8


def test_threads_and_a_resumed_run_give_the_same_section(tmp_path, monkeypatch):
    whole = brief(flat(), stages=2, threads=1)
    saved, save = [], _checkpoint.Checkpoint.save

    def interrupted(self, state):
        save(self, state)
        saved.append(len(state["shares"]))
        if len(saved) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(_checkpoint.Checkpoint, "save", interrupted)
    with pytest.raises(KeyboardInterrupt):
        brief(flat(), stages=2, checkpoint=tmp_path)
    resumed = brief(flat(), stages=2, checkpoint=tmp_path, threads=3)
    assert saved == [1, 2]
    xr.testing.assert_identical(pickle.loads(pickle.dumps(resumed)), whole)
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:100])
    monkeypatch.undo()
    with pytest.warns(sb.DataWarning, match="damaged"):
        start = PROFILE[0], 1.06 * PROFILE[1]
        sb.waveform.invert(
            flat(), start=start, checkpoint=tmp_path, **BRIEF | {"stages": 2}
        )


def test_lines_go_to_an_executor_and_a_bad_one_costs_only_itself():
    survey = flat()
    parts = [survey, survey, survey[: len(RECEIVERS)]]
    geometry = pd.concat(
        part.geometry.assign(line=name, source_y=9.0 * i, receiver_y=9.0 * i)
        for i, (name, part) in enumerate(zip("abc", parts))
    )
    data = np.concatenate([part.data for part in parts])
    three = sb.Survey(data, survey.dt, geometry.reset_index(drop=True))
    with ThreadPoolExecutor(2) as pool, pytest.warns(
        sb.DataWarning, match="Line c has"
    ):
        sections = sb.waveform.invert(three, start=PROFILE, executor=pool, **BRIEF)
    assert list(sections) == ["a", "b"]
    assert sections["b"].vs.values == pytest.approx(
        brief(survey, 1).vs.values, nan_ok=True
    )
    volume = sb.grid(sections)
    assert volume.vs.interp(x=20, y=4, depth=1.5) == pytest.approx(180, rel=0.05)


def test_the_section_command_fits_waveforms_and_can_go_on(tmp_path):
    flat()[: 4 * len(RECEIVERS)].write(path := tmp_path / "a.sgy")
    options = ["--frequencies", 10, 24, "--no-tomogram", "--step", 4, "-o", tmp_path]
    printed = run(
        "section", path, "--waveform", "--checkpoint", tmp_path / "c", *options
    )
    section, grid = (sb.load(tmp_path / f"waveform{end}.nc") for end in ("", "_grid"))
    assert f"{section.explained:.0%} of the left-out shots" in printed
    xr.testing.assert_allclose(grid.vs, sb.grid(section).vs)
    assert grid.vs.count() and section.explained > 0.85

    # So few frequencies draw the steps as a ramp, and the band has to allow for that.
    top = grid.sel(depth=slice(0.1, 7.9))
    true = xr.where(top.depth < 3, 180, 270)
    held = ((top.vs_low <= true) & (true <= top.vs_high)).where(top.vs.notnull())
    assert held.mean() > 0.8 and (top.vs_high / top.vs_low).median() < 1.6
    assert len(list(tmp_path.glob("c/*.npz"))) == 1


def test_a_fit_that_predicts_no_better_returns_its_start():
    """The even shots come from slower ground than the odd, so each half misleads."""
    slower = [*LAYERS[:2], 0.9 * np.array(LAYERS[2]), LAYERS[3]]
    options = dict(qs=20, frequency=22, duration=0.5, dt=0.002)
    odd, even = (
        sb.modelling.layered(*each, SOURCES, RECEIVERS, **options)
        for each in (LAYERS, slower)
    )
    is_odd = np.repeat(np.arange(len(SOURCES)) % 2, len(RECEIVERS))[:, None]
    survey = odd.with_data(np.where(is_odd, odd.data, even.data))
    start = PROFILE[0], 0.95 * PROFILE[1]
    with pytest.warns(sb.DataWarning, match="no better than its start"):
        section = sb.waveform.invert(survey, start=start, **BRIEF | {"iterations": 8})
    assert section.method == "start" and section.verdict != "good"
    assert section.explained == section.explained_start
    assert section.vs.values == pytest.approx(section.vs_start.values, nan_ok=True)


def test_a_start_that_skips_cycles_is_not_called_good():
    assert brief(flat(), 2.2).verdict != "good"


@pytest.mark.parametrize("rise", [1e-6, 40])
def test_first_arrivals_alone_are_not_taken_for_surface_waves(rise):
    pairs = refraction_cases.pairs(SOURCES, RECEIVERS)
    time = refraction_cases.gradient_times(refraction_cases.offsets(pairs), 400, rise)
    survey = refraction_cases.records(pairs, time, noise=0.02, slow_waves=False)
    with pytest.warns(sb.DataWarning, match="no surface waves"):
        section = sb.waveform.invert(survey, stages=1, iterations=3)
    assert section.verdict == "unreliable"


def test_records_whose_surface_waves_were_muted_are_unreliable():
    survey = flat()
    time = survey.delay[:, None] + survey.dt * np.arange(survey.data.shape[1])
    muted = survey.with_data(survey.data * (time < survey.offset[:, None] / 400 + 0.03))
    with pytest.warns(sb.DataWarning, match="no surface waves"):
        section = sb.waveform.invert(muted, stages=1, iterations=3)
    assert section.verdict == "unreliable"


def test_records_that_give_no_section_are_refused():
    survey = flat()
    x = survey.geometry[["source_x", "receiver_x"]]
    bent = abs(x - 19).set_axis(["source_y", "receiver_y"], axis=1)
    noise = np.random.default_rng(0).standard_normal(survey.data.shape)
    for records, message in (
        (survey[: len(RECEIVERS)], "two or more places"),
        (moved(survey, **bent), "too crooked"),
        (survey.with_data(noise), "only noise"),
    ):
        with pytest.raises(sb.InputError, match=message):
            brief(records)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"start": ([0, 5], [0.2, 0.4])}, "m/s"),
        ({"smoothing": (1, -1)}, "smoothing"),
        ({"depth": 1e6}, "depth"),
        ({"fineness": 100}, "fineness"),
        ({"stages": 0}, "stages"),
        ({"frequencies": (30, 10)}, "frequencies"),
        (
            {"first_breaks": dict(source_x=[0.3], receiver_x=[7.1], time=[0.02])},
            "no pick",
        ),
        (
            {
                "start": xr.DataArray(
                    np.full((2, 2), 200.0), {"z": [-2, -1], "x": [500, 600]}
                )
            },
            "same x",
        ),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(sb.InputError, match=message):
        brief(flat(), **options)
