"""The editors, driven by synthetic mouse and key events."""

import gc
import pickle

import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backend_bases import KeyEvent, MouseEvent
from matplotlib.figure import Figure

import seisbridge as sb

LEFT, RIGHT = 1, 3
FREQUENCY = np.arange(10.0, 51, 2)


def mouse(ax, button, *points, key=None):
    """Press at the first point, move through the others and release."""
    canvas = ax.figure.canvas
    pixels = ax.transData.transform(points)
    names = ["button_press_event", *["motion_notify_event"] * (len(pixels) - 1)]
    for name, (x, y) in [*zip(names, pixels), ("button_release_event", pixels[-1])]:
        canvas.callbacks.process(name, MouseEvent(name, canvas, x, y, button, key))


def keys(ax, *pressed):
    canvas = ax.figure.canvas
    for key in pressed:
        event = KeyEvent("key_press_event", canvas, key)
        canvas.callbacks.process(event.name, event)


def quiet_axes():
    """Axes that are never rendered, which keeps the tests quick."""
    return Figure(figsize=(9, 6)).add_subplot()


def ridge(frequency, mode=0):
    return (1 + 0.6 * mode) * (150 + 1500 / frequency)


@pytest.fixture
def image():
    frequency, velocity = np.arange(6.0, 61, 2), np.arange(100.0, 700, 4)
    power = sum(
        np.exp(-(((velocity - ridge(frequency, mode)[:, None]) / 15) ** 2))
        for mode in (0, 1)
    )
    return xr.DataArray(power, {"frequency": frequency, "velocity": velocity})


def jumping_curve():
    """It follows the first higher mode from 40 Hz."""
    velocity = ridge(FREQUENCY, FREQUENCY >= 40)
    table = {
        "frequency": FREQUENCY,
        "velocity": velocity,
        "uncertainty": 0.05 * velocity,
    }
    curve = sb.masw.read_curve(table).assign_attrs(labels="automatic")
    return curve.assign(reason=("frequency", np.full(len(FREQUENCY), "", object)))


@pytest.fixture
def editor(image):
    return sb.edit.dispersion(jumping_curve(), image, ax=quiet_axes())


def test_a_right_click_deletes_only_the_pick_under_it(editor):
    mouse(editor.ax, RIGHT, (20, 600))
    xr.testing.assert_identical(editor.result, jumping_curve())
    mouse(editor.ax, RIGHT, (20.2, ridge(20) + 3))
    result = editor.result
    assert list(FREQUENCY[result.velocity.isnull()]) == [20]
    assert np.isnan(result.uncertainty.sel(frequency=20))
    assert result.reason.sel(frequency=20) == "removed by hand"
    assert result.attrs["labels"] == "edited"


def test_a_click_finds_the_ridge_unless_shift_is_held(editor):
    mouse(editor.ax, LEFT, (44.5, ridge(44) + 9))
    mouse(editor.ax, LEFT, (46, ridge(46) + 9), key="shift")
    mouse(editor.ax, LEFT, (48, 500))
    added = editor.result.sel(frequency=[44, 46, 48])
    assert added.velocity[0] == pytest.approx(ridge(44), abs=0.1)
    np.testing.assert_allclose(added.velocity[1:], [ridge(46) + 9, 500], atol=1.5)
    np.testing.assert_allclose(added.uncertainty, 0.05 * added.velocity)


def test_a_mode_jump_is_relabelled_and_redrawn_beyond_the_curve(editor, tmp_path):
    mouse(editor.ax, RIGHT, (39, 400), (55, 250))
    keys(editor.ax, "1")
    mouse(editor.ax, LEFT, (39, ridge(39)), (47, ridge(47) - 5), (57, ridge(57)))
    result = editor.result
    np.testing.assert_array_equal(result.frequency, np.arange(10, 57, 2))
    np.testing.assert_allclose(result.velocity, ridge(result.frequency), atol=0.1)
    higher = result.higher_velocity.sel(mode=1).dropna("frequency")
    np.testing.assert_array_equal(higher, ridge(np.arange(40, 51, 2), 1))
    assert (result.reason == "").all() and result.frequency.units == "Hz"
    sb.save(result, tmp_path / "curve.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "curve.nc"), result)
    xr.testing.assert_identical(pickle.loads(pickle.dumps(result)), result)
    keys(editor.ax, "u", "ctrl+z")
    xr.testing.assert_identical(editor.result, jumping_curve())
    keys(editor.ax, "y", "y", "y")
    xr.testing.assert_identical(editor.result, result)


def test_the_inversion_trusts_edited_mode_numbers():
    model = ([6], [360, 900], [180, 450], 1900)
    modes = [sb.dispersion.phase_velocity(FREQUENCY, *model, mode=m) for m in (0, 1)]
    velocity = np.where(FREQUENCY < 40, *modes)
    curve = sb.masw.read_curve({"frequency": FREQUENCY, "velocity": velocity})
    editor = sb.edit.dispersion(curve.assign_attrs(labels="automatic"), ax=quiet_axes())
    mouse(editor.ax, RIGHT, (39, 400), (51, 100))
    keys(editor.ax, "1")
    profile = sb.masw.invert(editor.result, members=16)
    assert list(profile.other_mode) == [1] * 6
    np.testing.assert_allclose(profile.other_predicted, modes[1][-6:], rtol=0.04)


def test_zooming_adds_nothing_and_an_unnamed_editor_stays_alive():
    ax = sb.edit.dispersion(jumping_curve(), ax=quiet_axes()).ax
    gc.collect()

    def shown():
        return sum(len(line.get_xdata()) for line in ax.lines)

    ax.figure.canvas.widgetlock(ax)
    mouse(ax, RIGHT, (20, ridge(20)))
    assert shown() == len(FREQUENCY)
    ax.figure.canvas.widgetlock.release(ax)
    mouse(ax, RIGHT, (20, ridge(20)))
    assert shown() == len(FREQUENCY) - 1


points = st.tuples(st.floats(-5, 65), st.floats(-50, 500))
gestures = st.tuples(
    st.sampled_from([LEFT, RIGHT]), st.lists(points, min_size=1, max_size=3)
)


@settings(max_examples=15)
@given(st.lists(gestures | st.sampled_from([*"012duynb", "escape", None]), max_size=10))
def test_any_session_gives_a_sound_curve_and_undoes_to_the_input(actions):
    curve = jumping_curve()
    editor = sb.edit.dispersion(curve, ax=quiet_axes())
    for action in actions:
        if isinstance(action, tuple):
            mouse(editor.ax, action[0], *action[1])
        else:
            keys(editor.ax, action)
    result = editor.result
    assert not (result.velocity <= 0).any()
    assert (result.velocity.isnull() == (result.reason != "")).all()
    for _ in actions:
        editor.undo()
    xr.testing.assert_identical(editor.result, jumping_curve())
    xr.testing.assert_identical(curve, jumping_curve())


def test_stations_of_a_line_are_edited_in_turn():
    survey, _ = sb.synthetic.landstreamer(shots=2)
    line = sb.masw.pick_line(survey, step=12)
    editor = sb.edit.dispersion(line, survey, station=1, ax=quiet_axes())
    picked = line.velocity[0].dropna("frequency")[20]
    mouse(
        editor.ax,
        RIGHT,
        (np.mean(editor.ax.get_xlim()), np.mean(editor.ax.get_ylim())),
        (1e3, 0),
    )
    keys(editor.ax, "escape", "d", "b", "b")
    assert editor.ax.get_title().startswith("Station 0")
    assert len(editor.ax.figure.axes) == 2
    mouse(editor.ax, RIGHT, (float(picked.frequency), float(picked)))
    result = editor.result
    lost = result.velocity.isnull() & line.velocity.notnull()
    assert lost.sum() == lost[0].sum() == 1
    assert (
        result.gap.flag_meanings.split()[result.gap.values[lost][0]]
        == "removed_by_hand"
    )
    assert (
        result.gap.dtype == line.gap.dtype and "removed" not in line.gap.flag_meanings
    )
    xr.testing.assert_equal(result.isel(station=[1]), line.isel(station=[1]))
    keys(editor.ax, "n", "u")
    assert editor.ax.get_title().startswith("Station 0")
    xr.testing.assert_identical(editor.result, line)


def test_one_station_keeps_the_others_and_says_when_it_is_empty(image):
    line = xr.concat([jumping_curve().drop_vars("reason")] * 3, "station")
    line["reason"] = ("station", np.array([""] * 3, object))
    editor = sb.edit.dispersion(line, image, station=-1, ax=quiet_axes())
    keys(editor.ax, "b")
    mouse(editor.ax, RIGHT, (7, 650), (70, 0))
    keys(editor.ax, "delete")
    assert list(editor.result.velocity.count("frequency")) == [21, 21, 0]
    assert list(editor.result.reason) == ["", "", "removed by hand"]
    with pytest.raises(sb.InputError, match="station="):
        sb.edit.dispersion(line, image)


@pytest.fixture
def refraction():
    source, receiver = np.repeat([0.0, 0, 22], 10), np.tile(np.arange(2.0, 21, 2), 3)
    time = np.abs(receiver - source) / 500
    late = np.maximum(0.001 * np.arange(100) - time[:, None], 0)
    geometry = {"source_x": source, "receiver_x": receiver}
    survey = sb.Survey(np.sin(400 * late), 0.001, geometry)
    picks = survey.geometry[
        ["source_x", "source_z", "receiver_x", "receiver_z", "shot"]
    ]
    return picks.assign(time=time, error=0.001), survey


def test_first_breaks_are_deleted_moved_and_graded_shot_by_shot(refraction):
    picks, survey = refraction
    picks.attrs["settings"] = "{}"
    before = picks.copy()
    editor = sb.edit.first_breaks(picks, survey, shot=1, ax=quiet_axes())
    mouse(editor.ax, RIGHT, (4, 0.008))
    mouse(editor.ax, LEFT, (6.3, 0.02))
    keys(editor.ax, "n")
    mouse(editor.ax, RIGHT, (1, 0.03), (5, 0.05))
    keys(editor.ax, "3", "3")
    mouse(editor.ax, LEFT, (15, 0.02), (19, 0.012))
    expected = before.assign(edited=before.index.isin([11, 12, 20, 21, 27, 28]))
    expected.loc[[11, 12, 27, 28], "time"] = [np.nan, 0.02, 0.018, 0.014]
    expected.loc[[11, 20, 21, 27, 28], "error"] = [np.nan, *[0.003] * 4]
    pd.testing.assert_frame_equal(editor.result, expected, atol=2e-4)
    assert editor.result.attrs == {"settings": "{}"}
    keys(editor.ax, *"uuuuu")
    pd.testing.assert_frame_equal(editor.result, before)
    pd.testing.assert_frame_equal(picks, before)


def test_rows_in_any_order_find_their_traces_and_missing_ones_are_added(refraction):
    picks, survey = refraction
    picks = picks.assign(receiver_z=picks.receiver_x / 2).drop(3)[::-1]
    editor = sb.edit.first_breaks(picks, survey, ax=quiet_axes())
    mouse(editor.ax, RIGHT, (4, 0.008))
    mouse(editor.ax, LEFT, (8, 0.016))
    changed = editor.result.query("edited")[
        ["receiver_x", "receiver_z", "shot", "time"]
    ]
    np.testing.assert_allclose(
        changed, [[4, 2, 1, np.nan], [8, 4, 1, 0.016]], atol=2e-4
    )
    assert len(editor.result) == 30


def test_picking_from_nothing_and_on_a_shifted_shot(refraction):
    picks, survey = refraction
    editor = sb.edit.first_breaks(None, survey, shot=2, ax=quiet_axes())
    mouse(editor.ax, LEFT, (1, 0.042), (21, 0.002))
    np.testing.assert_allclose(editor.result["time"], picks["time"][20:], atol=5e-4)
    assert editor.result["error"].isna().all() and set(editor.result["source_x"]) == {
        22
    }
    shifted = picks.assign(time=picks["time"] - 0.005, shift=0.005)
    editor = sb.edit.first_breaks(shifted, survey, ax=quiet_axes())
    mouse(editor.ax, RIGHT, (4, 0.008))
    mouse(editor.ax, LEFT, (6, 0.015))
    np.testing.assert_allclose(editor.result["time"][1:3], [np.nan, 0.01], atol=2e-4)


def test_what_cannot_be_edited_is_named(refraction, image, monkeypatch):
    picks, survey = refraction
    for attempt, cause in [
        (lambda: sb.edit.dispersion(image), "must be a Dataset"),
        (lambda: sb.edit.dispersion(jumping_curve(), picks), "image must be"),
        (lambda: sb.edit.dispersion(jumping_curve(), station=2), "station counts"),
        (lambda: sb.edit.first_breaks(survey, picks), "must be a Survey"),
        (lambda: sb.edit.first_breaks(picks.drop(columns="time"), survey), "no time"),
        (lambda: sb.edit.first_breaks(picks, survey, shot=3), "0 to 2"),
        (lambda: sb.edit.first_breaks(picks.assign(source_x=9), survey), "geometry"),
    ]:
        with pytest.raises(sb.InputError, match=cause):
            attempt()
    monkeypatch.setattr(matplotlib, "get_backend", lambda: "inline")
    with pytest.warns(UserWarning, match="%matplotlib widget"):
        sb.edit.dispersion(jumping_curve(), ax=quiet_axes())
