"""Curves along lines from known ground, and scores of sections against it."""

import functools

import numpy as np
import xarray as xr

import profiles
import seisbridge as sb


def truth_at(truth, result):
    """The true model at the stations of one line along x, and at its depths."""
    along = truth.drop_vars(["y", "line"], errors="ignore").swap_dims(station="x")
    axes = {
        name: result[name].values
        for name in ("depth", "frequency")
        if name in result.dims
    }
    return along.interp(x=xr.DataArray(result["x"].values, dims="station"), **axes)


def errors(result, truth, name):
    """Relative errors where the result is known and resolved."""
    error = result[name] / truth_at(truth, result)[name].values - 1
    if "resolved" in result:
        error = error.where(result["resolved"])
    return error.values[np.isfinite(error.values)]


def bedrock_errors(section, truth, vs=600):
    """Of the first depth at which Vs passes `vs`; infinite where it never does."""
    is_rock = section["vs"].values > vs
    found = np.where(is_rock.any(1), section["depth"].values[is_rock.argmax(1)], np.inf)
    return found / truth_at(truth, section)["bedrock_depth"].values - 1


def varying_line(kind, seed, stations=60, noise=0.02):
    """A random profile stretched in depth and speed along 120 m: curves and truth."""
    thickness, vp, vs, density = profiles.random_model(kind, seed)
    x, depth = np.linspace(0, 120, stations), np.arange(0.25, 60, 0.25)
    random = np.random.default_rng(seed)
    frequency = np.geomspace(4, 80, 50)
    models = [
        (thickness * b, np.where(vp == 1500, vp, vp * a), vs * a, density)
        for a, b in zip(1 + 0.1 * np.sin(x / 25 + seed), 1 + 0.3 * np.cos(x / 20))
    ]
    exact = np.array([sb.dispersion.phase_velocity(frequency, *m) for m in models])
    exact[(exact / frequency < 2.5) | (exact / frequency > 50)] = np.nan
    dims, cells = ("station", "frequency"), ("station", "depth")
    velocity = exact * (1 + noise * random.standard_normal(exact.shape))
    curves = xr.Dataset(
        {"velocity": (dims, velocity), "uncertainty": (dims, (noise or 0.01) * exact)},
        {"frequency": frequency, "x": ("station", x)},
    )
    truth = {"bedrock_depth": ("station", [m[0].sum() for m in models])}
    for name, column in (("vs", 2), ("vp", 1)):
        truth[name] = cells, [profiles.at_depth(m, depth, column) for m in models]
        averages = [profiles.time_average(m, depth, column) for m in models]
        truth[f"{name}_average"] = cells, averages
    truth["velocity"] = dims, exact
    return curves, xr.Dataset(truth, {**curves.coords, "depth": depth})


def sand_on_rock(depths):
    """Exact curves 1 m apart, over sand that is wet from 2.5 m and rock at `depths`."""
    frequency, rows = np.geomspace(6, 70, 50), []
    for depth in depths:
        edges = np.r_[0, 1.25, np.linspace(2.5, depth, 8)]
        middle = (edges[1:] + edges[:-1]) / 2
        vs = 150 * (1 + middle) ** 0.27
        vp = np.where(middle < 2.5, 1.9 * vs, 1600)
        model = np.diff(edges), np.r_[vp, 3000], np.r_[vs, 1500], 1900
        exact = sb.dispersion.phase_velocity(frequency, *model)
        rows.append(np.where(exact / frequency < 40, exact, np.nan))
    velocity = xr.DataArray(rows, {"frequency": frequency}, ("station", "frequency"))
    curves = xr.Dataset({"velocity": velocity, "uncertainty": 0.02 * velocity})
    return curves.assign_coords(x=("station", np.arange(len(rows), dtype=float)))


streamer = functools.cache(sb.synthetic.landstreamer)


@functools.cache
def streamer_curves():
    survey, truth = streamer()
    return sb.masw.pick_line(survey), truth


@functools.cache
def streamer_transform():
    return sb.wd.transform(streamer_curves()[0])


def both_ways(survey):
    """The survey with only its forward traces live, and with only its reverse ones."""
    ahead = (survey.geometry["receiver_x"] > survey.geometry["source_x"]).to_numpy()
    return [survey.with_data(survey.data * live[:, None]) for live in (ahead, ~ahead)]


def disagreement(first, second):
    """Relative differences wherever both sets of curves have a pick."""
    difference = abs(first["velocity"] / second["velocity"] - 1).values
    return difference[np.isfinite(difference)]
