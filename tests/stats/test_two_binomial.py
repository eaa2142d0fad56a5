import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats.contingency import relative_risk
from statsmodels.stats.proportion import confint_proportions_2indep

import vaxlib as vx
from vaxlib.stats.two_binomial import score_statistic

BOTH = pytest.mark.parametrize("interval", [vx.katz_interval, vx.score_interval])
levels = st.sampled_from([0.5, 0.9, 0.95, 0.999])


def trial(t, n_v, c, n_p):
    return vx.Trial(t, c, vaccine_n=n_v, control_n=n_p)


@st.composite
def tables(draw, margin):
    """Two arms, each with at least ``margin`` cases and as many people who stayed well."""
    t, c = (draw(st.integers(margin, 300)) for _ in range(2))
    well = st.integers(margin, 5) | st.integers(margin, 10**5)
    table = t, t + draw(well), c, c + draw(well)
    assume(t + c and table[1] and table[3])
    return table


@given(tables(margin=1), levels)
def test_katz_agrees_with_scipy(table, level):
    low, high = relative_risk(*table).confidence_interval(level)
    assert vx.katz_interval(trial(*table), level) == pytest.approx((1 - high, 1 - low))


@given(tables(margin=1), levels)
def test_score_agrees_with_statsmodels(table, level):
    # Its cubic loses digits when nearly a whole arm falls ill, so keep each risk under a half.
    t, n_v, c, n_p = table
    table = t, n_v + t, c, n_p + c
    options = {"compare": "ratio", "method": "score", "correction": False, "alpha": 1 - level}
    low, high = confint_proportions_2indep(*table, **options)
    ours = vx.score_interval(trial(*table), level)
    assert (1 - ours[1], 1 - ours[0]) == pytest.approx((low, high), rel=1e-6)


# R 4.2.2, with uniroot both for the constrained risks and for the limits.
@pytest.mark.parametrize(
    ("table", "level", "expected"),
    [
        ((8, 17_411, 162, 17_511), 0.95, (0.9004513768, 0.9752255418)),
        ((0, 1001, 16, 972), 0.95, (0.7675856062, 1)),
        ((0, 774, 5, 785), 0.95, (0.2229736909, 1)),
        ((5, 10, 0, 20), 0.9, (-math.inf, -3.069511119)),
    ],
)
def test_score_agrees_with_r_even_with_an_empty_arm(table, level, expected):
    assert vx.score_interval(trial(*table), level) == pytest.approx(expected, rel=1e-8)


def test_score_keeps_its_digits_when_nearly_everyone_is_a_case():
    # mpmath at 40 digits, solving the likelihood equation numerically.
    _, high = vx.score_interval(trial(1, 2, 215, 216), 0.5)
    assert 1 - high == pytest.approx(0.28608115324959225, rel=1e-10)


def test_score_when_everyone_is_a_case():
    # One fitted risk is 1, so the statistic is n_v (1 − θ)/θ below θ = 1 and n_p (θ − 1) above.
    z2 = 3.841458820694124
    assert vx.score_interval(trial(10, 10, 20, 20)) == pytest.approx((-z2 / 20, z2 / (10 + z2)))


@given(tables(margin=0), levels)
def test_score_holds_the_estimate_and_inverts_when_the_arms_swap(table, level):
    low, high = vx.score_interval(trial(*table), level)
    assert low < high and low <= trial(*table).efficacy <= high <= 1
    _, swapped = vx.score_interval(trial(*table[2:], *table[:2]), level)
    assert 1 - swapped == pytest.approx(1 / (1 - low))


@BOTH
def test_person_time_plays_no_part(interval):
    timed = vx.Trial(8, 162, vaccine_n=500, control_n=600, vaccine_time=3, control_time=1)
    assert interval(timed) == interval(trial(8, 500, 162, 600))


@pytest.mark.parametrize(
    ("table", "words"),
    [((0, 9, 3, 9), "vaccine arm"), ((3, 9, 0, 9), "control arm"), ((9, 9, 4, 4), "everyone")],
)
def test_katz_names_a_method_that_works(table, words):
    with pytest.raises(vx.UndefinedError, match=f"{words}.*score_interval"):
        vx.katz_interval(trial(*table))


@BOTH
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((vx.Trial(8, 162),), "vaccine_n and control_n"),
        ((trial(0, 9, 0, 9),), "no cases in either arm"),
        (((8, 162),), "Expected a trial"),
        ((trial(1, 9, 3, 9), 95), "write 0.95"),
        ((trial(1, 9, 3, 9), 1e-20), "too narrow"),
    ],
)
def test_bad_input_is_explained(interval, arguments, words):
    with pytest.raises(ValueError, match=words):
        interval(*arguments)


def test_interval_takes_both_by_name():
    common = trial(240, 1000, 400, 1000)
    assert vx.interval(common, "score") == pytest.approx((0.315, 0.476), abs=5e-4)
    assert vx.interval(common, "score", 0.9, prior=(1, 1), rng=1) == vx.score_interval(common, 0.9)
    assert vx.interval(common, "katz", 0.9) == vx.katz_interval(common, 0.9)
    with pytest.raises(ValueError, match="Did you mean 'katz'"):
        vx.interval(common, "Katz")
    with pytest.raises(vx.UndefinedError, match="vaccine_n and control_n"):
        vx.interval(vx.Trial(8, 162), "score")


def test_katz_needs_only_one_person_who_stayed_well():
    low, high = relative_risk(9, 9, 3, 4).confidence_interval()
    assert vx.katz_interval(trial(9, 9, 3, 4)) == pytest.approx((1 - high, 1 - low))


def test_the_corrected_score_is_yatess_statistic():
    # R 4.2.2: sqrt(prop.test(c(9, 30), c(60, 80))$statistic)
    assert score_statistic(1, 9, 60, 30, 80, correction=0.5) == pytest.approx(-2.74834837737482)
    # Away from θ = 1, half a case in each arm moves the gap 9/60 − 2 × 30/80 from −0.6.
    shrunk = score_statistic(2, 9, 60, 30, 80, correction=0.5) / score_statistic(2, 9, 60, 30, 80)
    assert shrunk == pytest.approx((0.6 - 0.5 / 60 - 2 * 0.5 / 80) / 0.6)
