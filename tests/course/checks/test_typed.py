"""Typed answers in Python's judge. Unlike the tests of both judges, these need no browser."""

import math

import numpy as np
import pytest
import sympy as sp
from course.publish.test_spellings import NUMBERS, PAIRS

from vaxlib.course.checks.formula import CONSTANT_PI, NOT_EQUIVALENT, WRONG_SIGN, Formula
from vaxlib.course.checks.number import Interval, Number
from vaxlib.course.checks.typed import read


@pytest.mark.parametrize("value", [*NUMBERS, *PAIRS], ids=str)
def test_each_spelling_has_its_value(value):
    sizes = np.ravel(value).tolist()
    wanted = read.Wanted(sizes, interval=len(sizes) == 2)
    for text in (NUMBERS | PAIRS)[value].split(" | "):
        assert read.numbers(text, wanted) == pytest.approx(sizes, rel=1e-12, abs=0), text


# The values are R's, from qnorm, pnorm, qbinom and arithmetic.
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("qnorm(0.975)", 1.959964),
        ("norm.isf(0.025)", 1.959964),
        ("ndtri(0.975)", 1.959964),
        ("Phi(1)", 0.8413447),
        ("qbinom(pbinom(3, 10, 0.4), 10, 0.4)", 3),
        ("min(3, 2)", 2),
        ("Rational(1, 4)", 0.25),
        ("2^-3", 0.125),
        ("2^+3", 8),
        ("(-2)^3", -8),
        ("max(3, 2)", 3),
        ("pow(2, 5)", 32),
        ("log2(8) + ceiling(0.2) + floor(1.9) + cbrt(27)", 8),
        ("log1p(1) + expm1(1)", 2.411429),
        ("gamma(-0.5)", -3.544908),
        ("abs(sqrt(-4))", 2),
        ("(-8)^(1/3) * (-8)^(-1/3)", 1),
        ("3!2", 12),
        ("(1 + 2)4", 12),
        ("2^(3)(4)", 32),
        ("1/4 hundred", 1 / 400),
        ("3 hundred", 300),
        ("2 billion - 1999999999", 1),
        ("2E3", 2000),
        ("۱۲ + ١٢", 24),
        ("qbinom(0, 10, 0.4) + 1", 1),
        ("qbinom(1, 10, 0.4)", 10),
        ("qbinom(0, 10, 0.4, lower.tail=FALSE)", 10),
        ("qbinom(1, 10, 0.4, lower.tail=FALSE) + 1", 1),
        ("qbinom(pbinom(3, 10, 0.4, FALSE), 10, 0.4, FALSE)", 3),
        ("qpois(0, 4, lower.tail=FALSE)", math.inf),
        ("(1,5 + 2)%", 0.035),
        ("qpois(0.5, 5000)", 5000),
        ("poisson.isf(0.1, 4, loc=10)", 17),
        ("poisson.pmf(k=2, mu=3)", 0.2240418),
        ("dbinom(2, 5, 0.3, log=TRUE)", -1.175385),
        ("pgamma(2, 2)", 0.5939942),
        ("pgamma(1, 2, 3)", 0.8008517),
        ("pgamma(1, 2, scale=3)", 0.04462492),
        ("qnorm(-1, log.p=TRUE)", -0.3374750),
        ("norm.logcdf(x=1)", -0.1727538),
        ("norm.ppf(q=0.975)", 1.959964),
        ("norm(3,2).pdf(1)", 0.1209854),
        ("pt(1, 4)", 0.8130495),
        ("choose(5,2) + 0,5", 10.5),
        ("dbinom(1, 1, 0,25)", 0.25),
    ],
)
def test_a_typed_function_has_its_value(text, value):
    assert read.numbers(text, read.Wanted([value], False)) == pytest.approx([value], rel=1e-6)


@pytest.mark.parametrize(("answer", "status"), [(18_000.0, "wrong"), (19_000.0, "not attempted")])
def test_a_comma_is_settled_by_an_answer_within_ten_times_of_one_reading(answer, status):
    assert Number("0.n", answer).judge("1,884").status == status


def test_a_typed_answer_may_have_500_characters():
    check = Formula("0.s", sp.Symbol("x"))
    assert check.judge("x + 0." + "0" * 494)
    assert check.judge("x + 0." + "0" * 495).status == "not attempted"


@pytest.mark.parametrize(
    ("words", "tail"), [("TRUE True true T", 0.8413447), ("FALSE False false F", 0.1586553)]
)
def test_a_switch_may_be_spelt_as_in_r_python_or_javascript(words, tail):
    for word in words.split():
        assert Number("0.n", tail).judge(f"pnorm(1, lower.tail={word})"), word


@pytest.mark.parametrize("text", ["gamma(0)", "factorial(-1)", "sqrt(-1)", "pnorm(sqrt(-1))"])
def test_a_value_that_r_calls_nan_is_nan(text):
    (value,) = read.numbers(text, read.Wanted([1]))
    assert math.isnan(value)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("pnorm(1, l=TRUE)", "do not fit"),  # lower.tail or log.p
        ("pnorm(1, width=2)", "do not fit"),
        ("pnorm(1, sd=2, sd=3)", "do not fit"),
        ("poisson.cdf(1)", "do not fit"),
        ("norm.cdf()", "do not fit"),
        ("beta.cdf(1, 2)", "do not fit"),
        ("pbinom(1, 2)", "do not fit"),
        ("pgamma(1, 2, 3, 4)", "do not fit"),
        ("binom.cdf(1, 2, 0.5, scale=2)", "do not fit"),
        ("ndtri(0.5, 1)", "do not fit"),
        ("choose 5", "do not fit"),
        ("qbinom(1.5, 10, 0.4)", "impossible"),
        ("qbinom(0.5, 10, 1.4)", "impossible"),
        ("1/2 pi", "under the division sign"),
        ("1/2 sqrt(2)", "under the division sign"),
        ("1/2 dozen", "has no value"),
        ("3 out of 4", "a count or a fraction"),
        ("hours", "has no value"),
    ],
)
def test_a_call_or_phrase_with_no_one_meaning_is_not_marked(text, advice):
    verdict = Number("0.n", 2).judge(text)
    assert verdict.status == "not attempted" and advice in verdict.message


@pytest.mark.parametrize(("text", "answer"), [("3 out of 4", 0.75), ("5 out of 2", 2.5)])
def test_out_of_is_a_division_unless_a_count_is_wanted(text, answer):
    assert Number("0.n", answer).judge(text)


@pytest.mark.parametrize(
    ("text", "ends"),
    [("2-5", [2, 5]), ("5-2", [3]), ("2-2", [0]), ("1-5", [-4]), ("8.5,23", [8.5, 23])],
)
def test_a_dash_makes_a_range_only_if_it_rises_and_does_not_start_at_1(text, ends):
    assert read.numbers(text, read.Wanted([2.5, 5.5], interval=True)) == ends


def test_a_comma_with_no_space_parts_two_numbers_only_in_brackets_or_between_counts():
    assert Number("0.n", (8.0, 23.2)).judge("(8,23)")
    assert "read as 1" in Number("0.n", (8.0, 23.2)).judge("8,23").message
    assert "read as 1" in Number("0.n", (800, 2300)).judge("8,23").message


def test_a_closing_percent_sign_serves_for_the_first_number_if_that_makes_sense():
    assert Interval("0.i", (0.005, 0.02)).judge("0.5 to 2%")
    assert Interval("0.i", (0.5, 0.8)).judge("0.5 to 80%")
    assert Interval("0.i", (0.015, 0.8)).judge("1.5 to 80%")
    assert Interval("0.i", (1.5, 1.8)).judge("1.5 to 180%").status == "wrong"
    assert Number("0.n", (15, 0.8)).judge("15, 80%")


def test_plus_or_minus_is_for_intervals_alone():
    assert Interval("0.i", (2.0, 4.0)).judge("3 +- 1")
    assert Number("0.n", 2.0).judge("3 +- 1")
    assert Number("0.n", (2.0, 4.0)).judge("3 ± 1").status == "not attempted"


def test_each_number_is_held_to_its_own_unit():
    check = Number("0.n", (2.0, 3.0), unit=("Hours", "metres per second squared"))
    assert check.judge("2 h, 3 m/s²") and check.judge(["2 h, 3"]) and check.judge(("2 h", "3"))
    for text in ("2 m, 3", "2, 3 h", "2, 3 m/s", "2, 3 m²/s", "2, 3 s²/m", "2 per hour, 3"):
        assert "Give the answer in" in check.judge(text).message, text
    assert "read as 3" in check.judge("2, 3, 4").message


a, b, d, h, k, m, s, x, pi = sp.symbols("a b d h k m s x pi")


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        # In a number, each of these would be a unit, a scale, an exponent or a sign.
        ("2k", 2 * k),
        ("2x", 2 * x),
        ("2x(a + 1)", 2 * x * (a + 1)),
        ("a/h", a / h),
        ("m^2", m**2),
        ("m s^-2", m / s**2),
        ("2d-1", 2 * d - 1),
        ("2e - 1 + x", 2 * sp.E - 1 + x),
        # A product needs no sign, and a symbol may have the other case.
        ("x^2a", x**2 * a),
        ("x^a(1 - x)", x**a * (1 - x)),
        ("x^a b", x**a * b),
        ("e^(x)a", sp.exp(x) * a),
        ("e^x a", sp.exp(x) * a),
        ("x^a ab", x**a * a * b),
        ("x^a 2", 2 * x**a),
        ("A + X", a + x),
        ("2 PI", 2 * pi),
        ("dt", d * sp.Symbol("t")),
        ("ln x", sp.log(x)),
        ("pi x", sp.pi * x),
        ("sqrt(x - 2)^2", x - 2),
    ],
)
def test_a_formula_is_read_as_a_mathematician_would(text, answer):
    assert Formula("0.s", answer).judge(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("e^2x", "in the power"),
        ("x^ab", "in the power"),
        ("ln 2x", "how much log applies to"),
        ("sin(x)", "not a function"),
        ("wibble(x)", "not a function"),
        ("y(x)", "still contains y"),
    ],
)
def test_a_formula_with_no_one_meaning_is_not_marked(text, advice):
    verdict = Formula("0.s", a * b * x).judge(text)
    assert verdict.status == "not attempted"
    assert advice in verdict.message.replace("ln", "log")


def test_two_symbols_that_differ_only_in_case_are_kept_apart():
    check = Formula("0.s", sp.Symbol("N") - sp.Symbol("n"))
    assert check.judge("N - n")
    assert check.judge("n - N").message == WRONG_SIGN


def test_the_number_pi_is_blamed_only_where_it_stands_for_the_symbol():
    assert Formula("0.s", 2 * pi).judge("2 sp.pi").message == CONSTANT_PI
    assert Formula("0.s", 2 * pi).judge("3 pi").message == NOT_EQUIVALENT
    assert Formula("0.s", 2 * x).judge("x sp.pi").message == NOT_EQUIVALENT


def test_a_mistake_that_has_no_value_explains_nothing():
    check = Formula("0.s", x, {"Unknown.": sp.Function("f")(x)})
    assert check.judge("2x").message == NOT_EQUIVALENT
