import itertools

import pytest
from course_files import assert_shows

import vaxlib as vx
from vaxlib.course import exercises


def test_power_and_predictive_probabilities_agree_with_r():
    # pbinom and integrate, in R 4.2.2.
    assert_shows(12, "2774f121", "154", "160")
    assert_shows(12, "5618a81b", "0.9054")
    assert_shows(12, "9b41aecb", "0.0719", "0.0311")


def test_boundaries_agree_with_the_protocol():
    assert_shows(
        12, "babc8646", "76.9%", "68.1%", "62.7%", "58.8%", "52.3%", "11.8%", "27.8%", "38.6%"
    )


def test_chances_of_success_agree_with_r():
    # The same rules run as a Markov chain, in R 4.2.2.
    assert_shows(12, "abd067a9", "0.02097", "0.0218")
    assert_shows(12, "2adb4d40", "0.43925", "0.86562", "0.99448")


def test_the_boundary_at_170_cases_agrees_with_r():
    # pbeta(7/17, 0.700102 + t, 171 - t) is 0.98656 at t = 56 and 0.97999 at t = 57.
    assert_shows(12, "22a5eca4", "56")


def test_the_adjusted_interval_agrees_with_r():
    # pbinom(53:54, 164, 7/17), and binom.test(8, 170, conf.level = 0.972).
    assert_shows(12, "12a0c1d6", "0.0122", "0.0185", "89.3%", "98.1%")


def test_the_adjusted_interval_draws_the_protocols_last_boundary():
    passes, fails = (vx.interval(vx.Trial(t, 164 - t), "exact", level=0.972) for t in (53, 54))
    assert fails[0] < 0.3 < passes[0]


@pytest.mark.parametrize("slip", [0.0512, 0.0505])
def test_two_slips_with_nearly_one_value_are_both_named(slip):
    message = exercises.find("12.two-looks").judge(slip).message
    assert "sum of the two tails" in message and "independent looks" in message


def test_the_worked_examples_agree_with_r():
    # n * p - 1.96 * sqrt(n * p * (1 - p)) at p = 7/17, and the same with + 1.28 at p = 2/7.
    assert_shows(12, "c12a0002", "31.5", "34.4", "68.7", "65.3")
    # dbinom(14, 32, p) as shares of their sum, and pbinom(39, 132, p), at four efficacies.
    assert_shows(12, "c12a0003", "0.28", "0.36", "0.07", "0.64")


def test_the_toy_design_succeeds_on_seven_of_its_32_paths():
    paths = list(itertools.product([0, 1], repeat=5))
    early = [path for path in paths if sum(path[:3]) == 0]
    going_on = [path for path in paths if sum(path[:3]) in (1, 2)]
    totals = [sum(path) for path in going_on]
    assert (len(early), totals.count(1), totals.count(2)) == (4, 3, 9)


def test_the_recursion_gives_the_toy_design_the_chances_found_by_hand():
    assert_shows(12, "c6b38e29", "4", "3", "7")
