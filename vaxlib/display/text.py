"""Numbers and sentences for a reader."""

import html
import math

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# A record of each figure takes time, so only the tools that store or check one set this variable.
RECORD_VARIABLE = "VAXLIB_RECORD"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def percent(fraction: float, decimals: int = 1) -> str:
    """Write a fraction as a percentage. A value near 100% gets the decimals to show it is not.

    >>> vx.percent(0.9506), vx.percent(-0.2, 0), vx.percent(0.99973), vx.percent(float("-inf"))
    ('95.1%', '−20%', '99.97%', '−∞')
    """
    if math.isinf(fraction):
        return "∞" if fraction > 0 else "−∞"
    while fraction != 1 and round(100 * fraction, decimals) == 100 and decimals < 8:
        decimals += 1
    return f"{fraction:z,.{decimals}%}".replace("-", "−")


def scientific(probability: float, digits: int = 2) -> str:
    """Write a probability to a few significant digits, with a power of ten if it is small.

    >>> vx.scientific(2.822e-28), vx.scientific(0.0243)
    ('2.8 × 10⁻²⁸', '0.024')
    """
    from vaxlib.stats.tails import Probability  # it brings SciPy, which most commands do not need

    if abs(probability) >= 0.001 or (probability == 0 and not isinstance(probability, Probability)):
        return f"{probability:.{digits}g}"
    mantissa, exponent = f"{probability:.{digits - 1}e}".split("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def escape(text: object) -> str:
    """Return HTML that shows the text as it is: no tags, and nothing for MathJax to typeset."""
    return html.escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def publish(markup: str, text: str, kind: str = "text/html") -> None:
    """Show markup in a notebook, and the plain text anywhere else."""
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    if get_ipython() is None:
        print(text)
    else:
        display({kind: markup, "text/plain": text}, raw=True)


def say(*paragraphs: str) -> None:
    """Show computed sentences as prose. They are plain text, so any name in them is safe."""
    body = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    publish(f'<div class="vx-say">{body}</div>', "\n\n".join(paragraphs))
