"""Each rule of follow-through, on a sheet that answers only the few questions that it needs.

docs/marking.md states the rules. The answers are worked out here, from the trial's six numbers.
"""

import math

import numpy as np
import pytest
from scipy import stats

import vaxlib as vx
from vaxlib.course.assign import answer_key, follow_through, premises, questions
from vaxlib.course.checks import mistakes

TRIAL = vx.Trial(41, 73, vaccine_n=12_040, control_n=6_011, vaccine_time=4_890, control_time=2_395)
RATIO = 4890 / 2395
ESTIMATE = 1 - 41 / 73 / RATIO
ERROR = (1 - ESTIMATE) * math.sqrt(1 / 41 + 1 / 73)
NULL_SHARE = 0.7 * RATIO / (1 + 0.7 * RATIO)


def last_mark(**answers):
    """Return the mark for the last of some answers."""
    name = list(answers)[-1]
    return next(mark for mark in follow_through.marks(TRIAL, answers) if mark.name == name)


def wald(estimate, error):
    return np.array([estimate - 1.959964 * error, estimate + 1.959964 * error])


def efficacy(share, ratio=RATIO):
    return 1 - share / (1 - share) / ratio


def credible(a, b):
    return efficacy(stats.beta.ppf([0.975, 0.025], a, b))


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("efficacy_by_heads", 41 / 12_040 / (73 / 6_011), mistakes.RELATIVE_RISK_FOR_PSI),
        ("efficacy_by_heads", 1 - 41 / 73, mistakes.RATIO_IGNORED),
        ("nnv", 73 / 6_011 - 41 / 12_040, "absolute risk reduction"),
        ("exposure_ratio", 1 / RATIO, mistakes.RATIO_INVERTED),
        ("psi_hat", 41 / 114, mistakes.PI_FOR_PSI),
        ("psi_hat", 1 - ESTIMATE, mistakes.RELATIVE_RISK_FOR_PSI),
        ("psi_hat", efficacy(73 / 114), "placebo arm's cases"),
        ("standard_error", ERROR / math.sqrt(114), mistakes.N_TWICE),
        ("standard_error", math.sqrt(41 / 114 * 73 / 114 / 114), mistakes.SE_OF_PI),
        ("standard_error", ERROR**2, "variance"),
        ("wald_interval", wald(ESTIMATE, ERROR / math.sqrt(114)), mistakes.N_TWICE),
        ("wald_interval", wald(ESTIMATE, ERROR)[::-1], mistakes.ENDS_NOT_SWAPPED),
        ("credible_interval", stats.beta.ppf([0.025, 0.975], 42, 74), mistakes.PI_FOR_PSI),
        ("exact_p_value", 2 * stats.binom.cdf(41, 114, NULL_SHARE), mistakes.TWO_SIDED),
        ("posterior_tail", stats.beta.cdf(NULL_SHARE, 42, 74), mistakes.WRONG_TAIL),
        ("fda_verdict", "b", "Compare the estimate with 50%"),
        ("psi_hat", "no idea", "Not read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_known_mistake_earns_nothing_and_is_named(name, given, words):
    mark = last_mark(**{name: given})
    assert not mark.earned and words in mark.words


def test_a_known_mistake_is_named_under_the_students_own_ratio_too():
    error = 41 / 73 * math.sqrt(1 / 41 + 1 / 73)
    mark = last_mark(exposure_ratio=1, standard_error=error**2)
    assert not mark.earned and "variance" in mark.words


@pytest.mark.parametrize("digits", [3, 4])
def test_three_right_digits_pass_even_where_a_mistake_gives_the_same(digits):
    # By head counts r is 2.001, and by person-time it is 2.0014.
    trial = vx.Trial(41, 73, vaccine_n=2001, control_n=1000, vaccine_time=2001.4, control_time=1000)
    assert answer_key.exercises(trial)["exposure_ratio"].judge(round(2.0014, digits - 1))


def test_a_blank_answer_does_not_stop_later_text_from_being_read():
    assert answer_key.with_text_read(TRIAL, {"nnv": ..., "psi_hat": "50%"})["psi_hat"] == [0.5]


def test_the_number_to_vaccinate_for_a_year_follows_only_an_efficacy_from_rates():
    for_a_year = 1 / (73 / 2_395 - 41 / 4_890)
    assert last_mark(efficacy_by_heads=ESTIMATE, nnv=for_a_year).follows == (1,)
    assert not last_mark(efficacy_by_heads=0.6, nnv=for_a_year).earned


def test_a_mark_names_each_slip_that_it_follows():
    one = last_mark(psi_hat=0.6, wald_interval=wald(0.6, ERROR))
    two = last_mark(psi_hat=0.6, standard_error=0.2, wald_interval=wald(0.6, 0.2))
    assert one.earned and "in question 6," in one.words
    assert two.earned and "in questions 6 and 7," in two.words


def test_a_rounded_answer_is_followed_but_an_exact_one_is_no_slip():
    rounded = last_mark(psi_hat=0.72, standard_error=0.2, wald_interval=wald(0.72, 0.2))
    exact = last_mark(psi_hat=ESTIMATE, standard_error=0.2, wald_interval=wald(ESTIMATE, 0.2))
    assert (rounded.follows, exact.follows) == ((6, 7), (7,))


def test_percentages_and_reversed_ends_each_cost_once():
    ends = wald(ESTIMATE, ERROR)
    assert last_mark(psi_hat=100 * ESTIMATE, wald_interval=100 * ends).follows == (6,)
    assert not last_mark(psi_hat=100 * ESTIMATE, wald_interval=ends[::-1]).earned
    later = credible(42, 74)
    assert last_mark(wald_interval=ends[::-1], credible_interval=later[::-1]).follows == (8,)
    assert not last_mark(wald_interval=ends[::-1], credible_interval=100 * later).earned


def test_a_habit_of_percentages_does_not_excuse_a_ratio():
    by_heads = 1 - 41 / 12_040 / (73 / 6_011)
    assert not last_mark(efficacy_by_heads=100 * by_heads, exposure_ratio=100 * RATIO).earned


@pytest.mark.parametrize(
    ("factor", "followed"), [(9.7, True), (10.3, False), (1 / 9.7, True), (1 / 10.3, False)]
)
def test_an_estimate_is_believed_if_its_relative_risk_is_within_ten_times(factor, followed):
    estimate = 1 - factor * (1 - ESTIMATE)
    assert last_mark(psi_hat=estimate, standard_error=factor * ERROR).earned == followed


@pytest.mark.parametrize(("factor", "followed"), [(9.7, True), (10.3, False)])
def test_a_null_share_is_believed_if_its_odds_are_within_ten_times(factor, followed):
    odds = factor * 0.7 * RATIO
    share = odds / (1 + odds)
    mark = last_mark(null_share=share, exact_p_value=stats.binom.cdf(41, 114, share))
    assert mark.earned == followed


@pytest.mark.parametrize(("factor", "followed"), [(9.7, True), (10.3, False)])
def test_a_ratio_is_believed_within_ten_times(factor, followed):
    ratio = factor * RATIO
    assert last_mark(exposure_ratio=ratio, psi_hat=efficacy(41 / 114, ratio)).earned == followed


@pytest.mark.parametrize(
    ("ends", "followed"),
    [((0.2, 0.8), True), ((0.2, 0.7), False), ((-9, 0.8), False)],
    ids=["believable", "without the estimate", "far too wide"],
)
def test_a_verdict_follows_only_a_believable_interval(ends, followed):
    assert last_mark(psi_hat=ESTIMATE, exact_interval=ends, fda_verdict="b").earned == followed


def test_a_verdict_follows_an_interval_in_percentages_as_fractions():
    sheet = {"psi_hat": 100 * ESTIMATE, "exact_interval": (20, 80)}
    assert last_mark(**sheet, fda_verdict="b").follows == (6, 10)
    assert not last_mark(**sheet, fda_verdict="d").earned


@pytest.mark.parametrize(("a", "b", "followed"), [(46, 94, True), (3, 6, False)])
def test_a_credible_interval_reveals_the_posterior_behind_it(a, b, followed):
    tail = stats.beta.sf(NULL_SHARE, a, b)
    mark = last_mark(credible_interval=credible(a, b), posterior_tail=tail)
    assert mark.follows == ((13,) if followed else ())


def test_counts_added_to_the_flat_prior_are_added_to_the_pessimists_too():
    # The student's posterior had 45 and 93 cases in place of 41 and 73.
    median = efficacy(stats.beta.median(50 + 45, 30 + 93))
    sheet = {"credible_interval": credible(46, 94), "pessimist_prior": (50, 30)}
    assert last_mark(**sheet, pessimist_median=median).follows == (13, 15)


@pytest.mark.parametrize(("spread", "followed"), [(0.1, True), (0.004, False)])
def test_a_bootstrap_interval_follows_the_students_own_replicates(spread, followed):
    steps = np.repeat([-9, -2, -1, 0, 1, 2, 9], [25, 25, 150, 600, 150, 25, 25])
    replicates = 0.6 + spread * steps / steps.std()
    sheet = {"rows": iter([1, 2]), "replicates": replicates, "bootstrap_se": spread}
    for method in ("linear", "inverted_cdf"):
        ends = np.quantile(replicates, [0.025, 0.975], method=method)
        assert last_mark(**sheet, bootstrap_interval=ends).earned == followed


def test_a_bootstrap_interval_must_be_two_numbers():
    for given in (0.7, "wide", (0.6, 0.7, 0.8)):
        assert not last_mark(bootstrap_interval=given).earned


def test_the_report_holds_each_answer_in_a_form_for_json():
    sheet = {"nnv": "many", "psi_hat": 0.6, "wald_interval": np.array([0.5, 0.7])}
    sheet |= {"log_likelihood": math.hypot, "lr_statistic": math.inf, "exposure_ratio": [1, 2, 3]}
    report = follow_through.report(TRIAL, sheet)
    assert {name: report[name]["given"] for name in [*sheet, "null_share"]} == {
        "nnv": "'many'",
        "psi_hat": [0.6],
        "wald_interval": [0.5, 0.7],
        "log_likelihood": "",
        "lr_statistic": "inf",
        "exposure_ratio": "[1, 2, 3]",
        "null_share": "",
    }
    assert not any(entry["earned"] for entry in report.values())


def test_a_bootstrap_mistake_is_named_despite_its_noise():
    mark = last_mark(exposure_ratio=1, bootstrap_se=1.03 * 0.1125 / 100)  # about 0.1125 if r = 1
    assert not mark.earned and "do not divide it by √B" in mark.words


@pytest.mark.parametrize(
    ("assumed", "base", "followed"), [(0.3, math.e, True), (0.3, 10, False), (0.5, math.e, False)]
)
def test_a_function_follows_only_the_map_that_cost_question_4(assumed, base, followed):
    def log_likelihood(psi, t, n, r):
        share = (1 - psi) / (2 - psi)
        return (t * np.log(share) + (n - t) * np.log(1 - share)) / np.log(base)

    mark = last_mark(null_share=(1 - assumed) / (2 - assumed), log_likelihood=log_likelihood)
    assert mark.earned == followed


def test_a_value_that_anyone_could_write_down_matches_nothing():
    assert premises.matches(0.5, 0.5)
    assert not premises.matches(0, 0) and not premises.matches(math.inf, math.inf)


def test_the_autograder_fails_an_answer_that_is_missing():
    with pytest.raises(AssertionError, match="not defined"):
        questions.require("nnv", TRIAL, {})
