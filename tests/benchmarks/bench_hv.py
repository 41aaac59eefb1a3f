"""H/V: speed beside hvsrpy and NumPy, scaling, and how often a clear f0 is wrong."""

import sys
import warnings

import numpy as np
from hv_noise import DT, bump, gusts, hum, layer, noise, summit, survey
from measure import best_cpu_time, peer, report, run_alone

import seisbridge as sb

WINDOW, BAND, POINTS = 60, (0.2, 40), 256
SETTINGS = dict(window=WINDOW, frequencies=BAND, points=POINTS, threads=1)
CENTRES = np.geomspace(*BAND, POINTS)
STATIONS, TRIALS = 9, 100


def with_numpy(records):
    """Curves and azimuths of the windows without bursts. It judges no peaks."""
    length = round(WINDOW / DT)
    ramp = np.linspace(-1, 1, length)
    taper = np.sin(np.pi / 2 * np.minimum(1, (1 - abs(ramp)) / 0.1)) ** 2
    x = 40 * np.log10(np.fft.rfftfreq(length, DT)[1:, None] / CENTRES)
    weights = np.zeros(x.shape)
    weights[abs(x) < np.pi] = np.sinc(x[abs(x) < np.pi] / np.pi) ** 4
    angle = np.radians(np.arange(0, 180, 15))
    turn = np.c_[np.cos(angle) ** 2, np.sin(angle) ** 2, np.sin(2 * angle)]
    curves, azimuths = [], []
    for record in records:
        cut = record.reshape(3, -1, length)
        cut = cut - cut.mean(2, keepdims=True)
        cut -= (cut @ ramp / (ramp @ ramp))[..., None] * ramp
        seconds = cut.reshape(3, -1, WINDOW, length // WINDOW).std(3)
        burst = (seconds.max(2) / np.median(seconds, 2)).max(0)
        is_calm = burst <= max(5, 2 * np.quantile(burst, 0.25))
        spectra = np.fft.rfft(cut[:, is_calm] * taper)[..., 1:]
        z, n, e = spectra.real**2 + spectra.imag**2
        cross = (spectra[1] * spectra[2].conj()).real
        smooth = np.array([np.sqrt((n + e) / 2), np.sqrt(z), z, n, e, cross]) @ weights
        curves.append(np.exp(np.log(smooth[0] / smooth[1]).mean(0)))
        along = np.tensordot(turn, smooth[3:] / smooth[2], 1)
        azimuths.append(np.exp(np.log(along).mean(1) / 2))
    return np.array(curves), np.array(azimuths)


def with_hvsrpy(hvsrpy, records):
    cutting = hvsrpy.settings.HvsrPreProcessingSettings(window_length_in_seconds=WINDOW)
    smoothing = dict(
        operator="konno_and_ohmachi", bandwidth=40, center_frequencies_in_hz=CENTRES
    )
    curves = []
    for record in records:
        z, n, e = (hvsrpy.TimeSeries(trace, DT) for trace in record)
        settings = hvsrpy.settings.HvsrTraditionalProcessingSettings(
            smoothing=smoothing,
            method_to_combine_horizontals="squared_average",
            # Its default pads to 32,768 samples, which is slower.
            fft_settings={"n": None},
        )
        windows = hvsrpy.preprocess([hvsrpy.SeismicRecording3C(n, e, z)], cutting)
        curves.append(hvsrpy.process(windows, settings).mean_curve())
    return np.array(curves)


def speed():
    records = [noise(i, layer(1 + i), seconds=1800) for i in range(STATIONS)]
    given = survey(*records)
    ours, result = best_cpu_time(lambda: sb.passive.hv(given, **SETTINGS), 40)
    report(f"{STATIONS} stations of 30 minutes at 100 Hz", f"{ours * 1e3:.0f} ms")

    def compare(name, seconds, curves):
        gap = np.median(abs(result.hv.values / curves - 1))
        assert gap < 0.01, f"{name} differs by {gap:.1%}"
        told = f"{seconds * 1e3:.0f} ms, {seconds / ours:.1f}x; differs by {gap:.2%}"
        report(f"  {name}", told, "5x")

    theirs, (curves, azimuths) = best_cpu_time(lambda: with_numpy(records), 10)
    assert np.median(abs(result.hv_azimuth.values / azimuths - 1)) < 0.01
    compare("NumPy, without judging peaks", theirs, curves)
    if hvsrpy := peer("hvsrpy"):
        timed = best_cpu_time(lambda: with_hvsrpy(hvsrpy, records), 3)
        compare("hvsrpy, curves only", *timed)


def white(hours):
    shape = 3, round(hours * 3600 / DT)
    data = np.random.default_rng(0).standard_normal(shape, dtype=np.float32)
    return sb.Survey(data, DT, {"component": ["vertical", "north", "east"]})


def scaling():
    # First, since a child's peak memory counts that of its parent.
    beyond = run_alone(__file__, 50)[1] - 50 * 3600 / DT * 12 / 2**20
    short, long = (
        best_cpu_time(lambda: sb.passive.hv(given, threads=1))[0]
        for given in map(white, (5, 50))
    )
    told = f"{short * 1e3:.0f} and {long * 1e3:.0f} ms, {long / short:.1f}x"
    report("One station of 5 hours and of 50", told, "12x")
    report("  memory of the process beyond the samples", f"{beyond:.0f} MB", "500")


def trial(kind, seed):
    """A record with one kind of trouble, and its true f0 if it has one."""
    random = np.random.default_rng([seed, 3])
    seconds = 120 if kind == "layer, 2 minutes" else 1200
    f0, other = np.exp(random.uniform(np.log(0.4), np.log(15), 2))
    gain = layer(f0, random.uniform(3, 8), random.uniform(0.02, 0.05))
    has_peak = kind.startswith("layer")
    record = noise(seed, *[gain] * has_peak, seconds=seconds)
    if kind.endswith("machine"):
        at = f0 * random.uniform(0.7, 1.4) if "near" in kind else max(1, other)
        size = np.exp(random.uniform(np.log(0.05), np.log(3)))
        tone = hum(seed, at, random.choice([0, 0.01, 0.04]), seconds)
        record += size * random.uniform(0, 1, (3, 1)) * tone
    elif kind.endswith("wind"):
        at, height = random.uniform(0.1, 1), random.uniform(2, 10)
        record += gusts(seed, lambda f: bump(at, height, 0.5)(f) - 1, seconds)
    elif kind.endswith("swapped"):
        record = record[[1, 0, 2]]
    return record, summit(gain, f0) if has_peak else np.nan


def trust(first_seed):
    flat = "flat", "flat, machine", "flat, wind"
    troubles = "2 minutes", "machine", "near machine", "wind", "swapped"
    for index, kind in enumerate([*flat, "layer", *(f"layer, {t}" for t in troubles)]):
        found = []
        for seed in first_seed + index * TRIALS + np.arange(TRIALS):
            record, truth = trial(kind, seed)
            result = sb.passive.hv(survey(record), threads=1)
            found.append([result.f0.item(), result.f0_error.item(), truth])
        f0, error, truth = np.array(found)[np.isfinite(found)[:, 0]].T
        miss = abs(np.log(f0 / truth))
        told = f"{len(f0)} clear"
        if np.isfinite(miss).any():
            told += (
                f", {(miss <= error).sum()} within f0_error, "
                f"{(miss > 2 * error).sum()} beyond twice; off by "
                f"{np.median(miss):.1%} (median), {miss.max():.1%} at worst"
            )
        report(f"{TRIALS} records: {kind}", told)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sb.DataWarning)
    if sys.argv[1:]:
        sb.passive.hv(white(float(sys.argv[1])), threads=1)
    else:
        scaling()
        speed()
        trust(first_seed=50_000)
