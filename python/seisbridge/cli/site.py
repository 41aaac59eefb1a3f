"""`seisbridge site`: Vp, Vs, their ratio, zones and 1/Q from one set of records."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from .. import masw, plot, refraction, site, waveform
from .._errors import InputError, held_warnings, warn
from .._results import save, settings_of
from .._survey import Survey
from .._verdict import judged, verdict_line, verdict_of
from ..masw._fields import BEDROCK_VS
from ..plot._verdicts import mark_page
from ..quality._screen import screen
from ..refraction._first_breaks import gathers_of
from ..refraction._sections import plane, read_off, seen
from ..site._zones import PRESETS
from ..waveform._breaks import sound_breaks
from ._job import job_options, page, results_folder
from ._options import AddedOption
from ._reading import read_survey, reading_options
from ._refracting import RefractionJob, tomography_options, write_cells
from ._screening import chosen_traces, trace_options
from ._waveforms import waveform_page, waveform_summary


@click.command()
@reading_options
@trace_options
@tomography_options
@click.option(
    "--waveform/--no-waveform",
    cls=AddedOption,
    before=False,
    default=True,
    help="Whether the site comes from 2D waveforms, or, more quickly, from the "
    "tomogram and dispersion curves. Default: waveforms, unless they are unreliable.",
)
@click.option(
    "--window",
    type=click.IntRange(min=3),
    help="Receivers in each surface-wave window. Default: half a spread, 12 to 24.",
)
@click.option(
    "--density",
    type=click.FloatRange(min=100),
    help="In kg/m3. Default: from Vp, by Gardner.",
)
@click.option(
    "--zones",
    type=click.Choice(list(PRESETS)),
    default="soil",
    help="The limits of the saturation zones, named on the figure. Default: soil.",
)
@click.option(
    "--bedrock",
    type=click.FloatRange(min=0, min_open=True),
    default=BEDROCK_VS,
    help=f"The Vs of bedrock in m/s. Default: {BEDROCK_VS:g}.",
)
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn the shot records of one line into Vp, Vs, Vp/Vs, zones and 1/Q.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns. The output folder
    gets site.png, the sections as site.nc and site.csv, waveform.nc and waveform.png,
    curves.nc, profiles.nc, attenuation.nc, and all that `seisbridge refraction` writes.
    If the records give no Vs or no 1/Q, a warning says why and the rest is written.
    """
    survey, traces = read_survey(options), chosen_traces(options)
    used = screen(survey, "first_breaks", "seisbridge site", threads=threads, **traces)
    used = used._replace(survey=_along_x(used.survey))
    picks = refraction.pick(used, threads=threads)
    job = RefractionJob(picks, used, options, threads)
    results: dict[str, xr.Dataset] = {}

    waves: Any = used.also_for("surface_waves")

    def fit_waveforms() -> None:
        results["waveform"] = waveform.invert(
            waves, first_breaks=sound_breaks(picks), threads=threads
        )

    def fit_curves() -> None:
        results["curves"] = masw.pick_line(
            waves, window=options["window"], threads=threads
        )
        results["profiles"] = masw.invert_line(
            results["curves"], vp=job.tomogram, threads=threads
        )

    def find_q() -> None:
        results["attenuation"] = refraction.attenuation(
            used, job.picks, job.tomogram, threads=threads
        )

    def describe(*sections: xr.Dataset) -> None:
        joint = site.combine(*sections, density=options["density"])
        joint["bedrock_depth"] = site.bedrock_depth(joint, velocity=options["bedrock"])
        joint.attrs.update(judged(joint, joint["bedrock_depth"]).items())
        results["site"] = site.zones(joint, options["zones"])

    if options["waveform"]:
        _attempt("waveform section", fit_waveforms)
    if _has_waveforms(results):
        describe(results["waveform"])
        with held_warnings():  # they are only for comparison, and carry their verdicts
            _attempt("Vs", fit_curves)
            _attempt("1/Q", find_q)
    else:
        if "waveform" in results:
            warn("The waveform section is unreliable, so the site is from the curves.")
        _attempt("Vs", fit_curves, lambda: describe(job.tomogram, results["profiles"]))
        _attempt("1/Q", find_q)
    if "site" in results and "attenuation" in results and not _has_qs(results):
        results["site"]["inverse_q"] = _loss_on(results["site"], results["attenuation"])
    settings = {name: settings_of(result) for name, result in results.items()}
    with results_folder(
        output, {**job.settings, **settings}, survey.file_headers
    ) as folder:
        job.write(folder)
        for name, result in results.items():
            save(result, folder / f"{name}.nc")
        if "waveform" in results:
            waveform_page(results["waveform"], waves).savefig(folder / "waveform.png")
        if "site" in results:
            write_cells(results["site"], folder / "site.csv")
        _figure(job.tomogram, results, options).savefig(folder / "site.png")
    click.echo(job.summary)
    for line in _summary(results):
        click.echo(line)
    click.echo(f"Results are in {output}.")


def _along_x(survey: Survey) -> Survey:
    """The survey with x along the line, so that Vp and Vs share one axis."""
    positions = gathers_of(survey, "seisbridge site")["positions"]
    geometry = survey.geometry.assign(
        source_x=positions[:, 0], receiver_x=positions[:, 2], source_y=0, receiver_y=0
    )
    moved = survey.with_data(survey.data)
    moved.geometry = geometry
    return moved


def _has_waveforms(results: dict[str, xr.Dataset]) -> bool:
    return "waveform" in results and verdict_of(results["waveform"]) != "unreliable"


def _has_qs(results: dict[str, xr.Dataset]) -> bool:
    return _has_waveforms(results) and bool(results["waveform"]["qs_resolved"].any())


def _loss_on(joint: xr.Dataset, loss: xr.Dataset) -> xr.Variable:
    """The first arrivals' 1/Q in the site's cells, where it can be trusted."""
    is_sound = bool(loss["resolved"]) and verdict_of(loss) != "unreliable"
    cells = plane(loss)
    trusted = cells["inverse_q"].where(seen(cells) & is_sound)
    values = read_off(cells, trusted, *np.meshgrid(joint["x"], joint["z"]))
    return xr.Variable(("z", "x"), values, loss["inverse_q"].attrs)


def _attempt(what: str, *steps: Callable[[], None]) -> None:
    try:
        for step in steps:
            step()
    except InputError as error:
        warn(f"There is no {what}. {error}")


def _summary(results: dict[str, xr.Dataset]) -> list[str]:
    lines = [waveform_summary(results["waveform"])] if "waveform" in results else []
    if (joint := results.get("site")) is not None:
        depth = joint["bedrock_depth"]
        rock = f"at {depth.median():.1f} m" if depth.count() else "not reached"
        if verdict_of(joint) == "unreliable":
            rock = "and zones are not given"
        lines.append(
            f"Vs {joint['vs'].min():.0f} to {joint['vs'].max():.0f} m/s; median Vp/Vs "
            f"{joint['vp_vs'].median():.1f}; bedrock {rock}."
        )
        lines.append(verdict_line(joint))
    if _has_qs(results):
        mean = results["site"]["inverse_q"].mean()
        lines.append(
            f"Mean 1/Q {mean:.3f}, of S waves, where the waveforms resolve it."
        )
    elif (loss := results.get("attenuation")) is not None:
        mean = loss["inverse_q"].weighted(loss["coverage"]).mean()
        lines.append(
            f"Mean 1/Q {mean:.3f} at {loss['frequency']:.0f} Hz, which explains "
            f"{loss['explained']:.0%} of the variance."
            if loss["resolved"]
            else f"1/Q is unresolved: its apparent mean of {mean:.3f} may not be loss."
        )
    return lines


def _figure(
    tomogram: xr.Dataset, results: dict[str, xr.Dataset], options: dict[str, Any]
) -> Any:
    joint, loss = results.get("site"), results.get("attenuation")
    zones = (
        f'Zones by the "{options["zones"]}" limits (dots: outside all, so the nearest)'
    )
    doubt = "" if loss is None or loss["resolved"] else " (unresolved: may not be loss)"
    panels = [
        (tomogram, "vp", f"Vp, χ² {float(tomogram['chi2']):.2f}"),
        (joint, "vs", "Vs"),
        (joint, "vp_vs", "Vp/Vs"),
        (joint, "zone", zones),
        (loss, "inverse_q", f"Apparent 1/Q{doubt}"),
    ]
    if is_2d := _has_waveforms(results):
        panels[0] = (joint, "vp", "Vp")
    if _has_qs(results):
        panels[-1] = (joint, "inverse_q", "1/Q of S waves, with any loss by scattering")
    figure = page(8.3, 11.7)
    axes = figure.subplots(len(panels), sharex=True)
    for ax, (section, field, title) in zip(axes, panels):
        if section is None:
            ax.text(0.5, 0.5, "No result", ha="center", transform=ax.transAxes)
        else:
            plot.tomogram(section, field, ax=ax)
        ax.set_title(title)
        ax.label_outer()
    for ax in axes:
        ax.set_ylim(axes[1 if is_2d else 0].get_ylim())
    if verdict_of(joint) == "unreliable":
        why = "No zones or bedrock: the sections are unreliable"
        axes[3].text(
            0.5, 0.5, why, ha="center", color="C3", transform=axes[3].transAxes
        )
    mark_page(figure, None if is_2d else tomogram, joint)
    if joint is not None and joint["bedrock_depth"].count():
        rock = joint["surface"] - joint["bedrock_depth"]
        axes[1].plot(joint["x"], rock, "r--", label=f"{options['bedrock']:g} m/s")
        axes[1].legend(loc="lower right", fontsize="small")
    return figure
