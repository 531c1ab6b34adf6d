"""Chapters 11 and 20: GARCH beside arch, and historical shortfall beside skfolio."""

from collections.abc import Iterator

import numpy as np
from arch import arch_model
from bounded import factor_problem
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk
from timing import Row, median_seconds

import beyond_markowitz as bm


def garch_row() -> Row:
    """The last 5,000 days of the S&P 500. The peer wants them in percent."""
    returns = bm.datasets.sp500()[-5000:]

    def theirs() -> np.ndarray:
        return arch_model(100 * returns).fit(disp="off").params.to_numpy()

    fit = bm.fit_garch(returns)
    gap = abs(theirs()[2:] - [fit.alpha, fit.beta]).max()
    seconds = median_seconds(lambda: bm.fit_garch(returns))
    note = f"α and β differ by at most {gap:.0e}"
    return Row("GARCH(1,1), 5,000 days", seconds, "arch", median_seconds(theirs), note)


def shortfall_row() -> Row:
    """Long only at 97.5%, on Student-t returns of a daily size."""
    mean, cov, _ = factor_problem(100)
    returns = bm.StudentT(5).sample(mean / 252, cov / 252, 2500, seed=1)

    def ours() -> np.ndarray:
        return bm.min_historical_shortfall(returns, bounds=(0, 1)).weights.to_numpy()

    def theirs() -> np.ndarray:
        return (
            MeanRisk(risk_measure=RiskMeasure.CVAR, cvar_beta=0.975)
            .fit(returns)
            .weights_
        )

    task = "least historical shortfall, 2,500 days of 100 assets"
    note = f"the weights differ by at most {abs(ours() - theirs()).max():.0e}"
    return Row(task, median_seconds(ours), "skfolio", median_seconds(theirs), note)


def rows() -> Iterator[Row]:
    """Both comparisons."""
    yield garch_row()
    yield shortfall_row()
