"""What goes wrong in the field, done on purpose to sound records.

Each mistake takes a survey, a strength and a random generator. Nothing in the result
says what was done, but for the headers that a real file would have.
"""

import struct
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter1d

import seisbridge as sb


def _remade(survey, data=None, **geometry):
    data = survey.data if data is None else np.array(data, "f4")
    return sb.Survey(
        data,
        survey.dt,
        survey.geometry.assign(**geometry),
        file_headers=survey.file_headers,
    )


def _times(survey):
    return survey.delay[:, None] + survey.dt * np.arange(survey.data.shape[1])


def _peak(survey):
    return np.median(abs(survey.data).max(axis=1))


def _some_shots(survey, share, random):
    shots, chosen = survey.shot_rows(), np.zeros(len(survey), bool)
    for shot in random.choice(len(shots), max(1, round(share * len(shots))), False):
        chosen[shots[shot]] = True
    return chosen


def flip(survey, channels):
    sign = np.where(survey.geometry["channel"].isin(channels), -1, 1)
    return _remade(survey, sign[:, None] * survey.data)


def reversed_channels(survey, share, random):
    channels = survey.geometry["channel"].unique()
    count = max(1, round(share * len(channels)))
    return flip(survey, random.choice(channels, count, replace=False))


def reversed_run(survey, share, random):
    channels = np.sort(survey.geometry["channel"].unique())
    count = round(share * len(channels))
    first = random.choice([0, len(channels) - count, (len(channels) - count) // 2])
    return flip(survey, channels[first : first + count])


def reversed_pattern(survey, period, random):
    """Every second or third takeout of a cable is wired the wrong way round."""
    channels = survey.geometry["channel"].unique()
    return flip(survey, channels[channels % period == 0])


def short_records(survey, share, random):
    """They end at this share of the time that the far traces take to peak."""
    peaks = survey.delay + survey.dt * abs(survey.data).argmax(axis=1)
    far = survey.offset >= np.quantile(survey.offset, 0.8)
    end = share * np.median(peaks[far]) - survey.delay.min()
    return _remade(survey, survey.data[:, : max(32, int(end / survey.dt))])


def clipping(survey, level, random):
    """At this multiple of the median peak."""
    return _remade(survey, np.clip(survey.data, *level * _peak(survey) * np.r_[-1, 1]))


def hum(survey, level, random):
    """Mains a little off its frequency, with its third harmonic."""
    mains = random.choice([50, 60]) + random.uniform(-0.1, 0.1)
    phase = random.normal(0, 0.3, len(survey))
    for rows in survey.shot_rows():
        phase[rows] += random.uniform(0, 2 * np.pi)
    angle = 2 * np.pi * mains * _times(survey) + phase[:, None]
    gain = level * _peak(survey) * random.uniform(0.5, 1.5, (len(survey), 1))
    third = 0.3 * np.sin(3 * angle + 1) * (6 * mains * survey.dt < 1)
    return _remade(survey, survey.data + gain * (np.sin(angle) + third))


def gain_control(survey, window, random):
    power = uniform_filter1d(survey.data.astype(float) ** 2, int(window / survey.dt))
    level = np.sqrt(np.maximum(power, 1e-12 * power.max(axis=1, keepdims=True)))
    return _remade(survey, survey.data / np.where(level > 0, level, 1))


def time_break(survey, level, random):
    """The first channel holds the trigger's pulse, and no header says so."""
    first = (survey.geometry["channel"] == survey.geometry["channel"].min()).to_numpy()
    time = _times(survey) - np.maximum(0, survey.delay)[:, None]
    pulse = level * _peak(survey) * ((time >= 0) & (time < 0.004))
    return _remade(survey, np.where(first[:, None], pulse, survey.data))


def mixed_components(survey, count, random):
    """Each geophone has horizontals too, and no header says which trace is which."""
    spectra, size = np.fft.rfft(survey.data), survey.data.shape[1]
    lag = survey.offset[:, None] / 1000 * np.fft.rfftfreq(size, survey.dt)
    others = [0.8j * spectra, spectra * np.exp(-2j * np.pi * lag)][: count - 1]
    data = np.stack([survey.data, *(np.fft.irfft(each, size) for each in others)], 1)
    geometry = survey.geometry.iloc[np.repeat(np.arange(len(survey)), count)]
    channel = count * (geometry["channel"] - 1) + np.tile(np.arange(count), len(survey))
    geometry = geometry.assign(channel=channel + 1).reset_index(drop=True)
    return sb.Survey(data.reshape(-1, size), survey.dt, geometry)


def noisy_blows(survey, level, random):
    """A fifth of the shots lie under noise of the waves' own band."""
    spectrum = np.median(abs(np.fft.rfft(survey.data)), axis=0)
    white = np.fft.rfft(random.standard_normal(survey.data.shape))
    noise = np.fft.irfft(white * spectrum, survey.data.shape[1])
    noise *= level * _peak(survey) / noise.std()
    chosen = _some_shots(survey, 0.2, random)[:, None]
    return _remade(survey, survey.data + chosen * noise)


def mistimed_blows(survey, seconds, random):
    """A fifth of the shots have their waves this much too late."""
    chosen, late = _some_shots(survey, 0.2, random), round(seconds / survey.dt)
    padded = np.pad(
        survey.data,
        ((0, 0), (late, 0)),
        "symmetric" if survey.delay.max() < -seconds else "edge",
    )
    moved = padded[:, : survey.data.shape[1]]
    return _remade(survey, np.where(chosen[:, None], moved, survey.data))


def common_delay(survey, seconds, random):
    return _remade(survey, delay=survey.delay + seconds)


def sources_at_zero(survey, height, random):
    receiver_z = survey.geometry["receiver_z"] + height
    return _remade(survey, source_z=0.0, receiver_z=receiver_z)


def _scaled(survey, factor):
    names = ["source_x", "source_y", "receiver_x", "receiver_y"]
    return {name: factor * survey.geometry[name] for name in names}


def wrong_scalar(survey, factor, random):
    """With the true distance still in SEG-Y's offset field."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scaled.sgy"
        _remade(survey, **_scaled(survey, factor)).write(path)
        content, stride = bytearray(path.read_bytes()), 240 + 4 * survey.data.shape[1]
        first = len(content) - stride * len(survey)
        for row, offset in enumerate(survey.offset):
            struct.pack_into(">i", content, first + row * stride + 36, round(offset))
        path.write_bytes(content)
        return sb.read(path)


def wrong_unit(survey, factor, random):
    """With nothing in the headers to contradict it."""
    return _remade(survey, **_scaled(survey, factor))


def degrees(survey, latitude, random):
    places = _scaled(survey, 1 / 111_000)
    east = 1 / np.cos(np.radians(latitude))
    for end in ("source", "receiver"):
        places[f"{end}_x"] = 12 + east * places[f"{end}_x"]
        places[f"{end}_y"] = latitude + places[f"{end}_y"]
    return _remade(survey, **places)


def wrong_end(survey, share, random):
    """Shots are logged as if the channels ran the other way."""
    places = survey.geometry["source_x"].to_numpy().copy()
    chosen = _some_shots(survey, share, random)
    for rows in survey.shot_rows():
        ends = survey.geometry["receiver_x"].iloc[rows].agg(["min", "max"]).sum()
        places[rows] = np.where(chosen[rows], ends - places[rows], places[rows])
    return _remade(survey, source_x=places)


STRENGTHS = {
    reversed_channels: (0.04, 0.12, 0.25),
    reversed_run: (0.17, 0.33, 0.5),
    reversed_pattern: (2, 3),
    short_records: (1.0, 0.6, 0.3),
    clipping: (2, 0.5, 0.1),
    hum: (0.02, 0.1, 0.5),
    gain_control: (0.25, 0.1, 0.03),
    time_break: (1, 100),
    mixed_components: (2, 3),
    noisy_blows: (0.1, 0.5, 3),
    mistimed_blows: (0.005, 0.02, 0.06),
    common_delay: (-0.01, 0.005, 0.02, 0.06),
    sources_at_zero: (3, 20, 150),
    wrong_scalar: (0.1, 0.5, 10),
    wrong_unit: (0.01, 0.1, 10, 100),
    degrees: (0, 48),
    wrong_end: (0.2, 1),
}
