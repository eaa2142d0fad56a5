"""A figure with its caption and alt text, in a notebook or on the site."""

import base64
import html
import io
import os
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from vaxlib.display import record
from vaxlib.display.text import WIDGET_VIEW, escape, publish

# The site build sets this, and the kernels that it starts inherit it.
SITE_VARIABLE = "VAXLIB_SITE"
DPI = 150
SHOWN_DPI = 100


def building_site() -> bool:
    """Return whether output is bound for a page with no kernel behind it."""
    return bool(os.environ.get(SITE_VARIABLE))


def rasterise(figure: Figure) -> Image.Image:
    """Draw a figure into an image."""
    figure.set_dpi(DPI)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.frombytes("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")


def encode(image: Image.Image, kind: str = "png", colors: int = 128) -> bytes:
    """Compress an image. A chart needs few colours, and a palette makes it a third of the size."""
    # Quantising shifts white slightly, which would show as a grey box on the page.
    small = image.quantize(colors, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette = small.getpalette() or []
    for i in range(0, len(palette), 3):
        if min(palette[i : i + 3]) >= 248:
            palette[i : i + 3] = 255, 255, 255
    small.putpalette(palette)
    buffer = io.BytesIO()
    small.save(buffer, kind, lossless=True, method=2)
    return buffer.getvalue()


def data_uri(image: Image.Image, colors: int = 128) -> str:
    """Return an image in a form that a page can hold inline."""
    return "data:image/webp;base64," + base64.b64encode(encode(image, "webp", colors)).decode()


def shown_size(image: Image.Image) -> tuple[int, int]:
    """Return an image's width and height on the page, in CSS pixels."""
    return image.width * SHOWN_DPI // DPI, image.height * SHOWN_DPI // DPI


def figure_html(image: Image.Image, caption: str, alt: str, controls: str = "") -> str:
    """Return a captioned figure for the site."""
    width, height = shown_size(image)
    return (
        f'<figure class="vx-figure"><img src="{data_uri(image)}" alt="{html.escape(alt)}" '
        f'width="{width}" height="{height}">{controls}'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def publish_figure(
    image: Image.Image,
    caption: str,
    alt: str,
    contents: record.Contents | None,
    widget: Any = None,
    controls: str = "sliders",
) -> None:
    """Show a still image in a notebook, or its widget where there is a kernel, then its caption."""
    png = encode(image)
    forms: dict[str, Any] = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    details: dict[str, Any] = {"image/png": {"width": shown_size(image)[0], "alt": alt}}
    if contents is not None:
        details[record.KEY] = contents.record(png)
    note = ""
    if widget is not None:
        forms[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
        note = f" <small>No {controls}? Choose Run ▸ Run All Cells.</small>"
    display(forms, metadata=details, raw=True)
    publish(f'<p class="vx-caption"><em>{escape(caption)}</em>{note}</p>', caption)


def show(caption: str, *, alt: str, figure: Figure | None = None) -> None:
    """Show the current figure, in place of ``plt.show()``.

    The caption states the figure's point. ``alt`` says what it shows to a reader who cannot see
    it. Both are plain text.
    """
    figure = figure or plt.gcf()
    if not figure.axes:
        raise ValueError("There is no figure to show. Draw it in the same cell, before vx.show.")
    plt.close(figure)
    contents = record.contents_of(figure)
    image = rasterise(figure)
    if building_site():
        publish(figure_html(image, caption, alt), alt)
    else:
        publish_figure(image, caption, alt, contents)
