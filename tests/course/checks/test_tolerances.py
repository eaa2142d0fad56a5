"""An answer just inside each tolerance, and another just outside it.

The numbers are written out and not imported, so that moving a tolerance either way fails a test.
"""

import math

import pytest
import sympy as sp

from vaxlib.course.checks import mistakes
from vaxlib.course.checks.formula import NOT_EQUIVALENT, Formula
from vaxlib.course.checks.function import AT_A_BOUND, ROUNDED, ROUNDED_INSIDE, Function
from vaxlib.course.checks.number import MORE_DIGITS, NEARLY, UNRECOGNISED, Number, Simulated

either_way = pytest.mark.parametrize("sign", [1, -1], ids=["above", "below"])


# No other rule helps these answers: their third digit changes within 0.1% of them.
@either_way
@pytest.mark.parametrize("answer", [8765.4321, -0.0087654321, 8.7654321e-20])
def test_a_number_may_be_out_by_a_tenth_of_a_percent(answer, sign):
    check = Number("0.n", answer)
    assert check.judge(answer * (1 + sign * 0.00095))
    assert check.judge(answer * (1 + sign * 0.00115)).message == NEARLY


@either_way
def test_near_1_the_tolerance_is_a_share_of_the_distance_from_1(sign):
    check = Number("0.n", 0.987654)
    assert check.judge(0.987654 + sign * 0.000012)
    assert not check.judge(0.987654 + sign * 0.000013)


@either_way
def test_an_answer_of_exactly_1_has_room_for_rounding_error_alone(sign):
    assert Number("0.n", 1.0).judge(1 + sign * 0.9e-9)
    assert not Number("0.n", 1.0).judge(1 + sign * 1.1e-9)


@either_way
def test_a_count_and_a_zero_have_room_for_the_last_bits_of_a_float_alone(sign):
    assert Number("0.n", 164).judge(164 * (1 + sign * 0.9e-12))
    assert not Number("0.n", 164).judge(164 * (1 + sign * 1.1e-12))
    assert Number("0.n", 0.0).judge(sign * 0.9e-12)
    assert not Number("0.n", 0.0).judge(sign * 1.1e-12)


@either_way
def test_a_miss_of_2_percent_is_called_close(sign):
    check = Number("0.n", 34.567)
    assert check.judge(34.567 * (1 + sign * 0.019)).message == NEARLY
    assert UNRECOGNISED in check.judge(34.567 * (1 + sign * 0.021)).message


@either_way
def test_a_tiny_tail_is_close_if_its_logarithm_is_within_half_a_percent(sign):
    check = Number("0.p", math.exp(-60))
    assert check.judge(math.exp(-60 + sign * 0.29)).message == NEARLY
    assert UNRECOGNISED in check.judge(math.exp(-60 + sign * 0.31)).message


def test_six_digits_tell_the_answer_from_a_mistake_that_is_within_its_tolerance():
    check = Number("0.n", 34.567, {"Slipped.": 34.57})
    assert check.judge(34.567 * (1 + 0.9e-6))
    assert check.judge(34.567 * (1 + 1.1e-6)).message == MORE_DIGITS


def test_zero_is_blamed_on_subtraction_from_1_only_for_a_tail_that_it_would_lose():
    assert Number("0.p", 0.9e-12).judge(0).message == mistakes.ONE_MINUS_CDF
    assert UNRECOGNISED in Number("0.p", 1.1e-12).judge(0).message


@either_way
@pytest.mark.parametrize("form", [str, sp.sympify], ids=["typed", "sympy"])
def test_a_formula_may_be_out_by_one_part_in_a_hundred_million(form, sign):
    check = Formula("0.s", sp.Symbol("x") / 3)
    assert check.judge(form(f"{1 + sign * 0.9e-8:.12f} * x / 3"))
    assert check.judge(form(f"{1 + sign * 1.1e-8:.12f} * x / 3")).message == NOT_EQUIVALENT


SEVENTH = Function("0.f", lambda x: x / 7, [(20,), (300,)])


@either_way
def test_a_function_may_be_out_by_three_parts_in_ten_thousand(sign):
    assert SEVENTH.judge(lambda x: x / 7 * (1 + sign * 2.9e-4))
    assert not SEVENTH.judge(lambda x: x / 7 * (1 + sign * 3.1e-4))


@either_way
def test_a_function_is_close_within_one_and_a_half_percent(sign):
    check = Function("0.f", lambda x: -x / 7, [(20,), (300,)])
    assert check.judge(lambda x: -x / 7 * (1 + sign * 0.014)).message == ROUNDED_INSIDE
    assert "not right" in check.judge(lambda x: -x / 7 * (1 + sign * 0.016)).message


@either_way
def test_a_search_for_zero_may_stop_just_short(sign):
    check = Function("0.f", lambda x: 0.0, [(1,)])
    assert check.judge(lambda x: sign * 0.9e-5)
    assert not check.judge(lambda x: sign * 1.1e-5)


@pytest.mark.parametrize(
    ("stopped_at", "is_a_bound"),
    [(9.999 - 2.9e-5, True), (9.999 - 3.1e-5, False), (9.9995, False)],
)
def test_a_result_just_short_of_a_round_number_is_taken_for_a_bound(stopped_at, is_a_bound):
    verdict = SEVENTH.judge(lambda x: min(x / 7, stopped_at))
    assert verdict.status == "wrong"
    assert (AT_A_BOUND in verdict.message) == is_a_bound


@pytest.mark.parametrize(
    ("answer", "given", "passes"),
    [
        # Any number that has the same three digits passes.
        (2.0345, 2.0251, True),
        (2.0345, 2.0249, False),
        (1.5251, 1.5349, True),
        (1.5251, 1.5351, False),
        (0.4851, 0.48451, True),
        # Between 0.5 and 1.5 that is not enough.
        (1.4851, 1.4949, False),
        (0.5151, 0.51451, False),
        # The answer may be rounded to two digits, or cut off after three.
        (0.7689, 0.77, True),
        (0.7689, 0.768, True),
        (0.7689, 0.76, False),
        (0.7689, 0.8, False),
        # A chance under a tenth may be given as one in so many, to two digits.
        (1 / 87.4, 1 / 87, True),
        (1 / 87.4, 1 / 90, False),
        (1 / 10.45, 1 / 10, False),  # that is also 0.1, which has one digit
        (1 / 8.74, 1 / 8.7, False),
    ],
)
def test_which_roundings_pass(answer, given, passes):
    assert bool(Number("0.n", answer).judge(given)) == passes


@pytest.mark.parametrize(
    ("answer", "given", "words"),
    [
        (1 / 87.4, 1 / 90, MORE_DIGITS),
        (1 / 87.4, 0.01, MORE_DIGITS),
        (0.1289, 0.12, NEARLY),  # cut off after two digits
        (0.5, 50, mistakes.PERCENT),
        (1.0, 100, mistakes.PERCENT),
        (1.5, 150, UNRECOGNISED),
    ],
)
def test_what_a_rough_answer_or_a_percentage_is_told(answer, given, words):
    assert words in Number("0.n", answer).judge(given).message


@pytest.mark.parametrize("size", [1000, 1e-20])
def test_typed_digits_that_only_the_answer_rounds_to_pass_though_a_mistake_is_near(size):
    check = Number("0.n", 2.3448 * size, {"Slipped.": 2.3432 * size})
    assert check.judge(repr(2.345 * size))
    for rough in (2.34, 2.3451):
        assert check.judge(repr(rough * size)).status == "not attempted"


@either_way
def test_a_simulation_has_its_own_tolerance_and_a_percentage_100_times_that(sign):
    check = Simulated("0.s", 0.3, within=0.02, simulate=None)
    assert check.judge(0.3 + sign * 0.0199)
    assert not check.judge(0.3 + sign * 0.0201)
    assert check.judge(30 + sign * 1.99).message == mistakes.PERCENT
    assert check.judge(30 + sign * 2.01).message != mistakes.PERCENT


@either_way
def test_noise_may_change_the_sign_of_a_simulation_but_never_excuses_zero(sign):
    check = Simulated("0.s", sign * 0.01, within=0.02, simulate=None)
    assert check.judge(-sign * 0.005) and check.judge(sign * 1e-20)
    assert not check.judge(0)


def test_a_function_is_called_rounded_if_it_keeps_two_digits_or_more():
    assert SEVENTH.judge(lambda x: float(f"{x / 7:.2g}")).message == ROUNDED
    assert SEVENTH.judge(lambda x: float(f"{x / 7:.1g}")).message != ROUNDED


def test_a_formula_need_agree_only_between_a_tenth_and_nine_tenths():
    x = sp.Symbol("x")
    assert Formula("0.s", 1 - x).judge(abs(1 - x))
    assert not Formula("0.s", 1 - x, ranges={"x": (0.1, 5)}).judge(abs(1 - x))
