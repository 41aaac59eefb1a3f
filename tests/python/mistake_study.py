"""Each field mistake put on sound records, and what becomes of the answer."""

import warnings

import numpy as np
import pandas as pd

import mistakes
import seisbridge as sb

OUTCOMES = ("cured", "harmless", "flagged", "silently wrong")
MOST_MOVED = 0.1


def vs30_of_records(survey, threads):
    return sb.masw.invert_records(survey, threads=threads)


def vs30_of_curve(survey, threads):
    curve = sb.masw.pick(survey, threads=threads)
    return sb.masw.invert(curve, threads=threads)


def vs30_of_line(survey, threads):
    curves = sb.masw.pick_line(survey, step=3, threads=threads)
    return sb.masw.invert_line(curves, threads=threads)


def tomogram(survey, threads):
    picks = sb.refraction.pick(survey, threads=threads)
    return sb.refraction.tomography(picks, threads=threads)


def moved(result, sound):
    """The change of Vs30 or of Vp where both have rays: its median and its RMS."""
    if "vs30" in sound:
        return 2 * (abs(float(result["vs30"].median() / sound["vs30"].median()) - 1),)
    ours, theirs = (each["vp"].where(~each["extrapolated"]) for each in (result, sound))
    lift = float(result["surface"].median() - sound["surface"].median())
    ours = ours.assign_coords(z=ours["z"] - lift).interp_like(theirs)
    change = abs(ours / theirs - 1)
    return float(change.median()), float(np.sqrt((change**2).mean()))


def outcome(job, spoilt, sound, threads):
    """(One of OUTCOMES, and how far the answer moved)."""
    use = "first breaks" if job is tomogram else "surface waves"
    found = sb.quality.check(spoilt, threads=threads)
    # Every result inherits these, so that the inversion can be spared.
    if (found["affects"].str.contains(use) & (found["verdict"] != "good")).any():
        return "flagged", np.nan, np.nan
    try:
        result = job(spoilt, threads)
    except sb.InputError:
        return "flagged", np.nan, np.nan
    change = moved(result, sound)
    if result.attrs["verdict"] != "good":
        return "flagged", *change
    if not change[0] <= MOST_MOVED:
        return "silently wrong", *change
    return "cured" if found["cured"].any() else "harmless", *change


def study(job, survey, seed, strengths=mistakes.STRENGTHS, threads=None):
    """One row a mistake and strength. `sound` is the verdict without any."""
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        sound = job(survey, threads)
        for mistake, levels in strengths.items():
            for step, level in enumerate(levels):
                random = np.random.default_rng([seed, step, *mistake.__name__.encode()])
                found = outcome(job, mistake(survey, level, random), sound, threads)
                rows.append((mistake.__name__, level, *found))
    table = pd.DataFrame(
        rows, columns=["mistake", "strength", "outcome", "moved", "rms"]
    )
    return table.assign(sound=sound.attrs["verdict"])
