"""The statistics against R, SciPy, statsmodels and high-precision sums."""

import copy
import json
import math
import pickle
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.rates import confint_poisson_2indep

import vaxlib as vx
from vaxlib.stats.tails import Probability

R = pd.read_csv(Path(__file__).parents[1] / "data/intervals.csv")
BNT = vx.Trial(8, 162)


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def seven_places(expected):
    return pytest.approx(expected, abs=5e-8)


@pytest.mark.parametrize("row", list(R.itertuples()), ids=lambda r: f"{r.Index}")
def test_agrees_with_r(row):
    trial = vx.Trial(row.vaccine_cases, row.control_cases, vaccine_time=row.ratio, control_time=1)
    assert trial.efficacy == close(row.estimate)
    for method in ("wald", "profile", "exact", "bayes"):
        expected = getattr(row, f"{method}_low"), getattr(row, f"{method}_high")
        if math.isnan(expected[0]):
            with pytest.raises(vx.UndefinedError, match="exact"):
                vx.interval(trial, method, row.level)
        else:
            assert vx.interval(trial, method, row.level) == close(expected)
    assert vx.p_value(trial, "exact", row.null) == close(row.p_exact_greater)
    assert vx.p_value(trial, "lrt", row.null, "two-sided") == close(row.p_lrt_two_sided)


def test_log_wald_agrees_with_statsmodels():
    low, high = confint_poisson_2indep(16, 3, 62, 1, method="wald-log", compare="ratio")
    trial = vx.Trial(16, 62, vaccine_time=3, control_time=1)
    assert vx.interval(trial, "log-wald") == close((1 - high, 1 - low))


def test_likelihood_agrees_with_r():
    assert vx.standard_error(BNT) == close(0.01788533, 1e-6)
    assert vx.lr_statistic(BNT) == close(121.6012, 1e-6)
    assert vx.p_value(BNT) == close(1.411147e-28, 1e-6)
    constant = math.log(math.comb(170, 8))
    assert vx.log_likelihood(BNT, 0.3) + constant == close(stats.binom.logpmf(8, 170, 7 / 17))


@pytest.mark.parametrize(
    ("prior", "median", "limits", "tail"),
    [
        ((0.700102, 1), 0.9485501, (0.9035199, 0.9762552), 1.960014e-28),
        ((1, 1), 0.9467070, (0.9009794, 0.9750466), 3.726932e-28),
        ((0.5, 0.5), 0.9496250, (0.9049223, 0.9769863), 1.618430e-28),
        ((6.24, 8.77), 0.9183971, (0.8644559, 0.9548464), 2.082158e-25),
        ((43.03, 43.03), 0.7523308, (0.6661909, 0.8196993), 1.931086e-13),
        ((85.63, 85.63), 0.6227330, (0.5232284, 0.7040105), 5.801983e-08),
    ],
)
def test_posteriors_agree_with_r(prior, median, limits, tail):
    assert vx.psi_quantile(0.5, vx.posterior(BNT, prior)) == seven_places(median)
    assert vx.interval(BNT, "bayes", prior=prior) == seven_places(limits)
    assert vx.posterior_tail(BNT, 0.3, prior) == close(tail, 1e-6)


def test_density_of_psi_is_a_scaled_beta_prime():
    psi = np.array([-4, 0, 0.5, 0.99])
    assert vx.psi_density(psi, (3.5, 9), 3) == close(3 * stats.betaprime.pdf(3 * (1 - psi), 3.5, 9))


def test_an_empty_arm():
    none_vaccinated = vx.Trial(0, 18, vaccine_n=1131, control_n=1129)
    assert vx.interval(none_vaccinated) == seven_places((0.7729536, 1))
    assert vx.interval(vx.Trial(5, 0)) == seven_places((-math.inf, 0.0836441))
    table = vx.compare(none_vaccinated)
    assert list(table.index[table.note != ""]) == ["wald", "log-wald", "bootstrap"]
    assert (table.low.isna() == table.note.str.contains("exact")).all()


def test_a_small_tail_keeps_its_digits():
    assert vx.p_value(vx.Trial(8, 86), "exact", null=0) == close(6.180793e-18, 1e-6)


@pytest.mark.parametrize(("t", "c"), [(800, 16_200), (0, 2000), (20_000, 40_000)])
def test_a_tail_below_the_smallest_float_never_shows_as_zero(t, c):
    pi = mpmath.mpf(7) / 17
    terms = (
        mpmath.binomial(t + c, k) * pi**k * (1 - pi) ** (t + c - k)
        for k in range(max(0, t - 200), t + 1)
    )
    p = vx.p_value(vx.Trial(t, c), "exact")
    assert p.log10 == close(float(mpmath.log10(mpmath.fsum(terms))))
    for shown in (str(p), repr(p), f"{p}", f"{p:.3g}", f"{p:.2e}"):
        assert shown.endswith(f"e{math.floor(p.log10)}")
    assert pickle.loads(pickle.dumps(p)).log10 == copy.deepcopy(p).log10 == p.log10


def test_the_likelihood_ratio_tail_below_the_smallest_float():
    root = mpmath.sqrt(100 * 121.6011996)
    expected = float(mpmath.log10(2 * mpmath.ncdf(-root)))
    p = vx.p_value(vx.Trial(800, 16_200), "lrt", alternative="two-sided")
    assert p.log10 == close(expected, 1e-6)


def test_a_p_value_is_an_ordinary_float():
    assert json.dumps(vx.p_value(vx.Trial(0, 1), "exact", null=0)) == "0.5"


def test_the_standard_error_allows_for_unequal_arms():
    trial = vx.Trial(16, 62, vaccine_time=3, control_time=1)
    assert vx.standard_error(trial) == close(16 / (3 * 62) * math.sqrt(1 / 16 + 1 / 62))


@pytest.mark.parametrize(
    ("t", "c", "alternative", "expected"),
    [
        (0, 4, "greater", 1 / 16),
        (0, 4, "less", 1),
        (1, 3, "less", 15 / 16),
        (1, 3, "two-sided", 10 / 16),
        (2, 2, "two-sided", 1),  # twice 11/16 would be over 1
    ],
)
def test_the_exact_test_of_four_fair_tosses(t, c, alternative, expected):
    p = vx.p_value(vx.Trial(t, c), "exact", null=0, alternative=alternative)
    assert p == close(expected)
    assert p.log10 == pytest.approx(math.log10(expected))


def test_a_far_tail_of_ten_billion_cases_agrees_with_r():
    # R 4.2.2: pbinom(41e8, 1e10, 7/17, log.p = TRUE) / log(10)
    p = vx.p_value(vx.Trial(41 * 10**8, 59 * 10**8), "exact")
    assert p.log10 == pytest.approx(-27933.9159349635, abs=1e-3)


def test_a_tail_with_an_exponent_in_the_millions_prints():
    # 2 ** -10,000,000 is 10 ** -3,010,299.9566.
    assert repr(vx.p_value(vx.Trial(0, 10**7), "exact", null=0)) == "1.105e-3010300"


def test_a_probability_prints_as_a_float_unless_it_is_too_small_for_one():
    assert repr(vx.p_value(vx.Trial(0, 10), "exact", null=0)) == "0.0009765625"
    assert repr(vx.p_value(vx.Trial(0, 2000), "exact", null=0)) == "8.710e-603"  # 2 ** -2000
    assert (repr(Probability(0)), Probability(0).log10) == ("0.0", -math.inf)
