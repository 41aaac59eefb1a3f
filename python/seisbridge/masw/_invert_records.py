"""Inversion of one spread's records, by fitting their wavefield."""

from collections.abc import Sequence
from typing import Any, Literal

import xarray as xr

from .._curves import around_picks
from .._errors import InputError
from .._records import records
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey
from .._verdict import judged, raised
from ..quality._screen import Screened, screen
from ..quality._selection import Channels
from ._inputs import (
    CurveLike,
    Poisson,
    as_curves,
    constraint_options,
    may_mix_modes,
    observed_modes,
    start_profile,
    vp_log,
)
from ._joint import JointData, peak_fields
from ._profile import profile_dataset

_PURPOSE = "sb.masw.invert_records"
_MODELLED = ("vertical", "radial", "transverse")


def invert_records(
    survey: Survey,
    *,
    curves: CurveLike | Sequence[CurveLike] | None = None,
    wave: Literal["rayleigh", "love"] | None = None,
    component: Literal["vertical", "radial", "transverse"] | None = None,
    source: Literal["point", "line"] | None = None,
    frequencies: tuple[float, float] | None = None,
    picks: CurveLike | bool = True,
    first_breaks: bool = True,
    start: Any = None,
    reversals: bool | None = None,
    poisson: Poisson | None = None,
    water_table: float | None = None,
    vp: Any = None,
    interfaces: Sequence[float] | None = None,
    layers: int | None = None,
    vs_bounds: tuple[float, float] | None = None,
    density: float | None = None,
    higher_modes: bool | None = None,
    members: int | None = None,
    offsets: tuple[float, float] | None = None,
    channels: Channels | None = None,
    check: bool = True,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Fit the records of one spread for Vs, Vp, Qs and the water table, with bands.

    The whole wavefield of flat layers is fitted, so no mode has to be picked or
    numbered (after Forbriger, 2003). A third of the shots is kept from the search, or
    a third of the traces if there is one shot. If the model predicts those no better
    than the profile of the picked curve does, that profile is returned, with a warning.

    Parameters
    ----------
    survey : Survey
        Any number of shots and blows, off the ends of the spread or within it.
    curves : optional
        More to fit with the records, as `invert` takes it: dispersion curves, such as
        those of `sb.passive.curve`, and the peak of `sb.passive.hv`.
    wave : "rayleigh" or "love", optional
        What the records hold. By default it follows `component`.
    component : "vertical", "radial" or "transverse", optional
        The component to use, or the geophones' direction if no header gives it. By
        default vertical, or transverse for Love waves.
    source : "point" or "line", optional
        "line" is for records of a 2D solver. Those of `sb.modelling` say which they
        are, and their component.
    frequencies : (low, high), optional
        Fit only within this band, in Hz. By default, wherever a wave is coherent.
    picks : curve or bool
        The records' own curve, such as an edited one. By default it is picked. Its
        sharp picks ask for some mode near each; False leaves them out of the fit.
    first_breaks : bool
        Whether automatic first breaks may join the fit, which they do if sound.
    start : optional
        A profile to search from as well: a Dataset or table of `depth`, `vs` and
        optionally `vp`, or (depths, velocities).
    reversals : bool, optional
        False forbids Vs to fall with depth.
    poisson : float or (low, high), optional
        Poisson's ratio, or its range. No water table is then searched for.
    water_table : float, optional
        Its known depth in m. Below it Vp is at least that of water.
    vp : optional
        Known Vp: a number, (depths, velocities), a DataArray on depth, or a table.
    interfaces, layers, vs_bounds, density : optional
        Known interface depths (m), the number of layers with the half-space, the
        (low, high) Vs in m/s, and one density in kg/m³. By default density rises
        slowly with Vs.
    higher_modes : bool, optional
        Whether to fit the `higher_velocity` of `curves`, as in `invert`.
    members : int, optional
        The size of the ensemble; 64.
    offsets, channels, check : optional
        Which traces to use, and whether to check and cure them, as for `pick`.
    seed, threads, progress : optional
        Of the search; the most threads to use; whether to show a progress bar.

    Returns
    -------
    Dataset
        All that `invert` gives, with velocities at `reference_frequency`. Also `qs`
        with `qs_low` and `qs_high`; `vp_resolved` and `qs_resolved`, false where the
        prior rules; `water_table` in m with its band and flag, NaN if none is seen; and
        the share of the left-out records `explained`, beside `explained_by_curve`.
        ``attrs["verdict"]`` is "good", "doubtful" or "unreliable", ``attrs["doubts"]``
        says why, and ``attrs["method"]`` is "wavefield" or "curve".

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.site()
    >>> profile = invert_records(survey)
    >>> profile.attrs["verdict"], bool(abs(profile.vs30 / truth.vs30 - 1) < 0.03)
    ('good', True)
    """
    used = screen(
        survey,
        "surface_waves",
        _PURPOSE,
        wave=wave,
        component=component,
        channels=channels,
        offsets=offsets,
        check=check,
        threads=threads,
    )
    arguments = records(used.survey, _PURPOSE)
    options: dict[str, Any] = {
        **recording(used, component, source),
        "frequencies": frequencies,
        "uses_picks": picks is not False,
        "uses_first_breaks": first_breaks,
        "knows_density": density is not None,
        "members": members,
    }
    wave = "love" if options["component"] == "transverse" else "rayleigh"
    data = JointData(curves, higher_modes)
    given, modes = data.curves, data.modes
    own = None if isinstance(picks, bool) else as_curves(picks)[0]
    if own is not None:
        arguments["picks"] = {**observed_modes(own, False)[0], "wave": wave}
        arguments["picks_are_doubted"] = may_mix_modes(own)
    known = {} if vp is None else vp_log(vp, "vp").to_dict("list")
    begin = {} if start is None else start_profile(start).to_dict("list")
    constraints = constraint_options(
        reversals=reversals,
        poisson=poisson,
        water_table=water_table,
        interfaces=interfaces,
        layers=layers,
        vs_bounds=vs_bounds,
        density=density,
        seed=seed,
    )
    reply = call(
        "Masw.InvertRecords",
        threads=threads,
        progress=progress,
        label="Fitting the records",
        options=options,
        constraints=constraints,
        curves=modes,
        vp_depth=known.get("depth"),
        vp=known.get("vp"),
        **{f"start_{name}": values for name, values in begin.items()},
        **{"picks_are_doubted": False, **arguments, **data.arguments},
    )
    joint = reply["joint"]
    method = "curve" if reply["is_from_curve"] else "wavefield"
    settings = {
        **reply["profile"]["settings"],
        **reply["chosen"],
        **{name: options[name] for name in ("component", "source")},
        **{name: used.settings[name] for name in ("channels", "check")},
        "method": method,
        "vp": known or None,
        "start": begin or None,
        "higher_modes": higher_modes,
    }
    # The fit of the wavefield stands without the picks, whatever doubts they have.
    inputs = [used.notes, *given, vp, own if reply["is_from_curve"] else None]
    inputs += [data.peak_notes(joint), raised(joint["doubts"])]
    verdict = judged(*inputs, reply["profile"], stand_in(used, options["component"]))
    attrs = provenance(
        settings, method=method, wave=wave, cures=used.notes["cures"], **verdict
    )
    profile = profile_dataset(reply["profile"], [reply["picks"], *modes], attrs)
    if isinstance(picks, bool):
        shown = around_picks(profile[["observed"]].rename(observed="velocity"))
        profile = profile.sel(frequency=shown["frequency"])
    return profile.assign(_wavefield_fields(reply) | peak_fields(joint))


def recording(used: Screened, asked: str | None, source: str | None) -> dict[str, Any]:
    """The component and the source's shape: as given, or as they were modelled."""
    headers = used.survey.file_headers
    made = headers.get("layered", {})
    if "elastic" in headers:
        is_vertical = headers["elastic"].get("component") == "vertical"
        made = {"source": "line", "component": "vertical" if is_vertical else "radial"}
    component = used.settings["component"]
    if component not in _MODELLED and asked:
        raise InputError(
            f"component must be one of {', '.join(_MODELLED)}, not {asked!r}."
        )
    if component not in _MODELLED or (used.wave == "love") != (
        component == "transverse"
    ):
        usual = made.get("component", "vertical").replace("transverse", "vertical")
        component = "transverse" if used.wave == "love" else usual
    return {"component": component, "source": source or made.get("source", "point")}


def stand_in(used: Screened, fitted: str) -> dict[str, str]:
    if (recorded := used.settings["component"]) in (None, fitted):
        return {}
    reason = f"The {recorded} component was fitted as if it were {fitted}."
    return raised({"verdict": "doubtful", "reasons": [reason]})


def _wavefield_fields(reply: dict[str, Any]) -> dict[str, xr.Variable]:
    qs, water, explained = reply["qs"], reply["water_table"], reply["explained"]
    left_out = "shots" if explained["are_shots"] else "traces"
    share = f"share of left-out {left_out} explained"
    fields = {
        "qs": ("depth", qs["median"], "1", "Qs"),
        "qs_low": ("depth", qs["low"], "1", "5th percentile of Qs"),
        "qs_high": ("depth", qs["high"], "1", "95th percentile of Qs"),
        "vp_resolved": ("depth", reply["resolved"]["vp"], "", "the data fix Vp"),
        "qs_resolved": ("depth", reply["resolved"]["qs"], "", "the data fix Qs"),
        "best_qs": ("layer", reply["best_qs"], "1", "best model's Qs"),
        "best_qp": ("layer", reply["best_qp"], "1", "best model's Qp"),
        "water_table": ((), water["depth"], "m", "depth of the water table"),
        "water_table_low": ((), water["low"], "m", "its 5th percentile"),
        "water_table_high": ((), water["high"], "m", "its 95th percentile"),
        "water_table_resolved": ((), water["is_resolved"], "", "the data fix it"),
        "explained": (
            (),
            explained["curve" if reply["is_from_curve"] else "wavefield"],
            "1",
            share,
        ),
        "explained_by_curve": ((), explained["curve"], "1", f"{share} by the curve"),
        "reference_frequency": (
            (),
            reply["reference_frequency"],
            "Hz",
            "frequency at which the velocities hold",
        ),
    }
    return {name: labelled(*field) for name, field in fields.items()}
