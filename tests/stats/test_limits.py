"""The largest and smallest arguments that are taken, and the first that are refused."""

import pytest

import vaxlib as vx

BNT = vx.Trial(8, 162)


def test_a_count_may_be_ten_billion():
    assert vx.Trial(1, 10**10).control_cases == 10**10
    with pytest.raises(ValueError, match="over the limit"):
        vx.Trial(1, 10**10 + 1)


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda n: vx.interval(BNT, "bootstrap", resamples=n), 10**7),
        (lambda n: vx.coverage("wald", n, 0.5), 10**6),
        (lambda n: vx.Design(looks=(n,), success=(0.9,)), 20_000),
    ],
    ids=["resamples", "coverage", "design"],
)
def test_a_refusal_names_the_limit(call, limit):
    with pytest.raises(ValueError, match=rf"limit of {limit:,}\b(?!,\d)"):
        call(limit + 1)


def test_a_search_for_a_sample_size_names_its_limit():
    with pytest.raises(ValueError, match="the limit is 500,000"):
        vx.cases_needed(0.301)


def test_one_arm_may_have_a_trillionth_of_the_others_time():
    assert vx.Trial(8, 162, vaccine_time=1.1e-12, control_time=1).ratio == 1.1e-12
    with pytest.raises(ValueError, match="check the units"):
        vx.Trial(8, 162, vaccine_time=0.9e-12, control_time=1)


def test_an_arm_may_have_one_person_and_a_bootstrap_two_resamples():
    assert vx.Trial(1, 1, vaccine_n=1, control_n=1).efficacy == 0
    assert len(vx.bootstrap(BNT, resamples=2)) == 2


def test_a_prior_may_be_worth_a_trillion_cases_in_each_arm():
    assert vx.posterior(BNT, (1e12, 1e12)) == (1e12 + 8, 1e12 + 162)
    for prior in ((1.1e12, 1), (1, 1.1e12)):
        with pytest.raises(ValueError, match="at most 1e12"):
            vx.posterior(BNT, prior)
