"""For each practice problem, a second way to its answer: from its printed numbers."""

import importlib
import inspect
import re

import numpy as np

import beyond_markowitz as bm

ORACLES = {}
# A digit in a superscript or a subscript is part of a symbol.
_SCRIPT = re.compile(r"[_^](\{[^{}]*\}|\\?\w)")
_NUMBER = re.compile(r"(?:(?<![\w)])-)?\d+(?:,\d{3})*(?:\.\d+)?%?")


def solves(label):
    """Register a function of the statement's numbers, and of its `text` if it asks."""

    def register(oracle):
        ORACLES[label] = oracle
        return oracle

    return register


def market_with(R, V, s, **options):
    """Two uncorrelated assets whose frontier has these three numbers."""
    gap = np.sqrt(s * V)
    return bm.Market([R - gap, R + gap], np.diag([2 * V, 2 * V]), **options)


def printed_numbers(statement):
    plain = statement.replace("−", "-").replace(r"\%", "%").replace("{,}", ",")
    return [
        float(x.rstrip("%").replace(",", "")) / (100 if x.endswith("%") else 1)
        for x in _NUMBER.findall(_SCRIPT.sub("", plain))
    ]


def answer_to(label, statement):
    importlib.import_module(f"practice.chapter_{label.split('-')[1]}")
    oracle = ORACLES[label]
    asks = "text" in inspect.signature(oracle).parameters
    return oracle(*printed_numbers(statement), **({"text": statement} if asks else {}))
