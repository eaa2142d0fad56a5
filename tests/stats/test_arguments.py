"""Bad input gets a ValueError that names the cause."""

import math

import numpy as np
import pytest

import vaxlib as vx

BNT = vx.Trial(8, 162)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vx.Trial(-1, 5), "vaccine_cases must be a whole number"),
        (lambda: vx.Trial(1, 2.5), "control_cases must be a whole number"),
        (lambda: vx.Trial("8", 5), "one number"),
        (lambda: vx.Trial(True, 5), "one number"),
        (lambda: vx.Trial(math.nan, 5), "finite"),
        (lambda: vx.Trial(10**400, 5), "finite"),
        (lambda: vx.Trial(-(10**400), 5), "finite"),
        (lambda: vx.Trial(10**11, 5), "over the limit"),
        (lambda: vx.Trial(8, 5, vaccine_n=100), "give control_n too"),
        (lambda: vx.Trial(8, 5, control_time=100), "give vaccine_time too"),
        (lambda: vx.Trial(8, 5, vaccine_n=7, control_n=9), "more cases"),
        (lambda: vx.Trial(8, 5, vaccine_time=0, control_time=9), "above 0"),
        (lambda: vx.Trial(0, 5, vaccine_n=0, control_n=9), "vaccine_n must be a whole number, 1"),
        (lambda: vx.Trial(np.array([8]), 5), "one number"),
        (lambda: vx.standard_error(vx.Trial(0, 5)), "no cases in the vaccine arm"),
        (lambda: vx.bootstrap(vx.Trial(5, 0)), "no cases in the control arm"),
        (lambda: vx.bootstrap(BNT, resamples=1), "2 or more"),
        (lambda: vx.interval(BNT, level=1), "above 0 and below 1"),
        (lambda: vx.interval(BNT, level=0), "above 0 and below 1"),
        (lambda: vx.psi_from_pi(1.01), "from 0 to 1"),
        (lambda: vx.pi_from_psi(1.01), "of at most 1"),
        (lambda: vx.interval(BNT, "bayes", prior=(1, 0)), "above 0"),
        (lambda: vx.Trial(0, 0).efficacy, "undefined with no cases"),
        (lambda: vx.interval(vx.Trial(0, 0), "bayes"), "undefined with no cases"),
        (lambda: vx.p_value(vx.Trial(0, 0)), "undefined with no cases"),
        (lambda: vx.interval((8, 162)), "Expected a trial"),
        (lambda: vx.interval(BNT, level=95), "write 0.95"),
        (lambda: vx.compare(vx.Trial(0, 0), level=95), "write 0.95"),
        (lambda: vx.interval(BNT, "Wald"), "Did you mean 'wald'"),
        (lambda: vx.interval(BNT, "wald", level=1e-30), "too narrow"),
        (lambda: vx.interval(BNT, "bayes", prior=(0, 1)), "above 0"),
        (lambda: vx.interval(BNT, "bayes", prior=3), "pair"),
        (lambda: vx.interval(BNT, "bootstrap", scheme="arms"), "vaccine_n"),
        (lambda: vx.interval(BNT, "bootstrap", resamples=10**12), "over the limit"),
        (lambda: vx.interval(BNT, "bootstrap", rng="a"), "rng must be"),
        (lambda: vx.p_value(BNT, null=30), "write 0.3"),
        (lambda: vx.p_value(BNT, null=1), "below 1"),
        (lambda: vx.p_value(BNT, alternative="two.sided"), "Did you mean 'two-sided'"),
        (lambda: vx.pi_from_psi(95), "write 0.95"),
        (lambda: vx.pi_from_psi([0.5, math.nan]), "NaN"),
        (lambda: vx.psi_from_pi(-0.1), "from 0 to 1"),
        (lambda: vx.psi_from_pi("a"), "must be a number"),
        (lambda: vx.psi_from_pi(0.1, ratio=0), "ratio must be above 0"),
        (lambda: vx.coverage("wald", 0, 0.5), "1 or more"),
        (lambda: vx.coverage("wald", 10**9, 0.5), "over the limit"),
    ],
)
def test_message(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_numpy_and_whole_floats_are_counts():
    assert repr(vx.Trial(np.int64(8), 162.0, name="A")) == "Trial(8, 162, name='A')"
    assert repr(vx.Trial(np.array(8), 162, name=None)) == "Trial(8, 162)"


def test_compare_explains_a_trial_with_no_cases():
    assert vx.compare(vx.Trial(0, 0)).note.str.contains("undefined with no cases").all()
