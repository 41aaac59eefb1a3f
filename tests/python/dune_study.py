"""Known dune responses, and measures of what a correction leaves of them."""

import numpy as np


from seisbridge import amplification, processing

ENDS = ("source", "receiver")
# Three layouts of (centre, half-width, height) in m.
DANUBE_DUNES = [
    [(170, 30, 12), (400, 25, 8)],
    [(290, 40, 15)],
    [(100, 25, 6), (470, 30, 10)],
]


def decibels(ratio):
    return 20 * np.log10(np.asarray(ratio, float))


def rms_errors(line, survey):
    """In dB against the bare line, for each trace with an end on a dune."""
    affected = line.source_on_dune | line.receiver_on_dune
    return np.abs(decibels(processing.rms(survey) / processing.rms(line.bare)))[
        affected
    ]


def prepared(line):
    """The line and its bare twin, after spherical divergence and statics."""
    survey, bare = (
        processing.spherical_divergence(survey, power=0.5)
        for survey in (line.survey, line.bare)
    )
    statics = amplification.sand_statics(survey, line.curve, floor=0)
    return processing.apply_statics(survey, *statics), bare


def corrected(line, survey, **options):
    factors = amplification.estimate(survey, *line.on_dune, **options)
    return amplification.correct(survey, factors)


def levels(line, survey, least_offset=0):
    """Receiver RMS, stack RMS and receiver spectra, each with its x."""
    filtered, kept = processing.fk_filter(survey, 1000), survey.offset >= least_offset
    stack = processing.stack(processing.nmo(filtered[kept], line.velocity), bin_size=4)
    rms = amplification.station_rms(survey[kept])
    spectra = amplification.station_spectra(survey[kept]).sel(frequency=slice(8, 40))
    below_mute = (0.7 * line.velocity[0][0], None)
    return [
        (rms.x.values, rms.values),
        (stack.geometry["receiver_x"].values, processing.rms(stack, window=below_mute)),
        (spectra.x.values, spectra.values),
    ]


def imprint(line, measured, bare):
    """For each of `levels`: the RMS on the dune of its ratio to the bare line, in dB.

    The median ratio off the dune is taken as 0 dB, since scalars set no overall level.
    """
    dune = line.survey.geometry["receiver_x"][line.receiver_on_dune]
    errors = []
    for (x, values), (_, truth) in zip(measured, bare):
        error, inside = decibels(values / truth), (x >= dune.min()) & (x <= dune.max())
        errors.append(
            np.sqrt(np.mean((error[inside] - np.median(error[~inside])) ** 2))
        )
    return np.array(errors)


def under_known_dunes(survey, source_sand, receiver_sand):
    """Real records as if recorded on these thicknesses of sand (one a trace), in m."""
    count = 2 * survey.data.shape[1]
    frequency = np.fft.rfftfreq(count, survey.dt)
    spectra = np.fft.rfft(survey.data, count)
    for sand in source_sand, receiver_sand:
        thickness, index = np.unique(sand, return_inverse=True)
        spectra *= sand_response(frequency, thickness)[index]
    return survey.with_data(np.fft.irfft(spectra)[:, : count // 2])


def sand_response(frequency, thickness):
    """Written out, apart from the package: 500 m/s and Q = 15 on a sabkha."""
    phase = 2 * np.pi * np.outer(thickness, frequency) / 500 * (1 - 0.5j / 15)
    return 1 / (np.cos(phase) + 1j * (1800 * 500) / (2200 * 1700) * np.sin(phase))


def recovery(survey, dunes):
    """Errors in dB from 10 to 60 Hz of the factors of dunes put onto real records.

    "gross" compares a factor with the imposed response. It includes "site", the factor
    that the same station has on the untouched records; "net" does not.
    """

    def sand(x):
        shapes = (top**2 * (1 - ((x - at) / half) ** 2) for at, half, top in dunes)
        return sum(np.sqrt(np.maximum(shape, 0)) for shape in shapes)

    def in_band(records):
        factors = amplification.estimate(records, *(height > 0 for height in heights))
        return factors.sel(frequency=slice(10, 60))

    def on_dunes(factors, name):
        values = [factors[f"{end}_{name}"][factors[f"{end}_on_dune"]] for end in ENDS]
        return np.concatenate(values)

    heights = [sand(survey.geometry[f"{end}_x"].to_numpy()) for end in ENDS]
    found = in_band(under_known_dunes(survey, *heights))
    imposed = decibels(abs(sand_response(found.frequency, sand(on_dunes(found, "x")))))
    gross = decibels(on_dunes(found, "factor")) - imposed
    site = decibels(on_dunes(in_band(survey), "factor"))
    return {"imposed": imposed, "gross": gross, "site": site, "net": gross - site}
