"""The check of a layered model, from whichever format it came."""

import pandas as pd

from .._errors import InputError

_MOST_LAYERS = 10_000


def checked_model(model: pd.DataFrame, name: str) -> pd.DataFrame:
    if len(model) > _MOST_LAYERS:
        raise InputError(f"{name} has {len(model):,} layers; the limit is 10,000.")
    model.loc[len(model) - 1, "thickness"] = 0.0
    faults = {
        "no positive thickness": ~(model["thickness"].iloc[:-1] > 0),
        "a vs or density that is not positive": model[["vs", "density"]].min(axis=1)
        <= 0,
        "vp no greater than vs (the order is vp, vs)": model["vp"] <= model["vs"],
    }
    for fault, layers in faults.items():
        if layers.any():
            raise InputError(f"{name}: layer {layers.argmax() + 1} has {fault}.")
    model.attrs = {}
    return model
