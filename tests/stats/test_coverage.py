from fractions import Fraction
from itertools import accumulate
from math import comb

import numpy as np
import pytest
from scipy import stats

import vaxlib as vx
from vaxlib.stats import coverage
from vaxlib.stats.methods import ONE_BINOMIAL


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("wald", [0.941867, 0.903491, 0.814117]),
        ("bayes", [0.948926, 0.955248, 0.972157]),
        ("exact", [0.957011, 0.972246, 0.992700]),
    ],
)
def test_agrees_with_r(method, expected):
    assert vx.coverage(method, 170, [0.3, 0.95, 0.99]) == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("psi", "expected"), [("0.3", 0.957011), ("0.95", 0.903491), ("0.99", 0.808467)]
)
def test_bootstrap_agrees_with_whole_number_arithmetic(psi, expected):
    """At ψ = 0.3, π is 70/170, so some intervals end exactly on the truth. Those cover.

    In floats 1 − 70/100 exceeds 0.3, which would drop one outcome and give 0.946209.
    """
    n, pi, total = 170, (1 - Fraction(psi)) / (2 - Fraction(psi)), 0
    for t in range(1, n):
        cdf = list(accumulate(comb(n, k) * t**k * (n - t) ** (n - k) for k in range(n + 1)))
        low, high = (next(k for k, p in enumerate(cdf) if 40 * p >= q * n**n) for q in (1, 39))
        if low <= n * pi <= high:
            total += comb(n, t) * pi**t * (1 - pi) ** (n - t)
    assert float(total) == pytest.approx(expected, abs=5e-7)
    assert vx.coverage("bootstrap", n, float(psi)) == pytest.approx(float(total), rel=1e-12)


@pytest.mark.parametrize("method", ONE_BINOMIAL)
@pytest.mark.parametrize(("psi", "ratio"), [(-0.4, 1), (0.62, 3), (0.97, 0.5)])
def test_agrees_with_a_loop_over_outcomes(method, psi, ratio):
    chances, widths = np.zeros(4), []
    odds = ratio * (1 - psi)
    for t in range(13):
        chance = stats.binom.pmf(t, 12, odds / (1 + odds))
        trial = vx.Trial(t, 12 - t, vaccine_time=ratio, control_time=1)
        try:
            low, high = vx.interval(trial, method, 0.9, prior=(2, 3), resamples=200_000, rng=1)
        except vx.UndefinedError:
            chances[3] += chance
            continue
        chances[1 if high < psi else 2 if low > psi else 0] += chance
        if low > -np.inf:
            widths.append((high - low, chance))
    width, weight = zip(*widths, strict=True)
    result = vx.performance(method, 12, psi, 0.9, ratio, prior=(2, 3))
    assert result == pytest.approx((*chances, np.average(width, weights=weight)), rel=1e-9)


def test_the_exact_interval_never_falls_short():
    assert vx.coverage("exact", 23, np.linspace(-5, 1, 400), level=0.8, ratio=2).min() >= 0.8


def test_shapes_and_blocks():
    psi = np.linspace(0, 0.9, 60).reshape(6, 10)
    result = vx.coverage("wald", 50_000, psi)
    assert result.shape == (6, 10)
    assert result[5, 9] == pytest.approx(vx.coverage("wald", 50_000, 0.9), rel=1e-14)
    assert result[5, 9] == pytest.approx(0.95, abs=0.002)


@pytest.mark.parametrize("n", [1, 170, 5_000, 10**6, 10**10])
@pytest.mark.parametrize("negligible", [1e-6, coverage.NEGLIGIBLE])
def test_the_outcomes_left_out_have_less_than_the_stated_probability(n, negligible):
    tiny = np.geomspace(1e-12, 0.5, 40)
    pi = np.r_[0, tiny, 1 - tiny, 1]
    first, last = coverage.likely_counts(n, pi, negligible)
    assert (stats.binom.cdf(first - 1, n, pi) + stats.binom.sf(last, n, pi)).max() < negligible
    assert (last - first).max() < 10 * np.sqrt(n) + 70


@pytest.mark.parametrize("method", ONE_BINOMIAL)
def test_leaving_outcomes_out_changes_nothing(method, monkeypatch):
    design = 4_000, [0.95, -np.inf, 0.3, -3000, 1, 0.9995, 0.31], 0.9, 2
    quick = vx.performance(method, *design)
    monkeypatch.setattr(coverage, "SUMMED_WHOLE", 4_000)
    whole = vx.performance(method, *design)
    assert np.array(quick) == pytest.approx(np.array(whole), rel=1e-13, abs=1e-20)


def test_a_chapters_sizes_keep_even_their_tiniest_chances():
    undefined = vx.performance("wald", 1_000, 0).undefined
    assert undefined == pytest.approx(2 * 0.5**1000, rel=1e-9, abs=0)


def test_a_million_cases():
    # The exact interval is too high just when the lower tail of the observed count is under 2.5%.
    under_truth = stats.binom(10**6, 0.05 / 1.05)
    too_high = under_truth.cdf(under_truth.ppf(0.025) - 1)
    assert vx.performance("exact", 10**6, 0.95).too_high == pytest.approx(too_high, rel=1e-9)


def test_no_efficacies_give_no_results():
    assert vx.coverage("exact", 170, []).shape == (0,)


def test_a_two_binomial_method_is_refused_with_the_reason():
    with pytest.raises(ValueError, match="each arm's size and risk"):
        vx.coverage("score", 170, 0.95)


def test_coverage_uses_the_prior_that_it_is_given():
    # After one case, a Beta(1000, 1000) prior keeps the interval within about 0.1 of ψ = 0.
    assert vx.coverage("bayes", 1, [0, 0.5], prior=(1000, 1000)) == pytest.approx([1, 0])


def test_an_interval_that_ends_at_the_truth_covers_it():
    # At ψ = 1 no case is vaccinated, and the exact interval then ends at 1. So too at −∞.
    for psi in (1, -np.inf):
        assert vx.performance("exact", 10, psi)[:4] == (1, 0, 0, 0)


def test_an_interval_that_is_never_finite_has_an_infinite_mean_width():
    assert vx.performance("exact", 10, -np.inf).width == np.inf


def test_the_bootstrap_is_undefined_just_when_an_arm_has_no_cases():
    assert vx.performance("bootstrap", 4, 0).undefined == pytest.approx(2 / 16)
