"""Flip each sign of each printed formula in turn, and count what the tests notice.

Usage: python scripts/mutate_equations.py [NN ...]
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.extend(str(Path(__file__).parents[1] / x) for x in ("tests", "tests/support"))

from equations.printed import FORMULAS, definitions, fates, judge


def main(chapters: list[str]) -> None:
    """Print the mutants that pass, the exempt definitions, and the share caught."""
    formulas = [x for x in FORMULAS if x.chapter in chapters or not chapters]
    counts: Counter[str] = Counter()
    for formula in formulas:
        if reason := definitions(formula.chapter).get(formula.label):
            print(f"exempt  {formula.label}: {reason}")
        else:
            for part, tokens in enumerate(formula.statements):
                judge(formula, part, tokens)  # or every mutant would count as caught
        for fate, mutant in fates(formula):
            counts[fate] += 1
            if fate != "false" and not reason:
                print(f"{fate}  {formula.label}: {mutant}")
    caught = 1 - counts["missed"] / counts.total()
    print(
        f"{len(formulas)} formulas, {counts.total()} mutants, {caught:.1%} caught: "
        f"{counts['false']} false, {counts['unreadable']} unreadable, "
        f"{counts['missed']} missed."
    )


if __name__ == "__main__":
    main(sys.argv[1:])
