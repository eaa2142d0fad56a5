"""Questions on p-values and the likelihood ratio test."""

import math

from vaxlib.course.bank.chance import Random, decimal, options, pick, whole
from vaxlib.course.bank.derivations import ch05 as derivations
from vaxlib.course.bank.question import Calculation, Judgement, Written
from vaxlib.course.bank.tables import chi_squared_cut_off
from vaxlib.course.bank.template import Template, require
from vaxlib.course.bank.wording import figure, grid, listed

ONLY_THE_DROP = "That uses the drop in the log-likelihood. W is twice the drop."


def chi_squared_table(*degrees: int) -> dict[str, float]:
    """Return the 95% points for these degrees of freedom, as a question's table."""
    return {f"the 95% point of $\\chi^2_{d}$": chi_squared_cut_off(d) for d in degrees}


def binomial_w(t: int, n: int, null: float) -> float:
    """Return the likelihood ratio statistic for t successes in n, against one probability."""
    return 2 * (t * math.log(t / (n * null)) + (n - t) * math.log((n - t) / (n * (1 - null))))


# Each story tells of n tries, each a choice of one in k, of which t are right. Then comes the null.
CHOICE_STORIES = [
    (
        "A taster is given {n} rounds of {k} glasses. In each round one glass holds bottled "
        "water, and she picks it in {t} rounds.",
        "she is guessing",
    ),
    (
        "A dog is led {n} times to {k} boxes, of which one holds a truffle. It picks that box "
        "{t} times.",
        "it chooses at random",
    ),
    (
        "A listener hears {n} sets of {k} violins. One in each set is an antique, and he picks "
        "it in {t} sets.",
        "he is guessing",
    ),
    (
        "A bee is released {n} times among {k} feeders, of which one is scented. It goes first "
        "to that feeder {t} times.",
        "it ignores the scent",
    ),
    (
        "A parent is handed {n} sets of {k} shirts. One in each set was worn by her child, and "
        "she finds it by smell in {t} sets.",
        "she is guessing",
    ),
    (
        "A dowser walks {n} times over {k} buried pipes, of which one carries water. He picks "
        "that pipe {t} times.",
        "he is guessing",
    ),
    (
        "A crow is shown {n} sets of {k} tools, of which one can reach its food. It takes that "
        "tool {t} times.",
        "it chooses at random",
    ),
    (
        "A reader is shown {n} sets of {k} poems. One in each set is by a computer, and she "
        "spots it in {t} sets.",
        "she is guessing",
    ),
    (
        "A goalkeeper watches {n} films of a penalty, each stopped before the kick. The ball is "
        "equally likely to go to any of {k} zones, and he names the right one {t} times.",
        "he is guessing",
    ),
    (
        "A sheep is shown {n} sets of {k} photographs. One in each set is of its keeper, and it "
        "walks to that one {t} times.",
        "it chooses at random",
    ),
]


def exact_tail(rng: Random) -> Calculation:
    """Add up a short binomial tail to get a one-sided p-value."""
    story, null = pick(rng, CHOICE_STORIES)
    n, k = whole(rng, 4, 16), whole(rng, 2, 6)
    t = n - whole(rng, 1, 4)
    ways = [math.comb(n, right) * (k - 1) ** (n - right) for right in range(t, n + 1)]
    p = sum(ways) / k**n
    require(t >= 2 and 0.001 < p < 0.4)
    return Calculation(
        text=(
            f"{story.format(n=n, k=k, t=t)} The null hypothesis is that {null}, and the "
            "alternative is that the chance of success is higher. Treat the tries as "
            "independent, and find the exact one-sided p-value."
        ),
        given={"n": n, "k": k, "t": t},
        answers={"p-value": p},
        mistakes={
            "That is the chance of exactly this count. A p-value also includes the counts that "
            "are more extreme.": ways[0] / k**n,
            "That leaves out the count that was seen. The tail starts at it.": (
                sum(ways[1:]) / k**n
            ),
            "That is doubled, as for two sides, but the alternative here is one-sided.": 2 * p,
        },
        steps=[
            f"Under the null the number of successes is binomial, with {n} tries and "
            f"probability $1/{k}$.",
            f"The counts at least as extreme as ours run from {t} to {n}. Their probabilities "
            f"are {listed(f'{way / k**n:.6f}' for way in ways)}.",
            f"The p-value is their sum, {figure(p)}.",
        ],
    )


# What is tried, and what it is meant to change.
EXPERIMENTS = [
    ("a text reminder", "attendance at a clinic"),
    ("a new checkout page", "a shop's sales"),
    ("a reading app", "children's marks"),
    ("a seed coating", "the yield of barley"),
]


def p_meaning(rng: Random) -> Judgement:
    """Reach a decision from a p-value, for the right reason."""
    treatment, outcome = pick(rng, EXPERIMENTS)
    level = pick(rng, [0.01, 0.05, 0.1])
    p = round(level * pick(rng, [decimal(rng, 0.15, 0.7, 2), decimal(rng, 1.5, 4, 2)]), 3)
    chance = f"{p:.1%}"
    decision, opposite = "Reject", "Do not reject"
    if p > level:
        decision, opposite = opposite, decision
    meaning = f"with no effect, {chance} of such experiments look at least this extreme."
    misreading, objection = pick(
        rng,
        [
            (
                f"given these data, the chance that there is no effect is {chance}.",
                "That turns the condition round. A p-value is worked out by assuming the null.",
            ),
            (
                f"a repeat has a chance of {chance} of reaching the other decision.",
                "What a repeat would do depends on the true effect, which p does not give.",
            ),
        ],
    )
    # Each decision and each reading appears twice, so that counting them gives nothing away.
    return Judgement(
        text=(
            f"A randomised experiment asks whether {treatment} changes {outcome}. Its one planned "
            f"test, of the null hypothesis of no effect, has a significance level of {level}. The "
            f"p-value is {p}. Which decision and reading are right?"
        ),
        given={"level": level, "p": p},
        options=options(
            rng,
            right=f"{decision}: {meaning}",
            wrong={
                f"{opposite}: {meaning}": "The reading is right. Compare p with the level again.",
                f"{decision}: {misreading}": objection,
                f"{opposite}: {misreading}": f"{objection} Compare p with the level again, too.",
            },
        ),
        steps=[
            f"We reject when the p-value is at or below the level, so compare {p} with {level}. "
            f"{decision}: {meaning}"
        ],
    )


# Each story tells of t in n, and of a claim about the probability. Then come plausible claims.
CLAIM_STORIES = [
    ("A theory says that a seedling is pale with probability {null}. Of {n}, {t} are.", [0.25]),
    ("A firm says that a train is late with probability {null}. Of {n}, {t} are.", [0.1, 0.2]),
    ("A maker says that a scratch card wins with probability {null}. Of {n}, {t} do.", [0.2, 0.3]),
]


def share_statistic(rng: Random) -> Calculation:
    """Find the likelihood ratio statistic for a claimed probability."""
    story, claims = pick(rng, CLAIM_STORIES)
    null, n = pick(rng, claims), whole(rng, 100, 300, 10)
    t = round(n * null * decimal(rng, 0.55, 1.5, 2))
    w = binomial_w(t, n, null)
    require(t >= 10 and (1.2 < w < 3.3 or 4.5 < w < 11))
    decision = "reject" if w > chi_squared_cut_off(1) else "do not reject"
    return Calculation(
        text=(
            f"{story.format(null=null, n=n, t=t)} Treat them as independent. Find the likelihood "
            "ratio statistic $W$ for the claim. Does a two-sided test at 5% reject the claim? "
            "(On a screen, enter only $W$.)"
        ),
        given={"null": null, "n": n, "t": t},
        table=chi_squared_table(1, 2),
        answers={"W": w},
        mistakes={
            ONLY_THE_DROP: w / 2,
            "That uses logarithms to base 10. Use natural ones.": w / math.log(10),
            "That uses only one of the two outcomes. Each has a term in the log-likelihood.": (
                2 * t * math.log(t / (n * null))
            ),
        },
        steps=[
            f"The log-likelihood is $\\ell(\\pi) = {t} \\ln \\pi + {n - t} \\ln(1 - \\pi)$, with "
            f"its peak at ${t}/{n} = {figure(t / n)}$.",
            f"It drops by {figure(w / 2)} from there to $\\pi = {null}$, so $W = {figure(w)}$.",
            f"One parameter is fixed, so compare $W$ with {chi_squared_cut_off(1)}. "
            f"We {decision} the claim.",
        ],
    )


VACCINES = ["cholera", "a strain of influenza", "mastitis in cows", "a virus of farmed salmon"]


def signed_root(rng: Random) -> Calculation:
    """Test one side of an efficacy, where the estimate may be on the wrong side."""
    disease, null = pick(rng, VACCINES), pick(rng, [0.2, 0.3, 0.4, 0.5])
    control = whole(rng, 50, 160)
    t = whole(rng, 15, control)
    n, share = t + control, (1 - null) / (2 - null)
    psi, w = 1 - t / control, binomial_w(t, n, share)
    require(1.5 < w < 3.3 or 4.6 < w < 14)
    root = math.copysign(math.sqrt(w), psi - null)
    side = "above" if root > 0 else "below"
    decision = "reject" if root > 1.96 else "do not reject"
    return Calculation(
        text=(
            f"A trial of a vaccine against {disease} has equal arms, with {t} vaccine cases and "
            f"{control} placebo cases. At efficacy $\\psi$, a case is a vaccine case with "
            f"probability $(1 - \\psi)/(2 - \\psi)$. To test $H_0: \\psi \\le {null}$ against "
            f"$\\psi > {null}$, find the likelihood ratio statistic $W$ at $\\psi = {null}$, and "
            "its signed root, taking a higher efficacy as positive."
        ),
        given={"t": t, "control": control, "null": null},
        answers={"W": w, "Signed root": root},
        mistakes={
            "W is right, but the sign is not. Is the estimated efficacy above the null value, or "
            "below it?": (w, -root),
            ONLY_THE_DROP: (w / 2, root / math.sqrt(2)),
        },
        steps=[
            f"The null's share is {figure(share)}, and the best share is ${t}/{n} = "
            f"{figure(t / n)}$.",
            f"Between them, ${t} \\ln \\pi + {control} \\ln(1 - \\pi)$ drops by {figure(w / 2)}, "
            f"so $W = {figure(w)}$.",
            f"The estimated efficacy, {figure(psi, 3)}, is {side} {null}, so the signed root is "
            f"{figure(root)}. A one-sided test at 2.5% needs more than 1.96, so we {decision} "
            "$H_0$.",
        ],
    )


SEARCH_STORIES = [
    "A nutritionist tests whether a tea changes each of {m} measures of health.",
    "A website tests each of {m} new designs against its own control group.",
    "An investor tests whether each of {m} signals predicts the market.",
    "A geneticist tests whether each of {m} genes is linked to height.",
]


def many_tests(rng: Random) -> Calculation:
    """Find the chance of a false alarm among several tests, and a level that controls it."""
    story = pick(rng, SEARCH_STORIES)
    m, level = whole(rng, 4, 40), pick(rng, [0.02, 0.025, 0.04, 0.05, 0.1])
    require(level / m > 0.001)
    none = (1 - level) ** m
    return Calculation(
        text=(
            f"{story.format(m=m)} Every null hypothesis is true, the tests are independent, and "
            f"each has a chance of {level} of a false alarm. Find the probability of at least one "
            "false alarm. Then find the level for each test that shares an allowance of "
            f"{level} equally among them (Bonferroni's rule)."
        ),
        given={"m": m, "level": level},
        answers={"Probability of a false alarm": 1 - none, "Level for each test": level / m},
        mistakes={
            "The level is right, but the first number is the chance of no false alarm.": (
                none,
                level / m,
            ),
            "The level is right, but the first number is the expected number of false alarms. "
            "Start from the chance that there is none.": (m * level, level / m),
        },
        steps=[
            f"The chance that no test raises an alarm is ${figure(1 - level)}^{{{m}}} = "
            f"{figure(none)}$, so the chance of at least one is {figure(1 - none)}.",
            f"Sharing the allowance gives each test ${level}/{m} = {figure(level / m)}$.",
        ],
    )


# What is measured, and the groups that are compared.
GROUP_STORIES = [
    ("the waits between breakdowns", "lifts"),
    ("the lengths of calls", "call centres"),
    ("the lives of light bulbs", "factories"),
    ("the times taken to sell a house", "towns"),
]


def nested_models(rng: Random) -> Judgement:
    """Compare two nested models from their peaks, on the right degrees of freedom."""
    measured, groups = pick(rng, GROUP_STORIES)
    k = whole(rng, 3, 6)
    small = decimal(rng, -900, -400, 1)
    big = round(small + decimal(rng, 2.1, 9, 1), 1)
    w, bar = 2 * (big - small), chi_squared_cut_off(k - 1)
    require(abs(w - bar) > 0.6)
    decision, opposite = "Reject", "Do not reject"
    if w < bar:
        decision, opposite = opposite, decision

    # Each decision and each distribution appears twice, so that counting them gives nothing away.
    wrong_degrees, objection = pick(
        rng,
        [
            (1, "That suits one extra parameter. How many are there here?"),
            (k, "The small model fits a parameter too. Subtract it."),
        ],
    )

    def option(verdict: str, degrees: int) -> str:
        return f"{verdict} the common mean, using $\\chi^2_{degrees}$."

    return Judgement(
        text=(
            f"An analyst has plenty of data on {measured} for {k} {groups}, and takes them to be "
            "exponential. With one common mean, the highest log-likelihood is "
            f"${small:.1f}$. With a mean for each, it is ${big:.1f}$. What does the likelihood "
            "ratio test at 5% decide, and from which distribution?"
        ),
        given={"k": k, "small": small, "big": big},
        table=chi_squared_table(1, k - 1, k),
        options=options(
            rng,
            right=option(decision, k - 1),
            wrong={
                option(opposite, k - 1): "The distribution is right. W is twice the gain.",
                option(decision, wrong_degrees): objection,
                option(opposite, wrong_degrees): objection,
            },
        ),
        steps=[
            f"$W$ is twice the gain, or {w:.1f}. The big model has {k} free parameters and the "
            f"small one has one, so the bar is {bar}. {option(decision, k - 1)}"
        ],
    )


def faulty_test(rng: Random) -> Judgement:
    """Find what is wrong with a report of a test, if anything is."""
    treatment, outcome = pick(rng, EXPERIMENTS)
    fault = pick(rng, ["none", "search", "absence", "size"])
    groups = whole(rng, 8, 20)
    p = decimal(rng, 0.08, 0.4, 2) if fault == "absence" else decimal(rng, 0.012, 0.04, 3)
    method = "We made one test, planned in advance."
    if fault == "search":
        method = f"We tested {groups} subgroups, and give the best result."
    conclusion = "This is evidence of an effect."
    if fault == "absence":
        conclusion = "This shows that there is no effect."
    elif fault == "size":
        conclusion = "This shows that the effect is large."
    verdicts = {
        "none": "It is sound, and claims no more than the test can show.",
        "search": "It ignores the many chances that luck was given.",
        "absence": "It takes a failure to reject as proof of the null.",
        "size": "It takes a p-value as a measure of the effect's size.",
    }
    objections = {
        "none": "Read again how the result was chosen, and what is claimed from it.",
        "search": "Read again how many tests were made.",
        "absence": "The report does not say that the null is true.",
        "size": "The report does not say how large the effect is.",
    }
    reasons = {
        "none": "One planned test rejected the null, and the report claims only evidence.",
        "search": (
            f"When nothing is going on, the best of {groups} independent tests is this good "
            f"{1 - (1 - p) ** groups:.0%} of the time."
        ),
        "absence": "A real effect can be missed. An interval would show which are still possible.",
        "size": "With enough data, a tiny effect gives a small p-value too.",
    }
    wrong = {verdicts[other]: objections[other] for other in verdicts if other != fault}
    return Judgement(
        text=(
            f"A randomised experiment asks whether {treatment} changes {outcome}, at a "
            f"significance level of 5%. Its report says: “{method} The p-value is {p}. "
            f"{conclusion}” What do you make of the report?"
        ),
        given={"method": method, "p": p, "conclusion": conclusion},
        options=options(rng, verdicts[fault], wrong),
        steps=[f"{verdicts[fault]} {reasons[fault]}"],
    )


# What is counted, in what kind of place, and what the manager concludes from the highest count.
SITE_STORIES = [
    ("injuries", "warehouse", "is badly run"),
    ("complaints", "branch", "has rude staff"),
    ("infections", "ward", "is not being cleaned"),
]


def compare_rates(rng: Random) -> Written:
    """Build a likelihood ratio test of three Poisson means, and judge a conclusion."""
    events, place, blame = pick(rng, SITE_STORIES)
    counts = [whole(rng, 15, 50) for _ in range(3)]
    common = sum(counts) / 3
    w = 2 * sum(count * math.log(count / common) for count in counts)
    require(len(set(counts)) == 3 and (1.5 < w < 5 or 7 < w < 16))
    if w > chi_squared_cut_off(2):
        decision = "We reject a common mean: luck alone seldom makes counts differ so much."
    else:
        decision = "We do not reject a common mean, though that does not prove the means equal."
    return Written(
        text=(
            f"A manager counts a year's {events} at three sites of the same size."
            + grid([place.capitalize(), "A", "B", "C"], [events.capitalize(), *counts])
            + f"She concludes that the {place} with the most {blame}. Take each count $x$ to be "
            "Poisson, so that it adds $x \\ln \\lambda - \\lambda$ to the log-likelihood. Test at "
            "5% whether the three means differ, and say what you would tell her."
        ),
        given={"counts": counts},
        table=chi_squared_table(1, 2, 3),
        steps=[
            f"Fits one common mean, {figure(common)}, and then each site's own count as its mean.",
            f"Finds twice the gain in log-likelihood, $W = {figure(w, 3)}$.",
            f"Uses two degrees of freedom, and so compares $W$ with {chi_squared_cut_off(2)}.",
            "Reaches the right decision, and does not overstate it.",
            "Says that the test cannot give the cause of a difference.",
        ],
        model_answer=(
            f"The small model's best mean is the average count, {figure(common)}. In the big model "
            "each site's best mean is its own count. The means have the same total in both, so "
            f"$W = 2 \\sum x \\ln(x/{figure(common)}) = {figure(w, 3)}$. Three parameters against "
            f"one make two degrees of freedom, and the bar is {chi_squared_cut_off(2)}. "
            f"{decision} Some site was bound to have the most, which is why we test all three "
            "together. Nothing was randomised, so even a real difference could come from the "
            "people or the work at each site, and the counts cannot show where the blame lies."
        ),
    )


TEMPLATES = [
    Template("5.exact-tail", "Find an exact p-value", exact_tail, minutes=5),
    Template("5.p-meaning", "Say what a p-value means", p_meaning, minutes=2),
    Template("5.share-statistic", "Test a claimed probability", share_statistic, minutes=6),
    Template("5.signed-root", "Test one side of an efficacy", signed_root, minutes=8),
    Template("5.many-tests", "Allow for many tests", many_tests, minutes=4),
    Template("5.nested-models", "Compare nested models", nested_models, minutes=3),
    Template("5.faulty-test", "Judge a reported test", faulty_test, minutes=3),
    Template("5.compare-rates", "Build and explain a test", compare_rates, minutes=12),
    Template(
        "5.derive-statistic",
        "Derive a likelihood ratio statistic",
        derivations.derive_statistic,
        minutes=12,
    ),
    Template(
        "5.derive-two-samples",
        "Derive a test of two samples",
        derivations.derive_two_samples,
        minutes=14,
    ),
]
