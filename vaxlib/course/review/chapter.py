"""Comparing one stored notebook with a fresh run of it: its text, its figures and its prose."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from vaxlib.course import cells, execution
from vaxlib.course.cells import Cell, Notebook
from vaxlib.course.review import figures, prose, ties, tying
from vaxlib.course.source import CourseError
from vaxlib.display.text import RECORD_VARIABLE, WIDGET_VIEW

FIRST_INSTRUCTORS_CHAPTER = 50
LAST_CHAPTER_BEFORE_RECORDS = 18  # then, an instructor's own chapters began at 19
LINES_SHOWN = 6  # of a changed output, in the terminal; the page shows it whole
CHANGED_OUTPUT = "the output has changed"


@dataclass
class Finding:
    """One way in which a cell is not as stored. Cells are counted from 0."""

    cell: int
    problem: str
    details: list[str] = field(default_factory=list)


@dataclass
class Review:
    """All that a rerun of one notebook showed. ``failure`` says why it could not be run, if so."""

    path: Path
    stored: Notebook = None
    fresh: Notebook = None
    failure: str = ""
    mismatches: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether the notebook ran, and everything came out as stored."""
        return not self.failure and not self.mismatches

    def where(self, index: int) -> str:
        """Name a cell so that a person can find it."""
        return execution.where(self.path, index, self.stored.cells[index])


def number_of(path: Path) -> int | None:
    """Return the number with which a notebook's name begins, if it has one."""
    digits = re.match(r"[0-9]+", path.name)
    return int(digits[0]) if digits else None


def shown_lines(cell: Cell) -> list[str]:
    """Return the lines of all that a cell shows, plain text first. A picture is only named."""
    by_kind: dict[str, list[str]] = {"text/plain": []}
    for output in cell.get("outputs", ()):
        forms = output.get("data") or {"text/plain": output.get("text", "")}
        for kind, content in forms.items():
            if kind == WIDGET_VIEW:
                continue
            lines = [f"[{kind}]"] if kind.startswith("image/") else str(content).splitlines()
            by_kind.setdefault(kind, []).extend(lines)
    shown = by_kind.pop("text/plain")
    for kind in sorted(by_kind):
        shown += by_kind[kind]
    return shown


def _changed_lines(stored: Cell, fresh: Cell) -> list[str]:
    """Return the first few lines that only one of two outputs has."""
    changes = []
    for line in difflib.ndiff(shown_lines(stored), shown_lines(fresh)):
        if line.startswith("-"):
            changes.append(f"stored:    {line[1:160]}")
        elif line.startswith("+"):
            changes.append(f"recomputed:{line[1:160]}")
    return changes[:LINES_SHOWN]


def _has_records(notebook: Notebook) -> bool:
    for cell in notebook.cells:
        if any(picture.record is not None for picture in figures.pictures(cell.get("outputs", ()))):
            return True
    return False


def is_instructors_own(path: Path, stored: Notebook) -> bool:
    """Return whether a notebook is an instructor's, and so need not keep our rule for numbers."""
    number = number_of(path)
    if number is None or number >= FIRST_INSTRUCTORS_CHAPTER:
        return True
    if path.with_name(f"checks{number:02}.py").exists():
        return True
    return number > LAST_CHAPTER_BEFORE_RECORDS and not _has_records(stored)


def require_ids(path: Path, notebook: Notebook) -> None:
    """Refuse a notebook so old that its cells have no ids, since a tie names cells by id."""
    if not all("id" in cell for cell in notebook.cells):
        raise CourseError(
            f"The cells of {path.name} have no ids, which ties need. To add them, run in Python: "
            f"import nbformat; path = {str(path)!r}; "
            "nbformat.write(nbformat.v4.upgrade(nbformat.read(path, 4)), path)"
        )


def _compare_outputs(review: Review) -> None:
    """Add a mismatch for each error, changed output and changed figure."""
    limits: Counter[str] = Counter()
    pairs = zip(review.stored.cells, review.fresh.cells, strict=True)
    for index, (stored, fresh) in enumerate(pairs):
        if stored.cell_type != "code":
            continue
        fault = execution.fault(fresh)
        if fault:
            review.mismatches.append(Finding(index, "it did not run cleanly", [fault]))
            continue
        if shown_lines(stored) != shown_lines(fresh):
            changes = _changed_lines(stored, fresh)
            review.mismatches.append(Finding(index, CHANGED_OUTPUT, changes))
        after_binomials = figures.draws_binomials(review.stored.cells[: index + 1])
        for verdict in figures.verdicts(stored.outputs, fresh.outputs, after_binomials):
            if verdict.faults:
                review.mismatches.append(Finding(index, "; ".join(verdict.faults)))
            if verdict.limit:
                limits[verdict.limit] += 1
    for limit, count in limits.items():
        review.notes.append(f"{count} {'figure' if count == 1 else 'figures'}: {limit}")


def _compare_ties(review: Review, on_file: list[ties.Tie]) -> None:
    """Add a mismatch for each number that is not as tied, and a note of those not yet tied."""
    require_ids(review.path, review.fresh)
    found = tying.check(review.fresh, on_file)
    for checked in found:
        if checked.problem:
            sentence = prose.sentence(review.fresh.cells[checked.cell], checked.number)
            advice = "If the text is right, run vaxlib tie and read what it prints."
            review.mismatches.append(Finding(checked.cell, checked.problem, [sentence, advice]))
    untied = tying.not_yet_tied(found)
    if untied:
        listed = ", ".join(f"{each.number.written} (cell {each.cell + 1})" for each in untied)
        review.notes.append(f"these numbers are not tied yet, so run vaxlib tie: {listed}")


def _compare_prose(review: Review) -> None:
    """Add a mismatch for each quoted number that the fresh outputs do not bear out."""
    on_file = ties.read(review.path)
    if on_file is not None:
        _compare_ties(review, on_file)
        return
    unsupported = prose.unsupported_numbers(review.fresh)
    if unsupported and is_instructors_own(review.path, review.stored):
        listed = ", ".join(f"{u.number.signed_text} (cell {u.cell + 1})" for u in unsupported)
        review.notes.append(f"the text has numbers that no code nearby prints: {listed}")
        return
    for cell, number, wrong_sign in unsupported:
        reason = "the code gives the other sign" if wrong_sign else "no code nearby prints that"
        sentence = prose.sentence(review.fresh.cells[cell], number)
        problem = f"the text says {number.signed_text}, but {reason}"
        review.mismatches.append(Finding(cell, problem, [sentence]))


def compare(path: Path, stored: Notebook, fresh: Notebook) -> Review:
    """Return how a stored notebook differs from a fresh run of it."""
    review = Review(path, stored, fresh)
    _compare_outputs(review)
    # After an error, every number that the cell should have printed would be reported too.
    if not any(execution.fault(cell) for cell in fresh.cells):
        _compare_prose(review)
    review.mismatches.sort(key=lambda finding: finding.cell)
    return review


def rerun(path: Path) -> Review:
    """Run a notebook again in memory, and return how it differs from the file."""
    try:
        stored = cells.read(path)
        variables = {RECORD_VARIABLE: "1"} if _has_records(stored) else {}
        fresh = execution.execute(stored, path.parent, variables)
        return compare(path, stored, fresh)
    except CourseError as error:
        return Review(path, failure=str(error))
