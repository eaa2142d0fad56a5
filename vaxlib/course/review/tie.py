"""``vaxlib tie``: bringing the files of ties up to date, and printing ties for a person to read."""

import itertools
from collections.abc import Sequence
from pathlib import Path

from vaxlib.course import cells
from vaxlib.course.cells import Notebook
from vaxlib.course.review import chapter, prose, ties, tying, verify
from vaxlib.course.review.ties import WORKED, Tie
from vaxlib.course.review.tying import Checked
from vaxlib.course.source import CourseError

LONGEST_LINE = 160  # characters of a printed line that are shown, which holds a wide table's row
ADVICE = """For each number that nothing bears out, do one of these, and then run vaxlib tie again:
- If it is wrong, correct it.
- If it is a result of code, print it in a code cell nearby and run vaxlib refresh.
- If the text works it out, add the row shown to the end of the chapter's file of ties, with the
  arithmetic in place of the dots, as in worked,20/80 or worked,"pbinom(1, 5, 0.5)".
  If there is no such file yet, make one whose first line is cell,number,source,value
- If a cell further off prints it, add that row with the cell's id in place of worked, and the
  value in place of the dots.
- If it is a fact from a source or the premise of a question, list it with its sign in the cell's
  metadata, as "given": ["16", "−94%"]."""


def _rests_on(sources: tying.Chapter, tie: Tie) -> str:
    """Describe a tie's source, with the line that holds its value."""
    if not tie.value:
        return tie.source or "no source"
    if tie.source == WORKED:
        return f"worked: {tie.value} = {ties.readings(tie)[0]:g}"
    places = sources.places(tie)
    first = places[0]
    line = " ".join(first.line.split())
    if len(line) > LONGEST_LINE:
        start = max(0, line.find(first.text) - LONGEST_LINE // 2)
        line = f"… {line[start : start + LONGEST_LINE]} …"
    others = {place.line for place in places} - {first.line}
    more = f" (and {len(others)} more)" if others else ""
    return f"{tie.source} {'prints' if first.printed else 'has'} {tie.value}: {line}{more}"


def _show(notebook: Notebook, found: list[Checked], wanted: list[Checked]) -> None:
    """Print some of a chapter's numbers under their sentences, each with its row in the file."""
    sources = tying.Chapter(notebook)
    rows = {(each.cell, each.number.start): row for row, each in enumerate(found, start=2)}
    for index, in_cell in itertools.groupby(wanted, lambda checked: checked.cell):
        cell = notebook.cells[index]
        print(f"cell {index + 1}, id {cell.id}")
        shown = ""
        for checked in in_cell:
            sentence = prose.sentence(cell, checked.number)
            if sentence != shown:
                print(f"  {sentence}")
                shown = sentence
            written = checked.number.written
            if checked.tie:
                row = rows[index, checked.number.start]
                print(f"    row {row}: {written} <- {_rests_on(sources, checked.tie)}")
            else:
                print(f"    {written} <- NOTHING BEARS IT OUT")
                print(f"      a row for it: {ties.as_row(Tie(cell.id, written, WORKED, '...'))}")
            if checked.problem:
                print(f"      ({checked.problem})")


def _refused(found: list[Checked]) -> list[Checked]:
    return [checked for checked in found if checked.tie is None]


def _store(path: Path, found: list[Checked]) -> None:
    """Store a chapter's ties, unless it has a number that nothing bears out."""
    tied = [checked.tie for checked in found if checked.tie]
    if not _refused(found) and tied != ties.read(path):
        ties.write(path, tied)


def _report(path: Path, notebook: Notebook, found: list[Checked]) -> None:
    """Print a chapter's refused numbers or, if it has none, its new ties."""
    refused = _refused(found)
    if refused:
        print(f"{path.name}: REFUSED, so nothing was written to {ties.file_of(path)}")
        _show(notebook, found, refused)
        return
    new = [checked for checked in found if checked.is_new]
    print(f"{path.name}: numbers: {len(found)}; new ties: {len(new)}")
    _show(notebook, found, new)


def tie(root: Path, numbers: Sequence[int] = ()) -> bool:
    """Tie the new and changed numbers of some chapters, and return whether none was refused.

    An instructor's own chapter gets its first file of ties only if it is asked for by number.
    """
    chapters = []
    for path in verify.chosen_chapters(root, numbers):
        notebook = cells.read(path)
        is_wanted = bool(numbers) or ties.file_of(path).exists()
        if is_wanted or not chapter.is_instructors_own(path, notebook):
            chapter.require_ids(path, notebook)
            chapters.append((path, notebook, tying.check(notebook, ties.read(path) or [])))
    # Every file is written before anything is printed, since a reader such as head may stop early.
    for path, _, found in chapters:
        _store(path, found)
    for path, notebook, found in chapters:
        _report(path, notebook, found)
    if any(_refused(found) for _, _, found in chapters):
        print(f"\n{ADVICE}")
        return False
    return True


def list_ties(root: Path, numbers: Sequence[int] = ()) -> None:
    """Print every tie that has a source, and change nothing."""
    for path in verify.chosen_chapters(root, numbers):
        on_file = ties.read(path)
        if on_file is None:
            print(f"{path.name} has no ties.")
            continue
        notebook = cells.read(path)
        chapter.require_ids(path, notebook)
        found = tying.check(notebook, on_file)
        if [checked.tie for checked in found] != on_file:
            raise CourseError(f"The ties of {path.name} are out of date. Run vaxlib tie first.")
        print(f"{path.name}: rows of {ties.file_of(path).relative_to(root)}")
        _show(notebook, found, [each for each in found if each.tie and each.tie.source])
