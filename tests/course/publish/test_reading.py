"""Folds, lessons, terms and search, on a small site that has the first release's own settings."""

import shutil

import nbformat
import pytest
from browsing import Devices, serious_violations, served
from course_files import ROOT, run
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect

from vaxlib.course.publish import pdf

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
CHAPTER = "notebooks/04-a.html"
FILLER = "\n\nWords, to make the page long." * 40
LONG_LINE = (
    "limits = stats.binomtest(vaccine_cases, all_cases).proportion_ci(confidence_level=0.95)"
)
CELLS = [
    "# 4. Intervals",
    "## Lesson 1: A tail\n\n### The method\n\nA **p-value** is a tail, and in any case a p-value"
    " is no proof. The **chi-squared distribution with one degree of freedom** gives it."
    f"\n\n```python\n{LONG_LINE}\n```\n\n#### A detail{FILLER}",
    "## Lesson 2: A ratio\n\nUse the likelihood ratio test, whose p-values suit one **case**."
    f" See [what moved](#old-address).{FILLER}",
    f"## Going deeper\n\n### A proof{FILLER}\n\n### A side road",
    f'<span id="old-address"></span>\n\nAn aardvark lives here.{FILLER}',
    "## Exercises\n\n### Exercise 4.3: Three\n\nOne.\n\n### Exercise 4.30: Thirty\n\nTwo.",
]
WELCOME = """# Welcome

Exercise 4.3 is an exercise on chi-squared and p, with a value.
Read [the method](notebooks/04-a.ipynb#the-method), [a detail](notebooks/04-a.ipynb#a-detail)
and [what moved](notebooks/04-a.ipynb#old-address). Mind the p-value.
"""
GLOSSARY = """# Glossary

Case
: A person who fell ill.

Chi-squared distribution
: That of a sum of squared normals.

Likelihood
: The probability of the data.

Likelihood ratio test
: It compares two fits.

P-value
: The chance, under $H_0$, of data <as extreme. ([Chapter 4](../notebooks/04-a.ipynb))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    shutil.unpack_archive(ROOT / "tests/released/bae41dd/samples.zip", folder)
    course = folder / "course"
    notebook = new_notebook(cells=list(map(new_markdown_cell, CELLS)), metadata=KERNEL)
    nbformat.write(notebook, course / "notebooks/04-a.ipynb")
    (course / "index.md").write_text(WELCOME)
    (course / "book/glossary.md").write_text(GLOSSARY)
    chapters = "[{file: notebooks/04-a}, {file: book/glossary}]"
    (course / "_toc.yml").write_text(f"format: jb-book\nroot: index\nchapters: {chapters}")
    result = run("vaxlib", "book", cwd=course)
    assert result.returncode == 0, result.stderr
    return course / "_build/html"


@pytest.fixture(scope="module")
def devices(browser, site):
    with served(site) as address:
        yield Devices(browser, address)


@pytest.fixture
def visit(devices):
    with devices.watched() as open_page:
        yield open_page


def test_going_deeper_is_folded_but_for_printing_and_stays_open_on_a_reload(visit):
    tab = visit(CHAPTER)
    proof = tab.locator("#a-proof h3")
    expect(proof).to_be_hidden()
    expect(tab.locator("#exercises h2")).to_be_visible()
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(proof).to_be_visible()
    tab.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(proof).to_be_hidden()
    tab.get_by_text("2 optional sections").click()
    tab.wait_for_function("() => Object.values(sessionStorage).includes('true')")
    tab.reload()
    expect(proof).to_be_visible()


def test_the_pdf_has_it_unfolded(site):
    article = pdf._article(site, CHAPTER, [CHAPTER])
    assert "aardvark" in article.text and not article.select("details, summary")


def test_links_reach_deep_headings_and_spans_and_open_the_fold(visit):
    tab = visit("index.html")
    addresses = [link.get_attribute("href") for link in tab.locator("article p a").all()]
    for address in ("the-method", "a-detail", "old-address"):
        assert f"{CHAPTER}#{address}" in addresses
    tab.get_by_role("link", name="what moved").click()
    expect(tab.get_by_text("An aardvark")).to_be_in_viewport()

    # The page's address does not change this time.
    tab.get_by_text("2 optional sections").click()
    tab.get_by_role("link", name="what moved").click()
    expect(tab.get_by_text("An aardvark")).to_be_in_viewport()


def test_the_pages_own_contents_show_the_lessons_and_open_the_fold(visit):
    tab = visit(CHAPTER)
    contents = tab.locator(".bd-sidebar-secondary")
    expect(contents.get_by_role("link", name="Lesson 2: A ratio")).to_be_visible()
    contents.get_by_role("link", name="Going deeper").click()
    expect(tab.locator("#a-proof h3")).to_be_in_viewport()


def test_on_a_phone_the_drawer_lists_the_lessons_and_closes_after_a_tap(visit):
    tab = visit(CHAPTER, "phone")
    for lesson in ("Lesson 2: A ratio", "Lesson 1: A tail"):
        tab.locator("button.primary-toggle:visible").tap()
        tab.locator("dialog .vx-lessons").get_by_role("link", name=lesson, exact=True).tap()
        expect(tab.locator("dialog[open]")).to_have_count(0)
        expect(tab.locator("article h2", has_text=lesson)).to_be_in_viewport()


def test_on_a_phone_no_code_is_cut_off(visit):
    code = visit(CHAPTER, "phone").locator("article pre")
    assert code.text_content().strip() == LONG_LINE
    assert code.evaluate("pre => pre.scrollWidth <= pre.clientWidth && pre.clientWidth < 390")


def test_a_term_is_marked_in_bold_and_once_in_each_lesson_but_not_as_an_everyday_word(visit):
    expect(visit(CHAPTER).locator(".vx-term")).to_have_text(
        ["p-value", "chi-squared distribution", "likelihood ratio test", "p-values", "case"]
    )


def test_a_definition_shows_on_hover_and_from_the_keyboard(visit):
    tab = visit(CHAPTER)
    term, box = tab.locator(".vx-term").first, tab.locator(".vx-definition")
    term.hover()
    expect(box).to_contain_text("of data <as extreme")
    box.hover()
    expect(box.locator("mjx-container")).to_be_visible()
    tab.locator("article h1").hover()
    expect(box).to_have_count(0)

    term.press("Enter")
    expect(term).to_have_attribute("aria-expanded", "true")
    assert serious_violations(tab) == []
    tab.keyboard.press("Tab")
    tab.keyboard.press("Escape")
    expect(box).to_have_count(0)
    expect(term).to_be_focused()
    for key in ("Space", "Tab", "Enter"):
        tab.keyboard.press(key)
    expect(tab.locator("#term-p-value")).to_be_in_viewport()


def test_a_tap_shows_a_definition_within_the_screen_and_another_hides_it(visit):
    tab = visit("index.html", "phone")
    term, box = tab.locator(".vx-term").last, tab.locator(".vx-definition")
    for second_tap in (term, tab.locator("article h1")):
        term.tap()
        expect(box).to_be_in_viewport(ratio=1)
        expect(box.locator("mjx-container")).to_be_visible()
        second_tap.tap()
        expect(box).to_have_count(0)


@pytest.mark.parametrize(
    ("queries", "best"),
    [
        (
            ["chi-squared", "Chi square", "χ²"],
            ["book/glossary.html#term-chi-squared-distribution", f"{CHAPTER}#the-method"],
        ),
        (["p value", "pvalues"], ["book/glossary.html#term-p-value", f"{CHAPTER}#the-method"]),
        (["exercise 4.3", "4.3"], [f"{CHAPTER}#exercise-4-3-three"]),
        (["chapter 4"], [CHAPTER]),
    ],
)
def test_search_puts_the_right_place_first(visit, queries, best):
    for query in queries:
        tab = visit(f"search.html?q={query}")
        expect(tab.locator(".search-summary")).to_contain_text("Search finished")
        found = [link.get_attribute("href") for link in tab.locator(".search li > a").all()]
        assert found[: len(best)] == best, query


def test_a_search_result_in_going_deeper_has_an_excerpt_and_opens_it(visit):
    tab = visit("search.html?q=aardvark")
    expect(tab.locator(".search .context")).to_have_text("An aardvark lives here.")
    tab.locator(".search li > a").click()
    expect(tab.locator("article .highlighted")).to_be_visible()
