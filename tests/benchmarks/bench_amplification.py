"""The dune correction: accuracy, speed beside SciPy, and memory on a 5 GB file."""

import shutil
import tempfile
from pathlib import Path

import dune_study
import field_sites
import numpy as np
import scipy_amplification
from measure import best_cpu_time, data_folder, report, run_alone

import seisbridge as sb

FILE_BYTES = 5e9
CHANNELS, SAMPLES = 1200, 1500


def convolutional_line(line):
    for name, survey in {
        "uncorrected": line.survey,
        "all offsets, one reference": dune_study.corrected(
            line, line.survey, offsets=(0, 2000)
        ),
        "window of 200-800 m": dune_study.corrected(
            line, line.survey, offsets=(200, 800)
        ),
        "matched offsets": dune_study.corrected(line, line.survey),
    }.items():
        errors = np.percentile(dune_study.rms_errors(line, survey), [50, 95])
        report(
            f"RMS error, median and 95%: {name}",
            "{:.2f}, {:.2f} dB".format(*errors),
            "0.5 dB" * name.startswith("matched"),
        )


def speed(line):
    def run():
        factors = sb.amplification.estimate(
            line.survey, *line.on_dune, offset_bin=50, threads=1
        )
        return sb.amplification.correct(line.survey, factors, threads=1).data

    ours, found = best_cpu_time(run)
    theirs, expected = best_cpu_time(
        lambda: scipy_amplification.deamplify(line.survey, *line.on_dune, 50.0)
    )
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()
    report("estimate and correct, 20,000 traces, one core", f"{ours * 1e3:.0f} ms")
    report(
        "  batched SciPy in single precision, same samples", f"{theirs * 1e3:.0f} ms"
    )
    report("  ratio", f"{theirs / ours:.1f}x", "1.5x")


def write_large_file(path):
    """A rolling spread of noise, three times as strong on dunes a third of the line."""

    def height(x):
        return 60 * np.maximum(np.sin(x / 300) - 0.5, 0)

    noise = np.random.default_rng(0).standard_normal((CHANNELS, SAMPLES), np.float32)
    shots, one = int(
        np.ceil(FILE_BYTES / (CHANNELS * (240 + 4 * SAMPLES)))
    ), path.with_name("shot.sgy")
    with open(path, "wb") as file:
        for shot in range(shots):
            source, receiver = 5655.0 + 10 * shot, 10.0 * (shot + np.arange(CHANNELS))
            geometry = {"source_x": source, "receiver_x": receiver, "shot": shot + 1}
            geometry.update(source_z=height(source), receiver_z=height(receiver))
            gain = np.float32(
                3.0 ** np.add(height(receiver) > 2, height(source) > 2, dtype=int)
            )
            sb.Survey(noise * gain[:, None], 0.004, geometry).write(one)
            file.write(one.read_bytes()[3600 * bool(shot) :])


def large_file(folder):
    if shutil.disk_usage(folder).free < 2.2 * FILE_BYTES:
        print(f"skipped: the large file needs 11 GB free in {folder}")
        return
    source, target = folder / "in.sgy", folder / "out.sgy"
    write_large_file(source)
    seconds, megabytes = run_alone(
        "-m", "seisbridge", "deamplify", source, "-o", target
    )
    files = [sb.formats.SegyFile(path) for path in (source, target)]
    before, after = (f.read(len(f) // 2, len(f) // 2 + CHANNELS) for f in files)
    assert after.headers.equals(before.headers) and before.data.std() > 1.5
    assert np.percentile(np.abs(sb.processing.rms(after) - 1), 95) < 0.1
    size = source.stat().st_size / 1e9
    report(f"seisbridge deamplify, {size:.1f} GB", f"{seconds:.0f} s")
    report("  peak memory", f"{megabytes:.0f} MB", "500 MB")


def real_records():
    survey = sb.processing.edit(field_sites.danube(data_folder()))
    layouts = [dune_study.recovery(survey, dunes) for dunes in dune_study.DANUBE_DUNES]
    for name in layouts[0]:
        errors = np.abs(np.concatenate([layout[name] for layout in layouts]))
        report(
            f"danube, 10-60 Hz, median and 95%: {name}",
            "{:.2f}, {:.2f} dB".format(*np.percentile(errors, [50, 95])),
            "2 dB" * (name in ("gross", "net")),
        )


if __name__ == "__main__":
    # First, since a child's peak memory starts from that of its parent.
    with tempfile.TemporaryDirectory() as scratch:
        large_file(Path(scratch))
    dunes = sb.synthetic.dune_line()
    convolutional_line(dunes)
    speed(dunes)
    real_records()
