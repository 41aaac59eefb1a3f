import pytest
import refraction_cases as cases

import seisbridge as sb
from seisbridge.refraction import anisotropy

WAYS = {name: rest for name, *rest in cases.anisotropy_cases()}


@pytest.mark.parametrize("way", WAYS)
def test_a_known_ratio_is_recovered(way):
    picks, priors = WAYS[way]
    result = anisotropy(picks, **priors)
    assert result.resolved and result.chi2 < 1.1
    assert float(result.mean_anisotropy) == pytest.approx(1.15, abs=0.03)
    cells = result.where(~result.extrapolated)
    assert float(cells.anisotropy.median()) == pytest.approx(1.15, abs=0.03)
    assert cells.resolution.median() > (0.1 if way == "layers, two holes" else 0.2)
    time = sb.refraction.traveltimes(result, picks)
    assert time == pytest.approx(result.predicted.values, abs=1e-6)


def test_weak_evidence_still_moves_the_ratio_a_little():
    picks = cases.elliptical_survey("gradient", holes=(44,))
    with pytest.warns(sb.DataWarning, match="unresolved"):
        result = anisotropy(picks, prior=1.1, prior_spread=0.005)
    share = 1 - (float(result.uncertainty / result.mean_anisotropy) / 0.005) ** 2
    expected = 1.1 * (1.15 / 1.1) ** share
    assert expected > 1.106
    assert float(result.mean_anisotropy) == pytest.approx(expected, abs=0.004)


def test_a_refractor_below_the_holes_widens_the_uncertainty():
    graded, layered = (
        anisotropy(cases.elliptical_survey(kind, 1.3, holes=(20, 50, 80)))
        for kind in ("gradient", "layers")
    )
    assert layered.uncertainty > 1.15 * graded.uncertainty
    for result in (graded, layered):
        assert abs(result.mean_anisotropy - 1.3) < 2 * result.uncertainty


@pytest.mark.parametrize(
    "kind, priors",
    [
        (
            "layers",
            {"log": {"x": 48, "depth": [0, 8, 8, 20], "vp": [500, 500, 2e3, 2e3]}},
        ),
        ("gradient", {"interfaces": {"x": 48, "depth": 12, "vp": 1.15 * 880}}),
    ],
    ids=["a blocky log", "a given contour"],
)
def test_other_forms_of_prior(kind, priors):
    result = anisotropy(cases.elliptical_survey(kind), **priors)
    assert float(result.mean_anisotropy) == pytest.approx(1.15, abs=0.03)


@pytest.mark.parametrize("prior", [1, 1.15])
def test_surface_picks_fit_any_ratio_and_say_so(prior):
    with pytest.warns(sb.DataWarning, match="unresolved"):
        result = anisotropy(cases.elliptical_survey("gradient"), prior=prior)
    assert not result.resolved and result.resolution.max() < 1e-9 and result.chi2 < 1.1
    assert result.anisotropy.values == pytest.approx(prior)
    vertical = float(result.vp.sel(x=48).interp(z=-5))
    assert vertical == pytest.approx(400 * 1.15 / prior + 40 * 5, rel=0.03)


@pytest.mark.parametrize(
    "priors, cause",
    [
        ({"interfaces": {"x": 48, "depth": 10}}, "no interface"),
        ({"log": {"x": 500, "depth": [0, 9], "vp": 500}}, "x of a log"),
        ({"log": {"x": 48, "depth": [200, 209], "vp": 500}}, "No ray"),
        ({"prior": 0}, "prior"),
    ],
)
def test_unusable_priors_are_refused(priors, cause):
    with pytest.raises(sb.InputError, match=cause):
        anisotropy(cases.elliptical_survey("gradient"), cell_width=2, **priors)
