import pytest
import sympy as sp
from course_files import assert_shows

import vaxlib as vx
from vaxlib.course import exercises
from vaxlib.course.checks import mistakes


def test_the_map_and_its_landmarks():
    assert_shows(2, "4d5aa637", "0.4118")
    assert_shows(2, "32862069", "0.04706", "0.00046")
    assert_shows(2, "8fae825b", "95.06%", "95.03%", "0.9943")
    assert vx.psi_from_pi(8 / 170) == pytest.approx(0.9506173, abs=5e-8)
    assert vx.psi_from_pi(8 / 170, ratio=17_411 / 17_511) == pytest.approx(0.9503337, abs=5e-8)


@pytest.mark.parametrize(
    ("share", "ratio", "efficacy"),
    [
        (5 / 25, 1, 0.75),
        (30 / 40, 3, 0),
        (15 / 25, 3, 0.5),
        (10 / 30, 2, 0.75),
        (4 / 5, 4, 0),
        (1 / 2, 4, 0.75),
        (0.3, 1, 4 / 7),
    ],
)
def test_the_examples_that_are_worked_in_words(share, ratio, efficacy):
    """No cell prints these, so their ties cannot vouch for them."""
    assert vx.psi_from_pi(share, ratio=ratio) == pytest.approx(efficacy, abs=1e-12)


def test_three_failures_split_like_three_tosses():
    assert_shows(2, "c2a10008", *(f"{ways / 27:.3f}" for ways in (8, 12, 6, 1)))
    assert_shows(2, "c2a10008", "0.224")  # dpois(3, 3) in R


@pytest.mark.parametrize(("crowd", "efficacy"), [(0.74, 0), (0.85, 0.5), (0.95, 0.85)])
def test_each_guess_about_provincetown_gives_back_its_share_of_the_cases(crowd, efficacy):
    vaccinated_cases = crowd * (1 - efficacy)
    assert vaccinated_cases / (vaccinated_cases + 1 - crowd) == pytest.approx(0.74, abs=0.002)
    assert_shows(2, "c2a10005", f"{efficacy:.0%}")


def test_the_approximation_agrees_with_r():
    # In R: the product of the two arms' dbinom, normalised, against dbinom(t, 170, pi).
    assert_shows(2, "1acad1c2", "0.0011", "0.0120", "0.0247", "0.0674", "0.1660")
    assert_shows(2, "1acad1c2", "0.0002", "0.0023", "0.0049", "0.0156", "0.1642")
    assert_shows(2, "be98e419", "0.0147", "6.93e-28", "8.62e-28", "6.04e-28")


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("2.sputnik-efficacy", 1 - 16 / 186),
        ("2.sputnik-interval", (1 - 312 / 688 / 3, 1 - 122 / 878 / 3)),
        ("2.population", sp.sympify("(f - p) / (f * (1 - p))").subs("p", sp.Symbol("pi"))),
        ("2.false-alarms", "psi / (1 + k)"),
    ],
)
def test_answers_worked_by_hand_pass(name, answer):
    assert exercises.find(name).judge(answer).status == "right"


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("2.sputnik-efficacy", 0.205, mistakes.PI_FOR_PSI),
        ("2.sputnik-efficacy", 1 - 3 * 16 / 62, mistakes.RATIO_INVERTED),
        ("2.sputnik-efficacy", 1 - 16 / 62, mistakes.RATIO_IGNORED),
        ("2.sputnik-interval", (0.122, 0.312), mistakes.PI_FOR_PSI),
        ("2.sputnik-interval", (0.954, 0.849), mistakes.ENDS_NOT_SWAPPED),
        ("2.sputnik-interval", (-0.360, 0.583), mistakes.RATIO_INVERTED),
        ("2.sputnik-interval", (0.583, -0.360), mistakes.RATIO_INVERTED),
    ],
)
def test_the_three_classic_slips_are_named(name, answer, words):
    verdict = exercises.find(name).judge(answer)
    assert verdict.status == "wrong" and words in verdict.message


def test_the_chance_of_a_majority():
    majority = exercises.find("2.majority").answer
    assert majority(78, 0.6, 3) == pytest.approx(0.756141099)  # R's pbinom
    assert majority(4, 0, 1) == pytest.approx(5 / 16)  # three or four heads, and not two
    assert majority(5, 0.5, 2) == pytest.approx(1 / 2)


def test_two_poisson_counts_agree_with_r():
    # poisson.test(c(12, 24), c(1297, 1539), alternative = "less"), and the same for the junction.
    assert_shows(2, "b094d5e4", "0.59")
    assert_shows(2, "7ef5abd3", "0.09")
    assert exercises.find("2.junction").judge((0.4166667, 0.05396857)).status == "right"
