"""Reading the numbers in a text, with their signs and the precision to which they are written.

>>> [(number.signed, number.unit) for number in numbers_in(r"From $-3{,}126$ to about 40%")]
[(-3126.0, 1.0), (0.4, 0.1)]
"""

import enum
import functools
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

LARGEST_SMALL_WHOLE = 12  # up to here a whole number is more often a count or a step than a result

_NUMBER = re.compile(
    r"""
    (?P<vague>(?:[Aa]bout|[Rr]oughly|[Nn]early|[Ss]ome)\ [-−]?)?
    (?<![\w.])
    (?P<digits>\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)? | \d+(?:\.\d+)?)
    (?:e(?P<power>[-+]?\d+))?
    (?P<percent>%|\ percentage\ points?)?
    """,
    re.VERBOSE,
)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
# After one of these commands a minus is a sign. After any other, such as \pi, it subtracts.
_TEX_OPERATORS = re.compile(
    r"\\(?:approx|sim|le|leq|ge|geq|ne|neq|to|times|cdot|quad|qquad)(?![a-zA-Z])"
)
# In x^{-30}, -30/\theta and -30 \log x, the minus comes from the formula and 30 from the data.
_MINUS_OF_A_TERM = re.compile(r"(?<=\^\{)-|-(?=[\d.,]+(?:[/(]| ?\\(?!text|right)[a-zA-Z,]))")
# TeX reads \tfrac12 as a half, and the 4pt of \\[4pt] is only the space between two lines.
_SHORT_FRACTION = re.compile(r"(\\[dt]?frac) ?(\d)(\d)")
_LINE_SPACING = re.compile(r"(?<=\\\\)\[-?[\d.]+ ?(?:pt|em|ex|mm|cm)\]")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s|\n\n")
_CONTEXT = 120  # characters on each side of a number, which is most of a long sentence
# These match the end of the text that comes before a number.
_MINUS_SIGN = re.compile(r"(?<![\w)\]}%'’-])[-−]\Z")
_BULLET = re.compile(r"^ *- +\Z", re.MULTILINE)
_SUBTRACTION = re.compile(r"[-−±]\s*\Z")
# There are two in "x − (−3)".
_OPERATORS = re.compile(r"(?:[-−+±]\s*(?:\\[dt]?frac\s*\{?|\()?){1,2}\Z")
_BULLET_OR_HYPHEN = re.compile(r"^ *[-+] |(?<=[A-Za-z]{2})-\Z", re.MULTILINE)

_UNITS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen"
_TEENS = "fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_PARTS = "third fourth fifth sixth seventh eighth ninth tenth"
WORDS: dict[str, float] = {
    **{word: value for value, word in enumerate(f"{_UNITS} {_TEENS}".split())},
    **{word: 10 * tens for tens, word in enumerate(_TENS.split(), start=2)},
    **{word: 1 / parts for parts, word in enumerate(_PARTS.split(), start=3)},
    **{"dozen": 12, "hundred": 100, "thousand": 1e3, "million": 1e6, "billion": 1e9},
    **{"twentieth": 0.05, "hundredth": 0.01, "thousandth": 1e-3, "millionth": 1e-6},
    **{"half": 0.5, "halve": 0.5, "quarter": 0.25, "twice": 2, "double": 2, "triple": 3},
}
# What _NUMBER leaves: a word such as "eight" or "tenfold", the digits in x_1 or H3N2, and ² or ½.
_OTHER_NUMBER = re.compile(
    rf"""
    (?<![a-z])(?!ones)(?P<word>{"|".join(WORDS)})(?:s|(?<=e)d|fold)?(?![a-z])
    | (?P<digits>\d+)
    | [⁰¹²³⁴-⁹₀-₉¼-¾⅐-⅞]
    """,
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)


class Sign(enum.Enum):
    """What a text says about a number's sign."""

    POSITIVE = enum.auto()
    NEGATIVE = enum.auto()
    EITHER = enum.auto()  # as in "x − 0.3" and "± 0.3", which may come from 0.3 or from −0.3


class Quoted(NamedTuple):
    """A number in a text. ``text`` and ``value`` leave out its sign."""

    text: str
    value: float
    unit: float  # the worth of its last digit
    needs_source: bool  # a small whole number does not, nor does a word
    sign: Sign
    start: int  # its place in the text, once that is without markup
    before: str  # the rest of its sentence, on each side
    after: str

    @property
    def signed(self) -> float:
        """The value, with its minus sign if it has one."""
        return -self.value if self.sign is Sign.NEGATIVE else self.value

    @property
    def signed_text(self) -> str:
        """The text, with its minus sign if it has one."""
        return f"−{self.text}" if self.sign is Sign.NEGATIVE else self.text

    @property
    def operator(self) -> str:
        """Its sign, or the +, − or ± that joins its term to the one before. There may be none."""
        return _operator_after(self.before)

    @property
    def written(self) -> str:
        """The text with its operator, as a file of ties has it."""
        return self.operator + self.text

    @property
    def readings(self) -> list[float]:
        """The one or two signed values that the number may stand for."""
        return [self.value, -self.value] if self.sign is Sign.EITHER else [self.signed]

    def rounds(self, size: float) -> bool:
        """Return whether a size, rounded to this number's digits, could give this number."""
        return abs(self.value - size) <= self.unit * 0.5000001  # a tie may go either way


def without_markup(text: str) -> str:
    """Return a text with its powers of ten written as in Python, and its signs made plain."""
    text = text.replace("{,}", ",").replace(r"\%", "%").replace(r"\pm", "±")
    text = _SHORT_FRACTION.sub(r"\1{\2}{\3}", _LINE_SPACING.sub("", text))
    text = re.sub(r"10([⁻⁰¹²³⁴-⁹]+)", lambda m: f"10^{{{m[1].translate(_SUPERSCRIPTS)}}}", text)
    text = re.sub(r"\s*(?:×|\\times)\s*10\^\{?(-?\d+)\}?", r"e\1", text)
    text = re.sub(r"\b10\^\{?(-?\d+)\}?", r"1e\1", text)
    text = _TEX_OPERATORS.sub(r"\g<0> ", text)
    text = re.sub(r"(\\[a-zA-Z]+)-", r"\1 − ", text)
    text = _MINUS_OF_A_TERM.sub("− ", text)
    return re.sub(r"(\\[a-zA-Z]+)(?=\d)", r"\1 ", text).replace("e−", "e-")


def _sign_after(before: str) -> Sign:
    """Return the sign that the text just before a number gives it."""
    if _MINUS_SIGN.search(before):
        return Sign.NEGATIVE
    if _SUBTRACTION.search(before) and not _BULLET.search(before):
        return Sign.EITHER
    return Sign.POSITIVE


@functools.cache
def _operator_after(before: str) -> str:
    found = _OPERATORS.search(_BULLET_OR_HYPHEN.sub(" ", before))
    return re.sub(r"[^−+±]", "", found[0].replace("-", "−")) if found else ""


def _quoted(text: str, start: int, end: int, value: float, unit: float) -> Quoted:
    """Return the number at a place in a text, as one that needs no source."""
    before = _SENTENCE_END.split(text[max(0, start - _CONTEXT) : start])[-1]
    after = _SENTENCE_END.split(text[end : end + _CONTEXT])[0]
    return Quoted(text[start:end], value, unit, False, _sign_after(before), start, before, after)


def _power(match: re.Match[str]) -> int:
    """Return the power of ten that multiplies a numeral's digits."""
    power = int(match["power"] or 0)
    return power - 2 if match["percent"] else power


def _size(match: re.Match[str]) -> float:
    return float(f"{match['digits'].replace(',', '')}e{_power(match)}")


def numerals(text: str) -> Iterator[Quoted]:
    """Yield each number written in digits in a text that is already without markup."""
    for match in _NUMBER.finditer(text):
        whole, _, decimals = match["digits"].replace(",", "").partition(".")
        power = _power(match)
        places = len(decimals)
        if match["vague"] and not decimals:  # in "about 3,100" the zeros claim nothing
            places = len(whole.rstrip("0")) - len(whole)
        value, unit = _size(match), float(f"1e{power - places}")
        small_whole = not decimals and power == 0 and value <= LARGEST_SMALL_WHOLE
        number = _quoted(text, match.start("digits"), match.end(), value, unit)
        yield number._replace(needs_source=not small_whole)


def numbers_in(text: str) -> Iterator[Quoted]:
    """Yield each number in Markdown, TeX or printed output. A percentage becomes a fraction."""
    return numerals(without_markup(text))


def sizes_in(text: str) -> list[float]:
    """Return the ``value`` of each of ``numbers_in``, without the cost of reading its sentence."""
    return [_size(match) for match in _NUMBER.finditer(without_markup(text))]


def every_number(text: str) -> list[Quoted]:
    """Return the numerals, number words and stray digits of a text that is without markup."""
    found = list(numerals(text))
    taken: set[int] = set()
    for number in found:
        taken.update(range(number.start, number.start + len(number.text)))
    for match in _OTHER_NUMBER.finditer(text):
        if match.start() in taken:
            continue
        if match["word"]:
            value = WORDS[match["word"].lower()]
        elif match["digits"]:
            value = float(match["digits"])
        else:
            value = unicodedata.numeric(match[0])
        # Words are loose: "a third" may stand for 0.35, and "two" for 2.4.
        unit = 1 if value >= 1 else value / 5
        number = _quoted(text, match.start(), match.end(), value, unit if value else 1)
        found.append(number._replace(text=number.text.lower()))
    return sorted(found, key=lambda number: number.start)


def sentence_at(text: str, place: int) -> str:
    """Return the whole sentence around a place in a text, on one line."""
    before = _SENTENCE_END.split(text[:place])[-1]
    after = _SENTENCE_END.split(text[place:])[0]
    return " ".join(f"{before}{after}".split())
