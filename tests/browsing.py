"""Serving a built site, and opening its pages under watch."""

import contextlib
import functools
import http.server
import threading
from pathlib import Path
from urllib.parse import urljoin

from axe_playwright_python.sync_playwright import Axe

DESKTOP = {"viewport": {"width": 1400, "height": 900}, "color_scheme": "light"}
PHONE = {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark", "has_touch": True}
# With preload, axe itself asks for an imported stylesheet at the wrong address.
WCAG = {
    "preload": False,
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
}
# Contrast takes nine tenths of axe's time, on thousands of words in a few dozen styles. So it is
# given three of each: the same colour and type, over the same stack of backgrounds and filters.
_SAMPLE_STYLES = """() => {
    const stacks = new Map([[null, '']]), counts = new Map();
    for (const element of document.querySelectorAll('*')) {
        const style = getComputedStyle(element);
        const layer = [style.backgroundColor, style.backgroundImage, style.opacity, style.filter];
        const clear = layer.join() === 'rgba(0, 0, 0, 0),none,1,none';
        stacks.set(element, stacks.get(element.parentElement) + (clear ? '' : layer));
        const words = [...element.childNodes].some(n => n.nodeType === 3 && /\\w\\w/.test(n.data));
        const signs = [...element.childNodes].some(n => n.nodeType === 3 && n.data.trim());
        const key = [words, element.tagName, style.color, style.fontSize, style.fontWeight,
            stacks.get(element)].join();
        const shown = (signs || element.matches('input')) && element.checkVisibility();
        if (shown) counts.set(key, (counts.get(key) ?? 0) + 1);
        element.toggleAttribute('data-sample', shown && counts.get(key) <= 3);
    }
    axe.configure({rules: [{id: 'color-contrast', selector: '[data-sample]'}]});
}"""

BLANK = "/blank"  # an empty page, on which a tab waits between tests


class _Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path != BLANK:
            super().do_GET()
            return
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(b"<!doctype html><link rel=icon href=data:,>")

    def end_headers(self):
        # The browser refuses any outside request, with an error on its console. Intercepting
        # requests would do as well, but turns its cache off.
        self.send_header("Content-Security-Policy", "default-src 'self' 'unsafe-inline' data:")
        self.send_header("Cache-Control", "max-age=3600")
        super().end_headers()

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def served(folder):
    """Serve a folder, and yield its address."""
    handler = functools.partial(_Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@contextlib.contextmanager
def _no_problems(tab, address):
    """Fail on any console error, failed request or request to another place."""
    problems = []

    def on_request(request):
        if not request.url.startswith((address, "data:")):
            problems.append(request.url)

    def on_error(error):
        problems.append(str(error))

    def on_message(message):
        if message.type == "error":
            problems.append((message.text, message.location))

    listeners = {"request": on_request, "pageerror": on_error, "console": on_message}
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert problems == []


def _go(tab, url):
    tab.goto(url)
    tab.evaluate("window.MathJax?.startup?.promise")
    return tab


@contextlib.contextmanager
def watched(address):
    """Yield a function that opens a page in a new tab, and fail if any page has a problem."""
    with contextlib.ExitStack() as watching:

        def open_page(profile, name):
            tab = profile.new_page()
            watching.enter_context(_no_problems(tab, address))
            watching.callback(tab.close)
            return _go(tab, address + name)

        yield open_page


class Devices:
    """A desktop and a phone, each with one tab that serves many tests.

    A new tab costs three times as much as a short page, since it compiles the theme afresh.
    """

    def __init__(self, browser, address):
        self.browser, self.address, self.tabs = browser, address, {}

    def _blank_tab(self, device):
        settings = {"desktop": DESKTOP, "phone": PHONE}[device]
        if device not in self.tabs:
            self.tabs[device] = self.browser.new_page(**settings)
        tab = self.tabs[device]
        tab.goto(urljoin(self.address, BLANK))
        tab.evaluate("localStorage.clear(); sessionStorage.clear()")
        tab.set_viewport_size(settings["viewport"])
        tab.emulate_media(media="screen", color_scheme=settings["color_scheme"])
        return tab

    @contextlib.contextmanager
    def watched(self):
        """Yield a function that opens a page on a device, and fail if any page has a problem."""
        with contextlib.ExitStack() as watching:

            def open_page(name, device="desktop"):
                tab = self._blank_tab(device)
                watching.enter_context(_no_problems(tab, self.address))
                return _go(tab, self.address + name)

            yield open_page


def thin_out(tab):
    """Remove the thousands of elements that are just like others, as thin_out.js explains."""
    tab.evaluate(Path(__file__).with_name("thin_out.js").read_text(encoding="utf-8"))


def serious_violations(tab):
    """Return what axe-core finds. Its whole report is slow to bring out of the browser."""
    if not tab.evaluate("Boolean(window.axe)"):
        tab.evaluate(Axe().axe_script)
    tab.evaluate(_SAMPLE_STYLES)
    return tab.evaluate(
        """async options => (await axe.run(options)).violations
        .filter(found => ['serious', 'critical'].includes(found.impact))
        .map(found => [found.id, found.nodes.slice(0, 3).map(node => node.html.slice(0, 150))])""",
        WCAG,
    )


def open_deck(tab):
    """Wait until a deck is ready on a screen of 1280 by 720, and return its tab."""
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.locator(".reveal.ready").wait_for(state="attached", timeout=90_000)
    return tab


_UNFIT = """() => {
    const style = document.head.appendChild(document.createElement('style'));
    style.textContent = `.reveal .slides > section { display: block !important;
        transform: none !important } .fragment { visibility: visible !important }`;
    const fault = element => {
        const box = element.getBoundingClientRect(), type = getComputedStyle(element);
        if (box.left < -1 || box.top < -1 || box.right > 1281 || box.bottom > 721) return 'outside';
        if (type.overflow === 'auto' && (element.scrollHeight > element.clientHeight + 1
            || element.scrollWidth > element.clientWidth + 1)) return 'scrolls';
        if (element.matches('svg') && box.width < 0.75 * element.width.baseVal.value)
            return 'squeezed maths';
        if (element.matches('.picture') && box.height < 350) return 'small figure';
        const words = [...element.childNodes].some(n => n.nodeType === 3 && n.data.trim());
        if (words && parseFloat(type.fontSize) < 20) return 'small type';
    };
    const found = [...document.querySelectorAll('.frame')].map(frame => [
        frame.querySelector('h1, h2').textContent,
        [...frame.querySelectorAll(':not(script, svg *, mjx-assistive-mml *)')]
            .map(fault).find(Boolean),
    ]);
    style.remove();
    return found.filter(([, fault]) => fault);
}"""


def unfit_slides(tab):
    """Return the title and fault of each slide that, fully revealed, overflows or is too small."""
    return tab.evaluate(_UNFIT)
