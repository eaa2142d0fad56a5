from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import special

import vaxlib as vx

PROTOCOL = vx.PROTOCOL_DESIGN

# Protocol C4591001, Tables 7 and 8: success at each look, then futility at the first three.
# A 0 stands for the printed "<0.001".
PRINTED = {
    0.3: ([0.006, 0.003, 0.002, 0.002, 0.007], [0.315, 0.231, 0.239]),
    0.5: ([0.054, 0.051, 0.063, 0.075, 0.196], [0.078, 0.056, 0.103]),
    0.6: ([0.150, 0.160, 0.175, 0.160, 0.220], [0.021, 0.010, 0.019]),
    0.7: ([0.368, 0.310, 0.195, 0.085, 0.036], [0.003, 0, 0.001]),
    0.8: ([0.722, 0.238, 0.037, 0.003, 0], [0, 0, 0]),
}


def test_the_boundaries_are_the_protocols_table_6():
    table = vx.boundaries(PROTOCOL)
    assert table.index.tolist() == [32, 62, 92, 120, 164]
    assert table["success_at_most"].tolist() == [6, 15, 25, 35, 53]
    assert table["success_efficacy"].round(3).tolist() == [0.769, 0.681, 0.627, 0.588, 0.523]
    assert table["futility_at_least"].dropna().to_dict() == {32: 15, 62: 26, 92: 35}
    assert table["futility_efficacy"].dropna().round(3).tolist() == [0.118, 0.278, 0.386]


@pytest.mark.parametrize("psi", PRINTED)
def test_each_look_matches_the_protocols_tables(psi):
    result = vx.operating_characteristics(PROTOCOL, psi)
    ours = [*result.success_by_look, *result.failure_by_look[:3]]
    for value, printed in zip(ours, np.concatenate(PRINTED[psi]), strict=True):
        assert round(value, 3) == printed if printed else value < 0.001


def test_overall_success_matches_the_protocol_or_the_sum_of_its_row():
    # At 0.7 the protocol prints ">0.999", but its own five entries add to 0.994.
    result = vx.operating_characteristics(PROTOCOL, [0.3, 0.5, 0.6, 0.7])
    assert result.success == pytest.approx([0.021, 0.439, 0.866, sum(PRINTED[0.7][0])], abs=5e-4)


# R 4.2.2: integrate(function(p) pbinom(53 - t, 164 - n, p) * dbeta(p, a + t, b + n - t), 0, 1).
@pytest.mark.parametrize(
    ("t", "n", "expected"),
    [
        (15, 32, 0.03114515556),
        (14, 32, 0.07194532159),
        (26, 62, 0.02486778572),
        (35, 92, 0.04704496678),
    ],
)
def test_predictive_success_agrees_with_r(t, n, expected):
    assert vx.predictive_success(PROTOCOL, t, n) == pytest.approx(expected, rel=1e-8)


def test_predictive_success_once_the_result_is_certain():
    settled = [(53, 164), (54, 164), (54, 60), (0, 111)]
    assert [vx.predictive_success(PROTOCOL, t, n) for t, n in settled] == [1, 0, 0, 1]


@st.composite
def small_designs(draw):
    looks = sorted(draw(st.sets(st.integers(1, 9), min_size=1, max_size=4)))
    return vx.Design(
        looks,
        [draw(st.sampled_from([0, 0.31, 0.61, 0.83, 0.97, 1])) for _ in looks],
        [draw(st.sampled_from([0, 0.053, 0.317, 0.913])) for _ in looks[1:]],
        prior=draw(st.sampled_from([vx.PROTOCOL_PRIOR, (1, 1), (4.5, 2)])),
        null=draw(st.sampled_from([-0.5, 0, 0.3])),
        ratio=draw(st.sampled_from([0.5, 1, 3])),
    )


def share(psi, ratio):
    return 1 - 1 / (1 + ratio * (1 - psi))


def fate(design, cases, obey_futility):
    """Run one trial, case by case, with no boundaries: return (succeeded, look)."""
    (a, b), last = design.prior, design.looks[-1]

    def succeeds(t, n, threshold):
        return special.betainc(a + t, b + n - t, share(design.null, design.ratio)) > threshold

    def hope(t, n):  # Pólya's urn, one case at a time
        if n == last:
            return succeeds(t, n, design.success[-1])
        vaccine = (a + t) / (a + b + n)
        return vaccine * hope(t + 1, n + 1) + (1 - vaccine) * hope(t, n + 1)

    for look, n in enumerate(design.looks):
        t = sum(cases[:n])
        if succeeds(t, n, design.success[look]):
            return True, look
        if n == last or (obey_futility and hope(t, n) < design.futility[look]):
            return False, look


@given(small_designs(), st.sampled_from([-2, 0.3, 0.8, 1]), st.booleans())
@example(vx.Design([2, 5, 9], 0.97, 0.053), 0.6, True)  # nothing succeeds at the first look
@example(vx.Design([3, 6], [0.61, 1], 0.053), 0.6, True)  # nor at the last
def test_the_recursion_agrees_with_running_every_possible_trial(design, psi, obey_futility):
    pi, last = share(psi, design.ratio), design.looks[-1]
    chances, cases_used = np.zeros((2, len(design.looks))), 0
    for cases in product((0, 1), repeat=last):
        succeeded, look = fate(design, cases, obey_futility)
        chance = pi ** sum(cases) * (1 - pi) ** (last - sum(cases))
        chances[int(succeeded), look] += chance
        cases_used += chance * design.looks[look]
    result = vx.operating_characteristics(design, psi, obey_futility=obey_futility)
    assert result.failure_by_look == pytest.approx(chances[0])
    assert result.success_by_look == pytest.approx(chances[1])
    assert (result.success, result.expected_cases) == pytest.approx((chances[1].sum(), cases_used))


def test_a_look_where_nothing_stops_has_no_boundary_and_changes_nothing():
    design = vx.Design([3, 164], [0.995, 0.986])
    assert vx.boundaries(design).loc[3].isna().all()
    one_look = vx.operating_characteristics(vx.Design(164, 0.986), 0.6)
    assert vx.operating_characteristics(design, 0.6)[:2] == pytest.approx(one_look[:2])


def test_an_array_of_efficacies_keeps_its_shape():
    result = vx.operating_characteristics(PROTOCOL, [[-np.inf, 0.3, 1]] * 2)
    assert result.success_by_look.shape == (2, 3, 5)
    assert result.success[1] == pytest.approx([0, 0.021, 1], abs=5e-4)
    assert result.expected_cases[0, [0, 2]] == pytest.approx([32, 32])


def test_a_design_is_a_value():
    assert replace(PROTOCOL, looks=np.array(PROTOCOL.looks)) in {PROTOCOL}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: vx.Design([], 0.99), "running totals"),
        (lambda: vx.Design([32, 30, 30], 0.99), "running totals"),
        (lambda: vx.Design([0, 30], 0.99), "Each look must be a whole number"),
        (lambda: vx.Design([10**6], 0.99), "over the limit"),
        (lambda: vx.Design("32, 62", 0.99), "looks must be a number"),
        (lambda: vx.Design([30, 60], 99.5), "write 0.995"),
        (lambda: vx.Design([30, 60], [0.99]), r"each look \(2 here\)"),
        (lambda: vx.Design([30, 60], 0.99, [0.05, 0.05]), r"each interim look \(1 here\)"),
        (lambda: vx.Design([30], 0.99, prior=(0, 1)), "prior must be"),
        (lambda: vx.Design([30], 0.99, null=30), "write 0.3"),
        (lambda: vx.Design([30], 0.99, ratio=-1), "ratio must be above 0"),
        (lambda: vx.boundaries([32, 62]), "Expected a design"),
        (lambda: vx.predictive_success(PROTOCOL, 32, 15), "Are the two swapped"),
        (lambda: vx.predictive_success(PROTOCOL, 8, 170), "past the final look"),
        (lambda: vx.operating_characteristics(PROTOCOL, 60), "write 0.6"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_boundary_may_be_no_vaccine_cases_at_all():
    # With a flat prior, P(π < 1/2) is 1 − 1/2⁶ after 0 of 5, and 1 − 7/2⁶ after 1 of 5.
    design = vx.Design([5], 0.98, prior=(1, 1), null=0)
    assert vx.boundaries(design)["success_at_most"].tolist() == [0]


def test_a_threshold_of_1_is_never_met_even_when_the_probability_rounds_to_1():
    assert vx.operating_characteristics(vx.Design([200], 1), 1).success == 0


def test_predictive_success_when_every_case_so_far_was_vaccinated():
    # Success needs 1 of 3 or fewer. After 1 of 1, Pólya's urn gives 0 of 2 with chance 1/3 × 2/4.
    design = vx.Design([3], 0.6, prior=(1, 1), null=0)
    assert vx.predictive_success(design, 1, 1) == pytest.approx(1 / 6)


def test_a_trial_that_ignores_futility_never_gives_up_early():
    result = vx.operating_characteristics(PROTOCOL, -np.inf, obey_futility=False)
    assert result.failure_by_look == pytest.approx([0, 0, 0, 0, 1])
