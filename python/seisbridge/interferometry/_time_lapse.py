"""Images of change, from a baseline and any number of monitor surveys."""

import copy
import datetime
import itertools
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any, Literal, overload

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError, warn
from .._results import labelled, provenance, settings_of
from .._runtime import call, progress_bar
from .._survey import Survey
from .._verdict import doubt, judged, raised
from ..quality._findings import tell
from ..site._elastic import ratio_doubts
from ._delays import read_delays
from ._epoch import is_pair, read_epoch, with_curve
from ._naming import Naming
from ._vp_series import VpSeries
from ._vs_series import VsSeries
from ._wave_series import WaveSeries, wave_fields


class TimeLapse:
    """A time-lapse series that takes one survey at a time, as each is shot.

    Each monitor's differences from the baseline are inverted on the baseline's grid,
    starting from the last image. A survey that is refused leaves the series as it was.

    Parameters
    ----------
    baseline : Survey, picks, or (Survey, picks)
        A Survey gives Vp and Vs, and its delays are measured by cross-correlation.
        Picks, as a table or file, give Vp alone. It may have more shots than monitors.
    time : float or datetime, optional
        Of the baseline. None is 0.
    tomogram : Dataset, optional
        The baseline's own `sb.refraction.tomography`, to choose the grid.
    waveform : bool, optional
        Fit the changes of Vp and Vs together to the change of the waveforms, which
        takes a few seconds a survey. False images them apart, by rays and wavenumbers.
        None uses waveforms if a 2D model explains the baseline's, unless `virtual`,
        `noise` or an option of smoothing is given: those tune the images by rays.
    virtual : bool, optional
        Add virtual times to the real picks. They hold nothing new and give a poorer
        image, so None is False.
    vs : bool, optional
        Whether to image Vs. None does if the baseline has records, and warns if their
        surface waves are of no use.
    noise : float, optional
        The standard deviation of a delay in s. None measures it in each survey.
    trigger_error : float, optional
        How much a shot's trigger varies between surveys, in s; its shift is solved for.
        None is 0.0005, or 2% of the median time if less; 0 trusts the triggers.
    smoothing, vertical_weight, extent : float, optional
        Of the Vp change: the weight of its roughness (12,000), that of vertical against
        horizontal gradients (0.5), and how far it spreads where no ray says otherwise
        (a twelfth of the line, in m).
    focus : bool, optional
        Relax the smoothing around changes of Vp above the noise floor. None is True.
    curve : Dataset, optional
        velocity (frequency) of the baseline's fundamental Rayleigh mode, which sets the
        band that is used. None is `sb.masw.pick` of the baseline.
    vs_smoothing : float, optional
        The weight of the Vs change's roughness (1,500).
    """

    def __init__(
        self,
        baseline: Any,
        *,
        time: Any = None,
        tomogram: xr.Dataset | None = None,
        virtual: bool | None = None,
        vs: bool | None = None,
        noise: float | None = None,
        trigger_error: float | None = None,
        smoothing: float | None = None,
        vertical_weight: float | None = None,
        extent: float | None = None,
        focus: bool | None = None,
        curve: xr.Dataset | None = None,
        vs_smoothing: float | None = None,
        waveform: bool | None = None,
        threads: int | None = None,
    ) -> None:
        options = {
            "virtual": virtual,
            "noise": noise,
            "trigger_error": trigger_error,
            "smoothing": smoothing,
            "vertical_weight": vertical_weight,
            "extent": extent,
            "focus": focus,
        }
        tuning = (noise, smoothing, vertical_weight, extent, focus, vs_smoothing)
        if waveform is None and (virtual or any(v is not None for v in tuning)):
            waveform = False
        if waveform and vs is False:
            raise InputError("waveform=True images Vs too; leave out vs=False.")
        vs = True if waveform else vs
        self._threads = threads
        self._warned: set[str] = set()
        self._start = pd.Timestamp(time) if _is_date(time) else None
        self._timed = time is not None
        self._times = [0.0 if time is None else self._seconds(time)]
        with Naming("Baseline", self._warned):
            epoch = read_epoch(baseline, threads)
            epoch, mode = with_curve(epoch, curve, vs is False, threads)
            if vs and epoch.survey is None:
                raise InputError("Vs needs records; give a Survey, not picks alone.")
            self._baseline = epoch
            self._vp = VpSeries(epoch, tomogram, options, threads)
            self._vs = None
            self._waves: WaveSeries | None = None
            if epoch.survey is not None and vs is not False:
                try:
                    self._vs = VsSeries(
                        epoch.survey, self._vp.tomogram, mode, vs_smoothing, threads
                    )
                except InputError as error:
                    if vs or curve is not None or vs_smoothing is not None:
                        raise
                    warn(f"Vs is left out. {error}")
            fields = self._vp.first()
            sources = [epoch.verdict, self._vp.tomogram]
            if self._vs:
                fields.update(self._vs.first())
                ratio = ratio_doubts(fields["vp"], fields["vs"], are_images=True)
                waves = tell(epoch.findings, "surface_waves")
                sources += [waves, epoch.curve_verdict, ratio]
                fields.update(self._begin_waves(self._vs, fields["vs"], waveform))
        self._frames = [fields]
        self._verdicts = [_named("Baseline", *sources)]

    def update(self, monitor: Any, *, time: Any = None) -> xr.Dataset:
        """Image one more survey, and return that image alone. `time` None counts on."""
        seconds = self._times[-1] + 1 if time is None else self._seconds(time)
        name = f"Monitor {len(self._frames)}"
        with Naming(name, self._warned):
            if not seconds > self._times[-1]:
                raise InputError(f"Its time, {time}, is not after the last survey's.")
            delays = read_delays(self._baseline, monitor, self._threads)
            epoch = delays.monitor
            if self._vs and epoch.survey is None:
                raise InputError("It has no records, which Vs needs; or set vs=False.")
            vp, vs = copy.copy(self._vp), copy.copy(self._vs)
            waves = copy.copy(self._waves)
            fields, sources = vp.next(delays), [epoch.verdict]
            image = waves.next(epoch, fields["vp"].values) if waves else None
            is_used = bool(image and image["is_sound"])
            if vs and epoch.survey is not None:
                fields.update(vs.next(epoch.survey, fields))
                fields.update(wave_fields(image, is_used))
                sources.append(tell(epoch.findings, "surface_waves"))
                sources.append(image and raised(image["doubts"]))
            if vs and image and is_used:
                fields.update(vp.changed(image["vp"]))
                fields.update(vs.changed(image["vs"], image["vp"]))
            else:
                sources += [_ray_doubts(fields, vp), raised(vs.doubts) if vs else None]
        self._verdicts.append(_named(name, *sources))
        self._vp, self._vs, self._waves = vp, vs, waves
        self._timed |= time is not None
        self._times.append(seconds)
        self._frames.append(fields)
        return self._joined(slice(-1, None)).isel(time=0)

    @property
    def result(self) -> xr.Dataset:
        """Every image so far, the baseline first; see `time_lapse`."""
        return self._joined(slice(None))

    def _begin_waves(
        self, vs: VsSeries, image: xr.Variable, wanted: bool | None
    ) -> dict[str, xr.Variable]:
        if wanted is False:
            return wave_fields(None, False)
        waves = WaveSeries(self._baseline, vs.line, image.values)
        if waves.refusal and wanted:
            raise InputError(
                f"The waveforms cannot be fitted. {waves.refusal} Set waveform=False."
            )
        self._waves = None if waves.refusal else waves
        return wave_fields({"explained": waves.explained}, False)

    def _seconds(self, time: Any) -> float:
        if self._start is not None and _is_date(time):
            return float((pd.Timestamp(time) - self._start).total_seconds())
        if isinstance(time, (datetime.timedelta, np.timedelta64)):
            return float(pd.Timedelta(time).total_seconds())
        if isinstance(time, numbers.Real) and np.isfinite(float(time)):
            return float(time)
        raise InputError(
            f"The time {time!r} must be in s, or a datetime if the baseline has one."
        )

    def _joined(self, part: slice) -> xr.Dataset:
        frames, tomogram = self._frames[part], self._vp.tomogram
        fields = {
            name: xr.Variable.concat([frame[name] for frame in frames], "time")
            for name in frames[0]
        }
        fields["extrapolated"] = tomogram.extrapolated.variable
        fields["ray_depth"] = tomogram.ray_depth.variable
        how = ("s", "time") if self._timed else ("", "survey")
        coords = {
            **{name: tomogram[name].variable for name in ("z", "x", "surface")},
            "time": labelled("time", self._times[part], *how),
            "shot_x": labelled("shot_x", self._vp.shots, "m", "shot position"),
        }
        baseline, verdicts = self._verdicts[0], self._verdicts[part]
        for note in ("verdict", "doubts"):
            each = np.array([judged(baseline, own)[note] for own in verdicts], object)
            coords[f"survey_{note}"] = labelled("time", each, "", f"its image's {note}")
        settings = {
            **self._vp.settings,
            "tomography": settings_of(tomogram),
            "vs": self._vs.settings if self._vs else None,
            "waveform": self._waves.settings if self._waves else None,
        }
        start = {} if self._start is None else {"start": self._start.isoformat()}
        attrs = provenance(settings, **start, **judged(baseline, *verdicts))
        return xr.Dataset(fields, coords, attrs).copy(deep=True)


def _ray_doubts(fields: dict[str, xr.Variable], vp: VpSeries) -> dict[str, str]:
    fit: dict[str, Any] = {n: float(fields[n]) for n in {"chi2", "vs_chi2"} & {*fields}}
    shifts = fields["trigger"].values
    triggers = call(
        "Judge.Triggers",
        shifts=shifts[np.isfinite(shifts)],
        expected=vp.settings["trigger_error"],
    )
    change = call("Judge.Change", compared=vp.compared, **fit)
    shown = {
        name: _above_floor(fields, name) if name in fields else []
        for name in ("vp", "vs")
    }
    size = call("Judge.ChangeSize", **shown, lateness=vp.lateness)
    return judged(raised(change), raised(triggers), raised(size))


def _above_floor(fields: dict[str, xr.Variable], name: str) -> Any:
    """The monitor's velocity over the baseline's; 1 under the floor."""
    now, change, floor = (
        fields[name + end].values for end in ("", "_change", "_noise")
    )
    return np.where(abs(change) > floor, now / (now - change), 1).ravel()


def _named(survey: str, *sources: Any) -> dict[str, str]:
    verdict, doubts = judged(*sources).values()
    return doubt(verdict, doubts and f"{survey}: {doubts}")


@overload
def time_lapse(
    baseline: Any, monitors: Any, *, stream: Literal[False] = False, **options: Any
) -> xr.Dataset:
    ...


@overload
def time_lapse(
    baseline: Any, monitors: Any, *, stream: Literal[True], **options: Any
) -> Iterator[xr.Dataset]:
    ...


def time_lapse(
    baseline: Any,
    monitors: Any,
    *,
    times: Iterable[Any] | None = None,
    stream: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> xr.Dataset | Iterator[xr.Dataset]:
    """Vp, Vs and Vp/Vs through time, with their changes and noise floors.

    Parameters
    ----------
    baseline : Survey, picks, or (Survey, picks)
        Picks alone give Vp alone.
    monitors : any iterable of the same, or a dict of them by time
    times : iterable, optional
        Of each monitor, in s after the baseline; or seconds or datetimes with the
        baseline's first. None numbers the surveys.
    stream : bool
        Return an iterator that reads one monitor and yields its image, in turn.
    options
        Those of `TimeLapse`.

    Returns
    -------
    Dataset
        On (time, z, x), the baseline first: vp, vp_change (monitor minus baseline) and
        vp_noise, the change that noise alone does not reach; from records, the same for
        vs and vp_vs, NaN beyond the surface waves' reach. On time: chi2, vs_chi2,
        delay_noise and trigger, all of the fit by rays; with Vs, by_waveform, which
        says whether the fit of waveforms made the image, and the share of them that it
        explained. extrapolated (z, x) flags cells that no baseline ray crosses.
        survey_verdict and survey_doubts (time) judge each image, and
        ``attrs["verdict"]`` and ``attrs["doubts"]`` the whole series.

    Examples
    --------
    >>> shot, x = np.meshgrid([0, 10, 20, 30], np.arange(31.0))
    >>> dry = pd.DataFrame({"source_x": shot.ravel(), "receiver_x": x.ravel()})
    >>> offset = abs(dry.receiver_x - dry.source_x)
    >>> dry["time"] = 2 / 50 * np.arcsinh(50 * offset / (2 * 400))  # 400 + 50 depth
    >>> wet = dry.assign(time=dry.time / 1.05)
    >>> image = time_lapse(dry, [wet], times=[180]).sel(time=180, x=15)
    >>> bool((image.vp_change > image.vp_noise).sel(z=-1, method="nearest"))
    True
    """
    if isinstance(monitors, Mapping) and "source_x" not in monitors:
        if times is not None:
            raise InputError("Give times, or monitors as a dict by time, not both.")
        times, monitors = list(monitors), list(monitors.values())
    if isinstance(monitors, _ONE_SURVEY) or is_pair(monitors):
        monitors = [monitors]
    if not isinstance(monitors, Iterable):
        raise InputError(f"monitors must hold surveys or picks, not {monitors!r}.")
    count = len(monitors) if isinstance(monitors, Sized) else None
    clock = _clock(times, count, options)
    series = TimeLapse(baseline, **options)
    images = (series.update(monitor, time=next(clock)) for monitor in monitors)
    if stream:
        return images
    with progress_bar("Time lapse", count or 0, progress if count else False) as bar:
        for _ in images:
            bar.update()
    return series.result


_ONE_SURVEY = (Survey, pd.DataFrame, Mapping, str, os.PathLike)


def _clock(times: Any, count: int | None, options: dict[str, Any]) -> Iterator[Any]:
    """The monitors' times. The baseline's, if it is among them, goes into `options`."""
    if times is None:
        return itertools.repeat(None)
    if not isinstance(times, Iterable):
        raise InputError(f"times must hold one time a monitor, not {times!r}.")
    if (
        count is not None
        and isinstance(times, Sized)
        and len(times) - count not in (0, 1)
    ):
        raise InputError(f"There are {len(times)} times for {count} monitors.")
    values = iter(times.values if isinstance(times, xr.DataArray) else times)
    first = list(itertools.islice(values, 1))
    if count is not None and isinstance(times, Sized):
        has_baseline = len(times) > count
    else:
        has_baseline = "time" not in options and any(
            _is_date(t) or t == 0 for t in first
        )
    if has_baseline:
        options["time"] = first.pop()
    return itertools.chain(first, values, iter(_too_few_times, None))


def _too_few_times() -> None:
    raise InputError("There are more monitors than times.")


def _is_date(time: Any) -> bool:
    return isinstance(time, (datetime.datetime, np.datetime64))
