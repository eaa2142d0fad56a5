import pytest

from vaxlib.reader.trials import readings


@pytest.fixture
def typed(tmp_path):
    """Save a table whose rows are typed with | between them."""

    def save(table):
        (tmp_path / "t.csv").write_text(table.replace("|", "\n"), "utf-8")
        return tmp_path / "t.csv"

    return save


@pytest.fixture
def said(typed):
    """Return all that the reader says against a table, which is nothing if it is content."""

    def read(table, **arguments):
        try:
            found, refusals = readings(typed(table), **arguments)
        except ValueError as error:
            return f"Refused: {error}"
        lines = [f"Refused: {refusal.reason}" for refusal in refusals]
        for reading in found:
            lines += [f"Warned: {warning}" for warning in reading.warnings]
        return "\n".join(lines)

    return read


@pytest.fixture
def counted(typed):
    """Return each trial's cases, then any people and times, from a table that gives no warning."""

    def read(table, **arguments):
        found, refusals = readings(typed(table), **arguments)
        assert not refusals
        trials = []
        for reading in found:
            assert not reading.warnings
            trial = reading.trial
            numbers = [trial.vaccine_cases, trial.control_cases, trial.vaccine_n, trial.control_n]
            numbers += [trial.vaccine_time, trial.control_time]
            trials.append(tuple(number for number in numbers if number is not None))
        return trials

    return read
