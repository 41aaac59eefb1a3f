"""What each correction leaves of a dune on an elastic line. It takes a few minutes."""

from dune_study import corrected, imprint, levels, prepared
from measure import report

import seisbridge as sb

SCALE = 0.4


def compare(line):
    survey, bare = prepared(line)
    matched = corrected(line, survey, trapped=False)
    flows = {
        "no correction": survey,
        "conventional scalars": sb.processing.apply_scalars(survey),
        "fixed window": corrected(line, survey, offsets=(200 * SCALE, 800 * SCALE)),
        "matched offsets, trapped=False": matched,
        "  then scalars": sb.processing.apply_scalars(matched),
        "matched offsets (the default)": corrected(line, survey),
        "matched offsets, trapped=True": corrected(line, survey, trapped=True),
    }
    for traces, least in ("all traces", 0), (
        "offsets over the dune's width",
        200 * SCALE,
    ):
        report(f"{traces}: dB (share cut)", "receiver RMS, stack, spectra", "70% cut")
        truth = levels(line, bare, least)
        found = {
            name: imprint(line, levels(line, flow, least), truth)
            for name, flow in flows.items()
        }
        for name, errors in found.items():
            cuts = 1 - errors / found["no correction"]
            report(f"  {name}", ", ".join(map("{:.1f} ({:.0%})".format, errors, cuts)))


if __name__ == "__main__":
    compare(sb.synthetic.elastic_dune_line(scale=SCALE))
