"""What the reader assumes about which outcome is the bad one.

A case is the bad outcome. If the 1 under "Result" means that the patient got better, then to read
it as a case reverses the verdict: a treatment that helps is reported as harmful. So each such
assumption is a *key* one, which a report shows beside its headline.
"""

from vaxlib.reader import words
from vaxlib.reader.column import Column
from vaxlib.reader.heading_rules import kind_of
from vaxlib.reader.kinds import Meaning
from vaxlib.reader.messages import Suggestion, as_role, describe, listed, warn
from vaxlib.reader.table import Shape, Table


def record_case_word(column: Column, case: str, is_most_people: bool) -> None:
    """Record that a word was taken to mean a case, because its opposite is there too."""
    column.table.account.assumed.append(f"{listed([case])} means a case.")
    if is_most_people and not words.mentions_harm(case):
        _record_key(column.table, f"{listed([case])} is the bad outcome.")
        warn(
            [column],
            f"was read with {listed([case])} as a case, though that is most people.",
            Suggestion("if that is right", {"case": case}),
        )


def propose_cases_with_warning(column: Column, warning: str) -> None:
    """Take a column for the cases on weak evidence, and say so."""
    if column.table.propose("cases", [column]):
        _record_key(column.table, f"The bad outcome is what {describe(column)} marks or counts.")
        warn(
            [column],
            warning,
            Suggestion("if that is right", {"cases": column}),
            Suggestion("if it is everyone else", {"non_cases": column}),
        )


def warn_if_outcome_may_be_good(table: Table) -> None:
    """Warn if the cases came from under a heading, such as "Result", that could mean a success."""
    column = table.roles.get("cases")
    is_stated = table.request.case is not None or table.request.states("cases")
    if column is None or is_stated or not _is_neutral_heading(column):
        return
    as_read, reverse = {"cases": column}, {"non_cases": column}
    if table.shape is Shape.ARM:
        if "non_cases" in table.roles:
            as_read["non_cases"] = reverse["cases"] = table.roles["non_cases"]
        _record_key(table, f"The people counted in {describe(column)} had the bad outcome.")
        warn(
            [column],
            "was read as the cases, but its heading does not say that this is the bad outcome.",
            Suggestion("if it is", as_read),
            Suggestion("if it is the good one", reverse),
        )
    elif column.is_yes_no:  # Words such as "ill" speak for themselves.
        _record_key(table, f"In {describe(column)}, yes or 1 is the bad outcome.")
        warn(
            [column],
            "was read with yes or 1 as a case, but its heading does not say that this is the bad "
            "outcome.",
            Suggestion("if it is", as_read),
            Suggestion("if yes or 1 is the good one", reverse),
        )


def warn_if_no_may_mean_number(table: Table) -> None:
    """Warn if the cases came by subtraction from a few people under a heading such as "No cases".

    That makes most people cases, so the heading is more likely to be short for "number of cases".
    """
    non_cases, people = table.columns_for("non_cases"), table.columns_for("n")
    if table.columns_for("cases") or table.request.states("non_cases") or not people:
        return
    if not any("no" in column.plain_heading.split() for column in non_cases):
        return
    not_cases = sum(column.rough_total() for column in non_cases)
    everyone = sum(column.rough_total() for column in people)
    if not_cases < everyone / 2:
        _record_key(table, f"The people counted in {describe(non_cases[0])} were not cases.")
        warn(
            non_cases,
            "was read as those who were not cases, though that makes most people cases.",
            Suggestion('if "no" means "number of"', as_role(table, "cases", non_cases)),
            Suggestion("if they were not cases", as_role(table, "non_cases", non_cases)),
        )


def _is_neutral_heading(column: Column) -> bool:
    """Return whether a heading is one such as "Result", "Status: yes" or a bare "1"."""
    heading = column.bare_heading
    if words.mentions_harm(heading):
        return False
    if words.yes_or_no(heading):
        return not words.mentions_harm(column.table.title_of_headings)
    without_yes = [word for word in words.plain(heading).split() if word != "yes"]
    spellings = (heading, " ".join(without_yes))
    return any(kind_of(spelling).suggests(Meaning.OUTCOME) for spelling in spellings)


def _record_key(table: Table, assumption: str) -> None:
    table.account.key_assumptions.append(assumption)
