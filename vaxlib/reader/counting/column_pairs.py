"""The unused columns of numbers in a table of counts, put into pairs with one for each arm.

Headings such as "Vaccine doses" and "Placebo doses" show which columns go together, and which arm
each is. Headings such as "mp" and "mv" do not. Those are paired only so that their numbers can be
judged, and advice about them must not pretend to know more than the headings say.
"""

import enum
import re
from dataclasses import dataclass

from vaxlib.reader import headings, words
from vaxlib.reader.column import Column
from vaxlib.reader.kinds import Meaning
from vaxlib.reader.messages import ANY_HEADING, Suggestion, as_role, describe, warn
from vaxlib.reader.request import MEASURES, role_name
from vaxlib.reader.table import Shape, Table
from vaxlib.reader.words import Side

_RATE = re.compile(r"%|\b(rate|risk|incidence|percent)\b")


class Evidence(enum.Enum):
    """How much the table shows about a pair."""

    ARMS_KNOWN = enum.auto()
    ARMS_UNKNOWN = enum.auto()  # The two go together, but could be either way round.
    PARTNERS_UNKNOWN = enum.auto()  # Other unknown columns could equally be the partners.


@dataclass(frozen=True)
class ColumnPair:
    """Where the vaccine arm's number is, and the control arm's. One column may hold both."""

    vaccine: Column
    control: Column
    evidence: Evidence = Evidence.ARMS_KNOWN

    @property
    def columns(self) -> list[Column]:
        """The vaccine arm's column, and then the control arm's."""
        return [self.vaccine, self.control]

    @property
    def is_one_column(self) -> bool:
        """Whether the arms share the column."""
        return self.vaccine is self.control

    def suggest(self, role: str, condition: str) -> list[Suggestion]:
        """Suggest giving a role to the pair, in each way that the evidence leaves open."""
        table = self.vaccine.table
        if self.evidence is Evidence.ARMS_KNOWN:
            return [Suggestion(condition, as_role(table, role, self.columns))]
        if self.evidence is Evidence.PARTNERS_UNKNOWN:
            roles = dict.fromkeys(as_role(table, role, self.columns), ANY_HEADING)
            return [Suggestion(f"{condition} (put in each arm's heading)", roles)]
        suggestions = []
        for vaccine, control in ((self.vaccine, self.control), (self.control, self.vaccine)):
            which = f"{condition} and {describe(vaccine)} is the vaccine arm's"
            suggestions.append(Suggestion(which, as_role(table, role, [vaccine, control])))
        return suggestions


def unused_pairs(table: Table) -> list[ColumnPair]:
    """Return every unused column of numbers, in a pair with its partner or else with itself."""
    columns = table.unused_numbers()
    pairs = []
    if table.shape is Shape.TRIAL:
        vaccine = [column for column in columns if _side_of(column) == "vaccine"]
        control = [column for column in columns if _side_of(column) == "control"]
        pairs = [ColumnPair(v, c) for v, c in zip(vaccine, control, strict=False)]
        pairs += _neighbours([c for c in _unpaired(columns, pairs) if _could_be_one_arms(c)])
        pairs += _neighbours(_two_arms_rates(_unpaired(columns, pairs)))
    return pairs + [ColumnPair(column, column) for column in _unpaired(columns, pairs)]


def _unpaired(columns: list[Column], pairs: list[ColumnPair]) -> list[Column]:
    paired = {pair.vaccine for pair in pairs} | {pair.control for pair in pairs}
    return [column for column in columns if column not in paired]


def _side_of(column: Column) -> Side | None:
    """Return a column's arm, going by its heading or by the column that it was split from."""
    for side in words.SIDES:
        for measure in MEASURES:
            if column.origin and column.table.roles.get(role_name(measure, side)) is column.origin:
                return side
    return column.kind.side or words.side(column.heading)


def _could_be_one_arms(column: Column) -> bool:
    """Return whether a column could be one arm's, and is not a total, an average or a yes or no."""
    if headings.mentions_summary(column.heading) or column.kind.says(Meaning.PEOPLE, Meaning.CASES):
        return False
    return len(column.cells) <= 2 or not column.is_yes_no


def _two_arms_rates(columns: list[Column]) -> list[Column]:
    """Return two columns such as "BNT162b2 rate" and "Placebo rate", or "rate 1" and "rate 2".

    "Attack rate" beside "Dropout rate" is no such pair, as each may be the whole trial's.
    """
    rates = [column for column in columns if _RATE.search(column.plain_heading)]
    if len(rates) != 2:
        return []
    first, second = rates
    one_names_its_arm = _side_of(first) != _side_of(second)
    without_letters = {re.sub(r"\b\w\b", "", column.plain_heading) for column in rates}
    return rates if one_names_its_arm or len(without_letters) == 1 else []


def _neighbours(columns: list[Column]) -> list[ColumnPair]:
    """Pair columns whose headings do not name both arms, by taking them two at a time."""
    pairs = []
    for left, right in zip(columns[::2], columns[1::2], strict=False):
        if _side_of(left) == "control" or _side_of(right) == "vaccine":
            vaccine, control = right, left
        elif _side_of(left) or _side_of(right) or _vaccine_is_first(left.table.outcome_columns):
            vaccine, control = left, right
        else:
            vaccine, control = right, left

        if len(columns) > 2:
            evidence = Evidence.PARTNERS_UNKNOWN
        elif _side_of(left) == _side_of(right):
            evidence = Evidence.ARMS_UNKNOWN
        else:
            evidence = Evidence.ARMS_KNOWN
        pairs.append(ColumnPair(vaccine, control, evidence))
    return pairs


def _vaccine_is_first(columns: list[Column]) -> bool:
    vaccine, control = columns
    return vaccine.index_in_file < control.index_in_file


def warn_of_crossed_arms(table: Table) -> None:
    """Warn if a measure has its arms in the opposite order to the cases, and no heading says so.

    Tables nearly always keep to one order, so the user has probably stated the two crossed.
    """
    for measure in MEASURES:
        columns = table.columns_for(measure)
        if len(columns) < 2 or any(_side_of(column) for column in columns):
            continue
        if _vaccine_is_first(columns) != _vaccine_is_first(table.outcome_columns):
            warn(
                columns,
                "were read as the vaccine arm's and the control arm's, but the cases are in the "
                "opposite order. If they are crossed, exchange the two headings in your arguments. "
                "If not, put the arms' names in the file's headings.",
            )
