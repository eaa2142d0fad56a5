"""Numbers as people write them, where a point or a comma may mark decimals or thousands.

"17.411" is seventeen thousand in Germany and a little over seventeen in Britain. Such a number is
called *ambiguous* here. It is read only if the table's other cells show which mark is the decimal
one, as "2214,5" would. Otherwise it is refused.
"""

import math
import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import NamedTuple

from vaxlib.reader import words
from vaxlib.stats.arguments import MAX_COUNT

_MARKS = (".", ",")
_OTHER_MARK = {".": ",", ",": "."}
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
# No real number is longer than this, and no message quotes more.
_LONGEST_NUMBER = 40
# A ratio is looked for only this far into a cell, so that a huge cell cannot slow the search.
_LONGEST_NOTE = 1_000
# Arms are never this unequal. But 2.214 beside 987 seems to be, if its point marks thousands.
MOST_UNEQUAL = 50
# Narrow and unbreakable spaces, and the full-width forms of East Asian keyboards.
_TO_ASCII = str.maketrans("\u00a0\u2009\u202f０１２３４５６７８９．，", "   0123456789.,", "\u200b")


def _number_pattern(decimal_mark: str) -> re.Pattern[str]:
    ungrouped = r"\d*"
    in_threes = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[decimal_mark]} '’]\d{{3}})+"
    indian = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # as in 12,34,567
    return re.compile(
        rf"\+?(?=[{decimal_mark}]?\d)"
        rf"(?P<whole>{ungrouped}|{in_threes}|{indian})"
        rf"(?:[{decimal_mark}](?P<decimals>\d*))?"
        r"(?:[eE](?P<exponent>[-+]?\d{1,2}))?"
    )


_NUMBER_PATTERNS = {mark: _number_pattern(mark) for mark in _MARKS}


def _clean(text: str) -> str:
    """Return a cell without its footnote marks, or the marks that keep it as text in Excel."""
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return text.translate(_TO_ASCII).lstrip("'").rstrip(words.FOOTNOTE_MARKS + " ")


def _as_python(text: str, decimal_mark: str) -> str | None:
    """Return a number as Python spells it, or None if it is not one under this decimal mark."""
    if len(text) > _LONGEST_NUMBER:
        return None
    match = _NUMBER_PATTERNS[decimal_mark].fullmatch(text)
    if match is None:
        return None
    whole = match["whole"]
    if not whole.isdecimal():
        whole = re.sub(r"\D", "", whole)
    return f"{whole or 0}.{match['decimals'] or 0}e{match['exponent'] or 0}"


def is_number(text: str) -> bool:
    """Return whether a cell is a number under either decimal mark."""
    return any(_as_python(_clean(text), mark) for mark in _MARKS)


def is_whole(text: str) -> bool:
    """Return whether a cell is a whole number under either decimal mark."""
    for mark in _MARKS:
        spelled = _as_python(_clean(text), mark)
        if spelled and float(spelled).is_integer():
            return True
    return False


class Rough(NamedTuple):
    """A cell's likeliest value, and the most that rounding can have changed it."""

    value: float
    rounding: float


def roughly(text: str) -> Rough | None:
    """Return a cell's likeliest value. This is for judging a column, not for reading a count.

    >>> roughly("0.5%"), roughly("17,411"), roughly("few")
    (Rough(value=0.5, rounding=0.05), Rough(value=17411.0, rounding=0.5), None)
    """
    clean = _clean(text).removesuffix("%").strip()
    for mark in _MARKS:
        spelled = _as_python(clean, mark)
        if spelled:
            decimals = re.search(rf"[{mark}](\d+)$", clean)
            places = len(decimals[1]) if decimals else 0
            return Rough(float(spelled), 0.5 / 10**places)
    return None


def unequal_ratio(text: str) -> tuple[float, float] | None:
    """Return the two parts of an allocation such as "randomised 2:1", unless they are equal."""
    found = re.search(r"(?<![\d:.])(\d(?:\.\d+)?) ?: ?(\d)(?![\d:])", text[:_LONGEST_NOTE])
    if found is None:
        found = re.fullmatch(r"(\d) to (1)", text)
    if found is None or found[1] == found[2]:
        return None
    return float(found[1]), float(found[2])


def ambiguous_mark(text: str) -> str | None:
    """Return the mark in a number that reads both ways, such as 2,214 or 17.411."""
    match = _AMBIGUOUS.fullmatch(_clean(text))
    return match[1] if match else None


def ambiguity(text: str) -> str:
    """Return the complaint about a time or a rate that reads both ways."""
    whole, rest = re.split("[.,]", _clean(text))
    return (
        f"{text!r} could be {whole}{rest} or a little over {whole}. Write the numbers with no "
        "thousands separator, and give a decimal a fourth place."
    )


def _as_thousands(ambiguous: str) -> int:
    return int(re.sub("[.,]", "", _clean(ambiguous)))


def _not_whole(text: str) -> str:
    return (
        f"{text!r} is not a whole number. Give a count, not a rate, a percentage or an adjusted "
        "figure."
    )


def _ambiguous_count(text: str, most: float) -> str:
    """Return the complaint about a count such as 6.125. Its advice never asks for a decimal."""
    thousands = _as_thousands(text)
    whole, fraction = divmod(thousands, 1000)
    if fraction == 0:
        return f"{text!r} could be {thousands} or {whole}. Write the count in plain digits."
    if thousands > most:
        return _not_whole(text)
    return (
        f"{text!r} could be {thousands}. If so, write it with no thousands separator. If it is a "
        f"little over {whole}, it is not a whole number, and the count itself is needed."
    )


def plain_decimals(texts: Collection[str]) -> list[float] | None:
    """Read a long column quickly, if it has only digits and one mark that must be the decimal."""
    for mark in _MARKS:
        plain_number = re.compile(rf"[0-9]{{1,15}}(?:[{mark}][0-9]{{1,20}})?")
        if all(map(plain_number.fullmatch, texts)):
            marked = [text for text in texts if mark in text]
            if not marked or not all(map(_AMBIGUOUS.fullmatch, marked)):
                return [float(text.replace(",", ".")) for text in texts]
    return None


def _decimal_marks_shown(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks of the cells that can be read in only one way."""
    shown = set()
    for text in cells:
        if ("." in text or "," in text) and not ambiguous_mark(text):
            clean = _clean(text)
            marks = [mark for mark in _MARKS if _as_python(clean, mark)]
            if len(marks) == 1:
                shown.add(marks[0])
    return shown


class Notation:
    """A table's way of writing numbers, as far as its own cells show it.

    ``cells`` are all its counts and times, and ``head_counts`` are those that count people.
    ``decimal_mark`` is None if they do not show it.

    >>> Notation(["17.411", "2214,5"], [], ";").count("17.411")
    17411
    """

    def __init__(self, cells: Iterable[str], head_counts: Iterable[str], delimiter: str) -> None:
        self.delimiter = delimiter
        # Software that writes decimal commas does not also put commas between cells.
        self.expected_mark = "." if delimiter in ("", ",") else None
        shown = _decimal_marks_shown(cells) or self._decimal_marks_implied(head_counts)
        self.decimal_mark = shown.pop() if len(shown) == 1 else None

    def _decimal_marks_implied(self, head_counts: Iterable[str]) -> set[str]:
        """There is no such thing as 17.411 people, so there the other mark must be the decimal."""
        implied = set()
        for text in head_counts:
            mark = ambiguous_mark(text)
            is_whole_either_way = _clean(text).endswith("000")
            if mark and mark != self.expected_mark and not is_whole_either_way:
                implied.add(_OTHER_MARK[mark])
        return implied

    def count(self, text: str, most: float = math.inf) -> int:
        """Return a whole number of cases or people. ``most`` is any known limit on its size."""
        mark = ambiguous_mark(text)
        # 17,411 is taken for thousands, except among semicolons, which go with decimal commas.
        if self.decimal_mark is None and mark and (mark == "." or self.delimiter == ";"):
            raise ValueError(_ambiguous_count(text, most))
        value = Decimal(_spelled(text, self.decimal_mark or "."))
        if value != value.to_integral_value():
            if mark and _as_thousands(text) <= most:
                raise ValueError(
                    f"{text!r} is not a whole number, as other cells use {self.decimal_mark!r} "
                    "for decimals. Write the count with no thousands separator."
                )
            raise ValueError(_not_whole(text))
        if value > MAX_COUNT:
            raise ValueError(f"{text} is over the limit of {MAX_COUNT:,}. Check the number.")
        # A spreadsheet may have shortened 17411 to 1.74E+04.
        scientific = re.fullmatch(r"\d[.,](?P<decimals>\d+)[eE]\+?(?P<exponent>\d+)", text)
        if scientific and len(scientific["decimals"]) < int(scientific["exponent"]):
            raise ValueError(f"{text!r} may have lost digits. Write the count in full.")
        return int(value)

    def mark_for_times(self, cells: Collection[str]) -> str | None:
        """Return the decimal mark for times that will be compared, or None if it is in doubt."""
        if self.decimal_mark:
            return self.decimal_mark
        marks = {ambiguous_mark(text) for text in cells}
        # If every time is ambiguous in the same way, either reading gives the same ratio.
        if marks == {","}:
            return "," if self.delimiter == ";" else "."
        if marks in ({"."}, {None}) or (self.expected_mark and "," not in marks):
            return "."
        if self.expected_mark and _commas_suit_thousands(cells):
            return "."
        return None


def _commas_suit_thousands(cells: Iterable[str]) -> bool:
    """Return whether times such as 1,200 stand among whole numbers of a like size, such as 300."""
    thousands, whole = [], []
    for text in cells:
        if ambiguous_mark(text) == ",":
            thousands.append(_as_thousands(text))
        elif is_number(text):
            if "." in text or "," in text:
                return False
            whole.append(float(_spelled(text, ".")))
    return bool(thousands and whole) and min(thousands) <= MOST_UNEQUAL * max(whole)


def read_time(text: str, decimal_mark: str | None) -> float:
    """Return a time, given the mark that ``Notation.mark_for_times`` found."""
    if decimal_mark is None and ambiguous_mark(text):
        raise ValueError(ambiguity(text))
    return float(_spelled(text, decimal_mark or "."))


def _spelled(text: str, decimal_mark: str) -> str:
    """Return a cell's number as Python spells it, or raise an error that says why it has none."""
    clean = _clean(text)
    spelled = _as_python(clean, decimal_mark) or _as_python(clean, _OTHER_MARK[decimal_mark])
    if spelled:
        return spelled
    if words.is_missing(text):
        raise ValueError("the number is missing. Fill it in, with 0 if there were none.")
    quoted = repr(text[:_LONGEST_NUMBER])
    if text.startswith("="):
        raise ValueError(
            f"the formula {quoted} has no saved value. Type the number, or open the file in a "
            "spreadsheet program and save it again."
        )
    if clean.startswith(("-", "−")) and is_number(clean[1:]):
        raise ValueError(f"{text!r} is negative. Give a number that is 0 or more.")
    raise ValueError(f"{quoted} is not a number. Put one number in the cell, in digits.")
