from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxlib as vx


# R 4.2.2: pbinom(sum(pbinom(0:n, n, pi0) <= alpha) - 1, n, pi).
@pytest.mark.parametrize(
    ("cases", "psi", "options", "expected"),
    [
        (164, 0.6, {}, 0.90540599646),
        (164, 0.3, {}, 0.01845632859),
        (78, 0.8, {"ratio": 3}, 0.99976744058),
        (40, 0.7, {"null": 0, "alpha": 0.05, "ratio": 0.5}, 0.93112452369),
    ],
)
def test_power_agrees_with_r(cases, psi, options, expected):
    assert vx.power(cases, psi, **options) == pytest.approx(expected, rel=1e-9)


@given(
    st.integers(1, 40),
    st.sampled_from(["-1", "0", "0.3", "0.7", "1"]),
    st.sampled_from(["-0.5", "0", "0.3"]),
    st.sampled_from(["0.001", "0.025", "0.125", "0.5"]),
    st.sampled_from(["0.5", "1", "3"]),
)
def test_power_agrees_with_a_sum_in_exact_fractions(n, psi, null, alpha, ratio):
    def chances(efficacy):
        odds = Fraction(ratio) * (1 - Fraction(efficacy))
        return [comb(n, t) * odds**t / (1 + odds) ** n for t in range(n + 1)]

    rejects = np.cumsum(chances(null)) <= Fraction(alpha)
    expected = float(np.sum(np.array(chances(psi))[rejects]))
    options = {"null": float(null), "alpha": float(alpha), "ratio": float(ratio)}
    assert vx.power(n, float(psi), **options) == pytest.approx(expected)


def test_a_p_value_equal_to_alpha_rejects():
    assert vx.power([2, 3], 1, null=0, alpha=1 / 8).tolist() == [0, 1]


def test_arrays_broadcast_and_the_size_never_exceeds_alpha():
    result = vx.power(np.arange(1, 501), [[0.3], [0.6]])
    assert result.shape == (2, 500) and 0.024 < result[0].max() <= 0.025


# R 4.2.2, from the power at every n up to 3,000.
@pytest.mark.parametrize(
    ("psi", "target", "options", "first", "stable"),
    [
        (0.6, 0.9, {}, 154, 160),
        (0.5, 0.9, {}, 400, 419),
        (0.7, 0.8, {}, 55, 61),
        (0.6, 0.9, {"ratio": 3}, 146, 151),
        (0.5, 0.8, {"null": 0, "alpha": 0.05, "ratio": 0.5}, 72, 79),
        (1, 0.9, {}, 7, 7),
    ],
)
def test_cases_needed_agrees_with_r(psi, target, options, first, stable):
    assert vx.cases_needed(psi, target, stable=False, **options) == first
    assert vx.cases_needed(psi, target, **options) == stable


@given(st.floats(0.6, 1), st.floats(0.01, 0.999), st.floats(0.001, 0.6), st.floats(0.3, 4))
def test_no_later_tooth_dips_below_the_target(psi, target, alpha, ratio):
    n = vx.cases_needed(psi, target, alpha=alpha, ratio=ratio)
    assert vx.power(np.arange(n, 5 * n + 50), psi, alpha=alpha, ratio=ratio).min() >= target
    assert n == 1 or vx.power(n - 1, psi, alpha=alpha, ratio=ratio) < target


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: vx.power(0, 0.6), "cases must be a whole number"),
        (lambda: vx.power([10, 10.5], 0.6), "cases must be a whole number"),
        (lambda: vx.power(100, 60), "write 0.6"),
        (lambda: vx.power(100, 0.6, alpha=2.5), "write 0.025"),
        (lambda: vx.power(100, 0.6, ratio=0), "ratio must be above 0"),
        (lambda: vx.cases_needed(0.6, 90), "write 0.9"),
        (lambda: vx.cases_needed(60), "write 0.6"),
        (lambda: vx.cases_needed(0.3), "must be above the null"),
        (lambda: vx.cases_needed(0.301), "too many cases"),
        (lambda: vx.cases_needed(0.1 + 0.2), "too many cases"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_high_target_is_searched_far_enough_even_at_a_lax_level():
    powers = vx.power(np.arange(1, 2001), 0.6, alpha=0.5)
    last_too_few = np.flatnonzero(powers < 0.99999)[-1] + 1
    assert vx.cases_needed(0.6, 0.99999, alpha=0.5) == last_too_few + 1


def test_a_power_equal_to_the_target_reaches_it():
    # With π = 1/4 and one case, the test rejects on T = 0, whose chance is 3/4.
    options = {"null": -2, "alpha": 0.25, "stable": False}
    target = vx.power(1, 2 / 3, null=-2, alpha=0.25)
    assert target == pytest.approx(3 / 4)
    assert vx.cases_needed(2 / 3, target, **options) == 1
