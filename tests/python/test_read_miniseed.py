"""Noise and shots in miniSEED, SAC and streams, through the real ObsPy."""

import numpy as np
import pandas as pd
import pytest
from command_line import run

import seisbridge as sb

obspy = pytest.importorskip("obspy")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:obspy")
START = obspy.UTCDateTime(2024, 5, 1, 12)
SPREAD = {"source_x": -5, "receiver_spacing": 2}


def motion(time, axis="Z"):
    """Whole cycles in 10 s, so that its mean is zero."""
    phase = "ZNE".index(axis)
    return sum(np.sin(2 * np.pi * f * time + f + phase) for f in (1.3, 7.1, 31.7))


def trace(station="A", start=0, seconds=60, rate=100, channel="HHZ", **more):
    time = start + np.arange(round(seconds * rate)) / rate
    header = {"network": "UT", "station": station, "channel": channel, **more}
    header.update(sampling_rate=rate, starttime=START + start)
    axis = channel[-1] if channel[-1] in "NE" else "Z"
    return obspy.Trace(motion(time, axis), header)


def read(*traces, **options):
    return sb.read(obspy.Stream(list(traces)), **options)


def times(shot):
    start = obspy.UTCDateTime(shot.geometry["start_time"][0]) - START
    return start + shot.time


def stations(survey):
    return ["".join(shot.geometry["station"].unique()) for shot in survey.shots()]


def turned(station, azimuth):
    """Z, 1 and 2."""
    z, one, two = (trace(station, channel="HH" + axis) for axis in "ZNE")
    pair = (one.data + 1j * two.data) * np.exp(-1j * np.radians(azimuth))
    one.data, two.data = pair.real.copy(), pair.imag.copy()
    one.stats.channel, two.stats.channel = "HH1", "HH2"
    return [z, one, two]


def assert_is_the_motion(survey, atol=1e-5):
    for samples, name in zip(survey.data, survey.geometry["component"]):
        axis = {"vertical": "Z", "north": "N", "east": "E"}[name]
        error = (samples - motion(times(survey), axis))[40:-40]
        assert abs(error - error.mean()).max() < atol


def test_the_arrays_of_wghs(data):
    folder, names = data / "field/wghs_passive", ("c50", "bigx")
    tables = [folder / f"nz_wghs_{name}.txt" for name in names]
    survey = sb.read([folder / name for name in names], geometry=tables)
    small, large = survey.shots()
    assert repr(small) == (
        "<Survey: noise at 9 stations, 3 components, 35 min at 100 Hz, "
        "aperture 49.87 m>"
    )
    assert large.geometry.query("station == 'STN15'")["receiver_x"].min() == 46.03824919
    assert survey.geometry["line"].unique().tolist() == [1, 2]
    assert small.geometry["start_time"][0] == "2017-06-09T22:25:00.000000Z"
    theirs = obspy.read(folder / "c50/UT.STN17.WGHS_C50.miniseed").select(channel="*Z")
    ours = small[small.geometry.eval("station == 'STN17' and component == 'vertical'")]
    expected = theirs[0].data - theirs[0].data.mean()
    np.testing.assert_allclose(ours.data[0, :210000], expected, atol=0.01)
    assert not ours.data[0, 210000:].any()


def test_one_station_needs_no_geometry(data):
    survey = sb.read(data / "field/wellington_hv")
    assert repr(survey).endswith(
        "3 components, 90 min in 2 records at 100 Hz, no positions>"
    )
    assert (
        survey.geometry[["source_x", "receiver_x", "receiver_y"]].isna().all(axis=None)
    )


def test_starts_and_rates_come_onto_one_grid():
    traces = [
        trace("A"),
        trace("B", 2),
        trace("C", 1.0037),
        trace("D", 0.0011, rate=250),
    ]
    with pytest.warns(sb.DataWarning, match="Station D was resampled to the 100 Hz"):
        survey = read(*traces)
    assert survey.data.shape == (4, 5800) and times(survey)[0] == 2
    assert_is_the_motion(survey, 2e-3)


def test_files_of_one_station_join_without_a_seam(tmp_path, monkeypatch):
    monkeypatch.setattr("seisbridge.formats._timed.segments._BYTES_AT_ONCE", 2**14)
    for name, late in ("A", 0), ("B", 0.004):
        for start, seconds in (0, 20), (20, 25), (40, 20):
            path = tmp_path / f"{name}[{-start}].bin"
            trace(name, start + late, seconds).write(str(path), "MSEED")
    survey = sb.read(tmp_path)
    assert survey.data.shape == (2, 5999)
    assert_is_the_motion(survey, 2e-3)


@pytest.mark.parametrize("fill", ["apart", None, 0, "latest"])
def test_gaps_are_zeros_and_large_counts_stay_exact(fill):
    stream = obspy.Stream([trace("A", 0, 20), trace("A", 30, 30), trace("B")])
    for each in stream:
        each.data = (2**30 + np.round(10 * each.data)).astype("i4")
        each.stats.calib = 0.1
    with pytest.warns(sb.DataWarning, match="Station A has gaps, of up to 10 s"):
        survey = sb.read(stream if fill == "apart" else stream.merge(fill_value=fill))
    broken, whole = survey.data[np.argsort(survey.geometry["station"])]
    np.testing.assert_allclose(whole, np.round(motion(survey.time), 1), atol=0.01)
    whole[2000 - (fill == "latest") : 3000] = 0
    np.testing.assert_allclose(broken, whole, atol=0.01)
    assert not broken[2000:3000].any()


def test_a_long_break_is_a_gap_only_while_the_others_record():
    broken = [trace("A", 0, 100), trace("A", 200, 100)]
    assert stations(read(*broken)) == ["A", "A"]
    with pytest.warns(sb.DataWarning, match="A has gaps"):
        assert stations(read(*broken, trace("B", 0, 300))) == ["AB"]


def test_stations_that_share_little_time():
    array = [trace(name) for name in "ABC"]
    for start in (58, 4000):
        with pytest.warns(sb.DataWarning, match="Station D shares no time"):
            survey = read(*array, trace("D", start))
        assert stations(survey) == ["ABC", "D"] and survey.data.shape[1] == 6000
    with pytest.warns(sb.DataWarning, match="D stopped early, which leaves 40 s"):
        assert stations(read(*array, trace("D", 0, 40))) == ["ABCD"]
    one_by_one = [trace(name, 50 * at, 60 - at) for at, name in enumerate("ABCD")]
    survey = read(*one_by_one)
    assert stations(survey) == list("ABCD") and not survey.data[3, 5700:].any()


def test_an_array_that_was_moved():
    first, second = ([trace(name, at) for name in "AB"] for at in (0, 900))
    tables = [{"UT_A": (0, 0), "UT.B": (x, 0)} for x in (10, 50)]
    survey = sb.read([obspy.Stream(first), obspy.Stream(second)], geometry=tables)
    assert survey.geometry["receiver_x"].tolist() == [0, 10, 0, 50]
    degrees = {"station": ["A", "B"], "lat": 0, "lon": [0, 1e-3]}
    survey = sb.read(
        list(map(obspy.Stream, (first, second))), geometry=[tables[0], degrees]
    )
    assert survey.geometry["receiver_x"].round(1).tolist() == [0, 10, -55.7, 55.7]
    with pytest.warns(sb.DataWarning, match="A, B start again after 14 min"):
        read(*first, *second, geometry=tables[0])
    with pytest.raises(sb.InputError, match="one folder, pattern or stream for each"):
        read(*first, *second, geometry=tables)
    with pytest.raises(sb.InputError, match="no row for station C"):
        read(*first, trace("C"), geometry=tables[0])


def test_one_instrument_carried_from_site_to_site(tmp_path):
    for site in (1, 2):
        trace("A", 70 * site).write(tmp_path / f"site{site}.mseed", "MSEED")
    table = pd.DataFrame(
        {"file": ["site2", "site1"], "name": ["Q", "P"], "x": [9, 5], "y": 0}
    )
    survey = sb.read(tmp_path, geometry=table)
    assert stations(survey) == ["P", "Q"]
    assert survey.geometry["receiver_x"].tolist() == [5, 9]


def test_names_that_are_not_enough():
    twins = [trace("A"), trace("A", network="XX")]
    assert read(*twins).geometry["station"].tolist() == ["UT.A", "XX.A"]
    with pytest.raises(sb.InputError, match="A could be UT.A or XX.A"):
        read(*twins, geometry={"A": (0, 0)})
    assert len(read(trace(), trace())) == 1
    other = trace()
    other.data *= 2
    with pytest.warns(sb.DataWarning, match="bear the name A"):
        assert read(trace(), other).geometry["station"].tolist() == ["A.1", "A.2"]
    other.stats.starttime += 50
    with pytest.warns(sb.DataWarning, match="A overlap with different samples"):
        assert read(trace(), other).data.shape == (1, 11000)
    nameless = [obspy.Trace(trace().data, {"delta": 0.01}) for _ in range(3)]
    survey = read(*nameless, geometry={"receiver_spacing": 2})
    assert survey.geometry[["receiver_x", "receiver_y"]].sum().tolist() == [6, 0]


@pytest.mark.parametrize("channel", ["LHZ", "VM1"])
def test_slow_channels_do_not_set_the_rate(channel):
    with pytest.warns(sb.DataWarning, match=f"Left out.*A.{channel}"):
        assert read(trace(), trace(rate=1, channel=channel)).data.shape == (1, 6000)


def test_a_dead_component_is_named():
    dead = trace("B", channel="HHN")
    dead.data[:] = 1234
    with pytest.warns(sb.DataWarning, match="Dead.*B north"):
        assert not read(trace("B"), dead).data[1].any()


def inventory(corners):
    """Of sensors turned by 40°, upside down, with gains of 100, 200 and 300."""
    from obspy.core.inventory import Channel, Inventory, Network, Response, Station

    found = []
    for at, (name, corner) in enumerate(zip("ABC", corners)):
        place = (10 + at * 1e-3, 20, 5)
        poles = [2 * np.pi * corner * (-0.7 + side * 0.7j) for side in (1, -1)]
        channels = []
        for gain, code, azimuth, dip in (
            (1, "Z", 0, 90),
            (2, "1", 40, 0),
            (3, "2", 130, 0),
        ):
            response = Response.from_paz([0j, 0j], poles, 1, output_units="COUNTS")
            response.instrument_sensitivity.value = 100 * gain
            more = {"azimuth": azimuth, "dip": dip, "response": response}
            channels.append(Channel("HH" + code, "", *place, 0, **more))
        found.append(Station(name, *place, channels, start_date=START - 10))
        found.append(Station(name, 0, 0, 0, end_date=START - 10))
    return Inventory([Network("UT", found)])


def test_an_inventory_places_turns_and_scales(tmp_path):
    stream = obspy.Stream([each for name in "ABC" for each in turned(name, 40)])
    for each, gain in zip(stream, [-100, 200, 300] * 3):
        each.data *= gain
    survey = sb.read(stream, geometry=inventory([1, 1, 1]))
    assert_is_the_motion(survey)
    assert np.ptp(survey.geometry["receiver_y"]) == pytest.approx(221.216, rel=1e-4)
    table = {name: (at, 0) for at, name in enumerate("ABC")}
    with pytest.warns(sb.DataWarning, match="response of C.HHZ, C.HH1, C.HH2 differs"):
        survey = sb.read(stream, geometry=[table, inventory([1, 1, 4.5])])
    assert survey.geometry["receiver_x"].max() == 2
    stream.write(tmp_path / "all.mseed", "MSEED")
    inventory([1, 1, 1]).write(str(tmp_path / "all.xml"), "STATIONXML")
    assert "221.2" in run("info", tmp_path, "--geometry", tmp_path / "all.xml")


def test_three_tilted_axes():
    vertical, north, east = (trace(channel="HH" + axis) for axis in "ZNE")
    traces = [trace(channel=f"HH{number}") for number in (1, 2, 3)]
    for each, angle in zip(traces, np.radians([0, 120, 240])):
        level = north.data * np.cos(angle) + east.data * np.sin(angle)
        each.data = 0.8 * level + 0.6 * vertical.data
    table = {"station": "A", "component": [1, 2, 3], "azimuth": [0, 120, 240]}
    table["dip"] = -np.degrees(np.arcsin(0.6))
    assert_is_the_motion(read(*traces, geometry=table))


def test_azimuths_from_a_table_or_from_nowhere():
    table = {"station": ["A"], "azimuth": [-75]}
    traces = turned("A", -75)
    traces[2].stats.sac = {"cmpaz": 90}  # which the table overrides
    assert_is_the_motion(read(*traces, geometry=table))
    with pytest.warns(sb.DataWarning, match="1, 2 of station A were not turned"):
        survey = read(*turned("A", -75))
    assert survey.geometry["component"].tolist() == ["vertical", "1", "2"]


def test_sac_headers(tmp_path):
    def write(longitude):
        for at, name in enumerate("AB"):
            for each, azimuth, tilt in zip(
                turned(name, 200), (0, 200, 290), (0, 90, 90)
            ):
                place = {"stla": 0.0, "stlo": longitude + at * 1e-4}
                each.stats.sac = {"cmpaz": azimuth, "cmpinc": tilt, **place}
                each.write(str(tmp_path / each.id), "SAC")

    write(0.5)
    survey = sb.read(tmp_path)
    assert survey.dt == 0.01
    assert_is_the_motion(survey)
    assert np.ptp(survey.geometry["receiver_x"]) == pytest.approx(11.13, abs=0.01)
    with pytest.raises(sb.InputError, match="no row for station B"):
        sb.read(tmp_path, geometry={"A": (0, 0)})
    again = sb.read(survey, geometry={"UT_A": (0, 0), "UT_B": (3, 4)})
    assert stations(again) == ["AB"] and repr(again).endswith("aperture 5 m>")
    write(170)
    with pytest.warns(sb.DataWarning, match="round positions by up to 0.85 m"):
        sb.read(tmp_path)


def test_a_cut_file_is_named(tmp_path):
    for name in "MSEED", "SAC":
        trace().write(str(tmp_path / name), name)
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-1000])
    with pytest.warns(sb.DataWarning, match="MSEED is cut short"):
        sb.read(tmp_path / "MSEED")
    with pytest.raises(sb.InputError, match="SAC that ObsPy cannot read"):
        sb.read(tmp_path / "SAC")


def blow(start, names="ABC", channels="ENZ"):
    return [trace(n, start, 1, channel="DP" + c) for n in names for c in channels]


def test_blows_in_a_file_a_station(tmp_path):
    for name in "ABC":
        stream = obspy.Stream(blow(0, name) + blow(30, name))
        stream[0].data = stream[0].data[:-1]
        stream.write(tmp_path / f"{name}.mseed", "MSEED")
    survey = sb.read(tmp_path, geometry={**SPREAD, "source_x": [-5, 9]})
    first, second = survey.shots()
    assert first.offset.tolist() == np.repeat([5, 7, 9], 3).tolist()
    assert second.offset.tolist() == np.repeat([9, 7, 5], 3).tolist()
    assert times(second)[0] == 30 and not survey.delay.any()
    assert_is_the_motion(second)
    table = pd.DataFrame(
        {"station": list("CAB"), "receiver_x": [9, 1, 2], "source_x": 0}
    )
    for geometry in (table, [table[["station", "receiver_x"]], {"source_x": 0}]):
        survey = sb.read(tmp_path, geometry=geometry)
        assert survey.shots()[1].offset.tolist() == np.repeat([1, 2, 9], 3).tolist()


def test_blows_that_overlap_or_lack_a_station():
    assert stations(read(*blow(0), *blow(0.5))) == ["ABC", "ABC"]
    assert stations(read(*blow(0), *blow(1))) == ["ABC", "ABC"]
    with pytest.warns(sb.DataWarning, match="Shot 2 lacks station B"):
        read(*blow(0), *blow(5, "AC"), geometry=SPREAD)
    with pytest.warns(sb.DataWarning, match="C began at 2024-05-01T12:00:01.5"):
        assert stations(read(*blow(0, "AB"), *blow(1.5, "C"))) == ["ABC"]
    walkaway = [
        each for at, name in enumerate("ABC") for each in blow(9 * at, name, "Z")
    ]
    assert read(*walkaway, geometry=SPREAD).offset.tolist() == [5, 7, 9]


def test_a_shot_with_starts_between_samples_keeps_its_phase():
    survey = read(*blow(0, "AB"), *blow(0.004, "C"), geometry=SPREAD, delay=0)
    assert_is_the_motion(survey, 2e-3)


def test_streams_with_headers_of_shots(tmp_path):
    survey = read(*blow(0, channels="Z"), geometry=SPREAD, delay=-0.1)
    stream = survey.to_obspy()
    for each in stream:
        each.stats.starttime += START.timestamp
    with pytest.warns(sb.DataWarning, match="given dates"):
        np.testing.assert_allclose(sb.read(stream).delay, -0.1)
    survey.write(tmp_path / "a.sgy")
    stream = obspy.read(tmp_path / "a.sgy")
    stream.interpolate(100, starttime=stream[0].stats.starttime + 0.05)
    stream[1].data = stream[1].data[:-1]
    moved = sb.read(stream)
    assert len(moved.shots()) == 1 and moved.time[0] == pytest.approx(-0.05)
