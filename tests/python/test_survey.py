import pickle

import numpy as np
import pandas as pd
import pytest

from seisbridge._errors import DataWarning, InputError
from seisbridge._survey import Survey


def make(source_x, receiver_x, **more):
    data = np.arange(len(receiver_x) * 5, dtype=np.float32).reshape(-1, 5)
    return Survey(data, 0.001, dict(source_x=source_x, receiver_x=receiver_x, **more))


@pytest.mark.parametrize(
    "source_x, receiver_x, more, shots",
    [
        ([0, 0, 9, 9, 0, 0], [1, 2, 1, 2, 3, 4], {}, [1, 1, 2, 2, 3, 3]),
        (0, [1, 2, 3, 1, 2, 3], {}, [1, 1, 1, 2, 2, 2]),
        (0, [1, 2, 3, 4], {"file": list("aabb")}, [1, 1, 2, 2]),
        ([0, 9, 0, 9, 0, 9], [1, 1, 2, 2, 3, 3], {}, [1, 2, 1, 2, 1, 2]),
        (0, [1, 2, 2, 4], {}, [1, 1, 1, 1]),
        (np.nan, [0, 0, 0], {}, [1, 1, 1]),
    ],
)
def test_default_shots(source_x, receiver_x, more, shots):
    assert make(source_x, receiver_x, **more).geometry.shot.tolist() == shots


def test_samples_are_shared_and_geometry_is_not():
    data = np.ones((4, 9), dtype=np.float32)
    geometry = pd.DataFrame({"source_x": [0, 0, 9, 9], "receiver_x": [1, 2, 1, 2]})
    survey = Survey(data, 0.002, geometry.set_index(np.array([7, 5, 3, 1])))
    assert survey.data is data
    assert all(np.shares_memory(shot.data, data) for shot in survey.shots())
    assert survey.geometry.channel.tolist() == [1, 2, 1, 2]
    doubled = survey.with_data(2 * data, "double", delay=-0.1)
    assert (doubled.history, survey.history) == (("double",), ())
    assert (doubled.time[1], survey.time[1]) == (-0.098, 0.002)


def test_offset_is_unsigned_and_horizontal():
    survey = make(3, [0, 3], receiver_y=[4, 2], receiver_z=50)
    assert survey.offset.tolist() == [5, 2]


def test_selection_and_pickling():
    survey = make(0, [1, 2, 3], note=list("abc"))
    far = pickle.loads(pickle.dumps(survey[survey.geometry.receiver_x > 1]))
    assert far.geometry.note.to_dict() == {0: "b", 1: "c"}
    assert far.data[0, 0] == 5 and len(survey[-1]) == 1 and len(list(survey)) == 3
    assert survey[::-2].data.flags.c_contiguous
    assert repr(far) == (
        "<Survey: 1 shot, 2 traces of 5 samples at 1 ms, offsets 2 to 3 m>"
    )


@pytest.mark.parametrize("key", [[True], 7, "a", (0, 1), [], [False] * 3, 0.5])
def test_bad_selection(key):
    with pytest.raises(InputError, match="3 traces"):
        make(0, [1, 2, 3])[key]


@pytest.mark.parametrize(
    "geometry", [None, {"receiver_x": [1, 2]}, {"source_x": 0, "receiver_x": 0}]
)
def test_missing_geometry_is_named_only_when_needed(geometry):
    survey = Survey(np.ones((2, 3)), 0.001, geometry)
    with pytest.raises(InputError, match="Imaging needs source and receiver"):
        survey.require_geometry("Imaging")


@pytest.mark.parametrize(
    "data, dt, geometry, cause",
    [
        (np.ones((2, 0)), 1, None, "shape"),
        (np.ones((2, 2, 2)), 1, None, "shape"),
        (np.ones((2, 2)) * 1j, 1, None, "complex"),
        (np.ones((2, 2)) * 1e300, 1, None, "float32"),
        (np.ones((2, 2)) * np.nan, 1, None, "NaN"),
        (np.ones((2, 2)), 0, None, "dt is 0"),
        (np.ones((2, 2)), 1, {"source_x": [1, 2, 3]}, "3 rows"),
        (np.ones((2, 2)), 1, {"source_x": ["a", "b"]}, "source_x"),
        (np.ones((2, 2)), 1, {"delay": [0, np.nan]}, "delay"),
    ],
)
def test_bad_arguments(data, dt, geometry, cause):
    with pytest.raises(InputError, match=cause):
        Survey(data, dt, geometry)


def test_nan_samples_become_zero_in_a_copy():
    data = np.array([[1, 2], [np.nan, 3]], dtype=np.float32)
    with pytest.warns(DataWarning, match="trace 1"):
        survey = Survey(data, 1)
    assert survey.data.tolist() == [[1, 2], [0, 3]] and np.isnan(data[1, 0])


def test_unequal_delays_have_no_shared_time_axis():
    with pytest.raises(InputError, match="different times"):
        make(0, [1, 2], delay=[0, 0.1]).time
