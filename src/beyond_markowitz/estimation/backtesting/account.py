"""One strategy's account: trades, costs, drift and ruin, period by period."""

import math
from typing import NamedTuple

import numpy as np

from beyond_markowitz.inputs.types import Array


class Order(NamedTuple):
    """Weights to trade to, and the mean and risk promised for them, if any."""

    weights: Array
    mean: float = math.nan
    std: float = math.nan


class Account:
    """The record of a portfolio that starts in cash. Periods after ruin stay NaN."""

    def __init__(self, periods: int, assets: int, cost: float) -> None:
        self.cost = cost
        self.held: Array = np.zeros(assets)
        self.weights = np.zeros((periods, assets))
        self.gross, self.net, self.turnover, self.promised_mean, self.promised_std = (
            np.full((5, periods), math.nan)
        )
        self.failures: list[tuple[int, str]] = []
        self.ruin: int | None = None
        self._promise = (math.nan, math.nan)

    def step(
        self, period: int, order: Order | None, returns: Array, rate: float
    ) -> None:
        """Trade if there is an order, pay for it, and earn the period's returns."""
        weights, turnover = self.held, 0.0
        if order is not None:
            weights, self._promise = order.weights, (order.mean, order.std)
            turnover = float(np.abs(weights - self.held).sum())
        gross = rate + float(weights @ (returns - rate))
        fee = self.cost * turnover
        if gross <= -1 or fee >= 1:
            self.ruin, self.net[period] = period, -1.0
        else:
            # This is (1 - fee)(1 + gross) - 1, without losing a small return's digits.
            self.net[period] = gross - fee * (1 + gross)
            self.held = weights * (1 + returns) / (1 + gross)
        self.weights[period] = weights
        self.gross[period], self.turnover[period] = gross, turnover
        self.promised_mean[period], self.promised_std[period] = self._promise
