"""Work on each side of the thresholds that decide whether an answer earns its points.

The numbers are written out and not imported, so that moving a threshold either way fails a test.
"""

import math

import numpy as np
import pytest
from projects import worked
from scipy import stats

import vaxlib as vx
from vaxlib.course.assign import (
    answer_key,
    bootstrap_checks,
    copied_work,
    follow_through,
    student_code,
    trial_data,
)

TRIAL = vx.Trial(41, 73, vaccine_n=12_040, control_n=6_011, vaccine_time=4_890, control_time=2_395)
RATIO = 4890 / 2395


def marked(last, **changes):
    """Return the mark for one question, without marking those after it."""
    marks = follow_through.marks(TRIAL, worked(TRIAL, **changes))
    return next(mark for mark in marks if mark.name == last)


@pytest.mark.parametrize(
    ("factor", "followed"), [(9.7, True), (10.3, False), (1 / 9.7, True), (1 / 10.3, False)]
)
def test_an_answer_out_by_over_ten_times_is_a_guess_that_nothing_follows(factor, followed):
    assert marked("wald_interval", standard_error=f"RIGHT * {factor}").earned == followed


@pytest.mark.parametrize(("efficacy", "followed"), [(0.011, True), (0.009, False)])
def test_a_ratio_that_makes_the_efficacy_zero_is_not_followed(efficacy, followed):
    # With these few cases the p-value stays well below 1, so the efficacy alone decides.
    trial = vx.Trial(9, 16, vaccine_n=2000, control_n=1000, vaccine_time=810, control_time=400)
    variables = worked(trial, exposure_ratio=f"9 / 16 / {1 - efficacy}")
    marks = {mark.name: mark for mark in follow_through.marks(trial, variables)}
    assert marks["psi_hat"].earned == followed


@pytest.mark.parametrize(("p_value", "followed"), [(0.9989, True), (0.9991, False)])
def test_a_null_share_that_makes_the_p_value_1_is_not_followed(p_value, followed):
    share = stats.beta.isf(p_value, 41 + 1, 73)  # at which P(T ≤ 41) is the p-value
    assert marked("exact_p_value", null_share=str(share)).earned == followed


@pytest.mark.parametrize(
    ("estimate", "lower_limit", "letter"),
    [(0.5, 0.301, "a"), (0.5, 0.3, "b"), (0.499, 0.301, "c"), (0.499, 0.3, "d")],
)
def test_the_estimate_must_reach_its_bar_and_the_limit_must_pass_its_own(
    estimate, lower_limit, letter
):
    assert trial_data.verdict(estimate, lower_limit) == letter


def efficacy_with(placebo_cases):
    return 1 - (114 - placebo_cases) / placebo_cases / RATIO


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bootstrap_standard_error_may_be_out_by_6_percent(sign):
    counts = np.arange(1, 115)
    weights = stats.binom.pmf(counts, 114, 73 / 114)
    exact = math.sqrt(np.cov(efficacy_with(counts), aweights=weights, ddof=0))
    check = bootstrap_checks.any_standard_error(TRIAL)
    assert check.judge(exact * (1 + sign * 0.059))
    assert not check.judge(exact * (1 + sign * 0.061))


def test_a_bootstrap_limit_has_six_standard_errors_and_room_for_rounding():
    # With many cases the replicates lie close together, so that a small change in the reach shows.
    trial = vx.Trial(300, 400)
    reach = 6 * math.sqrt(0.05 * 0.95 / 10_000)
    placebo_cases = stats.binom.ppf([0.05 - reach, 0.05 + reach, 0.95], 700, 4 / 7)
    least, greatest, upper = 1 - (700 - placebo_cases) / placebo_cases
    check = bootstrap_checks.any_interval(trial, 0.9)
    assert check.judge((least - 0.0009, upper)) and check.judge((greatest + 0.0009, upper))
    assert not check.judge((least - 0.0011, upper))
    assert not check.judge((greatest + 0.0011, upper))

    # A limit that is given to two decimals passes if some possible limit rounds to it.
    for hundredths in range(5, 25):
        possible = round(100 * least) <= hundredths <= round(100 * greatest)
        assert bool(check.judge((hundredths / 100, round(upper, 2)))) == possible


def test_the_numbered_questions_are_worth_50_points():
    assert sum(answer_key.POINTS.values()) == 50


@pytest.mark.parametrize(
    ("t", "c", "copied"),
    [
        (30, 90, True),
        (30.009, 90, True),
        (30.011, 90, False),
        (5, 499, True),
        (3, 90, False),
        (30, 501, False),
        (41, 90, False),
    ],
)
def test_answers_are_another_trials_if_they_give_back_other_plausible_counts(t, c, copied):
    relative_risk = t / c / RATIO
    answers = {
        "exposure_ratio": RATIO,
        "psi_hat": 1 - relative_risk,
        "standard_error": relative_risk * math.sqrt(1 / t + 1 / c),
    }
    assert copied_work.is_for_another_trial(TRIAL, answers) == copied


@pytest.mark.parametrize(
    ("size", "distinct", "found"),
    [(500, 30, 1), (499, 30, 0), (500, 5, 1), (500, 4, 0), (1000, 900, 1), (1000, 901, 0)],
)
def test_replicates_are_many_and_repeat_without_being_constant(size, distinct, found):
    values = np.resize(np.linspace(0.6, 0.8, distinct), size)
    assert len(student_code.find_replicates({"x": values}, TRIAL)) == found


@pytest.mark.parametrize(("move", "believed"), [(0.0011, True), (0.0009, False)])
def test_a_curve_is_a_likelihood_only_if_its_peak_moves_with_the_data(move, believed):
    def parabola(psi, t, n, r):
        return -(((psi - 0.7 + move * t / 41) / 0.05) ** 2) / 2

    assert student_code.looks_like_a_likelihood(parabola, TRIAL) == believed


@pytest.mark.parametrize(("changed", "copied"), [(3, False), (4, True)])
def test_the_data_are_another_trials_if_four_of_the_six_numbers_differ(changed, copied):
    variables = trial_data.given_numbers(TRIAL)
    for name in list(variables)[:changed]:
        variables[name] *= 2
    assert copied_work.is_for_another_trial(TRIAL, variables) == copied


@pytest.mark.parametrize(
    ("t", "c"), [(114, 90), (82, 146), (146, 82)], ids=["n for t", "doubled", "and swapped"]
)
def test_answers_from_the_students_own_total_or_odds_are_a_slip_and_not_copied(t, c):
    relative_risk = t / c / RATIO
    answers = {
        "exposure_ratio": RATIO,
        "psi_hat": 1 - relative_risk,
        "standard_error": relative_risk * math.sqrt(1 / t + 1 / c),
    }
    assert not copied_work.is_for_another_trial(TRIAL, answers)


@pytest.mark.parametrize(
    ("middle", "found"), [(0.98, 1), (0.01, 1), (-1.7, 1), (-1.8, 0), (2.7, 1), (2.8, 0)]
)
def test_replicates_are_within_ten_times_of_the_efficacy_or_relative_risk(middle, found):
    # The relative risk is 0.275.
    values = middle + np.resize(np.linspace(-0.001, 0.001, 5), 500)
    assert len(student_code.find_replicates({"x": values}, TRIAL)) == found
    values[0] = np.inf
    assert not student_code.find_replicates({"x": values}, TRIAL)


def test_a_curve_gives_the_peak_width_and_limits_of_a_parabola():
    def parabola(psi, t, n, r):
        return -(((psi - 0.7) / 0.05) ** 2) / 2 if psi > 0 else math.nan

    curve = student_code.Curve(parabola, TRIAL)
    assert (curve.peak, curve.standard_error(0.7)) == pytest.approx((0.7, 0.05))
    assert curve.standard_error(0.6) == pytest.approx(0.05)
    assert curve.limits(0.7, 0.95) == pytest.approx([0.7 - 0.0979982, 0.7 + 0.0979982])


@pytest.mark.parametrize("slope", [1, -1])
def test_a_straight_line_has_no_peak_and_is_no_likelihood(slope):
    def line(psi, t, n, r):
        return slope * psi

    assert math.isnan(student_code.Curve(line, TRIAL).peak)
    assert not student_code.looks_like_a_likelihood(line, TRIAL)


def test_a_likelihood_may_be_upside_down_but_must_be_one_number():
    def loss(psi, t, n, r):
        return ((psi - 1 + t / 137) / 0.05) ** 2 / 2

    assert student_code.looks_like_a_likelihood(loss, TRIAL)
    assert not student_code.looks_like_a_likelihood(lambda *x: [-loss(*x)] * 2, TRIAL)
    assert not student_code.looks_like_a_likelihood(lambda *x: None, TRIAL)


def test_a_90_percent_interval_fails_even_within_the_generous_tolerance():
    # With few cases the replicates are far apart, so the tolerance is wide.
    trial = vx.Trial(8, 30)
    placebo_cases = stats.binom.ppf([0.05, 0.95], 38, 30 / 38)
    verdict = bootstrap_checks.any_interval(trial, 0.95).judge(2 - 38 / placebo_cases)
    assert not verdict and "90% level" in verdict.message
