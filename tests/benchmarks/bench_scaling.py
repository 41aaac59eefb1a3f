"""Time and memory of each method at a usual size and at ten times its work."""

import json
import re
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import seisbridge as sb
from measure import report


def repeated(survey, times):
    """The same shots again, further along the line."""
    tables = [
        survey.geometry[["source_x", "receiver_x"]] + 500 * n for n in range(times)
    ]
    return sb.Survey(np.tile(survey.data, (times, 1)), survey.dt, pd.concat(tables))


def gradient_picks(length, every=4):
    shot, x = np.meshgrid(np.arange(0, length + 1, every), np.arange(length + 1.0))
    picks = pd.DataFrame({"source_x": shot.ravel(), "receiver_x": x.ravel()})
    offset = abs(picks.receiver_x - picks.source_x)
    top = 400 * (1 + 0.1 * np.sin((picks.receiver_x + picks.source_x) / 20))
    return picks.assign(time=np.arcsinh(25 * offset / top) / 25)[offset <= 48]


def dispersion(size):
    vs = np.random.default_rng(0).uniform(0.8, 1.2, (10_000 * size, 3)) * [
        150,
        300,
        600,
    ]
    frequency = np.geomspace(3, 100, 50)
    return partial(sb.dispersion.phase_velocity, frequency, [3, 6], 2 * vs, vs, 1900)


def masw_pick(size):
    return partial(sb.masw.pick, repeated(sb.synthetic.site()[0], 3 * size))


def masw_invert(size):
    curve = sb.masw.pick(sb.synthetic.site()[0])
    return partial(sb.masw.invert, curve, members=400 * size)


def long_line(size):
    survey = sb.synthetic.landstreamer(shots=48 * size)[0]
    return lambda threads: sb.masw.invert_line(
        sb.masw.pick_line(survey, threads=threads), threads=threads
    )


def first_breaks(size):
    return partial(sb.refraction.pick, repeated(sb.synthetic.sabkha()[0], size))


def tomography(size):
    return partial(sb.refraction.tomography, gradient_picks(120 * size), cell_width=1)


def amplification(size):
    line = sb.synthetic.dune_line(shots=40 * size)
    return lambda threads: sb.amplification.correct(
        line.survey,
        sb.amplification.estimate(line.survey, *line.on_dune, threads=threads),
        threads=threads,
    )


def elastic(size):
    layers = ([5], [400, 900], [200, 450], 1800)
    model = sb.modelling.elastic_model(*layers, width=150 * size, depth=50, spacing=0.5)
    return partial(sb.modelling.elastic, model, 20, [50], frequency=20, duration=0.5)


def chapman(size):
    rocks = sb.rockphysics
    grid = np.geomspace(1, 1e4, 300 * size), np.linspace(0, 1, 1000)
    fluids = {"water": rocks.HENGYUAN_BRINE, "gas": rocks.HENGYUAN_AIR}
    return partial(rocks.chapman, rocks.HENGYUAN_SANDSTONE, *grid, **fluids)


def attribute(size):
    trace = sb.modelling.seismogram(sb.synthetic.sandstone_layers(0.8))
    section = trace.expand_dims(trace=2000 * size).copy()
    return partial(sb.attributes.dispersion, section, 0.145)


def time_lapse(size):
    dry = gradient_picks(48, every=8)
    wet = [dry.assign(time=dry.time * (1 - 0.01 * (n % 5))) for n in range(9 * size)]
    return partial(sb.interferometry.time_lapse, dry, wet)


def infiltration(size):
    sand = sb.modelling.Soil(porosity=0.43, permeability=2.4e-11, capillary_rise=0.34)
    ground = sb.modelling.layered_ground((2 * size, 2, 2), (10 * size, 10, 40), sand)
    injection = sb.modelling.Injection(rate=2e-4 * size, end=3600)
    return partial(sb.modelling.infiltration, ground, injection)


CASES = [
    *(dispersion, masw_pick, masw_invert, long_line, first_breaks, tomography),
    *(amplification, elastic, chapman, attribute, time_lapse, infiltration),
]


def megabytes(field):
    status = Path("/proc/self/status").read_text()
    return int(re.search(rf"{field}:\s+(\d+)", status)[1]) / 1024


def measure(case, size):
    """CPU seconds of a second run, and the memory that the first adds to its input."""
    job = case(size)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = megabytes("VmRSS")
    job(threads=1)
    added = megabytes("VmHWM") - before
    start = time.process_time()
    job(threads=1)
    return time.process_time() - start, added


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    if sys.argv[1:]:
        print(json.dumps(measure(globals()[sys.argv[1]], int(sys.argv[2]))))
    elif sys.platform != "linux":
        print("skipped: peak memory is read from Linux's /proc")
    else:
        for case in CASES:
            runs = (
                [sys.executable, __file__, case.__name__, size] for size in ("1", "10")
            )
            small, large = (json.loads(subprocess.check_output(run)) for run in runs)
            seconds = f"{small[0]:.2f} to {large[0]:.2f} s ({large[0] / small[0]:.1f}×)"
            report(case.__name__, f"{seconds}, {small[1]:.0f} to {large[1]:.0f} MB")
