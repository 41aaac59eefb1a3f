"""The ground of `sb.synthetic.site` as two modes, the higher one louder above 45 Hz."""

import numpy as np

import seisbridge as sb
from seisbridge._runtime import call


def site():
    layers = {
        "thickness": [[2.0, 4, 7, 11]],
        "vp": [[330.0, 450, 650, 950, 1400]],
        "vs": [[150.0, 200, 280, 400, 600]],
        "density": [[1800.0, 1850, 1900, 1950, 2050]],
    }
    survey, truth = sb.synthetic.site()
    places = {end: survey.geometry[f"{end}_x"].values for end in ("source", "receiver")}
    data = np.empty_like(survey.data)
    arguments = {"dt": survey.dt, "options": {}, "data": data, "position": [0.0]}
    call("Modal.Records", **arguments, **places, **layers)
    return survey.with_data(data), truth
