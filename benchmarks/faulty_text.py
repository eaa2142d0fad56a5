"""The part of planted_faults.py that changes the numbers in the chapters' text.

It finds numbers by patterns of its own, so that one which ``verify`` overlooks counts as a miss.
Each edit is made alone, in memory, and is checked against the stored outputs.
"""

import ast
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from vaxlib.course import cells, source
from vaxlib.course.cells import Cell, Notebook
from vaxlib.course.review import ties, tying

SAMPLE = 300  # edits of each kind, if the course has room for so many
WORDS = [
    *("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven"),
    *("twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"),
    *("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety", "hundred"),
    *("thousand", "million", "half", "twice"),
]
WORTH: dict[str, float] = dict(
    zip(WORDS, [*range(1, 20), *range(20, 101, 10), 1e3, 1e6, 0.5, 2], strict=True)
)
NUMBER = re.compile(
    r"(?P<minus>−\ ?|(?<=[\s$({=])-|(?<=\S\ )-\ )?(?P<size>\d+(?:(?:,|\{,\})\d{3})*(?:\.\d+)?)"
    rf"(?P<percent>\\?%)?|\b(?P<word>{'|'.join(WORDS)})\b",
    re.IGNORECASE,
)
# Link addresses, ids and the stated reading times claim nothing.
NO_CLAIM = re.compile(r'\]\([^)]*\)|id="[^"]*"|\(\d+ minutes\)|^Allow about .*', re.MULTILINE)
PRINTED = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?P<percent>%)?(?![\de])")
FIGURES = ("vx.show", "vx.explore", "vx.sample_by_sample")


class Text(NamedTuple):
    """Some words of a chapter, which are ``holder[key][start:end]``."""

    where: str
    holder: Any
    key: Any
    start: int
    end: int


class Place(NamedTuple):
    """A number in a chapter's text."""

    path: Path
    notebook: Notebook
    cell: int
    text: Text
    number: re.Match[str]


class Change(NamedTuple):
    """New characters for ``holder[key][start:end]``."""

    holder: Any
    key: Any
    start: int
    end: int
    new: str


Edit = Callable[[Place, list[Place]], list[Change]]  # takes a number, and all those of its cell


def _captions(cell: Cell) -> Iterator[Text]:
    """Yield the typed strings that a cell passes to a figure."""
    lines = cell.source.encode().splitlines(keepends=True)

    def offset(line: int | None, column: int | None) -> int:
        assert line is not None
        return len((b"".join(lines[: line - 1]) + lines[line - 1][:column]).decode())

    for call in ast.walk(ast.parse(cell.source)):
        if isinstance(call, ast.Call) and ast.unparse(call.func) in FIGURES:
            for node in [*call.args, *(keyword.value for keyword in call.keywords)]:
                is_string = isinstance(node, ast.Constant) and isinstance(node.value, str)
                if is_string or isinstance(node, ast.JoinedStr):
                    start = offset(node.lineno, node.col_offset)
                    end = offset(node.end_lineno, node.end_col_offset)
                    yield Text("captions", cell, "source", start, end)


def _texts(cell: Cell) -> Iterator[Text]:
    if cell.cell_type == "markdown":
        yield Text("prose", cell, "source", 0, len(cell.source))
    elif any(name in cell.source for name in FIGURES):
        yield from _captions(cell)
    for slide in cell.metadata.get("slides", []):
        yield Text("slides", slide, "title", 0, len(slide["title"]))
        for step, words in enumerate(slide.get("text", [])):
            yield Text("slides", slide["text"], step, 0, len(words))


def _places(path: Path, notebook: Notebook, index: int) -> Iterator[Place]:
    for text in _texts(notebook.cells[index]):
        # In a caption, braces hold code.
        ignored = re.compile(r"\{[^}]*\}") if text.where == "captions" else NO_CLAIM
        words = ignored.sub(lambda match: "@" * len(match[0]), text.holder[text.key])
        for number in NUMBER.finditer(words, text.start, text.end):
            yield Place(path, notebook, index, text, number)


def _replace(place: Place, part: str | int, new: str) -> list[Change]:
    return [Change(place.text.holder, place.text.key, *place.number.span(part), new)]


def _off_by_one(digits: str) -> str:
    return digits[:-1] + ("8" if digits[-1] == "9" else str(int(digits[-1]) + 1))


def _value(match: re.Match[str], part: str | int) -> tuple[float, float]:
    """Return a number's size, and the worth of its last digit."""
    digits = re.sub(r"[^\d.]", "", match[part])
    scale = 0.01 if match["percent"] else 1
    return float(digits) * scale, 10.0 ** -len(digits.partition(".")[2]) * scale


def _quoted_output(place: Place) -> tuple[Cell, re.Match[str]] | None:
    """Return the printed value that a number very probably quotes, and the cell that prints it.

    That is so if the number has three digits or more, and it rounds just one of the values that
    the last code cell printed. A shorter number often rounds a value by chance.
    """
    if len(re.sub(r"\D", "", place.number["size"] or "").strip("0")) < 3:
        return None
    code = [cell for cell in place.notebook.cells[: place.cell + 1] if cell.cell_type == "code"]
    if not code or any(name in code[-1].source for name in FIGURES):
        return None
    size, unit = _value(place.number, "size")
    matches = {}
    for holder, key in _outputs(code[-1]):
        for printed in PRINTED.finditer(holder[key]):
            if abs(_value(printed, 0)[0] - size) < unit / 2:
                matches[printed[0]] = printed
    return (code[-1], matches.popitem()[1]) if len(matches) == 1 else None


def _outputs(cell: Cell) -> Iterator[tuple[Any, str]]:
    for output in cell.outputs:
        if "text" in output:
            yield output, "text"
        elif "text/plain" in output.get("data", {}):
            yield output.data, "text/plain"


def swap_digits(place: Place, others: list[Place]) -> list[Change]:
    """Swap the last two digits that differ, leaving leading zeros alone: 85.9 becomes 89.5."""
    size = place.number["size"] or ""
    first = len(size) - len(size.lstrip("0."))
    spots = [i for i in range(first, len(size)) if size[i].isdigit()]
    for left, right in zip(spots[-2::-1], spots[::-1], strict=False):
        leads_with_zero = left == 0 and size[right] == "0"
        if size[left] != size[right] and not leads_with_zero:
            swapped = list(size)
            swapped[left], swapped[right] = size[right], size[left]
            return _replace(place, "size", "".join(swapped))
    return []


def change_last_digit(place: Place, others: list[Place]) -> list[Change]:
    size = place.number["size"]
    return _replace(place, "size", _off_by_one(size)) if size else []


def drop_minus(place: Place, others: list[Place]) -> list[Change]:
    """Drop a sign, or turn the minus between two terms into a plus."""
    minus = place.number["minus"]
    return _replace(place, "minus", "+ " if " " in minus else "") if minus else []


def add_minus(place: Place, others: list[Place]) -> list[Change]:
    size = place.number["size"]
    if not size or place.number["minus"] or not _value(place.number, "size")[0]:
        return []
    return _replace(place, "size", f"−{size}")


def _worth(number: re.Match[str]) -> float:
    if number["word"]:
        return WORTH[number["word"].lower()]
    return float(f"{_value(number, 'size')[0]:.12g}") * (-1 if number["minus"] else 1)


def exchange(place: Place, others: list[Place]) -> list[Change]:
    """Make a number change places with another of its cell. 8 and "eight" are not two."""
    different = [other for other in others if _worth(other.number) != _worth(place.number)]
    if not different:
        return []
    other = random.Random(place.number.start()).choice(different)
    return _replace(place, 0, other.number[0]) + _replace(other, 0, place.number[0])


def change_word(place: Place, others: list[Place]) -> list[Change]:
    word = place.number["word"]
    return _replace(place, "word", WORDS[WORDS.index(word.lower()) - 1]) if word else []


def change_output(place: Place, others: list[Place]) -> list[Change]:
    """Move a printed value by two in the last digit that the text quotes, and leave the text."""
    found = _quoted_output(place)
    if found is None:
        return []
    cell, printed = found
    size, unit = _value(printed, 0)
    size += 2 * max(unit, _value(place.number, "size")[1])
    places = len(printed[0].rstrip("%").partition(".")[2])
    new = f"{size:.{places}%}" if printed["percent"] else f"{size:.{places}f}"
    changes = []
    for holder, key in _outputs(cell):
        for match in PRINTED.finditer(holder[key]):
            if match[0] == printed[0]:
                changes.append(Change(holder, key, *match.span(), new))
    return changes


def _sentence(place: Place) -> re.Match[str] | None:
    """Return the plain sentence of Markdown around a number, if it is in one."""
    if place.text.where == "captions":
        return None
    words = place.text.holder[place.text.key]
    for match in re.finditer(r"(?:^|(?<=\. ))[A-Z](?:[^\n.|]|\.\d)*\.(?=\s|$)", words, re.M):
        if match.start() <= place.number.start() < match.end():
            return match
    return None


def reword(place: Place, others: list[Place]) -> list[Change]:
    """Begin a number's sentence differently, and change its commonest words."""
    sentence = _sentence(place)
    if sentence is None:
        return []
    new = "As we can see, " + re.sub(r"\bthe\b", "this", sentence[0]).replace(" is ", " was ")
    return [Change(place.text.holder, place.text.key, *sentence.span(), new)]


def change_precision(place: Place, others: list[Place]) -> list[Change]:
    """Round a printed value to one decimal fewer than the text does."""
    found = _quoted_output(place)
    places = len((place.number["size"] or "").partition(".")[2])
    if found is None or not places:
        return []
    size = _value(found[1], 0)[0] * (100 if place.number["percent"] else 1)
    return _replace(place, "size", f"{size:.{places - 1}f}")


def repeat_sentence(place: Place, others: list[Place]) -> list[Change]:
    sentence = _sentence(place)
    if sentence is None:
        return []
    return [Change(place.text.holder, place.text.key, *sentence.span(), f"{sentence[0]} " * 2)]


def remove_sentence(place: Place, others: list[Place]) -> list[Change]:
    sentence = _sentence(place)
    return [Change(place.text.holder, place.text.key, *sentence.span(), "")] if sentence else []


FAULTS: dict[str, Edit] = {
    "two digits swapped": swap_digits,
    "last digit off by one": change_last_digit,
    "minus dropped, or made a plus": drop_minus,
    "minus added": add_minus,
    "two numbers change places": exchange,
    "a number word changed": change_word,
    "a printed value changed": change_output,
}
HARMLESS: dict[str, Edit] = {
    "a sentence reworded": reword,
    "a right number at other precision": change_precision,
    "a sentence with right numbers added": repeat_sentence,
    "a sentence with numbers removed": remove_sentence,
}


def _verdicts(place: Place, changes: list[Change], on_file: list[ties.Tie]) -> tuple[bool, bool]:
    """Return whether ``verify`` reports an edit, and whether ``vaxlib tie`` refuses it."""
    originals = [change.holder[change.key] for change in changes]
    # The last change is made first, so that the places of the others stay true.
    for holder, key, start, end, new in sorted(changes, key=lambda change: -change.start):
        holder[key] = holder[key][:start] + new + holder[key][end:]
    found = tying.check(place.notebook, on_file)
    for change, original in zip(changes, originals, strict=True):
        change.holder[change.key] = original
    return any(each.problem for each in found), any(each.tie is None for each in found)


def _sample(edit: Edit, by_cell: list[list[Place]]) -> list[tuple[Place, list[Change]]]:
    """Return an edit's changes to numbers drawn at random from all those that it applies to."""
    places = []
    for others in by_cell:
        places += [(place, others) for place in others]
    random.Random(1).shuffle(places)
    drawn = []
    for place, others in places:
        if changes := edit(place, others):
            drawn.append((place, changes))
        if len(drawn) == SAMPLE:
            break
    return drawn


def _describe(place: Place, changes: list[Change]) -> str:
    parts = [f"    {place.path.name}, cell {place.cell + 1}, {place.number[0]}:"]
    for holder, key, start, end, new in changes:
        old = holder[key]
        parts.append(repr(f"{old[:start][-30:]}[{old[start:end]} -> {new}]{old[end:][:20]}"))
    return " ".join(parts)


def measure(root: Path, show_misses: bool) -> None:
    """Print how many edits of each kind ``verify`` reports, and ``vaxlib tie`` refuses."""
    on_file, by_cell = {}, []
    for path in source.chapters(root):
        notebook, tied = cells.read(path), ties.read(path)
        if tied is None:
            continue
        if any(checked.problem for checked in tying.check(notebook, tied)):
            raise SystemExit(f"{path.name} has a mismatch already. Run vaxlib tie first.")
        on_file[path] = tied
        by_cell += [list(_places(path, notebook, index)) for index in range(len(notebook.cells))]
    print(f"\nNumbers in the text: {sum(len(places) for places in by_cell):,}")

    for title, edits in (("faults", FAULTS), ("harmless edits", HARMLESS)):
        print(f"\n{title:<40}{'planted':>9}{'reported':>10}{'refused by tie':>16}")
        total: Counter[str] = Counter()
        for kind, edit in edits.items():
            counts: Counter[str] = Counter()
            for place, changes in _sample(edit, by_cell):
                reported, refused = _verdicts(place, changes, on_file[place.path])
                counts.update(planted=1, reported=int(reported), refused=int(refused))
                if show_misses and reported != (edits is FAULTS):
                    print(_describe(place, changes))
            _print_row(kind, counts)
            total += counts
        _print_row("all", total)


def _print_row(kind: str, counts: Counter[str]) -> None:
    print(f"{kind:<40}{counts['planted']:>9}{counts['reported']:>10}{counts['refused']:>16}")
