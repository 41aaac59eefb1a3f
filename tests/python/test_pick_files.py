import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seisbridge as sb
from seisbridge.refraction import read_picks, write_picks

SGT = """3 # sensors
#x y
0 10
2 11
4 12
2
#s g t err
1 2 0.004 0.001
3 1 0.008 0.002
"""
ROWS = [[0, 10, 2, 11, 0.004, 0.001], [4, 12, 0, 10, 0.008, 0.002]]
COLUMNS = ["source_x", "source_z", "receiver_x", "receiver_z", "time", "error"]


def read_text(folder, text, name="picks.sgt"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_picks(folder / name)


@pytest.mark.parametrize(
    "text",
    [
        SGT,
        SGT.rstrip(),
        SGT.replace("\n", "\r\n").encode("utf-16"),
        SGT.replace("#x y", "\n# a remark\n# x z") + "0\n",
        SGT.replace("#x y\n", "").replace("#s g t err\n", ""),
        SGT.replace("0.00", "").replace("t err", "t/ms err/ms"),
        SGT.replace("s g", "g s").replace("1 2 0", "2 1 0").replace("3 1 0", "1 3 0"),
        SGT.replace("err", "err/%").replace("0.001", "25").replace("0.002", "25"),
        SGT + "2\n#x y\n0 10\n4 12\n",
    ],
)
def test_spellings_of_one_sgt_file(tmp_path, text):
    assert read_text(tmp_path, text)[COLUMNS].values == pytest.approx(np.array(ROWS))


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("1 2 0", "0 2 0", "numbered from 1"),
        ("1 2 0", "1.5 2 0", "numbered from 1"),
        ("2\n#s", "1\n#s", "more picks"),
        ("2\n#s", "3\n#s", "3 picks are announced"),
        ("0.004 0.001", "0.004", "3 values"),
        ("2 11", "2 high", "high"),
        ("s g t", "s g u", "must include"),
    ],
)
def test_a_faulty_sgt_file_names_the_cause(tmp_path, old, new, cause):
    with pytest.raises(sb.InputError, match=f"picks.sgt.*{cause}"):
        read_text(tmp_path, SGT.replace(old, new))


@pytest.mark.parametrize(
    "count", ["2000000000", "99999999999", "9" * 5000, "-1", "1e9"]
)
def test_no_memory_is_taken_on_the_word_of_a_count(tmp_path, count):
    tracemalloc.start()
    try:
        for text in SGT.replace("3 #", f"{count} #"), SGT.replace(
            "2\n#s", count + "\n#s"
        ):
            with pytest.raises(sb.InputError, match="picks.sgt"):
                read_text(tmp_path, text)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_file_cut_anywhere_is_refused(tmp_path):
    for length in range(len(SGT) - 1):
        with pytest.raises(sb.InputError, match="picks.sgt"):
            read_text(tmp_path, SGT[:length])


def test_an_overwritten_file_is_refused_by_name_or_is_still_a_pick_file(tmp_path):
    rng, refused = np.random.default_rng(0), 0
    alphabets = [np.arange(256), np.frombuffer(b"0123456789 \n#.,-e/nai", np.uint8)]
    for trial in range(400):
        damaged = np.frombuffer(SGT.encode(), np.uint8).copy()
        part = damaged[rng.integers(len(damaged)) :][: rng.choice([1, 2, 8, 64])]
        part[:] = rng.choice(alphabets[trial % 2], len(part))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", sb.DataWarning)
                picks = read_text(tmp_path, damaged.tobytes())
        except sb.InputError as error:
            refused += 1
            assert "picks.sgt" in str(error)
        else:
            assert len(picks) == 2 and np.isfinite(picks[COLUMNS[:4]].values).all()
    assert refused > 250


@given(
    st.lists(
        st.tuples(*[st.integers(-50, 50)] * 4, st.floats(0, 1), st.floats(1e-5, 0.1)),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from([".sgt", ".csv"]),
)
def test_picks_survive_a_file(tmp_path_factory, rows, suffix):
    path = tmp_path_factory.getbasetemp() / f"round{suffix}"
    write_picks(pd.DataFrame(rows, columns=COLUMNS), path)
    assert read_picks(path)[COLUMNS].values == pytest.approx(np.array(rows))


def test_sgt_merges_positions_and_leaves_out_missing_picks(tmp_path):
    picks = {"source_x": [0, 5.0004, 0], "receiver_x": [5, 0, 9], "time": [1, 1, None]}
    write_picks(picks, tmp_path / "a.sgt")
    assert (tmp_path / "a.sgt").read_text().startswith("2 ")
    assert read_picks(tmp_path / "a.sgt").source_x.tolist() == [0, 5]
    with pytest.raises(sb.InputError, match=".sgt or .csv"):
        write_picks(picks, tmp_path / "a.dat")


def test_an_authors_sgt_and_csv_agree(data):
    site = data / "field/refrapy_slope"
    ours, theirs = (
        read_picks(site / name)[COLUMNS[:5]].sort_values(["source_x", "receiver_x"])
        for name in ("picks.sgt", "first_breaks.csv")
    )
    assert ours.values == pytest.approx(theirs.values)


def test_a_slanting_line_is_written_by_distance_and_the_table_is_kept(tmp_path):
    steps = np.arange(1.0, 5)
    places = {"receiver_x": 3 * steps, "receiver_y": 4 * steps, "time": steps / 100}
    picks = pd.DataFrame({"source_x": 0.0, "source_y": 0.0, **places})
    before = picks.copy()
    write_picks(picks, tmp_path / "line.sgt")
    np.testing.assert_allclose(read_picks(tmp_path / "line.sgt").receiver_x, 5 * steps)
    pd.testing.assert_frame_equal(picks, before)
