"""One printable book, made by joining the site's pages and printing them in Chromium."""

import html
import io
import posixpath
import re
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Error, Page, sync_playwright
from pypdf import PdfReader

from vaxlib.course import source
from vaxlib.course.source import CourseError

_FOOTER = '<div style="font:9px serif;width:100%;text-align:center" class="pageNumber"></div>'
# Names and punctuation in code print in black. Their tags would be a sixth of all the elements.
_UNCOLOURED_CODE = re.compile(r'<span class="[npw]">([^<]*)</span>')
_ONLY_FOR_A_SCREEN = (
    ".vx-elsewhere, .vx-progress, .vx-chapter-progress, .vx-screen-only, .vx-review, "
    "section:has(> .vx-chapter-practice)"
)


def _anchor(page: str, fragment: str = "") -> str:
    """Return an id that is unique across the joined pages."""
    return f"{page.removesuffix('.html').replace('/', '-')}--{fragment}"


def _unbox(article: Tag) -> None:
    """Keep only the options and remarks of each answer box, since paper takes no typing."""
    for unwanted in article.select(_ONLY_FOR_A_SCREEN):
        unwanted.decompose()
    for box in article.select(".vx-box"):
        kept = box.select(".vx-option > span, .vx-aside")
        for part in kept:
            part.name, part.attrs = "p", {"class": "vx-option"}
        box.insert_before(*kept)
        box.decompose()


def _point_inside_the_book(element: Tag, page: str, pages: list[str]) -> None:
    """Make a link or image work from the joined page. A link to a download loses its address."""
    key = "href" if element.has_attr("href") else "src"
    link = urlsplit(str(element[key]))
    if link.scheme:
        return
    path = posixpath.join(posixpath.dirname(page), link.path or posixpath.basename(page))
    target = posixpath.normpath(path)
    if key == "src":
        element[key] = target
    elif target in pages:
        element[key] = f"#{_anchor(target, link.fragment)}"
    else:
        del element[key]


def _article(site: Path, page: str, pages: list[str]) -> Tag:
    """Return a page's article, unfolded, with its links pointing inside the book."""
    text = _UNCOLOURED_CODE.sub(r"\1", (site / page).read_text(encoding="utf-8"))
    article = BeautifulSoup(text, "html.parser").find_all("article")[0]
    for unwanted in article.select(".headerlink, script, details.above-input, .toctree-wrapper"):
        unwanted.decompose()
    _unbox(article)
    for fold in article.find_all("details"):
        if "vx-deeper" in fold.get_attribute_list("class"):
            fold.select("summary", limit=1)[0].decompose()
            fold.unwrap()
        else:
            fold["open"] = ""
    for element in article.find_all(True):
        if element.has_attr("id"):
            element["id"] = _anchor(page, str(element["id"]))
        if element.has_attr("href") or element.has_attr("src"):
            _point_inside_the_book(element, page, pages)
    article["id"] = _anchor(page)
    return article


def _contents(articles: list[Tag]) -> str:
    """Return the table of contents, with a gap for each page number."""
    lines = []
    for article in articles:
        is_chapter = bool(article.select_one(".cell"))
        for heading in article.find_all(["h1", "h2"] if is_chapter else "h1"):
            target = article if heading.name == "h1" else heading.parent or article
            lines.append(
                f'<a class="{heading.name}-entry" href="#{target["id"]}">'
                f"<span>{heading.decode_contents()}</span><i></i><b></b></a>"
            )
    return f'<nav class="contents"><h1>Contents</h1>{"".join(lines)}</nav>'


def _joined(root: Path, site: Path) -> str:
    """Return the whole book as one HTML page that sits in the site's folder."""
    pages = [p.relative_to(root).with_suffix(".html").as_posix() for p in source.pages(root)]
    if missing := [page for page in pages if not (site / page).is_file()]:
        raise CourseError(f"The site has no {missing[0]}. Build it again with: vaxlib book")
    articles = [_article(site, page, pages) for page in pages]
    config = source.read_yaml(root / "_config.yml")
    title, author = (html.escape(str(config.get(key) or "")) for key in ("title", "author"))
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    return f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
<title>{title}</title><link rel="stylesheet" href="_static/pygments.css"><style>{style}</style>
<script>window.MathJax = {{options: {{ignoreHtmlClass: "tex2jax_ignore",
  processHtmlClass: "math", enableMenu: false, enableAssistiveMml: false}}}}</script>
<script src="_static/mathjax/tex-chtml.js"></script>
<header class="cover tex2jax_ignore"><p class="title">{title}</p><p>{author}</p></header>
{_contents(articles)}{"".join(map(str, articles))}</html>"""


def _page_numbers(page: Page) -> dict[str, int]:
    """Return the page on which each link's target falls, from a draft of the book.

    Hidden text takes the same room, and the draft is then printed in less than half the time.
    """
    hiding = page.add_style_tag(content="article * { visibility: hidden }")
    draft = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    hiding.evaluate("style => style.remove()")
    numbers = {}
    for name, place in draft.named_destinations.items():
        numbers[f"#{name.lstrip('/')}"] = (draft.get_destination_page_number(place) or 0) + 1
    return numbers


def _print(page: Page) -> bytes:
    return page.pdf(
        prefer_css_page_size=True,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=_FOOTER,
        outline=True,
        tagged=True,
    )


def write(root: Path, site: Path, chromium: str) -> Path:
    """Print a built site to ``_build/book.pdf`` and return that path."""
    joined, target = site / "print.html", root / "_build" / "book.pdf"
    joined.write_text(_joined(root, site), encoding="utf-8")
    try:
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=chromium).new_page()
            page.goto(joined.as_uri(), timeout=300_000)
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
            # The numbers go into gaps of a fixed width, so the pages break as in the draft.
            page.eval_on_selector_all(
                ".contents a",
                "(links, numbers) => links.forEach(a => a.lastChild.append(numbers[a.hash]))",
                _page_numbers(page),
            )
            target.write_bytes(_print(page))
    except Error as error:
        raise CourseError(f"{chromium} could not print the book: {error.message}") from None
    finally:
        joined.unlink()
    return target
