"""The result of a backtest, and the statistics that judge it."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from beyond_markowitz.estimation.backtesting.account import Account
from beyond_markowitz.estimation.sharpe import sharpe_ratio, standard_error
from beyond_markowitz.inputs.arguments import confidence_level, positive
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import (
    Table,
    Tabular,
    described,
    listed,
    percent,
    period_name,
)
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Tabular):
    """What :func:`backtest` returns. It is immutable, and shows as a table.

    Its histories have a row for each tested period and a column for each strategy. A
    ruined strategy returns -100% in its last period and NaN afterwards, and its
    statistics cover the periods that it lived.

    Examples
    --------
    >>> returns = pd.DataFrame({"A": [0.0, 0.1, -0.2], "B": [0.0, -0.1, 0.0]})
    >>> result = bm.backtest(returns, {"Half": lambda past: [0.5, 0.5]}, window=1)
    >>> result.wealth["Half"].round(3).tolist()
    [1.0, 0.9]
    >>> result.turnover["Half"].round(3).tolist()
    [1.0, 0.1]
    """

    _periods: pd.Index
    _assets: pd.Index
    _rates: Array
    _accounts: Mapping[str, Account]
    _fallback: str

    def _history(self, column: Callable[[Account], Array]) -> pd.DataFrame:
        columns = {name: column(account) for name, account in self._accounts.items()}
        return pd.DataFrame(columns, self._periods.view(), copy=True)

    @property
    def returns(self) -> pd.DataFrame:
        """The return of each period, after costs."""
        return self._history(lambda account: account.net)

    @property
    def risk_free(self) -> pd.Series:
        """The risk-free rate of each period."""
        return pd.Series(self._rates, self._periods.view(), name="risk_free", copy=True)

    @property
    def wealth(self) -> pd.DataFrame:
        """Wealth at the end of each period, from a start of 1."""
        return self._history(lambda account: np.nancumprod(1 + account.net))

    @property
    def drawdown(self) -> pd.DataFrame:
        """The fraction of its highest wealth so far that a strategy has lost."""
        wealth = self.wealth
        return 1 - wealth / wealth.cummax().clip(lower=1)

    @property
    def turnover(self) -> pd.DataFrame:
        """Purchases plus sales at the start of each period, as a fraction of wealth."""
        return self._history(lambda account: account.turnover)

    @property
    def weights(self) -> dict[str, pd.DataFrame]:
        """By strategy, the weights held into each period. The rest is cash."""
        return {
            name: pd.DataFrame(
                account.weights, self._periods.view(), self._assets.view(), copy=True
            )
            for name, account in self._accounts.items()
        }

    @property
    def failures(self) -> pd.DataFrame:
        """The ``strategy``, ``period`` and ``reason`` of each use of the fallback."""
        rows = [
            (name, self._periods[period], reason)
            for name, account in self._accounts.items()
            for period, reason in account.failures
        ]
        return pd.DataFrame(rows, columns=["strategy", "period", "reason"])

    @property
    def ruined(self) -> dict[str, object]:
        """The strategies that lost everything, each with the period in which it did."""
        return {
            name: self._periods[account.ruin]
            for name, account in self._accounts.items()
            if account.ruin is not None
        }

    def value_at_risk(
        self, confidence: float = 0.975, family: Family = Normal()
    ) -> pd.DataFrame:
        """The VaR that the latest decision promised for each period.

        Only a :class:`Portfolio` makes a promise, which stands until the next decision.
        Bare weights, and the fallbacks that are not strategies, give NaN.
        """
        z = checked_family(family).quantile(confidence)
        return self._history(lambda a: z * a.promised_std - a.promised_mean)

    def breaches(
        self, confidence: float = 0.975, family: Family = Normal()
    ) -> pd.DataFrame:
        """By strategy, how often the loss before costs exceeded the promised VaR.

        ``Promises`` counts the periods that had a promise, ``Expected`` is that times
        ``1 - confidence``, ``Breaches`` is the count seen and ``Rate`` its share.
        """
        promised = self.value_at_risk(confidence, family)
        losses = -self._history(lambda account: account.gross)
        # Cash has no risk, so a rate that has moved since the decision is no breach.
        risky = self._history(lambda account: account.promised_std) > 0
        promises, breaches = risky.sum(), (risky & (losses > promised)).sum()
        return pd.DataFrame(
            {
                "Promises": promises,
                "Expected": (1 - confidence_level(confidence)) * promises,
                "Breaches": breaches,
                "Rate": breaches / promises,
            }
        )

    def sharpe(
        self, periods_per_year: float = 1, *, against: str | None = None
    ) -> pd.DataFrame:
        """By strategy, the ``Sharpe ratio`` after costs and its ``Standard error``.

        The errors allow for skewness and fat tails, but take the periods to be
        independent. A strategy whose excess return never varies gets NaN. One that was
        ruined can have a high ratio all the same, so look at :attr:`ruined` first.

        Parameters
        ----------
        periods_per_year
            12 turns monthly ratios into yearly ones. By default they are per period.
        against
            A strategy's name. It adds each ratio's ``Difference`` from that strategy's
            and the ``Error of difference``, over the periods that both lived.
        """
        scale = math.sqrt(positive("periods_per_year", periods_per_year))
        if against is not None and not (
            isinstance(against, Hashable) and against in self._accounts
        ):
            raise InputError(
                f"against is {described(against)}. "
                f"Choose one of {listed(self._accounts)}."
            )
        rows = []
        for account in self._accounts.values():
            excess = (account.net - self._rates)[~np.isnan(account.net)]
            ratio, influence = sharpe_ratio(excess)
            row = {"Sharpe ratio": ratio, "Standard error": standard_error(influence)}
            if against is not None:
                rival = self._accounts[against].net - self._rates
                both = min(len(excess), int((~np.isnan(rival)).sum()))
                ours, theirs = sharpe_ratio(excess[:both]), sharpe_ratio(rival[:both])
                row["Difference"] = ours[0] - theirs[0]
                row["Error of difference"] = standard_error(ours[1] - theirs[1])
            rows.append(row)
        return scale * pd.DataFrame(rows, list(self._accounts))

    def summary(self, periods_per_year: float = 1) -> pd.DataFrame:
        """The main statistics by strategy, as numbers, after costs.

        They are per period unless ``periods_per_year`` is given, which multiplies the
        mean and the turnover, scales risk by its square root, and compounds ``Growth``.
        """
        scale = positive("periods_per_year", periods_per_year)
        returns, accounts = self.returns, self._accounts.values()
        return pd.DataFrame(
            {
                "Mean": scale * returns.mean(),
                "Standard deviation": math.sqrt(scale) * returns.std(),
                "Growth": self.wealth.iloc[-1] ** (scale / len(returns)) - 1,
                **self.sharpe(scale),
                "Worst drawdown": self.drawdown.max(),
                "Turnover": scale * self.turnover.mean(),
                "No solution": [len(account.failures) for account in accounts],
                "Ruined": [account.ruin is not None for account in accounts],
            }
        )

    def _table(self) -> Table:
        def shown(value: float, write: Callable[[float], str]) -> str:
            return "n/a" if math.isnan(value) else write(value)

        header = "Strategy", "Mean", "Std", "Sharpe ratio ± error", "Worst drawdown"
        rows = []
        for name, row in self.summary().iterrows():
            error = row["Standard error"]
            ratio = shown(row["Sharpe ratio"], f"{{:z.3f}} ± {error:.3f}".format)
            rows.append(
                (
                    name,
                    percent(row["Mean"]),
                    shown(row["Standard deviation"], percent),
                    "ruined" if row["Ruined"] else ratio,
                    f"{row['Worst drawdown']:.1%}",
                    f"{row['Turnover']:.1%}",
                    row["No solution"],
                )
            )
        return Table((*header, "Turnover", "No solution"), rows, self._caption())

    def _caption(self) -> str:
        first, last = period_name(self._periods[0]), period_name(self._periods[-1])
        caption = f"Backtest from {first} to {last}, per period and after costs."
        if any(account.failures for account in self._accounts.values()):
            caption += f" With no solution: {self._fallback}."
        for name, period in self.ruined.items():
            caption += f" {listed([name])} was ruined in row {period_name(period)}."
        return caption
