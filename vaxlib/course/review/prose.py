"""The numbers in a chapter's text, the values in its code, and the rule that links the two.

Suppose that a cell prints ``-0.2134`` and ``0.8591``. By the nearby rule, the prose near it may say
"−21%" and "85.9%", and may repeat them anywhere later in the chapter. It may not say "21%" or
"89.5%". A chapter with a file of ties is held to more than that: see ``tying.py``.
docs/writing-a-chapter.md states the whole rule, under "Numbers".
"""

import ast
import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from vaxlib.course import cells
from vaxlib.course.cells import Cell, Notebook
from vaxlib.course.review import quoted
from vaxlib.course.review.quoted import Quoted, Sign, numbers_in

# The trial's own counts, the question's threshold and the usual levels need no source.
STANDING = (
    162,
    170,
    17_411,
    17_511,
    17,
    0.3,
    0.5,
    0.95,
    0.05,
    0.025,
    0.975,
    1.96,
    -1.96,
    100,
    1,
    0,
)
CELLS_BEFORE, CELLS_AFTER = 3, 2
CAPTIONED_CALLS = ("vx.show", "vx.explore", "vx.sample_by_sample")

# These are not part of what a text says.
_LEFT_OUT = re.compile(
    r"""
    (?<=\])\([^)]*\)                         # a link's address
    | </?[a-z]+> | <span\ id="[^"]*">        # a tag
    | \(\d+\ minutes\)                       # a lesson's reading time, and then the chapter's
    | (?:Allow|(?:deeper|optional\ and)\ takes|exercises\ take)\ about\ [\w ]+?\ (?:minutes|hours?)
    """,
    re.VERBOSE,
)
# The numbers in these need no source.
_NOT_RESULTS = re.compile(
    r"""
    `[^`]*`                                  # code
    | (?<!\d\.)\b(?:19|20)\d\d\b(?![.,]\d)   # a year, but not the end of 0.2054
    | \d+\ minutes                           # a time
    | ^\#\ \d+                               # the chapter's number
    | [A-Za-z]-19\b                          # COVID-19
    | _\{\d+\}                               # a subscript, as in I_{22}
    | \b(?:[Cc]hapters?|[Ee]xercises?|Solution|Tables?|Python|R|SciPy|LearnBayes)
      \s\d+(?:\.\d+)* (?:(?:,|\ and|\ to)\ \d+(?:\.\d+)?)*    # "chapters 3, 4 and 15"
    """,
    re.MULTILINE | re.VERBOSE,
)
# Words that carry a minus sign, so that "falls by 1.92" and "879 fewer" may quote negative values.
_MINUS_BEFORE = re.compile(
    r"\bfewer\b|\b(?:by|within|minus|down|falls?|fell|fallen|drops?|dropped|loses?"
    r"|(?:drop|fall|loss|size) (?:of|is)) (?:about |roughly |nearly |only |just )?[$*]*\Z"
)
_MINUS_AFTER = re.compile(
    r"[$*]* (?:[\w-]+ ){0,3}?"
    r"(?:fewer|less|lower|below|under|shorter|smaller|earlier|too low|down)\b(?! limit| end)"
)


class Unsupported(NamedTuple):
    """A quoted number that nothing bears out. Cells are counted from 0."""

    cell: int
    number: Quoted
    wrong_sign: bool


class Value(NamedTuple):
    """A number that a code cell prints or contains, and the line on which it stands."""

    value: float
    text: str
    line: str
    printed: bool


def _syntax(code: str) -> ast.AST:
    """Return a cell's code as a tree, which is empty if the cell is not Python."""
    try:
        return ast.parse(re.sub(r"^[ \t]*[%!].*", "", code, flags=re.MULTILINE))
    except SyntaxError:
        return ast.parse("")


@functools.cache
def _captions(code: str) -> list[str]:
    """Return the typed parts of the captions and alt texts in a cell's code."""
    found = []
    for call in ast.walk(_syntax(code)):
        if not isinstance(call, ast.Call) or ast.unparse(call.func) not in CAPTIONED_CALLS:
            continue
        # A sampler's ``shown`` is a format, such as ".0%", which no reader sees.
        named = [keyword.value for keyword in call.keywords if keyword.arg != "shown"]
        for argument in [*call.args, *named]:
            parts = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
            for part in parts:
                if isinstance(part, ast.Constant) and isinstance(part.value, str):
                    found.append(part.value)
    return found


def _written_values(code: str) -> list[Value]:
    """Return the numbers in a cell's code. One that is subtracted has either sign."""
    values, lines = [], re.split(r"\r\n?|\n", code)
    for parent in ast.walk(_syntax(code)):
        for node in ast.iter_child_nodes(parent):
            if not isinstance(node, ast.Constant) or not isinstance(node.value, int | float):
                continue
            if isinstance(node.value, bool):
                continue
            operator = getattr(parent, "op", None)
            if isinstance(operator, ast.USub):
                readings = [-node.value]
            elif isinstance(operator, ast.Sub):
                readings = [node.value, -node.value]
            else:
                readings = [node.value]
            for reading in readings:
                values.append(Value(reading, str(reading), lines[node.lineno - 1], printed=False))
    return values


@functools.cache
def _values(code: str, printed: str) -> list[Value]:
    for caption in _captions(code):
        if re.search(r"\d", caption):  # a typed caption is prose, and cannot vouch for itself
            printed = printed.replace(caption, " ")
    printed = quoted.without_markup(printed)
    lines = printed.split("\n")
    values = []
    for number in quoted.numerals(printed):
        line = lines[printed.count("\n", 0, number.start)]
        for reading in number.readings:
            text = ("-" if reading < 0 else "") + number.text.replace(",", "")
            values.append(Value(reading, text, line, printed=True))
    return values + _written_values(code)


def values_in(cell: Cell) -> list[Value]:
    """Return the numbers that a code cell prints, and then those in its code."""
    texts = []
    for output in cell.outputs:
        texts.append(output.get("text") or output.get("data", {}).get("text/plain", ""))
    return _values(cell.source, "\n".join(texts))


def slide_words(cell: Cell) -> str:
    """Return the titles and text of a cell's slides, as paragraphs of Markdown."""
    paragraphs = []
    for slide in cell.metadata.get("slides", []):
        paragraphs += [slide["title"], *slide.get("text", [])]
    return "\n\n".join(paragraphs)


def _vouches(cell: Cell) -> bool:
    """A practice question's numbers are drawn at random, so they vouch for nothing."""
    return cell.cell_type == "code" and not cells.tagged(cell, "practice")


@functools.cache
def _read(words: str) -> tuple[str, list[Quoted]]:
    text = quoted.without_markup(_LEFT_OUT.sub(" ", words))
    exempt: set[int] = set()
    for match in _NOT_RESULTS.finditer(text):
        exempt.update(range(*match.span()))
    numbers = []
    for number in quoted.every_number(text):
        if number.start in exempt or any(reading in STANDING for reading in readings(number)):
            number = number._replace(needs_source=False)
        numbers.append(number)
    return text, numbers


def _words(cell: Cell) -> str:
    own = cell.source
    if cell.cell_type == "code":
        own = " ".join(_captions(cell.source)) if _vouches(cell) else ""
    return f"{own}\n\n{slide_words(cell)}"


def numbers_of(cell: Cell) -> list[Quoted]:
    """Return every number in a cell's prose or its captions and alt text, and then its slides."""
    return _read(_words(cell))[1]


def sentence(cell: Cell, number: Quoted) -> str:
    """Return the sentence in which one of a cell's numbers stands."""
    return quoted.sentence_at(_read(_words(cell))[0], number.start)


def given(cell: Cell) -> set[float]:
    """Return the facts and premises that a cell lists."""
    return _facts("\n".join(cell.metadata.get("given", [])))


@functools.cache
def _facts(listed: str) -> set[float]:
    values = set()
    for number in numbers_in(listed):
        values.update(number.readings)
    return values


@functools.cache
def readings(number: Quoted) -> list[float]:
    """Return the signed values that a number may stand for, given the words around it."""
    minus_in_words = _MINUS_BEFORE.search(number.before) or _MINUS_AFTER.match(number.after)
    if number.sign is Sign.POSITIVE and minus_in_words:
        return [number.value, -number.value]
    return number.readings


def quotes(number: Quoted, value: float) -> bool:
    """Return whether a number is a rounding of a value, with its sign."""
    if not number.rounds(abs(value)):
        return False
    return any(reading == 0 or (reading < 0) == (value < 0) for reading in readings(number))


def cells_near(notebook: Notebook, index: int) -> list[Cell]:
    """Return the code cells around a cell, nearest first. One before comes ahead of one after."""
    before = [cell for cell in notebook.cells[: index + 1] if _vouches(cell)][::-1]
    after = [cell for cell in notebook.cells[index + 1 :] if _vouches(cell)]
    near = []
    for step in range(CELLS_BEFORE):
        near += before[step : step + 1]
        if step < CELLS_AFTER:
            near += after[step : step + 1]
    return near


def _borne_out(number: Quoted, known: set[float], nearby: Iterable[Value]) -> bool:
    """Return whether a number is already known, or is a rounding of a value nearby."""
    if any(reading in known for reading in readings(number)):
        return True
    return any(quotes(number, found.value) for found in nearby)


def unsupported_numbers(notebook: Notebook) -> list[Unsupported]:
    """Return each number that the nearby rule does not bear out, in a chapter with no ties."""
    established: set[float] = set(STANDING)
    found = []
    for index, cell in enumerate(notebook.cells):
        nearby = []
        for other in cells_near(notebook, index):
            nearby += values_in(other)
        # Released chapters list their negative facts with no sign.
        facts = given(cell) | {-abs(value) for value in given(cell)}
        for number in numbers_of(cell):
            if not number.needs_source:
                continue
            known = established | facts
            if _borne_out(number, known, nearby):
                established.update(number.readings)
            else:
                unsigned = number._replace(sign=Sign.EITHER)
                found.append(Unsupported(index, number, _borne_out(unsigned, known, nearby)))
    return found
