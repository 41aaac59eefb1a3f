"""Spectral decomposition, balancing and the dispersion attribute."""

import inspect
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError, warn
from .._results import labelled, provenance
from .._runtime import call
from ._horizons import horizon_times
from ._section import Section, open_section

DP_LABELS = {
    "dp": ("1/Hz", "dispersion attribute Dp"),
    "dp_centre": ("1/Hz", "Dp at the dominant frequency"),
}
REFERENCE_FREQUENCY = ("Hz", "mean frequency of the reference")
_TRACES_SAMPLED = 24


class Plan(NamedTuple):
    """Settled options, and each trace's reference window in s from its first sample."""

    options: dict[str, Any]
    start: NDArray[np.float64]
    end: NDArray[np.float64]


def dispersion(
    section: Any,
    reference: Any,
    *,
    dt: float | None = None,
    frequency: float | None = None,
    band: tuple[float, float] | None = None,
    step: float | None = None,
    scan: tuple[float, float] | None = None,
    fit_half_width: float | None = None,
    lag_width: float | None = None,
    time_width: float | None = None,
    reference_half_width: float | None = None,
    balancing: Literal["calibrated", "published"] | None = None,
    reference_coefficient: float | None = None,
    polarity: int | None = None,
    damping: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """The dispersion attribute Dp ≈ d(ΔVp/Vp)/df of stacked traces (Yu et al., 2026).

    For a bed thinner than a few wavelengths Dp is mostly tuning: see `feasibility`
    and `detune`. For a file too large for memory use `dispersion_cube`.

    Parameters
    ----------
    section
        A SEG-Y path, a Survey, a DataArray along `time`, or an array with `dt` in s.
    reference
        An isolated elastic reflector: a time in s, a window (start, end), a time for
        each trace, or a horizon as `read_horizon` takes or returns it.
    frequency
        The dominant frequency in Hz. None places it in `band`, or without one measures
        it on the reference. The next seven defaults are for 45 Hz and scale with it.
    band, step
        Of the decomposition, in Hz. None is (20, 90), kept below Nyquist, and 1.
    scan, fit_half_width
        A slope is fitted around each frequency of the scan. None is (30, 70) and 5 Hz.
    lag_width, time_width
        Standard deviations of the Gaussian windows in s. None is 0.02, and half that.
    reference_half_width
        How far either side of a reference time its energy is sought. None is 0.01 s.
    balancing
        "calibrated" (the default) estimates the reflection coefficient. "published"
        uses energies, so that Dp is only relative and scales with gain squared.
    reference_coefficient
        The reference's reflection coefficient. None is 1: Dp is then relative to it.
    polarity
        The sign of the target's reflection coefficient. None is +1.
    damping
        The ridge term in Hz². None is 0.

    Returns
    -------
    Dataset
        dp (the largest slope of the scan) and dp_centre (the slope at `frequency`,
        which noise does not bias upwards) in 1/Hz, with the input as amplitude. Their
        dimensions are (trace, time), or (inline, crossline, time) for a cube. Muted
        samples, and traces without a reference, are NaN. For each trace there are
        reference_time and reference_frequency; where the latter jumps, so does Dp.

    Examples
    --------
    >>> import seisbridge as sb
    >>> trace = sb.modelling.seismogram(sb.synthetic.sandstone_layers(0.8))
    >>> result = dispersion(trace, 0.145, reference_coefficient=0.194)
    >>> round(float(result.dp[67]), 3)
    0.015
    """
    given = locals()
    traces = open_section(section, dt)
    plan = make_plan(traces, reference, {name: given[name] for name in OPTION_NAMES})
    samples = traces.whole()
    values, reference_frequency = fit(samples, traces.dt, plan, threads, progress)
    warn_if_blank(not np.isnan(values["dp"]).all())
    fields = {
        name: traces.places.variable(values[name], *label, "time")
        for name, label in DP_LABELS.items()
    }
    amplitude = samples.copy()
    fields["amplitude"] = traces.places.variable(amplitude, "1", "amplitude", "time")
    fields["reference_time"] = reference_time(traces, plan)
    fields["reference_frequency"] = traces.places.variable(
        reference_frequency, *REFERENCE_FREQUENCY
    )
    return traces.places.dataset(fields, describe(traces, plan), time=traces.time_axis)


OPTION_NAMES = [
    name
    for name in inspect.signature(dispersion).parameters
    if name not in ("section", "reference", "dt", "threads", "progress")
]


def spwvd(
    section: Any,
    *,
    dt: float | None = None,
    frequency: float | None = None,
    band: tuple[float, float] | None = None,
    step: float | None = None,
    lag_width: float | None = None,
    time_width: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.DataArray:
    """The smoothed pseudo Wigner–Ville distribution, along (..., frequency, time).

    The arguments are those of `dispersion`. With the default `time_width` this is a
    Gaussian spectrogram. A smaller one sharpens time, and the negative values that it
    allows are clipped to zero. The unit is amplitude squared per Hz.

    Examples
    --------
    >>> tone = np.cos(2 * np.pi * 60 * 0.001 * np.arange(500))
    >>> float(spwvd(tone, dt=0.001, band=(20, 90))[:, 250].idxmax("frequency"))
    60.0
    """
    traces = open_section(section, dt)
    options = {"frequency": frequency, "band": band, "step": step}
    widths = {"lag_width": lag_width, "time_width": time_width}
    settled = _settle(traces, np.full(len(traces.places), np.nan), options | widths)
    reply = call(
        "Attributes.Spwvd",
        traces=traces.whole(),
        dt=traces.dt,
        options=settled,
        threads=threads,
        progress=progress,
        label="SPWVD",
    )
    energy = _spectra(traces, reply, "energy", "1/Hz", "SPWVD energy")["energy"]
    return energy.assign_attrs(provenance({k: settled[k] for k in options | widths}))


def balance(
    section: Any,
    reference: Any,
    *,
    dt: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> xr.Dataset:
    """The balanced spectra to which Dp is fitted. Arguments are those of `dispersion`.

    The result has balanced (..., frequency, time), and by frequency reference_energy
    and effective_frequency. Calibrated values estimate the size of the reflection
    coefficient at the effective frequency. Frequencies at which the reference has
    under a thousandth of its peak energy are NaN.
    """
    traces = open_section(section, dt)
    plan = make_plan(traces, reference, options)
    reply = call(
        "Attributes.Balance",
        traces=traces.whole(),
        dt=traces.dt,
        threads=threads,
        progress=progress,
        label="Balancing",
        **plan._asdict(),
    )
    is_calibrated = plan.options["balancing"] == "calibrated"
    label = (
        ("1", "balanced amplitude") if is_calibrated else ("1/Hz", "balanced energy")
    )
    result = _spectra(traces, reply, "balanced", *label)
    for name, units in (("reference_energy", "1/Hz"), ("effective_frequency", "Hz")):
        words = name.replace("_", " ")
        result[name] = traces.places.variable(reply[name], units, words, "frequency")
    return result.assign_attrs(describe(traces, plan))


def checked_options(options: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := sorted(set(options) - set(OPTION_NAMES)):
        raise TypeError(
            f"Unknown option {', '.join(unknown)}; see sb.attributes.dispersion."
        )
    return dict(options)


def make_plan(traces: Section, reference: Any, options: Mapping[str, Any]) -> Plan:
    """Settle everything that depends on more than one trace."""
    is_window = isinstance(reference, (tuple, list)) and len(reference) == 2
    if is_window and (isinstance(reference, tuple) or len(traces.places) != 2):
        start, end = (horizon_times(edge, traces, "reference") for edge in reference)
        if (start > end).any():
            raise InputError("The reference window ends before it starts.")
        settled = _settle(traces, (start + end) / 2, options)
    else:
        middle = horizon_times(reference, traces, "reference")
        settled = _settle(traces, middle, options)
        reach = settled["reference_half_width"]
        start, end = middle - reach, middle + reach
    return Plan(settled, start - traces.time[0], end - traces.time[0])


def fit(
    samples: NDArray[np.float32],
    dt: float,
    plan: Plan,
    threads: int | None,
    progress: bool | None = False,
) -> tuple[dict[str, Any], NDArray[np.float64]]:
    """The two volumes of Dp, and the mean frequency of each trace's reference."""
    values: dict[str, Any] = {n: np.empty(samples.shape, np.float32) for n in DP_LABELS}
    frequency = call(
        "Attributes.Dispersion",
        traces=samples,
        dt=dt,
        threads=threads,
        progress=progress,
        label="Dp",
        **plan._asdict(),
        **values,
    )
    return values, frequency


def warn_if_blank(has_values: bool) -> None:
    if not has_values:
        warn("Dp is NaN everywhere: the reference is muted, or is silent in the band.")


def reference_time(traces: Section, plan: Plan) -> xr.Variable:
    middle = traces.time[0] + (plan.start + plan.end) / 2
    return traces.places.variable(middle, "s", "two-way time of the reference")


def describe(traces: Section, plan: Plan, **more: Any) -> dict[Any, Any]:
    reach = round(float(np.nanmedian(plan.end - plan.start)) / 2, 9)
    options = {**plan.options, "reference_half_width": reach}
    return provenance({**options, "dt": traces.dt, **more})


def _settle(
    traces: Section, reference: NDArray[np.float64], options: Mapping[str, Any]
) -> dict[str, Any]:
    """Defaults come from a few traces spread over the section, whatever its size."""
    rows = np.flatnonzero(~np.isnan(reference))
    rows = rows if len(rows) else np.arange(len(reference))
    is_given = any(options.get(n) is not None for n in ("frequency", "band", "scan"))
    spread = np.linspace(0, len(rows) - 1, 1 if is_given else _TRACES_SAMPLED)
    rows = rows[np.unique(spread.round().astype(int))]
    settled: dict[str, Any] = call(
        "Attributes.Resolve",
        traces=np.concatenate([traces.read(row, row + 1) for row in rows.tolist()]),
        dt=traces.dt,
        reference=reference[rows] - traces.time[0],
        options=checked_options(options),
        quick=True,
    )
    return settled


def _spectra(traces: Section, reply: Any, name: str, *label: str) -> xr.Dataset:
    values = reply["values"].reshape(len(traces.places), -1, len(traces.time))
    units, long_name = label
    field = traces.places.variable(values, units, long_name, "frequency", "time")
    frequency = labelled("frequency", reply["frequency"], "Hz", "frequency")
    axes = {"frequency": frequency, "time": traces.time_axis}
    return traces.places.dataset({name: field}, {}, **axes)
