"""Holding each number in a chapter's text to its tie, and choosing ties for those that have none.

Suppose that a paragraph's ties are 8, 162 and 85.9%, the last to a cell that prints ``0.8591``.

- "8, 162, 86%" passes, since 86% is another rounding of the same value. So does "8, 85.9%".
- "9, 162, 85.9%" and "162, 8, 85.9%" are mismatches: a number has been replaced, or has moved.
- "8, 162, 170, 85.9%" has a new number, which is judged by the nearby rule until it is tied.
- If the cell comes to print ``0.8791``, the 85.9% is a mismatch, whatever else is printed nearby.

``verify`` reports what ``check`` finds, and ``vaxlib tie`` stores the ties that it proposes.
"""

import difflib
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from vaxlib.course.cells import Cell, Notebook
from vaxlib.course.review import prose, ties
from vaxlib.course.review.prose import Value
from vaxlib.course.review.quoted import Quoted
from vaxlib.course.review.ties import GIVEN, IN_CODE, WORKED, Tie


@dataclass
class Checked:
    """One number of the text. Cells are counted from 0."""

    cell: int
    number: Quoted
    tie: Tie | None  # the tie that it should have, or None if nothing bears it out
    is_new: bool = False  # whether that tie is not the one on file
    problem: str = ""  # what is wrong with the one on file


class Candidate(NamedTuple):
    """A nearby value that rounds to a number. Candidates sort with the likeliest first."""

    is_half_way: bool  # as 0.25 is for 0.2, since it rounds to 0.3 just as well
    is_in_code: bool
    distance: int  # its cell's place in ``prose.cells_near``
    gap: float
    is_other_form: bool  # whether just one of the two is a percentage
    source: str
    value: str


def _likeliest(candidates: list[Candidate]) -> Candidate:
    """Return the first candidate, but only among the exact ones if code has the very number."""
    exact = [each for each in candidates if each.gap == 0]
    if any(each.is_in_code for each in exact):
        return min(exact)
    return min(candidates)


def _has_rival(repeated: Tie, number: Quoted, candidates: list[Candidate]) -> bool:
    """Return whether a cell right beside a repeated number has a better claim than its source."""
    beside = [each for each in candidates if each.distance <= 1 and not each.is_half_way]
    if repeated.source.endswith(IN_CODE) and ties.parse(repeated.value).value == number.value:
        return any(each.gap == 0 for each in beside)
    return bool(beside)


def _quotes(number: Quoted, tie: Tie) -> bool:
    """Return whether a number is a rounding of its tie's value."""
    return any(prose.quotes(number, value) for value in ties.readings(tie))


def _same_number(tie: Tie, number: Quoted) -> bool:
    """Return whether a number is the one on file, though perhaps written in another way."""
    old = ties.parse(tie.number)
    if old.operator != number.operator:
        return False
    if old.value == number.value:
        return True
    if not tie.value:
        return False
    # A printed 0.125 allows both 0.12 and 0.13, but only one of them can be right.
    if old.unit == number.unit and old.rounds(abs(ties.readings(tie)[0])):
        return False
    return _quotes(number, tie)


def _align(old: list[Tie], new: list[Quoted]) -> dict[int, int]:
    """Return, for the position of each number that is as it was, the position of its tie."""
    # The two ends are matched first. Slides repeat their cell's numbers, and difflib alone
    # might match a run in the prose with its copy on a slide.
    pairs = {}
    start, old_end, new_end = 0, len(old), len(new)
    while start < min(old_end, new_end) and old[start].number == new[start].written:
        pairs[start] = start
        start += 1
    while start < min(old_end, new_end) and old[old_end - 1].number == new[new_end - 1].written:
        old_end, new_end = old_end - 1, new_end - 1
        pairs[new_end] = old_end

    was = [tie.number for tie in old[start:old_end]]
    now = [number.written for number in new[start:new_end]]
    matcher = difflib.SequenceMatcher(None, was, now, autojunk=False)
    for _, old_from, old_to, new_from, new_to in matcher.get_opcodes():
        old_places = range(start + old_from, start + old_to)
        new_places = range(start + new_from, start + new_to)
        for old_place, new_place in zip(old_places, new_places, strict=False):
            if _same_number(old[old_place], new[new_place]):
                pairs[new_place] = old_place
    return pairs


class Chapter:
    """A notebook's values and facts, against which its numbers are checked in order."""

    def __init__(self, notebook: Notebook) -> None:
        self.notebook = notebook
        self.values: dict[str, list[Value]] = {}  # by source, as a tie names it
        self.facts: dict[str, set[float]] = {}  # by the id of the cell that lists them
        self.earlier: dict[float, list[Tie]] = defaultdict(list)  # by the size of the number
        for cell in notebook.cells:
            self.facts[cell.id] = prose.given(cell)
            if cell.cell_type == "code":
                values = prose.values_in(cell)
                self.values[cell.id] = [found for found in values if found.printed]
                self.values[cell.id + IN_CODE] = [found for found in values if not found.printed]

    def places(self, tie: Tie) -> list[Value]:
        """Return each place where a tie's source prints or contains its value."""
        readings = ties.readings(tie)
        return [found for found in self.values.get(tie.source, []) if found.value in readings]

    def fault(self, tie: Tie, number: Quoted) -> str:
        """Say why a tie does not bear out a number, or return "" if it does."""
        if not tie.source:
            return "its tie names no source" if number.needs_source else ""
        if tie.source == GIVEN:
            is_listed = self.facts[tie.cell].intersection(prose.readings(number))
            return "" if is_listed else "its cell does not list that as given"
        if tie.source == WORKED:
            (result,) = ties.readings(tie)
            return "" if _quotes(number, tie) else f"it is tied to {tie.value} = {result:g}"
        if tie.source not in self.values:
            return f"it is tied to {tie.source}, and no code cell has that id"
        if not _quotes(number, tie):
            return f"it is tied to {tie.value}, which does not round to that"
        if not self.places(tie):
            verb = "contain" if tie.source.endswith(IN_CODE) else "print"
            return f"it is tied to {tie.value}, which {tie.source} does not {verb}"
        return ""

    def _drifted(self, tie: Tie, number: Quoted) -> Tie | None:
        """Return a tie to a printed value that has moved in its last digit but rounds alike."""
        if not tie.value or tie.source == WORKED or tie.source.endswith(IN_CODE):
            return None
        old = ties.parse(tie.value)
        for found in self.values.get(tie.source, []):
            is_close = abs(found.value - old.signed) <= old.unit * 1.0000001
            if is_close and prose.quotes(number, found.value):
                return tie._replace(value=found.text)
        return None

    def candidates(self, index: int, number: Quoted) -> list[Candidate]:
        """Return the values near a cell that round to one of its numbers."""
        candidates = []
        for distance, other in enumerate(prose.cells_near(self.notebook, index)):
            for found in prose.values_in(other):
                if not prose.quotes(number, found.value):
                    continue
                gap = abs(abs(found.value) - number.value)
                candidate = Candidate(
                    is_half_way=math.isclose(gap, number.unit / 2, rel_tol=1e-6),
                    is_in_code=not found.printed,
                    distance=distance,
                    gap=gap,
                    is_other_form=found.text.endswith("%") != number.text.endswith("%"),
                    source=other.id if found.printed else other.id + IN_CODE,
                    value=found.text,
                )
                candidates.append(candidate)
        return candidates

    def _repeated(self, tie: Tie, number: Quoted) -> Tie | None:
        """Return a tie with the source that the same number last had, if that holds here too."""
        for earlier in reversed(self.earlier[number.value]):
            repeated = tie._replace(source=earlier.source, value=earlier.value)
            if not self.fault(repeated, number):
                return repeated
        return None

    def choose(self, index: int, number: Quoted) -> Tie | None:
        """Return the likeliest tie for a number by the nearby rule, or None if there is none."""
        cell = self.notebook.cells[index]
        tie = Tie(cell.id, number.written)
        if not number.needs_source:
            return tie
        if self.facts[cell.id].intersection(prose.readings(number)):
            return tie._replace(source=GIVEN)

        candidates = self.candidates(index, number)
        repeated = self._repeated(tie, number)
        if repeated and not _has_rival(repeated, number, candidates):
            return repeated
        if not candidates:
            return None
        best = _likeliest(candidates)
        return tie._replace(source=best.source, value=best.value)

    def _as_on_file(self, index: int, number: Quoted, old: Tie) -> Checked:
        """Check a number against its tie."""
        tie = old._replace(number=number.written)
        fault = self.fault(tie, number)
        if not fault:
            return Checked(index, number, tie)
        if drifted := self._drifted(tie, number):
            return Checked(index, number, drifted, is_new=True)
        problem = f"the text says {number.written}, but {fault}"
        # If the arithmetic gives something else, a value that fits by chance must not hide that.
        other = None if tie.source == WORKED else self.choose(index, number)
        return Checked(index, number, other, True, problem)

    def _out_of_place(self, index: int, number: Quoted, spare: list[Tie]) -> Checked | None:
        """Check a number against a spare row that has it, and take that row from the list.

        Either the number has moved, or an author has added its row at the end of the file.
        """
        rows = [tie for tie in spare if tie.number == number.written]
        if not rows:
            return None
        sound = [tie for tie in rows if not self.fault(tie, number)]
        row = (sound or rows)[0]
        spare.remove(row)
        checked = self._as_on_file(index, number, row)
        checked.is_new = True
        if not checked.problem:
            checked.problem = f"{number.written} has changed places with other numbers"
        return checked

    def _not_on_file(self, index: int, number: Quoted, lost: list[Tie], nth: int) -> Checked:
        """Check the nth number that a cell has gained, given the ties whose numbers it has lost."""
        checked = Checked(index, number, self.choose(index, number), is_new=True)
        if lost:
            old = lost[min(nth, len(lost) - 1)]
            checked.problem = f"the text says {number.written} where it said {old.number}"
        elif checked.tie is None:
            checked.problem = f"the text says {number.written}, but no code nearby prints that"
        return checked

    def check_cell(self, index: int, cell: Cell, on_file: list[Tie]) -> list[Checked]:
        """Check each of a cell's numbers."""
        numbers = prose.numbers_of(cell)
        pairs = _align(on_file, numbers)
        kept = set(pairs.values())
        lost = [tie for place, tie in enumerate(on_file) if place not in kept]
        spare = list(lost)
        found, gained = [], 0
        for place, number in enumerate(numbers):
            if place in pairs:
                checked = self._as_on_file(index, number, on_file[pairs[place]])
                if checked.tie is None:
                    checked = self._out_of_place(index, number, spare) or checked
            else:
                moved = self._out_of_place(index, number, spare)
                checked = moved or self._not_on_file(index, number, lost, gained)
                gained += 1
            if checked.tie and checked.tie.source:
                self.earlier[number.value].append(checked.tie)
            found.append(checked)
        return found


def check(notebook: Notebook, on_file: list[Tie]) -> list[Checked]:
    """Check every number in a notebook's text against the ties on file, in order."""
    ties_of = defaultdict(list)
    for tie in on_file:
        ties_of[tie.cell].append(tie)
    chapter = Chapter(notebook)
    found = []
    for index, cell in enumerate(notebook.cells):
        found += chapter.check_cell(index, cell, ties_of[cell.id])
    return found


def not_yet_tied(found: list[Checked]) -> list[Checked]:
    """Return the numbers that pass for now, but whose ties are not on file.

    A new "one" is not among them. It is as often a pronoun, which any rewording may bring in.
    """
    passing = [checked for checked in found if checked.is_new and not checked.problem]
    return [checked for checked in passing if checked.number.text != "one"]
