"""Formulas as a reader types them, with what both the page and a notebook must say."""

import sympy as sp

V, s, z, sigma_1, z_bar = sp.symbols(r"V s z sigma_1 \bar{z}", positive=True)
RIGHT, HINT, SIGN = (
    "Correct.",
    "Not yet. No.",
    "Not yet. The size is right, but check the sign.",
)
KAPPA = {
    "expected": sp.sqrt(V / (z**2 - s)),
    "mistakes": {"Take the root.": V / (z**2 - s)},
}
# Only within its condition is the root of the square the thing itself.
GAP = {"expected": 1 - s, "conditions": [s < 1]}
LOG = {"expected": sp.log(sigma_1) - sp.exp(-V) / 3}

SHARED = [
    *((KAPPA, x, RIGHT) for x in (
        "sqrt(V/(z^2 - s))", "sqrt(V)/sqrt(z**2-s)", "(V/(z*z - s))^0.5",
        "((z^2-s)/V)^(-1/2)",
        "sqrt(V (z^2 - s))/(z^2 - s)", "1/sqrt(z^2/V - s/V)",
        "sqrt(-V/(-z^2 + s))",
    )),
    *((KAPPA, x, HINT) for x in (
        "sqrt(V/(z^2 + s))", "sqrt(V/z^2 - s)", "sqrt(V)/z^2 - s", "0", "1/0",
        "sqrt(-1)", "1.0001 sqrt(V/(z^2 - s))",
    )),
    (KAPPA, "V/(z^2 - s)", "Not yet. Take the root."),
    (KAPPA, "-sqrt(V/(z^2 - s))", SIGN),
    (GAP, "sqrt((s - 1)^2)", RIGHT),
    (GAP, "2^-1 (2 - 2s)", RIGHT),
    (GAP, "2^3^0 - 1 - s", RIGHT),
    ({"expected": 1 - s}, "sqrt((s - 1)^2)", HINT),
    (LOG, "ln(sigma_1) - 1/(3 exp(V))", RIGHT),
    (LOG, "log(sigma_1) - 0.333 exp(-V)", HINT),
]  # fmt: skip
ON_THE_PAGE = [
    (KAPPA, "κ = √(V/[z² − s])", RIGHT),
    (KAPPA, "sqrt(V/(zz - s))", RIGHT),
    (LOG, "ln σ₁ - e^-V/3", RIGHT),
    ({"expected": z_bar * s}, "z_bar s", RIGHT),
    (KAPPA, "sqrt(v/(z^2 - s))", "Not yet. “v” is unknown. The letters are V, s, z."),
    (KAPPA, "sqrt(V/(z^2 - s)", "Not yet. The bracket “(” is open. Close it with “)”."),
    (KAPPA, "V/z)", "Not yet. The bracket “)” closes nothing."),
    (KAPPA, "V/", "Not yet. Something is missing after “/”."),
    (KAPPA, "0,5 V", "Not yet. “,” has no meaning here. Write decimals with a point."),
    (KAPPA, "<V>", "Not yet. “<” has no meaning here."),
    (
        KAPPA,
        "constructor",
        "Not yet. “constructor” is unknown. The letters are V, s, z.",
    ),
]
