"""Exercises whose answer is a number, or a few numbers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from vaxlib.course.checks import lab_advice, mistakes
from vaxlib.course.checks.base import RIGHT, Exercise, Verdict, diagnosis, not_read, wrong
from vaxlib.course.checks.typed import read
from vaxlib.course.checks.typed.vocabulary import Unreadable, unreadable
from vaxlib.stats.arguments import Array

MORE_DIGITS = (
    "That is near, but too rough to tell from a wrong answer. If you rounded it, give more digits."
)
IF_NOT_ROUNDED = "If you did not: {}"
NEARLY = (
    "That is close. Did you round on the way, or use a slightly different method? Rounding an "
    "input or a constant can move the result by much more, so keep every digit until the end."
)
NOT_A_NUMBER = "That is NaN. Look for 0/0, or the log or root of a negative number."
PARTLY = "Part of that is right. Look again at {}."
UNRECOGNISED = "That is not the answer, nor a slip that we recognise."
CHAPTER_ADVICE = (
    " Check that you used this exercise's numbers, unrounded, and no variable left over from the"
    " chapter."
)
DUST = 1e-12  # what floats leave of an answer that is 0
UNROUNDED = 1e-6  # an answer this near is right, even if a mistake is near too
NEAR = 0.02  # a miss by this share is one of a unit or two in the second digit, so it is "close"
_LAST_BITS = 1e-12  # the share by which floats can part two spellings, such as 0.914 and 91.4/100
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")

# A tolerance is a list of closed ranges, so that the site's boxes can be handed it as data.
Spans = list[tuple[float, float]]


def as_numbers(answer: Any) -> Array | None:
    """Return any reasonable form of one or more numbers as a flat array, or None."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if hasattr(answer, "low") and hasattr(answer, "high") and len(answer) == 2:
        answer = answer.low, answer.high
    if isinstance(answer, tuple | list):
        return _joined_numbers(answer)
    try:
        if answer is None or np.iscomplexobj(answer):
            return None
        return np.asarray(answer, dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        return None


def _joined_numbers(parts: Sequence[Any]) -> Array | None:
    found = []
    for part in parts:
        if (numbers := as_numbers(part)) is None:
            return None
        found.append(numbers)
    return np.concatenate(found) if found else None


def _holds_text(answer: Any) -> bool:
    """Return whether an answer, or any part of it, was typed as text."""
    if isinstance(answer, tuple | list):
        return any(isinstance(part, str) for part in answer)
    return isinstance(answer, str)


def usual_slips(answer: Any, interval: bool) -> dict[str, Array]:
    """Return what the slips that can befall any exercise would make of its answer."""
    right = np.asarray(answer, dtype=float).ravel()
    could_be_shares = (np.abs(right) <= 1) | (interval and bool(np.any(right <= 1)))
    slips = {
        mistakes.PERCENT: np.where(could_be_shares, 100 * right, right),
        mistakes.ONE_MINUS_CDF: np.where((right > 0) & (right < 1e-12), 0, right),
        mistakes.ENDS_NOT_SWAPPED: right[::-1] if interval else right,
    }
    return {words: slip for words, slip in slips.items() if not np.array_equal(slip, right)}


def _inside(given: float, spans: Spans) -> bool:
    return any(low <= given <= high for low, high in spans)


def _exactly(target: float) -> tuple[float, float]:
    """Return the values that are the target, but for the last bits of a float."""
    slack = _LAST_BITS * abs(target) if math.isfinite(target) else 0
    return target - slack, target + slack


def _around(target: float, share: float) -> tuple[float, float]:
    """Return the values near a target, for the target's distance from 0 and from 1."""
    slack = share * min(abs(target), abs(1 - target))
    return target - slack, target + slack


def close_spans(target: float) -> Spans:
    """Return the misses that inputs rounded to three digits could explain.

    Such an input is out by up to 0.5%, and this allows three times that: much more would take in
    rival methods. A value such as 1e-28 has more room, because its error arises in the exponent.
    """
    if target == 0 or not math.isfinite(target):
        return [(target, target)]
    if (exponent := abs(math.log(abs(target)))) <= 10:
        return [_around(target, 0.015)]
    ends = target * math.exp(-0.005 * exponent), target * math.exp(0.005 * exponent)
    return [(min(ends), max(ends))]


def is_close(given: float, target: float) -> bool:
    """Return whether rounded inputs could explain a miss."""
    return _inside(given, close_spans(target))


@lru_cache(maxsize=1024)
def roundings(target: float, least_digits: int) -> frozenset[float]:
    """Return the target rounded in each way, and cut off after three digits or more."""
    if not math.isfinite(target):
        return frozenset()
    exact, found = Decimal(f"{target:.12g}"), set()
    for digits in range(least_digits, 8):
        found.add(Context(digits, ROUND_HALF_UP).plus(exact))
        found.add(Context(digits, ROUND_HALF_EVEN).plus(exact))
        if digits > 2:
            found.add(Context(digits, ROUND_DOWN).plus(exact))
    return frozenset(map(float, found))


def rough_spans(target: float) -> Spans:
    """Return the values that are the target with too few digits, or with enough."""
    values = set(roundings(target, 1))
    if _is_small_chance(target):
        values |= {1 / many for many in roundings(1 / target, 1)}
    return [_exactly(x) for x in sorted(values)]


def _rounds_to(targets: Any, values: list[float]) -> bool:
    """Return whether each value is a rounding of its target."""
    pairs = zip(np.asarray(targets, dtype=float).ravel().tolist(), values, strict=True)
    return all(value == target or value in roundings(target, 1) for target, value in pairs)


def _is_small_chance(target: float) -> bool:
    """Return whether someone might write the target as "1 in 87"."""
    return 1e-15 < target < 0.1


def _one_in_so_many(target: float) -> list[float]:
    """Return a small chance as it is when written as "1 in 87", with the 87 rounded."""
    if not _is_small_chance(target):
        return []
    chances = [1 / many for many in roundings(1 / target, 2)]
    # 1 in 10 is also 0.1, which has too few digits to pass for 0.096.
    return [x for x in chances if x != float(f"{x:.3g}")]


@lru_cache(maxsize=1024)
def _same_start(target: float) -> tuple[float, float]:
    """Return the least and greatest floats that share the target's three rounded digits."""
    start, three = Decimal(f"{target:.2e}"), Context(3)
    halfway = (
        float((start + other) / 2) for other in (three.next_minus(start), three.next_plus(start))
    )
    low, high = (x if f"{x:.2e}" == f"{target:.2e}" else math.nextafter(x, target) for x in halfway)
    return low, high


@lru_cache(maxsize=1024)
def _passing_spans(target: float) -> Spans:
    """Return the values that pass for a finite target that is not a count."""
    if target == 0:
        return [(-1e-300, 1e-300)]
    noise = 1e-9 * abs(target)
    spans = [(target - noise, target + noise), _around(target, 1e-3)]
    # Near 1 the first three digits say little: rival methods' limits can all read 0.900.
    if not 0.5 < target < 1.5:
        spans.append(_same_start(target))
    rounded = sorted([*roundings(target, 2), *_one_in_so_many(target)])
    return spans + [_exactly(x) for x in rounded if x != 1]


@dataclass(frozen=True)
class Number(Exercise):
    """A number or a tuple of them.

    A float passes within 0.1% (of its distance from 1, if that is smaller) or when it agrees to
    three digits, or is the answer rounded to two.

    An int must be exact. ``mistakes`` maps what to say to the value that the mistake produces,
    and ``also`` lists other right answers.

    ``labels`` names each number of a tuple in words, for the site's fields and for messages.
    ``unit``, such as "hours", is the one that the question asks for: a typed answer in another is
    sent back to be converted. If the numbers have different units, give a tuple of them.
    """

    answer: Any
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    also: Sequence[Any] = ()
    labels: Sequence[str] = field(default=(), kw_only=True)
    unit: str | tuple[str, ...] = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if self.labels and len(self.labels) != np.size(self.answer):
            raise ValueError(f"{self.id} needs one label for each number of its answer.")
        if len(self.units()) != np.size(self.answer):
            raise ValueError(f"{self.id} needs one unit, or one for each number of its answer.")

    def units(self) -> list[str]:
        """Return the unit of each number of the answer, which is "" if it has none."""
        if isinstance(self.unit, str):
            return [self.unit] * np.size(self.answer)
        return list(self.unit)

    def _is_count(self, position: int) -> bool:
        return isinstance(np.asarray(self.answer, object).ravel()[position], int | np.integer)

    def known_mistakes(self) -> dict[str, Any]:
        """Return this exercise's own mistakes, then the usual slips."""
        usual = self._usual_slips
        return {**self.mistakes, **{k: v for k, v in usual.items() if k not in self.mistakes}}

    @cached_property
    def _usual_slips(self) -> dict[str, Array]:
        return usual_slips(self.answer, isinstance(self, Interval))

    def spans(self, target: float, position: int) -> Spans:
        """Return the values that pass for a target, in one position of the answer."""
        if not math.isfinite(target) or (target == round(target) and self._is_count(position)):
            return [_exactly(target)]
        return list(_passing_spans(target))

    def agrees(self, given: float, target: float, position: int) -> bool:
        """Return whether one number is near enough to its target."""
        return _inside(float(given), self.spans(float(target), position))

    def _parts_right(self, given: Array, target: Any) -> list[bool]:
        targets = np.asarray(target, dtype=float).ravel()
        return [self.agrees(g, t, i) for i, (g, t) in enumerate(zip(given, targets, strict=True))]

    def near_spans(self, position: int) -> Spans:
        """Return the values that are told that they are close, in one position of the answer."""
        spans = []
        for answer in (self.answer, *self.also):
            target = float(np.asarray(answer, dtype=float).ravel()[position])
            spans += close_spans(target)
            if math.isfinite(target):
                spans.append((target - NEAR * abs(target), target + NEAR * abs(target)))
                cut_off = Context(2, ROUND_DOWN).plus(Decimal(f"{target:.12g}"))
                spans.append(_exactly(float(cut_off)))
        return spans

    def too_rough_spans(self, position: int) -> Spans:
        """Return the roundings of one number of the answer. A count has none: 40 is not 35."""
        if self._is_count(position):
            return []
        return rough_spans(float(np.asarray(self.answer, dtype=float).ravel()[position]))

    def telling_roundings(self) -> list[list[float]]:
        """Return roundings of the answer that are near a mistake, but are no rounding of it.

        If the answer is 0.011447 and a mistake gives 0.011513, then 0.01145 is within the
        tolerance of both. But only the answer rounds to it.
        """
        right = np.asarray(self.answer, dtype=float).ravel()
        known = self.known_mistakes()
        found = []
        for digits in range(3, 8):
            rounded = [float(f"{x:.{digits}g}") for x in right]
            near = self._mistakes_making(np.array(rounded))
            if near and not any(_rounds_to(known[words], rounded) for words in near):
                found.append(rounded)
        return found

    def part_names(self) -> list[str]:
        """Return what a message calls each number of the answer."""
        size = np.size(self.answer)
        if self.labels:
            return [f"“{label}”" for label in self.labels]
        if isinstance(self, Interval) and size == 2:
            return ["the lower limit", "the upper limit"]
        if size <= len(_ORDINALS):
            return [f"the {ordinal} number" for ordinal in _ORDINALS[:size]]
        return [f"number {i + 1}" for i in range(size)]

    def read_text(self, given: Any) -> Any:
        """Return an answer with any text in it read as numbers, or raise ``Unreadable``.

        An answer that holds no text is returned as it is.
        """
        right = np.asarray(self.answer, dtype=float).ravel().tolist()
        return self._read(given, right, self.units())

    def _read(self, given: Any, right: list[float], units: list[str]) -> Any:
        """Read a whole answer or one part of it, given the right numbers for that much."""
        interval = isinstance(self, Interval)
        if isinstance(given, str):
            found = read.numbers(given, read.Wanted(right, interval, units))
            if len(found) == len(right):
                return found
            if len(right) == 1:
                raise unreadable("one_number", len(found))
            raise unreadable("several_numbers", len(right), len(found))
        if not _holds_text(given):
            return given
        if len(given) == 1:
            return self._read(given[0], right, units)
        if len(given) != len(right):
            raise unreadable("several_numbers", len(right), len(given))
        parts = zip(given, right, units, strict=True)
        return [self._read(part, [size], [unit]) for part, size, unit in parts]

    def judge_attempt(self, given: Any) -> Verdict:
        right = np.asarray(self.answer, dtype=float).ravel()
        if advice := lab_advice.on_search_result(given):
            return not_read(advice)
        typed = _holds_text(given)
        try:
            given = self.read_text(given)
        except Unreadable as reason:
            return not_read(str(reason))
        values = as_numbers(given)
        if values is None or values.size != right.size:
            wanted = f"{right.size} numbers, in a tuple or list" if right.size > 1 else "one number"
            found = f"is of type {type(given).__name__}" if values is None else f"has {values.size}"
            return wrong(f"The answer should be {wanted}, but yours {found}.")
        values = np.where((right == 0) & (np.abs(values) < DUST), 0, values)
        verdict = self._judge_values(values, right)
        if typed and not verdict:
            verdict = self._allow_for_rounding(values, verdict)
        if verdict or right.size == 1:
            return verdict
        good = self._parts_right(values, self.answer)
        return replace(verdict, wrong_parts=tuple(i for i, ok in enumerate(good) if not ok))

    def _allow_for_rounding(self, values: Array, verdict: Verdict) -> Verdict:
        """Return the verdict on typed text, which is never wrong just for having too few digits.

        Numbers passed as numbers do not come here, because programs rely on their statuses.
        """
        if verdict.message == MORE_DIGITS:
            for rounded in self.telling_roundings():
                if np.allclose(values, rounded, rtol=UNROUNDED, atol=0):
                    return RIGHT
            return not_read(MORE_DIGITS)
        if self._is_rough(values):  # and a known mistake gives the same
            return not_read(f"{MORE_DIGITS} {IF_NOT_ROUNDED.format(verdict.message)}")
        return verdict

    def _is_rough(self, values: Array) -> bool:
        """Return whether each number that fails is the right one with too few digits."""
        missed = [i for i, ok in enumerate(self._parts_right(values, self.answer)) if not ok]
        return all(_inside(values[i], self.too_rough_spans(i)) for i in missed)

    def _mistakes_making(self, values: Array) -> list[str]:
        known = self.known_mistakes().items()
        return [words for words, value in known if all(self._parts_right(values, value))]

    def _judge_values(self, values: Array, right: Array) -> Verdict:
        if np.isnan(values).any():
            return wrong(NOT_A_NUMBER)
        named = self._mistakes_making(values)
        if any(all(self._parts_right(values, answer)) for answer in (self.answer, *self.also)):
            unrounded = np.allclose(values, right, rtol=UNROUNDED, atol=0)
            ambiguous = named and not unrounded and not isinstance(self, Simulated)
            return wrong(MORE_DIGITS) if ambiguous else RIGHT
        if isinstance(self, Interval) and not named:  # the same mistake, with its ends reversed
            named = self._mistakes_making(values[::-1])
        return diagnosis(named) if named else self._judge_miss(values)

    def _judge_miss(self, values: Array) -> Verdict:
        """Return the verdict on a wrong answer that no known mistake explains."""
        if self._is_rough(values):
            return wrong(MORE_DIGITS)
        missed = [i for i, ok in enumerate(self._parts_right(values, self.answer)) if not ok]
        close = all(_inside(values[i], self.near_spans(i)) for i in missed)
        if len(missed) < len(values):
            names = self.part_names()
            part = PARTLY.format(" and ".join(names[i] for i in missed))
            return wrong(f"{part} {NEARLY}" if close else part)
        return wrong(NEARLY if close else UNRECOGNISED + CHAPTER_ADVICE)


@dataclass(frozen=True)
class Interval(Number):
    """The pair (low, high), judged as a ``Number`` that also knows about unswapped ends."""


@dataclass(frozen=True, kw_only=True)
class Simulated(Number):
    """A Monte Carlo result. ``answer`` is its exact limit, and noise up to ``within`` passes.

    ``simulate`` does the exercise as a student would, given a Generator. The tests run it under
    many seeds, so ``within`` must be generous: about six standard deviations.
    """

    within: float | tuple[float, ...]
    simulate: Callable[[np.random.Generator], Any]
    needs_python: bool = True

    def spans(self, target: float, position: int) -> Spans:
        slack = self.within[position] if isinstance(self.within, tuple) else self.within
        if target == 100 * np.ravel(self.answer)[position]:  # a percentage has 100 times the noise
            slack *= 100
        low, high, least = target - slack, target + slack, math.ulp(0)
        # Noise never excuses a 0.
        sides = [(low, min(high, -least)), (max(low, least), high)]
        return [(target, target), *(side for side in sides if side[0] <= side[1])]


@dataclass(frozen=True, kw_only=True)
class SimulatedInterval(Simulated, Interval):
    """A Monte Carlo (low, high)."""
