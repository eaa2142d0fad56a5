import re

import numpy as np
import pytest
from course_files import CHAPTERS, assert_shows, read
from scipy import stats


def test_results_agree_with_r():
    assert_shows(1, "0035540a", "0.04967")
    assert_shows(1, "b573db06", "0.9503337")
    assert_shows(1, "bf5be8a7", "0.00879", "114")


@pytest.mark.parametrize(
    ("name", "n_v", "n_p"), [("full size", 17_411, 17_511), ("a tenth", 1_741, 1_751)]
)
def test_the_reruns_agree_with_a_sum_over_both_binomials(name, n_v, n_p):
    x_v, x_p = np.meshgrid(np.arange(60), np.arange(1, 300))
    chance = stats.binom.pmf(x_v, n_v, 8 / 17_411) * stats.binom.pmf(x_p, n_p, 162 / 17_511)
    estimate = 1 - (x_v / n_v) / (x_p / n_p)
    exact = [chance[estimate < 0.9].sum(), chance[x_v == 0].sum()]

    (cell,) = (cell for cell in read(CHAPTERS[0]).cells if "tenth = " in cell.source)
    line = re.search(f"{name}: (.*)% of estimates .* and (.*)% are", cell.outputs[0].text)
    for printed, expected in zip(line.groups(), exact, strict=True):
        standard_error = np.sqrt(expected * (1 - expected) / 2_000)
        assert float(printed) / 100 == pytest.approx(expected, abs=3 * standard_error)


def test_the_tiny_trials_split_comes_6_times_in_32():
    """The quick check works this in words, so no cell prints it."""
    assert stats.binom.cdf(1, 5, 0.5) == pytest.approx(6 / 32)
