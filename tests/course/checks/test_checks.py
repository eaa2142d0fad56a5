"""The kinds of check, on exercises made up here."""

import math
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats

import vaxlib as vx
from vaxlib.course.checks import mistakes
from vaxlib.course.checks.choice import Choice
from vaxlib.course.checks.formula import Formula
from vaxlib.course.checks.function import Function
from vaxlib.course.checks.number import MORE_DIGITS, Interval, Number

LOW, HIGH = 0.9003537, 0.9790368
INTERVAL = Interval("0.i", (LOW, HIGH))


@pytest.mark.parametrize(
    "answer",
    [
        (LOW, HIGH),
        [0.9, 0.98],
        np.array([[0.9004], [0.979]]),
        (np.array([LOW]), np.float32(HIGH)),
        pd.Series([LOW, HIGH], ["low", "high"]),
        {"low": LOW, "high": HIGH},
        pd.Series([HIGH, LOW], ["high", "low"]),
        (sp.Float(LOW), Decimal("0.979")),
        (Fraction(9, 10), "0.979"),
    ],
)
def test_every_reasonable_form_passes(answer):
    assert INTERVAL.judge(answer).status == "right"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((HIGH, LOW), mistakes.ENDS_NOT_SWAPPED),
        ((90.0, 97.9), mistakes.PERCENT),
        ((0.9, 1), MORE_DIGITS),
        ((0.8995705, HIGH), "That is close"),
        ((0.85, HIGH), "Look again at the lower limit."),
        (LOW, "should be 2 numbers"),
        ((math.nan, HIGH), "NaN"),
        ((-math.inf, math.inf), "not the answer"),
        ((1j, 2), "should be 2 numbers"),
        (sp.Symbol("x"), "of type Symbol"),
    ],
)
def test_a_wrong_answer_is_told_why_and_not_what(answer, words):
    verdict = INTERVAL.judge(answer)
    assert verdict.status == "wrong" and words in verdict.message
    assert "0.9" not in verdict.message


@pytest.mark.parametrize("answer", [..., None, (..., ...), (LOW, ...), "", []])
def test_a_placeholder_is_not_an_attempt(answer):
    assert INTERVAL.judge(answer).status == "not attempted"


def test_zero_never_passes_for_a_tiny_probability():
    tiny = Number("0.p", 2.822294e-28)
    assert tiny.judge(2.8e-28)
    assert tiny.judge(1 - stats.chi2.cdf(121.6, 1)).message == mistakes.ONE_MINUS_CDF
    assert not any(map(tiny.judge, [0, 1e-16, 1.4e-28, 2.8e-27]))
    assert not Function("0.f", lambda w: stats.chi2.sf(w, 1), [(3,), (121.6,)]).judge(
        lambda w: 1 - stats.chi2.cdf(w, 1)
    )


def test_a_rounded_input_passes_or_is_called_close():
    tail = Number("0.t", stats.beta.sf(7 / 17, 0.700102, 17))
    assert tail.judge(stats.beta.sf(0.4118, 0.700102, 17))
    assert "close" in tail.judge(stats.beta.sf(0.412, 0.700102, 17)).message


def test_a_mistake_is_named_whichever_way_round_its_ends_are():
    exercise = Interval("0.i", (LOW, HIGH), {mistakes.PI_FOR_PSI: (0.0205, 0.0906)})
    assert exercise.judge((0.0906, 0.0205)).message == mistakes.PI_FOR_PSI


def test_one_never_passes_for_nearly_one_and_counts_are_exact():
    assert not Number("0.e", 0.9996).judge(1)
    assert Number("0.n", 164).judge(164.0) and not Number("0.n", 164).judge(160)


def test_rounding_that_hides_a_mistake_is_not_enough():
    exercise = Number("0.e", 0.9506, {mistakes.RATIO_IGNORED: 0.9530})
    assert exercise.judge(0.95).message == MORE_DIGITS
    assert exercise.judge(0.951)


ODDS = Function("0.f", lambda p: p / (1 - p), [(0.5,), (0.2,)], {"Inverted.": lambda p: 1 / p - 1})


def test_a_function_is_tried_on_every_input():
    assert ODDS.judge(lambda p: 1 / (1 / p - 1))
    assert ODDS.judge(lambda p: (1 - p) / p).message == "Inverted."
    assert "(0.2) returned 1," in ODDS.judge(lambda p: 1).message
    assert "function itself" in ODDS.judge(0.25).message
    assert "not print" in ODDS.judge(print).message


def test_an_exception_shows_the_students_own_line():
    def odds(p):
        return p / (1 - 2 * p)

    verdict = ODDS.judge(odds)
    assert verdict.message == "odds(0.5) stopped with an error."
    assert "return p / (1 - 2 * p)" in verdict.traceback
    assert verdict.traceback.splitlines()[-1].startswith("ZeroDivisionError")
    assert "_call" not in verdict.traceback


def test_a_formula_passes_in_any_equivalent_form():
    pi, positive_pi, psi = sp.Symbol("pi"), sp.Symbol("π", positive=True), sp.Symbol("psi")
    exercise = Formula("0.s", (1 - 2 * pi) / (1 - pi))
    solved = sp.solve(pi - (1 - psi) / (2 - psi), psi, dict=True)
    for answer in (
        2 - 1 / (1 - positive_pi),
        "1 - pi/(1 - pi)",
        "simplify(S(1) - pi/(1 - pi))",
        solved,
        sp.Eq(psi, solved[0][psi]),
    ):
        assert exercise.judge(answer)
    assert "still contains psi" in exercise.judge(psi + pi).message
    assert "does not depend on pi" in exercise.judge(0.5).message
    assert "3.14" in exercise.judge(2 - 1 / (1 - sp.pi)).message
    assert "sign" in exercise.judge((2 * pi - 1) / (1 - pi)).message
    assert not any(map(exercise.judge, [1 - pi, 0, "1 +", sp.zoo, sp.Function("f")(pi)]))


def test_letters_in_any_form():
    exercise = Choice("0.c", "bd", {"a": "Not so.", "c": "Nor so."})
    assert all(map(exercise.judge, ["bd", "D, B", "(b) and (d)", ["b", "d"], {"d", "b"}]))
    assert "not all" in exercise.judge("b").message
    assert "Nor so." in exercise.judge("bcd").message
    assert "Not so." in exercise.judge("abcd").message


def test_a_choice_of_one_letter_refuses_two_and_asks_about_any_other():
    exercise = Choice("0.c", "b", {"a": "Not so.", "c": "Nor so."})
    assert "Only one" in exercise.judge("ab").message
    typed, number = exercise.judge("z"), exercise.judge(2)
    assert (typed.status, number.status) == ("not attempted", "wrong")
    assert "from a to c" in typed.message


@pytest.mark.parametrize("result", ["half", (1, 0.25), 1j])
def test_a_function_that_returns_the_wrong_sort_of_thing_is_wrong(result):
    verdict = ODDS.judge(lambda p: result)
    assert verdict.status == "wrong" and "should return one number" in verdict.message


def test_a_function_that_returns_nothing_for_some_inputs_is_wrong():
    assert ODDS.judge(lambda p: 1 if p == 0.5 else ()).status == "wrong"


def test_a_function_may_be_nan_only_where_the_answer_is():
    exercise = Function("0.f", lambda x: x if x > 0 else math.nan, [(1,), (-1,)])
    assert exercise.judge(lambda x: x if x > 0 else math.nan)
    assert "returned nan, which is not right" in exercise.judge(lambda x: math.nan).message


def test_only_an_interval_is_told_that_its_ends_are_reversed():
    assert mistakes.ENDS_NOT_SWAPPED not in Number("0.n", (2.0, 3.0)).judge((3, 2)).message
    pair = Function("0.f", lambda x: (x, 2 * x), [(2,)])
    assert mistakes.ENDS_NOT_SWAPPED not in pair.judge(lambda x: (2 * x, x)).message


def test_a_verdict_says_which_parts_are_wrong():
    assert INTERVAL.judge((LOW, 0.5)).wrong_parts == (1,)
    assert INTERVAL.judge((LOW, HIGH)).wrong_parts == Number("0.n", 2).judge(3).wrong_parts == ()
    assert "the second number" in Number("0.n", (2, 3)).judge((2, 9)).message
    assert "number 7" in Number("0.n", (1,) * 7).judge((1,) * 6 + (9,)).message


def test_an_interval_in_percentages_is_known_even_if_one_end_is_below_minus_1():
    assert Interval("0.i", (-1.5, 0.25)).judge((-150, 25)).message == mistakes.PERCENT
    assert Interval("0.i", (1.5, 1.75)).judge((150, 175)).message != mistakes.PERCENT
    assert Number("0.n", (3.0, 0.25)).judge((3, 25)).message == mistakes.PERCENT


def test_an_infinite_limit_passes_only_as_infinity():
    exercise = Interval("0.i", (-math.inf, 0.25))
    assert exercise.judge((-math.inf, 0.25))
    assert not exercise.judge((-1e300, 0.25))


def test_progress_follows_the_latest_check(capsys):
    vx.check("1.moderna-efficacy", 0.941)
    vx.check("1.polio-nnv", 3)
    capsys.readouterr()
    vx.progress(1)
    shown = capsys.readouterr().out
    assert "1 of 5 right" in shown and "Exercise 1.3 (polio-nnv): wrong" in shown


def test_a_mistyped_id_gets_a_suggestion():
    with pytest.raises(ValueError, match=r"Did you mean '1\.polio-nnv'"):
        vx.check("1.polio", 3)
    with pytest.raises(ValueError, match="The id comes first"):
        vx.check(0.9, "1.polio-nnv")


def test_an_instructors_own_checks_are_found(tmp_path, monkeypatch):
    own = "[Number('15.half', 1 / 2), Number('15.expected', 7)]"
    code = f"from vaxlib.course.checks.number import Number\nEXERCISES = {own}"
    (tmp_path / "checks15.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    try:
        assert vx.check("15.half", 0.5)
        assert vx.check("15.expected", 7)  # the library has this id too
        assert vx.check("15.by-hand", 0.7529412)  # only the library has this one
        with pytest.raises(ValueError, match=r"Did you mean '15\.half'"):
            vx.check("15.halve", 0.5)
    finally:
        sys.modules.pop("checks15", None)  # or it would overrule the course's chapter 15


def test_a_function_that_changes_its_argument_spoils_no_later_attempt():
    exercise = Function("0.f", sum, [([1, 2, 3],)])
    assert not exercise.judge(lambda values: values.pop())
    assert exercise.judge(lambda values: 6)
