import field_sites
import numpy as np
import pandas as pd
import pytest

import seisbridge as sb

obspy = pytest.importorskip("obspy")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:obspy")
COMPARED = ["source_x", "source_z", "receiver_x", "receiver_y", "delay", "channel"]


@pytest.mark.parametrize(
    "name",
    [
        "field/wghs/10.dat",
        "field/fe_synthetic/model1_60m_Xm_-10m.su",
        "formats/obspy/20180307_031245000.0.seg2",
        "formats/obspy/1.sgy_first_trace",
        "formats/obspy/00001034.sgy_first_trace",
    ],
)
def test_a_stream_gives_what_its_file_does(data, name):
    ours, stream = sb.read(data / name), obspy.read(data / name)
    before = stream[0].data.copy()
    theirs = sb.read(stream)
    np.testing.assert_array_equal(theirs.data, ours.data)
    np.testing.assert_array_equal(stream[0].data, before)
    pd.testing.assert_frame_equal(theirs.geometry[COMPARED], ours.geometry[COMPARED])
    assert theirs.dt == ours.dt
    trimmed = sb.read(stream.trim(stream[0].stats.starttime + 100 * ours.dt))
    np.testing.assert_allclose(trimmed.time, ours.time[100:], atol=1e-9)


def test_added_streams_are_separate_shots(data):
    streams = [obspy.read(data / f"field/wghs/{number}.dat") for number in (6, 7)]
    assert sb.read(streams[0] + streams[1]).geometry.shot.unique().tolist() == [6, 7]
    assert len(sb.read(streams).shots()) == 2


def test_there_and_back_with_a_section_plot(data):
    survey = field_sites.wghs(data)[:48]
    stream = survey.to_obspy()
    assert len(stream.copy().merge()) == 48
    figure = stream[:24].plot(type="section", handle=True, show=False)
    assert len(figure.axes[0].lines) == 24
    pd.testing.assert_frame_equal(sb.read(stream).geometry, survey.geometry)
    late = sb.read(stream.trim(obspy.UTCDateTime(0)).decimate(2))
    assert (late.time[0], late.dt) == (0, 0.002)


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
def test_obspy_reads_what_we_write(data, tmp_path, name):
    survey = field_sites.wghs(data)[:24]
    survey.write(tmp_path / name)
    back = sb.read(obspy.read(tmp_path / name))
    np.testing.assert_array_equal(back.data, survey.data)
    pd.testing.assert_frame_equal(back.geometry[COMPARED], survey.geometry[COMPARED])


def test_a_plain_stream_with_distances():
    traces = [
        obspy.Trace(np.ones(9), {"delta": 0.01, "distance": x, "starttime": x / 100})
        for x in (1, 3)
    ]
    survey = sb.read(obspy.Stream(traces))
    assert survey.offset.tolist() == [1, 3] and survey.delay.tolist() == [0, 0.02]
    assert sb.read(traces[0]).data.shape == (1, 9)


def test_stations_and_components_come_from_the_channels():
    stream = obspy.Stream()
    for station in ("A1", "A2"):
        for channel in ("DPZ", "DPN", "DPE"):
            header = {"station": station, "channel": channel, "delta": 0.001}
            stream += obspy.Trace(np.arange(50.0), header)
    geometry = sb.read(stream).geometry
    assert geometry["station"].tolist() == ["A1"] * 3 + ["A2"] * 3
    assert geometry["component"].tolist() == ["vertical", "north", "east"] * 2
