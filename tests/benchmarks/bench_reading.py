"""Reading field records and large SEG-Y files, beside ObsPy and segyio."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import segyio
from measure import best_time, data_folder, peer, report

import seisbridge as sb

FIELDS = ["SourceX", "GroupX", "INLINE_3D", "CROSSLINE_3D"]


def field_records():
    folder = data_folder() / "field/wghs"
    ours, survey = best_time(lambda: sb.read(folder, descale=False), repeats=10)
    report("30 SEG-2 records, with geometry and checks", f"{ours * 1e3:.0f} ms")
    if obspy := peer("obspy"):
        warnings.simplefilter("ignore")
        paths = [folder / name for name in survey.file_headers]
        theirs, streams = best_time(lambda: [obspy.read(p, "SEG2") for p in paths])
        assert np.array_equal(survey.data, [t.data for s in streams for t in s])
        report("  obspy.read, same samples", f"{theirs * 1e3:.0f} ms")


def with_segyio(path):
    with segyio.open(path, ignore_geometry=True) as file:
        file.mmap()
        fields = [file.attributes(segyio.tracefield.keys[name])[:] for name in FIELDS]
        return file.trace.raw[:], fields


def copy_in_blocks(path):
    file = sb.formats.SegyFile(path)
    with file.copy_with_samples(path.with_name("copy.sgy")) as write:
        for block in file.blocks():
            write(block.data)


def large_file(path, name, code):
    data = np.random.default_rng(0).standard_normal((12_136, 2000), dtype=np.float32)
    segyio.tools.from_array2D(str(path), data, format=code)
    ours, survey = best_time(lambda: sb.read(path))
    theirs, (samples, _) = best_time(lambda: with_segyio(path))
    assert np.array_equal(survey.data, samples)
    report(f"100 MB of {name} SEG-Y, with all header fields", f"{ours * 1e3:.0f} ms")
    report("  segyio, mapped, same samples, 4 fields", f"{theirs * 1e3:.0f} ms")
    copying, _ = best_time(lambda: copy_in_blocks(path), repeats=2)
    report("  streamed into a copy on disk", f"{copying * 1e3:.0f} ms")


if __name__ == "__main__":
    field_records()
    with tempfile.TemporaryDirectory() as scratch:
        for name, code in ("IEEE", 5), ("IBM", 1):
            large_file(Path(scratch) / "large.sgy", name, code)
