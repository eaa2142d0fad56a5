import math

import numpy as np
import pytest
from scipy import stats

import vaxlib as vx
from vaxlib.stats import bootstrap

BNT = vx.Trial(8, 162)


@pytest.mark.parametrize("scheme", ["cases", "parametric"])
def test_many_resamples_reach_the_binomial_quantiles(scheme):
    limits = vx.interval(BNT, "bootstrap", scheme=scheme, resamples=200_000, rng=1)
    assert limits == pytest.approx((0.9102564, 0.9820359), abs=5e-8)


def test_replicates_have_the_exact_moments():
    replicates = vx.bootstrap(BNT, resamples=10**6, rng=2)
    assert replicates.mean() == pytest.approx(0.950310, abs=1e-4)
    assert replicates.std() == pytest.approx(0.018007, abs=1e-4)
    assert stats.skew(replicates) == pytest.approx(-0.43, abs=0.02)


@pytest.mark.parametrize("kind", ["percentile", "basic", "bca"])
@pytest.mark.parametrize("scheme", ["cases", "arms"])
def test_agrees_with_scipy_on_people(kind, scheme):
    """SciPy gets our replicates, so only the formulas (and its jackknife) are compared."""
    trial = vx.Trial(11, 47, vaccine_n=128, control_n=128)
    if scheme == "arms":
        data = np.arange(128) < 11, np.arange(128) < 47

        def statistic(v, p, axis):
            return 1 - v.mean(axis) / p.mean(axis)
    else:
        data = (np.arange(58) < 11,)

        def statistic(v, axis):
            return 1 - v.sum(axis) / (~v).sum(axis)

    class Ours:
        bootstrap_distribution = vx.bootstrap(trial, scheme, 100_000, rng=3)

    theirs = stats.bootstrap(data, statistic, n_resamples=0, bootstrap_result=Ours, method=kind)
    ours = vx.bootstrap_interval(trial, kind, scheme=scheme, resamples=100_000, rng=3)
    assert ours == pytest.approx(tuple(theirs.confidence_interval), rel=1e-9)


def test_normal_intervals_match_the_exact_mean_and_sd():
    for kind, centre in [("normal", 0.9506173), ("corrected-normal", 2 * 0.9506173 - 0.950310)]:
        expected = stats.norm.interval(0.95, centre, 0.018007)
        limits = vx.bootstrap_interval(BNT, kind, resamples=10**6, rng=4)
        assert limits == pytest.approx(expected, abs=1e-4)


def test_arms_match_resampling_real_people():
    rng = np.random.default_rng(5)
    vaccine, control = (rng.choice(np.arange(60) < k, (5000, 60)).sum(axis=1) for k in (9, 30))
    ours = vx.bootstrap(vx.Trial(9, 30, vaccine_n=60, control_n=60), "arms", 5000, rng=6)
    assert stats.ks_2samp(ours, (control - vaccine) / control).pvalue > 0.01


@pytest.mark.parametrize("scheme", ["cases", "arms"])
def test_infinite_replicates_give_no_nan(scheme):
    trial = vx.Trial(3, 2, vaccine_n=100, control_n=100)
    assert not np.isnan(vx.bootstrap(trial, scheme, rng=1)).any()
    low, high = vx.interval(trial, "bootstrap", scheme=scheme, rng=1)
    assert low == -math.inf and 0 < high <= 1
    with pytest.raises(vx.UndefinedError, match="percentile"):
        vx.bootstrap_interval(trial, "normal", scheme=scheme, rng=1)


def test_ten_billion_people_need_no_array_of_people():
    trial = vx.Trial(10**7, 10**8, vaccine_n=10**10, control_n=10**10)
    limits = vx.interval(trial, "bootstrap", scheme="arms", rng=1)
    assert limits == pytest.approx(vx.interval(trial, "wald"), abs=5e-6)


def test_an_interval_of_no_width_is_refused():
    everyone_ill = vx.Trial(5, 5, vaccine_n=5, control_n=5)
    with pytest.raises(vx.UndefinedError, match="no width"):
        vx.interval(everyone_ill, "bootstrap", scheme="arms")


def test_a_seed_and_its_generator_agree():
    assert (vx.bootstrap(BNT, rng=9) == vx.bootstrap(BNT, rng=np.random.default_rng(9))).all()


@pytest.mark.parametrize("scheme", ["cases", "arms"])
def test_bca_adjusts_its_levels_as_scipy_does(scheme, monkeypatch):
    """Real replicates take few values, which hides a small error in a level. These take many."""
    trial = vx.Trial(3, 7, vaccine_n=8, control_n=16)
    ties = np.full(10_000, trial.efficacy)
    replicates = np.concatenate([np.linspace(-0.8, 1, 100_000), ties])
    monkeypatch.setattr(bootstrap, "bootstrap", lambda *arguments: replicates)
    if scheme == "arms":
        data = np.arange(8) < 3, np.arange(16) < 7

        def statistic(v, p, axis):
            return (p.mean(axis) - v.mean(axis)) / p.mean(axis)
    else:
        data = (np.arange(10) < 3,)

        def statistic(v, axis):
            return ((~v).sum(axis) - 2 * v.sum(axis)) / (~v).sum(axis)

    class Ours:
        bootstrap_distribution = replicates

    theirs = stats.bootstrap(
        data, statistic, n_resamples=0, bootstrap_result=Ours, confidence_level=0.6
    )
    ours = vx.bootstrap_interval(trial, "bca", 0.6, scheme=scheme)
    assert ours == pytest.approx(tuple(theirs.confidence_interval), abs=4e-5)


def test_bca_is_refused_when_one_case_leaves_no_skew_to_measure():
    with pytest.raises(vx.UndefinedError, match="too few cases"):
        vx.bootstrap_interval(vx.Trial(5, 1), "bca", rng=1)


def test_bca_is_refused_when_the_skew_would_turn_a_level_round():
    # One vaccine case makes the acceleration about −1/6, and this level makes z about −7.
    with pytest.raises(vx.UndefinedError, match="at this level"):
        vx.bootstrap_interval(vx.Trial(1, 200), "bca", 1 - 1e-12, rng=1)


def test_the_normal_interval_uses_the_sample_sd(monkeypatch):
    # The sample SD of these three is 0.1, and the estimate is 0.5.
    monkeypatch.setattr(bootstrap, "bootstrap", lambda *arguments: np.array([0.4, 0.5, 0.6]))
    limits = vx.bootstrap_interval(vx.Trial(5, 10), "normal")
    assert limits == pytest.approx((0.5 - 0.1959964, 0.5 + 0.1959964))


def test_the_table_of_methods_passes_on_its_options():
    trial = vx.Trial(9, 30, vaccine_n=60, control_n=50)
    table = vx.compare(trial, 0.8, prior=(2, 3), scheme="arms", resamples=50, rng=4)
    # Of 50 replicates, the 5th and the 45th leave a tenth on each side.
    replicates = np.sort(vx.bootstrap(trial, "arms", 50, rng=4))
    assert table.loc["bootstrap", ["low", "high"]].tolist() == [replicates[4], replicates[44]]
    shares = stats.beta.ppf([0.5, 0.9, 0.1], 2 + 9, 3 + 30)
    expected = 1 - shares / (1 - shares) / (60 / 50)
    assert table.loc["bayes", ["estimate", "low", "high"]].tolist() == pytest.approx(expected)
