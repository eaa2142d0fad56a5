"""The functions that an answer may call, under their names in Python, SymPy, SciPy and R.

``pgamma(2, 3, rate=4)`` and ``gamma.cdf(2, a=3, scale=1/4)`` are one calculation. So a signature
gives each parameter a role, and the calculation sees only the roles: ``x``, the shapes ``a`` and
``b``, ``loc``, ``scale``, ``rate``, ``lower`` and ``log``.
"""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from vaxlib.course.checks.typed.vocabulary import unreadable


@dataclass(frozen=True)
class Signature:
    """How a function is called. The first ``positional`` parameters need not be named."""

    does: str  # a key of PLAIN or, for a distribution, "density", "tail" or "quantile"
    roles: dict[str, str]  # by the parameter's name, in order
    required: int
    positional: int
    family: str = ""  # SciPy's name for the distribution
    upper: bool = False
    log: bool = False

    def parameter(self, keyword: str) -> str:
        """Return the parameter that a keyword names, or "". As in R, its start will do."""
        if keyword in self.roles:
            return keyword
        matches = [full for full in self.roles if full.startswith(keyword.replace("_", "."))]
        return matches[0] if len(matches) == 1 else ""

    def usage(self, name: str) -> str:
        """Return a call with the parameters that must be given."""
        return f"{name}({', '.join(list(self.roles)[: self.required])})"


def _log(x: Any, base: Any = None) -> Any:
    return np.emath.log(x) if base is None else np.emath.log(x) / np.emath.log(base)


def _gamma(x: float) -> Any:
    return math.nan if x <= 0 and x == np.floor(x) else special.gamma(x)


PLAIN: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "log": _log,
    "sqrt": np.emath.sqrt,
    "abs": np.abs,
    "cbrt": np.cbrt,
    "log10": np.log10,
    "log2": np.log2,
    "log1p": np.log1p,
    "expm1": np.expm1,
    "floor": np.floor,
    "ceil": np.ceil,
    "min": lambda *values: np.min(values),
    "max": lambda *values: np.max(values),
    "erf": special.erf,
    "erfc": special.erfc,
    "gamma": _gamma,
    "lgamma": special.gammaln,
    "factorial": lambda n: _gamma(n + 1),
    "choose": special.binom,
    "beta": special.beta,
    "lbeta": special.betaln,
    "expit": special.expit,
    "logit": special.logit,
}
TAKE_COMPLEX = ("exp", "log", "sqrt", "abs")

# Each row has what is done, its names, its parameters, and how many of those must be given.
_PLAIN_NAMES = [
    ("exp", "exp", "x", 1),
    ("log", "log", "x base", 1),
    ("log", "ln log_e", "x", 1),
    ("log10", "log10 log_10", "x", 1),
    ("log2", "log2 log_2", "x", 1),
    ("abs", "abs", "x", 1),
    ("ceil", "ceil ceiling", "x", 1),
    ("min", "min", "a b c d", 2),
    ("max", "max", "a b c d", 2),
    ("lgamma", "lgamma gammaln loggamma", "x", 1),
    ("choose", "choose comb binomial nCr C", "n k", 2),
    ("beta", "beta B", "a b", 2),
    ("lbeta", "lbeta betaln", "a b", 2),
    ("expit", "expit plogis", "x", 1),
    ("logit", "logit qlogis", "p", 1),
    ("^", "pow power", "x y", 2),
    ("/", "Rational Fraction", "p q", 2),
    *((name, name, "x", 1) for name in ("sqrt", "cbrt", "log1p", "expm1", "floor")),
    *((name, name, "x", 1) for name in ("erf", "erfc", "gamma", "factorial")),
]
# Each row has SciPy's name and shapes, then R's.
_FAMILIES = [
    ("binom", "n p", "binom", "size prob"),
    ("poisson", "mu", "pois", "lambda"),
    ("beta", "a b", "beta", "shape1 shape2"),
    ("gamma", "a", "gamma", "shape"),
    ("norm", "", "norm", ""),
    ("t", "df", "t", "df"),
    ("chi2", "df", "chisq", "df"),
    ("f", "dfn dfd", "f", "df1 df2"),
]
DISCRETE = ("binom", "poisson")
_MOST_COUNTED = 2**53  # beyond this, a float cannot hold every whole number
_MORE_IN_R = {"norm": {"mean": "loc", "sd": "scale"}, "gamma": {"rate": "rate", "scale": "scale"}}


def _in_scipy(family: str, shapes: dict[str, str]) -> dict[str, Signature]:
    discrete = family in DISCRETE
    x, density = ("k", "pmf") if discrete else ("x", "pdf")
    placing = {"loc": "loc"} if discrete else {"loc": "loc", "scale": "scale"}
    methods = {density: "density", f"log{density}": "density", "ppf": "quantile", "isf": "quantile"}
    methods |= dict.fromkeys(("cdf", "sf", "logcdf", "logsf"), "tail")
    found = {}
    for method, does in methods.items():
        roles = {"q" if does == "quantile" else x: "x", **shapes, **placing}
        upper, log = method.endswith("sf"), method.startswith("log")
        signature = Signature(does, roles, 1 + len(shapes), len(roles), family, upper, log)
        found[f"{family}.{method}"] = signature
    return found


def _in_r(family: str, name: str, shapes: dict[str, str]) -> dict[str, Signature]:
    tails = {"lower.tail": "lower", "log.p": "log"}
    kinds = [
        ("d", "density", "x", {"log": "log"}),
        ("p", "tail", "q", tails),
        ("q", "quantile", "p", tails),
    ]
    found = {}
    for letter, does, x, switches in kinds:
        roles = {x: "x", **shapes, **_MORE_IN_R.get(family, {}), **switches}
        required = 1 + len(shapes)
        if family in ("binom", "poisson", "norm"):
            positional = len(roles)
        elif family == "gamma":
            positional = required + 1
        else:  # R's next place is for a non-centrality, which is not offered
            positional = required
        found[letter + name] = Signature(does, roles, required, positional, family)
    return found


def _signatures() -> dict[str, Signature]:
    found = {}
    for does, names, parameters, required in _PLAIN_NAMES:
        roles = {parameter: parameter for parameter in parameters.split()}
        for name in names.split():
            found[name] = Signature(does, roles, required, len(roles))
    for family, shapes, r_name, r_shapes in _FAMILIES:
        found |= _in_scipy(family, dict(zip(shapes.split(), "ab", strict=False)))
        found |= _in_r(family, r_name, dict(zip(r_shapes.split(), "ab", strict=False)))
    found["Phi"] = found["ndtr"] = Signature("tail", {"z": "x"}, 1, 1, "norm")
    found["ndtri"] = Signature("quantile", {"p": "x"}, 1, 1, "norm")
    return found


SIGNATURES = _signatures()
FAMILIES = [family for family, *_ in _FAMILIES]


def find(name: str) -> str:
    """Return the name under which a function is listed, or "". A phone may have capitalised it."""
    for spelling in (name, name.lower()):
        if spelling in SIGNATURES:
            return spelling
    return ""


def bind(name: str, values: list[Any], keywords: list[str]) -> dict[str, Any]:
    """Return a call's values by role. Each has a keyword, which is "" if it was not named."""
    signature = SIGNATURES[name]
    misuse = unreadable("usage", signature.usage(name))
    bound, unnamed = {}, []
    for keyword, value in zip(keywords, values, strict=True):
        if not keyword:
            unnamed.append(value)
            continue
        parameter = signature.parameter(keyword)
        if not parameter or parameter in bound:
            raise misuse
        bound[parameter] = value
    free = [full for full in list(signature.roles)[: signature.positional] if full not in bound]
    if len(unnamed) > len(free):
        raise misuse
    bound |= zip(free, unnamed, strict=False)
    needed = list(signature.roles)[: signature.required]
    if not set(needed) <= set(bound) or {"rate", "scale"} <= set(bound):
        raise misuse
    return {role: bound[full] for full, role in signature.roles.items() if full in bound}


def _quantile(law: Any, p: float, upper: bool) -> float:
    """Return the point with a tail of p. For counts, SciPy's own search fails far out."""
    if law.dist.name not in DISCRETE:
        return float(law.isf(p) if upper else law.ppf(p))
    least, most = law.support()
    if math.isnan(least) or not 0 <= p <= 1:
        return math.nan
    if p in (0, 1):
        return float(most if (p == 0) == upper else least)

    def reached(k: int) -> bool:
        slack = 1e-14 * p  # so that the quantile of P(X ≤ k) is k
        return bool(law.sf(least + k) <= p + slack if upper else law.cdf(least + k) >= p - slack)

    return float(least + bisect.bisect_left(range(_MOST_COUNTED), True, key=reached))


def _law(family: str, given: dict[str, Any]) -> Any:
    """Return SciPy's distribution with these parameters."""
    from scipy import stats  # slow to import, and few answers need it

    shapes = [given[role] for role in "ab" if role in given]
    placing = {"loc": given.get("loc", 0)}
    if family not in DISCRETE:
        placing["scale"] = 1 / given["rate"] if "rate" in given else given.get("scale", 1)
    return getattr(stats, family)(*shapes, **placing)


def distribution(name: str, given: dict[str, Any]) -> float:
    """Return a density, tail or quantile, from the values by role."""
    signature = SIGNATURES[name]
    law, x = _law(signature.family, given), given["x"]
    upper = signature.upper or not given.get("lower", True)
    log = signature.log or given.get("log", False)

    if signature.does == "quantile":
        value = _quantile(law, np.exp(x) if log else x, upper)
    else:
        if signature.does == "tail":
            method = "sf" if upper else "cdf"
        else:
            method = "pmf" if signature.family in DISCRETE else "pdf"
        value = float(getattr(law, f"log{method}" if log else method)(x))
    if math.isnan(value):
        raise unreadable("out_of_range", signature.usage(name))
    return value
