import json
import warnings

import field_sites
import numpy as np
import pandas as pd
import pytest
from command_line import run

import seisbridge as sb


def test_every_reference_file(data):
    expected = json.loads((data / "formats/expected.json").read_text())["files"]
    assert len(expected) > 30
    for name, facts in expected.items():
        if facts["dt_s"] is None:
            with pytest.raises(sb.InputError, match="no sample interval"):
                sb.read(data / name)
        with warnings.catch_warnings():
            if "fontaines" in name or "danube" in name:
                warnings.simplefilter("ignore", sb.DataWarning)
            dt = None if facts["dt_s"] else 0.004
            stored = sb.read(data / name, dt=dt, descale=False)
            descaled = sb.read(data / name, dt=dt)
        assert stored.data.shape == (facts["traces"], facts["samples"]), name
        assert stored.dt == (dt or facts["dt_s"]), name
        assert stored.time[0] == facts["first_sample_time_s"], name
        assert next(iter(stored.file_headers.values()))["format"] == facts["format"]
        for row, trace in (0, facts["first_trace"]), (-1, facts["last_trace"]):
            check_samples(stored.data[row], trace, name)
            check_headers(stored.geometry.iloc[row], trace, name)
            scaled = stored.data[row] * np.float32(trace.get("descaling_factor") or 1)
            np.testing.assert_array_equal(descaled.data[row], scaled, name)


def check_samples(samples, trace, name):
    found = [
        *samples[:5],
        np.abs(samples).sum(dtype=float),
        samples[trace["peak_index"]],
    ]
    wanted = [*trace["first_samples"], trace["sum_abs"], trace["peak_value"]]
    np.testing.assert_allclose(found, wanted, rtol=1e-7, err_msg=name)
    assert np.abs(samples).argmax() == trace["peak_index"], name


def check_headers(row, trace, name):
    for owner in ("source", "receiver"):
        place = trace.get(f"{owner}_xy") or trace[f"{owner}_location"] or [np.nan]
        found = [row[f"{owner}_{axis}"] for axis in "xyz"[: len(place)]]
        np.testing.assert_allclose(found, place, rtol=1e-12, err_msg=name)
    for field in {"inline", "crossline"} & set(trace):
        assert row.get(field, 0) == trace[field], name


def test_a_folder_with_notes_and_tables_reads_in_natural_order(data):
    survey = field_sites.wghs(data)
    listed = pd.read_csv(data / "field/wghs/shots.csv")
    first = survey.geometry[survey.geometry.channel == 1]
    assert first.file.tolist() == listed.file.tolist()
    assert first.source_x.tolist() == listed.source_x_m.tolist()
    assert len(survey.shots()) == 30 and survey.headers.STACK.eq("1").all()
    assert np.array_equal(sb.read(str(data / "field/wghs/*")).data, survey.data)


@pytest.mark.parametrize(
    "site, doubt", [("fontaines", "contradicts the data"), ("danube", "same place")]
)
def test_wrong_headers_are_noticed_once(data, site, doubt):
    with pytest.warns(sb.DataWarning, match=doubt) as caught:
        sb.read(data / "field" / site)
    assert len(caught) == 1


@pytest.mark.parametrize("site", ["fontaines", "refrapy_slope"])
def test_true_geometry_agrees_with_the_published_picks(data, site):
    geometry = getattr(field_sites, site)(data).geometry
    picks = pd.read_csv(data / "field" / site / "first_breaks.csv")
    both = picks.merge(geometry, on=["file", "channel"])
    assert len(both) == len(picks)
    for name in ("source_x", "receiver_x", "receiver_z"):
        np.testing.assert_allclose(both[name], both.get(f"{name}_m", 0), atol=0.011)


def test_tables_by_file_set_spread_and_delay(data):
    last = field_sites.danube(data).geometry.query("file == 'Shot_02050.sg2'")
    assert last.receiver_x.tolist() == list(range(384, 576, 4))
    assert set(last.source_x) == {554}
    early = field_sites.fontaines(data).geometry.query("file == 'Rec_00006.seg2'")
    assert set(early.delay) == {-0.26875} and set(early.trigger_ok) == {0}
    assert len(field_sites.fe_synthetic(data, 1).shots()) == 3


def test_tables_by_shot_point_need_not_follow_record_numbers(data):
    site = data / "field/fontaines"
    tables = {"sources": site / "shots.geo", "receivers": site / "receivers.geo"}
    offset = sb.read(site, geometry=tables).offset
    np.testing.assert_array_equal(offset, field_sites.fontaines(data).offset)


def test_a_reversed_spread_is_noticed_on_real_shots(data):
    flipped = {"first_receiver_x": 46, "receiver_spacing": -2}
    with pytest.warns(sb.DataWarning, match=r"(2[5-9]|30) of 30 shots"):
        sb.read(field_sites.wghs(data), geometry=flipped)


def test_info(data):
    site = data / "field/danube"
    arguments = ["info", str(site), "--geometry", str(site / "shots.csv")]
    result = run(*arguments)
    assert "1152 in 24 shot" in result
    assert "384 to 572" in result
    assert run("info", site / "SOURCE.md", status=1).count("\n") == 1
