"""The data of a backtest, checked, and the part of it that a decision may see."""

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.dates import refuse_disorder
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.returns import rates_for, returns_table
from beyond_markowitz.inputs.text import listed, period_name
from beyond_markowitz.inputs.types import Array, Flags, Rate, Returns


class History:
    """Returns in time order. The first ``window`` rows only inform decisions."""

    def __init__(
        self, returns: Returns, window: int, expanding: bool, risk_free: Rate | None
    ) -> None:
        table = returns_table(returns, history=True)
        if window >= len(table):
            raise InputError(
                f"window is {window} and returns has {len(table)} rows, which leaves "
                "no period to test on. Shorten the window or give more history."
            )
        refuse_disorder(table.index)
        self._values = table.to_numpy(copy=True)
        self._index, self._window, self._expanding = table.index, window, expanding
        self.assets = table.columns.view()
        self.periods = table.index[window:]
        self._missing = np.isnan(self._values)
        self.has_gaps = bool(self._missing.any())
        self.returns = np.nan_to_num(self._values[window:])
        self.has_cash = risk_free is not None
        self.rates = rates_for(risk_free, table, window)

    def before(self, period: int) -> pd.DataFrame:
        """The rows before a tested period, copied so that none leads to a later one."""
        rows = self._rows(period)
        return pd.DataFrame(
            self._values[rows].copy(), self._index[rows], self.assets.view(), copy=False
        )

    def unlisted(self, period: int) -> Flags:
        """Which assets lack a return in some row that a decision sees."""
        return self._missing[self._rows(period)].any(axis=0)

    def trading(self, period: int) -> Flags:
        """Which assets had a return in the row before a tested period."""
        return ~self._missing[period + self._window - 1]

    def refuse_unlisted(self, name: str, period: int, weights: Array) -> None:
        """Raise if these weights hold an asset that has no return in the period."""
        if (held := self._missing[period + self._window] & (weights != 0)).any():
            raise InputError(
                f"returns is nan for {listed(self.assets[held])} in row "
                f"{period_name(self.periods[period])}, when strategy {listed([name])} "
                "holds it. Give it no weight then, or drop that row or that asset: "
                "nothing is filled in."
            )

    def _rows(self, period: int) -> slice:
        return slice(0 if self._expanding else period, period + self._window)
