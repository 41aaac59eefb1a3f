"""The elastic solver: accuracy, speed beside Numba, and a full-size shot."""

import warnings

import elastic_study as study
import numpy as np
import refraction_wavefields as refraction
from measure import best_cpu_time, peer, report

import seisbridge as sb
from seisbridge.modelling import elastic, elastic_model

LAYERS = (
    [0, 300, 250],
    [500, 1700, 2500, 3000],
    [250, 800, 1500, 1850],
    [1800, 2200, 2300, 2400],
)


def accuracy():
    for cells in 20, 10, 5:
        worst = max(
            study.lamb_misfit(cells, *solid).max()
            for solid in ((1732, None), (3000, None), (1732, 20))
        )
        report(
            f"Lamb's problem, {cells} cells a wavelength",
            f"{worst:.1%}",
            "3%" * (cells == 20),
        )
    shot = study.soil_shot()
    error = abs(study.against_the_kernel(study.ridge(shot)))
    report(
        "phase velocity against the kernel, 15-50 Hz, worst", f"{error.max():.1%}", "2%"
    )
    error = abs(study.against_the_kernel(sb.masw.pick(shot).velocity))
    band = f"{error.frequency.min():.0f}-{error.frequency.max():.0f} Hz"
    report(
        f"  sb.masw.pick, {band}, median and worst",
        f"{error.median():.1%}, {error.max():.1%}",
    )
    for name, layers in {
        "half-space": study.HALF_SPACE,
        "10 m at 300 m/s on it": ([10], [600, 1732], [300, 1000], 2000),
        "4 m at 200 m/s on it": ([4], [400, 1732], [200, 1000], 2000),
    }.items():
        worst = max(study.echo(layers, frequency) for frequency in (10, 16))
        report(f"echo, {name}", f"{worst:.0f} dB", "-50 dB")


def loss(survey, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        found = refraction.attenuation(survey, **options)
    return (
        f"{refraction.mean_inverse_q(found):.3f} (distortion {found.distortion:.3f}, "
        f"{'resolved' if found.resolved else 'unresolved'})"
    )


def first_arrivals():
    for name, speed, options in (
        ("a P wave alone", refraction.uniform, refraction.BODY_WAVE),
        ("half-space", refraction.uniform, {}),
        ("layer", refraction.layer, {}),
        ("gradient", refraction.gradient, {}),
        ("three layers", refraction.three_layers, {}),
    ):
        for q in None, 40, 15:
            survey = refraction.line(speed, q, **options)
            amplitude = loss(survey, method="amplitude", spreading=0.5)
            report(
                f"{name} with 1/Q = {1 / (q or np.inf):.3f}",
                f"1/Q {loss(survey)}, by amplitude {amplitude}",
            )
            if speed is not refraction.three_layers:
                exact = refraction.ray_times(speed, survey.offset)
                error = 1e3 * (sb.refraction.pick(survey)["time"] - exact)
                worst = abs(error).quantile(0.95)
                report("  picks", f"{error.median():+.1f} ms, 95% within {worst:.1f}")


def updates(survey):
    plan = survey.file_headers["elastic"]
    return plan["cells"] * plan["steps_per_sample"] * (plan["samples"] - 1)


def speed(width, depth, duration):
    model = elastic_model(
        [40], [1700, 3000], [800, 1850], 2200, width=width, depth=depth, spacing=1
    )
    source, columns = width // 2, width // 2 + np.arange(-60, 61, 20)
    options = dict(source_depth=30, receiver_depth=30, free_surface=False, threads=1)
    options.update(frequency=50, duration=duration)
    ours, survey = best_cpu_time(
        lambda: elastic(model, source + 0.5, columns + 0.5, **options), 3
    )
    rate = updates(survey) / 1e6
    report(
        f"{width} by {depth} cells, one core", f"{rate / ours:.0f} million updates/s"
    )
    if peer("numba"):
        from numba_elastic import shot

        plan = survey.file_headers["elastic"]
        shot(model, 30, source, columns, {**plan, "samples": 2})
        theirs, traces = best_cpu_time(
            lambda: shot(model, 30, source, columns, plan), 2
        )
        assert study.misfit(traces, survey.data).max() < 1e-3
        report(
            "  Numba, same stencil and traces", f"{rate / theirs:.0f} million updates/s"
        )
        report("  ratio", f"{theirs / ours:.1f}x", "1.3x")


def full_size_shot():
    def dune(x):
        return np.sqrt(np.maximum(100**2 - (x - 1000) ** 2, 0))

    model = elastic_model(*LAYERS, width=2001, depth=601, spacing=1, surface=dune)
    options = dict(frequency=50, duration=2, source_depth=1, threads=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Expect grid dispersion")
        seconds, survey = best_cpu_time(
            lambda: elastic(model, 500, np.arange(2000) + 0.5, **options), 1
        )
    report(
        "a shot of 2 s on 2001 by 601 cells and a dune, one core", f"{seconds:.1f} s"
    )
    report(
        "  counting the air", f"{updates(survey) / seconds / 1e6:.0f} million updates/s"
    )


if __name__ == "__main__":
    accuracy()
    first_arrivals()
    speed(260, 100, 0.3)
    speed(2004, 601, 0.2)
    full_size_shot()
