"""Every template, over hundreds of seeds. To try one chapter, add ``-k ch03``."""

import importlib
import math
import re
from collections import Counter
from functools import lru_cache

import numpy as np
import pytest
from latex2mathml.converter import convert

from vaxlib.course.bank import catalogue
from vaxlib.course.bank.question import Calculation, Judgement, Written
from vaxlib.course.bank.template import SITE_SEEDS
from vaxlib.course.review import quoted

SEEDS = range(1, 201)
TEMPLATES = [template for n in catalogue.chapters() for template in catalogue.of_chapter(n)]
MATHS = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.DOTALL)
FAULTS_OF_WORDING = {
    "a value that is not a number": r"\b(nan|inf|None|True|False|np\.\w+)\b",
    "an unrounded float": r"\d\.\d{8}|\de[-+]\d",
    "a negative zero": r"[-−]0(\.0*)?(?![.\d])",
    "a chapter's number, which a mixed review must not give away": r"[Cc]hapter \d",
}
FAULTS_OUTSIDE_MATHS = {
    "an unfilled gap, or TeX outside dollar signs": r"[{}\\$]",
    "a hyphen for a minus sign": r"(?<![\w)])-\d",
    "a plural after 1": r"(?<![\d.,:/])\b1 (cases|people|patients|days|years|deaths|events)\b",
    "the wrong article": r"\b[Aa] (8\d?|11|18)(?![\d,])",
    "a doubled word or stop": r"\b([a-z]+) \1\b|[^.]\.\.(?!\.)| ,",
}


def name_of(template):
    return f"ch{template.chapter:02}-{template.id.partition('.')[2]}"


@pytest.fixture(scope="module", params=TEMPLATES, ids=name_of)
def template(request):
    return request.param


@pytest.fixture(scope="module")
def questions(template):
    return [template.draw(seed) for seed in SEEDS]


def solve(template, question):
    """Work the question out again from what it prints. The solver also tests the story."""
    solvers = importlib.import_module(f"bank.solvers.ch{template.chapter:02}")
    solver = getattr(solvers, template.make.__name__)
    if question.table:
        return solver(**question.given, table=question.table)
    return solver(**question.given)


def asked(question):
    """Return everything that a student reads before answering."""
    options = [option.text for option in getattr(question, "options", ())]
    return "\n\n".join([question.statement, *options])


@lru_cache(maxsize=16)
def sizes_in(text):
    return quoted.sizes_in(text)


def shows(text, value):
    """Return whether a text gives a value, to three digits or better."""
    for size in sizes_in(text):
        if math.isclose(size, abs(value), rel_tol=0.0051, abs_tol=1e-12):
            return True
    return False


def three_digits(values):
    flat = np.asarray(values, dtype=object).ravel()
    return [x if isinstance(x, int | np.integer) else float(f"{x:.3g}") for x in flat]


def test_what_is_given_is_printed(questions):
    for question in questions:
        text = asked(question)
        printed = sizes_in(text)
        assert question.given
        for name, values in question.given.items():
            for value in np.asarray(values, dtype=object).ravel():
                if isinstance(value, str):
                    assert value in text, (name, text)
                else:
                    assert any(math.isclose(abs(value), x) for x in printed), (name, text)
                    assert value >= 0 or re.search(r"[-−]\d", text), (name, text)


def test_a_second_derivation_from_the_printed_numbers_agrees(template, questions):
    for question in questions:
        solved = solve(template, question)
        if isinstance(question, Calculation):
            right = list(question.answers.values())
            assert np.ravel(solved) == pytest.approx(right, rel=1e-3), question.statement
            assert question.check.judge(solved).status == "right", question.statement
            assert all(shows(question.solution, value) for value in right), question.solution
        elif isinstance(question, Judgement):
            chosen = [letter for letter, o in question.lettered.items() if solved in o.text]
            assert chosen == [question.check.answer], asked(question)
        else:
            values = np.ravel(solved)
            assert len(values) > 0
            assert all(shows(question.model_answer, x) for x in values), question.model_answer


def test_every_named_mistake_can_be_told_from_the_answer_and_the_others(questions):
    for question in questions:
        if isinstance(question, Calculation):
            assert len(question.mistakes) >= 2
            assert question.check.judge(three_digits(list(question.answers.values())))
            for words, values in question.mistakes.items():
                verdict = question.check.judge(three_digits(values))
                named = [other for other in question.mistakes if other in verdict.message]
                assert (verdict.status, named) == ("wrong", [words]), question.statement
        elif isinstance(question, Judgement):
            texts = [option.text for option in question.options]
            assert 3 <= len(set(texts)) == len(texts) <= 5
            assert len(question.check.answer) == 1
        else:
            assert len(question.steps) >= 3 and len(question.model_answer) > 200


def test_the_stories_and_the_numbers_vary(questions):
    statements = {asked(question) for question in questions}
    stories = {re.sub(r"[^A-Za-z]", "", question.text) for question in questions}
    assert len(statements) >= 0.85 * len(SEEDS)
    assert len(stories) >= 3
    on_the_site = {question.statement for question in questions[: len(SITE_SEEDS)]}
    assert sum(question.statement not in on_the_site for question in questions) >= len(SEEDS) / 2


def test_versions_are_fair_and_cannot_be_guessed(template, questions):
    assert len({(type(question), len(question.steps)) for question in questions}) == 1
    assert template.draw(SEEDS[0]) == questions[0]
    if isinstance(questions[0], Calculation):
        assert len({len(question.answers) for question in questions}) == 1
        answers = Counter(str(three_digits(list(q.answers.values()))) for q in questions)
        assert max(answers.values()) <= len(SEEDS) / 4
    if isinstance(questions[0], Judgement):
        letters = Counter(question.check.answer for question in questions)
        assert max(letters.values()) <= len(SEEDS) / 2
        for question in questions:
            (right,) = (len(o.text) for o in question.options if o.why_not is None)
            longest_wrong = max(len(o.text) for o in question.options if o.why_not)
            assert right <= 1.2 * longest_wrong, "its length gives the right option away"


@lru_cache(maxsize=5000)
def is_drawable(tex):
    return tex.count("{") == tex.count("}") and "\\" not in convert(tex)


def test_the_wording_is_clean(questions):
    for question in questions[: 2 * len(SITE_SEEDS)]:
        markdown = [asked(question), question.solution, getattr(question, "model_answer", "")]
        # A check's messages and a field's label are shown as plain text.
        plain = [*getattr(question, "mistakes", ()), *getattr(question, "answers", ())]
        plain += [option.why_not or "" for option in getattr(question, "options", ())]
        text = "\n".join(markdown)
        prose = "\n".join([MATHS.sub("X", text), *plain])
        for fault, pattern in FAULTS_OF_WORDING.items():
            assert not re.search(pattern, "\n".join([text, *plain])), (fault, text)
        for fault, pattern in FAULTS_OUTSIDE_MATHS.items():
            assert not re.search(pattern, prose), (fault, prose)
        for maths in MATHS.findall(text):
            assert is_drawable(re.sub(r"\d+", "1", maths.strip("$"))), maths


@pytest.mark.parametrize("chapter", catalogue.chapters(), ids=lambda n: f"ch{n:02}")
def test_a_chapter_has_enough_of_each_kind(chapter):
    templates = catalogue.of_chapter(chapter)
    kinds = Counter(type(template.draw(1)) for template in templates)
    assert kinds[Calculation] + kinds[Judgement] >= (6 if 3 <= chapter <= 8 else 4)
    assert min(kinds[Calculation], kinds[Judgement], kinds[Written]) >= 1
    assert {template.chapter for template in templates} == {chapter}
    assert len({template.id for template in templates}) == len(templates)
