"""Working out the arithmetic in a tie, which is read as a student's typed answer is.

>>> result("20/80"), round(result("pbinom(1, 5, 0.5)"), 4)
(0.25, 0.1875)
"""

import functools
import math

from vaxlib.course.checks.typed import spellings, tokens
from vaxlib.course.checks.typed.evaluate import evaluate
from vaxlib.course.checks.typed.parse import Tree, parse


def _is_bare(tree: Tree) -> bool:
    """Return whether a tree is one number, with at most a sign and a percent sign."""
    while tree.kind == "operator" and tree.text in ("negative", "%"):
        tree = tree.args[0]
    return tree.kind == "number"


def _work_out(text: str) -> float:
    found = tokens.values(tokens.cut(spellings.tidy(text, ["groups"]), "thousands"), {})
    if len(found) != 1:
        raise ValueError("It should be one calculation")
    tree = parse(found[0])
    if _is_bare(tree):
        raise ValueError("A number cannot vouch for itself. Write just the steps, such as 20/80")
    value = evaluate(tree, {})
    if value.imag or not math.isfinite(value.real):
        raise ValueError("Its result is not a finite, real number")
    return value.real


@functools.cache
def result(text: str) -> float:
    """Return the result of some arithmetic, or raise a ValueError that says why it has none."""
    try:
        return _work_out(text)
    except ValueError as error:
        raise ValueError(f"{text!r} will not do as arithmetic. {str(error).rstrip('.')}") from None
