"""The speed of waveform inversion, beside a prototype in SciPy and DENISE."""

import importlib.util
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import denise_peer
import seisbridge as sb
import waveform_lines as lines
from measure import best_cpu_time, best_time, data_folder, report, run_alone

SEED = 101
# The prototype's frequencies, longest offset and smoothing, and its gradients in each.
STAGES = [
    ([8, 11, 14], 35, (5, 1.2), 10),
    ([9, 13, 17, 21], 45, (3, 0.9), 12),
    ([11, 16, 22, 28], 60, (2, 0.6), 12),
    ([12, 19, 27, 36], 80, (1.5, 0.4), 14),
]


def error(section, model):
    found, truth = lines.compared(section, model)
    return float(np.sqrt((np.log(found.vs / truth.vs) ** 2).mean()))


def prototype(survey, quality):
    """Its CPU time and section. It is told Q, and its start is not counted."""
    path = data_folder().parent / "prototypes/section_fit.py"
    spec = importlib.util.spec_from_file_location("section_fit", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    start = sb.masw.invert_records(survey, offsets=(0, 40))

    def run():
        solver = module.W2(survey, -8, 102, Q=quality)
        column = [
            np.interp(solver.z, start.depth, start[name]) for name in ("vs", "vp")
        ]
        model = np.repeat(np.log(column)[:, None], len(solver.x), axis=1)
        for frequencies, reach, smoothing, gradients in STAGES:
            solver.stage(frequencies, reach, 3)
            model = solver.run(model, smoothing, gradients)
        vs = (("x", "z"), np.exp(model[0]))
        return xr.Dataset({"vs": vs}, {"x": solver.x, "z": -solver.z})

    return best_cpu_time(run, 1)


def beside_the_prototype(survey, model):
    seconds, section = best_cpu_time(lambda: sb.waveform.invert(survey, threads=1), 2)
    report(
        "a lens, on one core: time, error",
        f"{seconds:.1f} s, {error(section, model):.3f}",
    )
    slow, theirs = prototype(survey, float(model.qs.mean()))
    report("  the prototype", f"{slow:.0f} s, {error(theirs, model):.3f}")
    report("  ratio", f"{slow / seconds:.1f}×")
    seconds, rough = best_cpu_time(
        lambda: sb.waveform.invert(survey, stages=2, iterations=10, threads=1), 2
    )
    answer = f"{seconds:.1f} s, {error(rough, model):.3f}, {slow / seconds:.1f}×"
    report("  stopped near the prototype's error: time, error, ratio", answer, "5×")
    one, two = (
        best_time(lambda: sb.waveform.invert(survey, threads=n), 2)[0] for n in (1, 2)
    )
    report("  on two cores", f"{two:.1f} s, {one / two:.2f}×", "1.7×")
    with tempfile.TemporaryDirectory() as folder:
        survey.write(path := Path(folder) / "line.sgy")
        code = f"import seisbridge as sb; sb.waveform.invert(sb.read({str(path)!r}))"
        seconds, memory = run_alone("-c", code)
    report("  as a whole process", f"{seconds:.1f} s, {memory:.0f} MB", "2,000 MB")
    return section


def gradient(survey, model, section):
    """Each further iteration is a gradient of both halves and one of all shots."""
    options = dict(start=section.vs_start, stages=1, first_breaks=False, threads=1)
    few, more = (
        best_cpu_time(lambda: sb.waveform.invert(survey, iterations=n, **options), 3)[0]
        for n in (2, 8)
    )
    ours = (more - few) / (2 * 6)
    report("a gradient of 14 shots at 6 frequencies, on one core", f"{ours:.3f} s")
    theirs = denise_peer.gradient_seconds(
        model, lines.SOURCES, lines.RECEIVERS, 44, 0.8
    )
    if theirs is not None:
        report(
            "  DENISE, in time, with all frequencies",
            f"{theirs:.1f} s, {theirs / ours:.0f}×",
        )


def rolled(spreads):
    """Spreads end to end over flat layers, each with its own 14 shots."""
    layers = [3, 6], [360, 560, 800], [180, 270, 390], 1900
    one = sb.modelling.layered(
        *layers, lines.SOURCES, lines.RECEIVERS, qs=20, frequency=22
    )
    places = one.geometry[["source_x", "receiver_x"]]
    geometry = pd.concat([places + 96.0 * i for i in range(spreads)], ignore_index=True)
    geometry["delay"] = one.delay[0]
    exact = sb.Survey(np.tile(one.data, (spreads, 1)), one.dt, geometry)
    return lines.spoiled(exact, np.random.default_rng(SEED), is_2d=False)


def scaling():
    short, long = (
        best_cpu_time(lambda: sb.waveform.invert(survey, threads=1), 1)[0]
        for survey in (rolled(1), rolled(10))
    )
    times = f"{short:.1f} and {long:.0f} s, {long / short:.1f}×"
    report("a line of one spread, and of ten", times, "12×")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    truth = lines.ground("lens", SEED)
    records = lines.records(truth, SEED)
    gradient(records, truth, beside_the_prototype(records, truth))
    scaling()
