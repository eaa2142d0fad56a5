"""The whole site, built afresh and served from a sub-path.

These share one module so that the site is built once. Set VAXLIB_BUILT to a course's folder to
test the site already built there.
"""

import functools
import json
import os
import re
import unicodedata
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from browsing import (
    DESKTOP,
    PHONE,
    Devices,
    open_deck,
    serious_violations,
    served,
    thin_out,
    unfit_slides,
)
from bs4 import BeautifulSoup
from course_files import ROOT, is_the_courses_own, read, run, tagged
from playwright.sync_api import expect
from pypdf import PdfReader

from vaxlib.course import exercises, source
from vaxlib.course.bank import catalogue
from vaxlib.course.checks.function import Function
from vaxlib.course.publish import scaffold

COURSE = Path(os.environ.get("VAXLIB_BUILT") or ROOT).resolve()
# An instructor's own chapters are built with the rest, but are not held to the house style.
PAGES = [
    page.relative_to(COURSE).with_suffix(".html").as_posix()
    for page in source.pages(COURSE)
    if page.suffix != ".ipynb" or is_the_courses_own(page)
]
NOTEBOOKS = [page for page in PAGES if page.startswith("notebooks/")]
# The self-test, numbered 0, has exercises but no figure or slider.
CHAPTERS = [page for page in NOTEBOOKS if not page.startswith("notebooks/00-")]

needs_chapter_1 = pytest.mark.skipif(
    "notebooks/01-trial.html" not in PAGES, reason="_toc.yml leaves out chapter 1"
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if os.environ.get("VAXLIB_BUILT"):
        return COURSE / "_build/html"
    course = tmp_path_factory.mktemp("course")
    scaffold.init(course)
    result = run("vaxlib", "book", cwd=course)
    assert result.returncode == 0, result.stderr
    assert "WARNING" not in result.stderr
    return course / "_build/html"


@pytest.fixture(scope="module")
def devices(browser, site):
    with served(site.parent) as origin:
        yield Devices(browser, f"{origin}html/")


@pytest.fixture
def visit(devices):
    with devices.watched() as open_page:
        yield open_page


@functools.cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@functools.cache
def ids_in(path):
    return {element["id"] for element in parsed(path).find_all(id=True)}


@pytest.mark.parametrize("name", PAGES)
def test_links_resolve_and_the_page_is_small(site, name):
    page, broken = site / name, []
    for element in [*parsed(page).find_all(href=True), *parsed(page).find_all(src=True)]:
        link = urlsplit(element.get("href") or element.get("src") or "")
        if not link.scheme:
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            if not target.is_file() or (link.fragment and link.fragment not in ids_in(target)):
                broken.append(link.geturl())
    assert broken == []
    assert page.stat().st_size < 2_000_000
    # An unresolved link to a notebook would otherwise become a download of the master.
    assert not parsed(page).select("a.download")


def test_every_figure_has_its_own_alt_text_and_a_caption(site):
    pages = [parsed(site / name) for name in CHAPTERS]
    images = [image for page in pages for image in page.select("article img")]
    alts = [image.get("alt", "") for image in images]
    assert len(set(alts)) == len(alts) >= 3 * len(CHAPTERS) and min(map(len, alts)) >= 40
    assert all(image.find_parent("figure").figcaption.text for image in images)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_hints_and_solutions_are_folded(site, name):
    page = parsed(site / name)
    assert not page.select("article details[open]")
    assert not page.select("article details:not(.vx-deeper) details:not(.hide)")
    assert page.select("#going-deeper > h2 + details.vx-deeper") or not page.select("#going-deeper")
    assert not page.select(".vx-deeper #exercises")
    for comment in page.find_all(string=re.compile(r"^# Solution \d")):
        assert comment.find_parents("details")[-1].summary.text == "Worked solution"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_exercise_has_a_box_or_says_where_to_run_it(site, name):
    page, checks = parsed(site / name), exercises.of_chapter(int(Path(name).name[:2]))
    functions = [check.id for check in checks.values() if isinstance(check, Function)]
    assert [box["data-id"] for box in page.select(".vx-box")] == [
        exercise for exercise in checks if exercise not in functions
    ]
    assert len(page.select(".vx-elsewhere")) == len(functions)
    assert all(len(option.text.split()) > 1 for option in page.select(".vx-option"))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_lesson_has_its_question_and_each_chapter_its_practice(site, name):
    page, master = parsed(site / name), read((COURSE / name).with_suffix(".ipynb"))
    assert len(page.select(".vx-lesson-question > script")) == len(tagged(master, "practice"))
    assert not any("vx.practice(" in code.text for code in page.select(".cell_input"))
    if int(Path(name).name[:2]) in catalogue.chapters():
        assert page.select("#practice > .vx-chapter-practice")
        assert page.select(".toc-h2 > a[href='#practice']")
    else:
        assert name not in CHAPTERS and not page.select("#practice")


def assert_renders(tab):
    assert tab.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert tab.locator("mjx-mtext[style*='red']").count() == 0  # an unknown command
    prose = tab.evaluate(
        """() => { const copy = document.querySelector('main').cloneNode(true);
        copy.querySelectorAll('pre, code, script, .math, .sig').forEach(e => e.remove());
        return copy.textContent }"""
    )
    assert re.findall(r".{0,20}(?:\$|\\[a-z(\[]|\*\*).{0,20}", prose) == []


# Notes what a slider shows after each key. The pictures stay in the browser: they are large.
WATCH = """slider => {
    const figure = slider.closest('figure'), start = slider.value, seen = [];
    slider.onkeyup = () => seen.push([figure.querySelector('img').src,
        slider.getAttribute('aria-valuetext'), figure.querySelector('[role=status]').textContent]);
    window.finish = () => {
        slider.value = start;
        slider.dispatchEvent(new Event('input', {bubbles: true}));
        return [...[0, 1].map(i => new Set(seen.map(row => row[i])).size), seen.map(row => row[2])];
    };
    slider.focus();
    return Number(slider.max);
}"""


def assert_every_step_of_every_slider_changes_its_figure(tab):
    for slider in tab.locator("figure .vx-controls input").all():
        last = slider.evaluate(WATCH)
        for key in ["Home", *["ArrowRight"] * last]:
            tab.keyboard.press(key)
        pictures, spoken, sentences = tab.evaluate("finish()")
        assert pictures == spoken == last + 1
        assert not re.search(r"\b(nan|inf)\b", " ".join(sentences))


def assert_every_sampler_draws(tab):
    for figure in tab.locator("figure:has(.vx-sampler)").all():
        empty = figure.locator("img").get_attribute("src")
        figure.get_by_role("button", name="Draw 10", exact=True).press("Enter")
        expect(figure.get_by_role("status")).to_contain_text("Sample 10:")
        assert figure.locator("img").get_attribute("src") != empty


def ask_for_practice(tab):
    """Put a question in the Practice section or the review, and wait until all maths is drawn."""
    for place in tab.locator(".vx-chapter-practice, .vx-review").all():
        place.get_by_role("button", name="Ask me a question").click()
        expect(place.locator(".vx-box")).to_be_visible()
    expect(tab.locator(".vx-question .math:not(:has(mjx-container))")).to_have_count(0)


def view_as(tab, device):
    tab.set_viewport_size(device["viewport"])
    tab.emulate_media(color_scheme=device["color_scheme"])
    expect(tab.locator("html")).to_have_attribute("data-theme", device["color_scheme"])


def assert_fits(tab, device):
    view_as(tab, device)
    assert tab.evaluate("document.documentElement.scrollWidth") <= device["viewport"]["width"]


def assert_is_accessible(tab, device):
    view_as(tab, device)
    tab.wait_for_timeout(400)  # the theme marks scrolling boxes after a short delay
    assert serious_violations(tab) == []


@pytest.mark.parametrize("name", [*PAGES, "search.html"])
def test_a_page_works_on_a_light_desktop_and_a_dark_phone(visit, name):
    """Loading and typesetting a page is costly, so one visit serves for everything."""
    tab = visit(name)
    ask_for_practice(tab)
    tab.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    assert_renders(tab)
    assert_fits(tab, DESKTOP)
    assert_fits(tab, PHONE)
    hidden = """[...document.querySelectorAll('article pre:not(.vx-columns)')]
        .filter(printed => printed.scrollWidth > printed.clientWidth).map(p => p.textContent)"""
    assert tab.evaluate(hidden) == []
    if name in CHAPTERS:
        assert tab.locator("figure .vx-controls").count() > 0
        assert_every_step_of_every_slider_changes_its_figure(tab)
        assert_every_sampler_draws(tab)
    thin_out(tab)
    assert_is_accessible(tab, PHONE)
    assert_is_accessible(tab, DESKTOP)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_links_to_a_deck_whose_slides_fit_and_which_fetches_nothing(site, visit, name):
    address = urljoin(name, parsed(site / name).select_one("a.btn-slides")["href"])
    tab = open_deck(visit(address))
    assert unfit_slides(tab) == []
    assert tab.locator(".math:not(:has(svg)), [data-mjx-error], svg [fill=red]").count() == 0
    if name in CHAPTERS:
        assert tab.locator(".explorer input:enabled, .vx-sampler button").count() > 0
    assert not re.search(
        r"Worked solution|# Solution \d|vx\.check", tab.locator("main").text_content()
    )


def test_one_faint_paragraph_among_many_is_found(visit):
    tab = visit(PAGES[0])
    tab.locator("article p").last.evaluate("last => last.style.color = '#aaa'")
    thin_out(tab)
    assert [rule for rule, _ in serious_violations(tab)] == ["color-contrast"]


TOO_WIDE = f"<div style=overflow:auto><p style=width:900px>{'wide ' * 50}</p></div>"
# For each of axe's rules: an element, and a script that breaks the last of them.
LATE_FAULTS = {
    "link-name": ("p", "last.innerHTML += '<a href=#>&#32;</a>'"),
    "image-alt": ("img", "last.removeAttribute('alt')"),
    "color-contrast": ("pre .mi", "last.style.color = '#333'; last.append('00')"),
    "label": (".vx-box input", "last.labels[0].replaceWith(last); last.placeholder = ''"),
    "scrollable-region-focusable": ("p", f"last.outerHTML += '{TOO_WIDE}'"),
}


@needs_chapter_1
def test_faults_late_in_a_chapter_are_found_once_it_is_thinned_out(visit):
    tab = visit("notebooks/01-trial.html", "phone")
    for selector, fault in LATE_FAULTS.values():
        tab.locator(f"article {selector}:visible").last.evaluate(f"last => {{ {fault} }}")
    thin_out(tab)
    assert {rule for rule, _ in serious_violations(tab)} == set(LATE_FAULTS)


@needs_chapter_1
@pytest.mark.parametrize(("device", "action"), [("desktop", "click"), ("phone", "tap")])
def test_mouse_and_touch_pick_the_right_frame(visit, device, action):
    explorer = visit("notebooks/01-trial.html", device).locator("figure:has(.vx-controls input)")
    expect(explorer.get_by_role("status")).to_contain_text("every 114 people")
    getattr(explorer.locator("input").first, action)()  # its middle stop doubles the follow-up
    expect(explorer.get_by_role("status")).to_contain_text("every 57 people")


def test_print_shows_a_still_figure(visit):
    tab = visit(CHAPTERS[0])
    tab.emulate_media(media="print")
    expect(tab.locator("figure:has(.vx-controls) img").first).to_be_visible()
    expect(tab.locator(".vx-controls input").first).to_be_hidden()


def test_the_contents_button_works_on_a_phone(visit):
    tab = visit(PAGES[0], "phone")
    tab.locator("button.primary-toggle:visible").tap()
    tab.locator(f".bd-docs-nav a[href$='{CHAPTERS[0]}']:visible").tap()
    expect(tab).to_have_url(re.compile(CHAPTERS[0]))


@needs_chapter_1
def test_search_finds_a_chapter(visit):
    tab = visit("search.html?q=placebo+randomised")
    expect(tab.locator("#search-results a[href*='01-trial']").first).to_be_visible()


@pytest.mark.skipif("book/glossary.html" not in PAGES, reason="_toc.yml leaves out the glossary")
def test_search_takes_p_value_as_one_word_and_puts_its_definition_first(visit):
    tab = visit("search.html?q=p-value")
    first = tab.locator("#search-results li").first
    expect(first.locator("a")).to_have_attribute("href", "book/glossary.html#term-p-value")
    expect(first.locator(".context")).to_contain_text("probability")
    expect(tab.locator(".search-summary")).to_contain_text("Search finished")
    assert tab.locator("#search-results a[href*=glossary]").count() == 1
    first.locator("a").click()
    expect(tab.locator("#term-p-value .highlighted")).to_be_in_viewport()
    assert {text.lower() for text in tab.locator(".highlighted").all_text_contents()} == {"p-value"}
    expect(tab.locator(".bd-header-article .search-button")).to_be_in_viewport()


@pytest.mark.parametrize(
    ("query", "best"),
    [
        ("chi-squared", ["book/glossary.html#term-chi-squared-distribution", "notebooks/05-"]),
        ("p value", ["book/glossary.html#term-p-value", "notebooks/05-"]),
        ("exercise 4.3", ["notebooks/04-intervals.html#exercise-4-3"]),
        ("vx.compare", ["book/library.html#vaxlib.compare"]),
        ("bootstrap", ["book/glossary.html#term-bootstrap", "notebooks/08-"]),
    ],
)
def test_search_puts_the_right_page_first(visit, query, best):
    if not all(any(page.startswith(link.split("#")[0]) for page in PAGES) for link in best):
        pytest.skip("_toc.yml leaves out a page that should be found")
    tab = visit(f"search.html?q={query}")
    expect(tab.locator(".search-summary")).to_contain_text("Search finished")
    links = tab.locator("#search-results li > a")
    for place, start in enumerate(best):
        assert links.nth(place).get_attribute("href").startswith(start)


def test_downloads_are_the_student_edition(site):
    for name in NOTEBOOKS:
        text = (site / "_sources" / name).with_suffix(".ipynb").read_text(encoding="utf-8")
        assert json.loads(text)["metadata"]["vaxlib"] and "Worked solution" not in text


def words_on(page):
    """Return a PDF page's text, with ligatures such as the ffl of "Shuffles" as their letters."""
    return " ".join(unicodedata.normalize("NFKC", page.extract_text()).split())


def test_the_pdf_has_true_page_numbers_maths_and_figures(site, chromium):
    result = run("vaxlib", "pdf", "--reuse-site", cwd=site.parents[1])
    assert result.returncode == 0, result.stderr
    book = PdfReader(site.parent / "book.pdf")
    contents = " ".join(words_on(page) for page in book.pages[1:6])
    for name in CHAPTERS:
        title = parsed(site / name).select_one("article h1").text.removesuffix("#")
        number = int(re.search(rf"(?<!\d){re.escape(title)} ?(\d+)", contents)[1])
        text = words_on(book.pages[number - 1])
        assert text.startswith(title) and text.endswith(str(number))
    chapter = book.pages[number - 1 : number + 5]
    assert any(page.images for page in chapter)
    assert not any(re.search(r"\\(frac|psi)", page.extract_text()) for page in book.pages[:30])
    # Chromium embeds MathJax's fonts, and no others here, as Type 3.
    fonts = [font for page in book.pages[:30] for font in page["/Resources"]["/Font"].values()]
    assert any(font.get_object()["/Subtype"] == "/Type3" for font in fonts)
