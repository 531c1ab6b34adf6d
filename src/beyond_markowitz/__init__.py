"""The library of *Beyond Markowitz*: one frontier, many ways to choose."""

from beyond_markowitz.criteria.benchmark import track_benchmark
from beyond_markowitz.criteria.budgets import risk_contributions, risk_parity
from beyond_markowitz.criteria.dynamic import DynamicPlan, dynamic_mean_variance
from beyond_markowitz.criteria.eva_and_raroc import max_eva, max_raroc
from beyond_markowitz.criteria.implied import implied_confidence, implied_risk_aversion
from beyond_markowitz.criteria.markowitz import (
    max_sharpe,
    mean_variance,
    min_variance,
    target_return,
    target_risk,
)
from beyond_markowitz.criteria.power import (
    certainty_equivalent,
    least_power_aversion,
    power_utility,
)
from beyond_markowitz.criteria.robust.box import BoxUncertainty
from beyond_markowitz.criteria.robust.optimum import robust_mean_variance, robust_telser
from beyond_markowitz.criteria.robust.scenarios import ScenarioUncertainty
from beyond_markowitz.criteria.robust.worst_case import RobustPortfolio, Uncertainty
from beyond_markowitz.criteria.safety_first import kataoka, roy, telser
from beyond_markowitz.criteria.shortfall.closed_forms import (
    ExponentialDisutility,
    SquaredExcess,
)
from beyond_markowitz.criteria.shortfall.historical import min_historical_shortfall
from beyond_markowitz.criteria.shortfall.optimum import (
    min_expected_shortfall,
    min_tail_disutility,
)
from beyond_markowitz.criteria.shortfall.tail import (
    simulate_tail_disutility,
    tail_disutility,
)
from beyond_markowitz.criteria.utility import (
    exponential_utility,
    quadratic_utility,
    var_utility,
)
from beyond_markowitz.criteria.value_at_risk import min_value_at_risk
from beyond_markowitz.data import datasets
from beyond_markowitz.data.reading.reader import read_returns
from beyond_markowitz.data.saving import save_csv
from beyond_markowitz.estimation.backtesting.result import Backtest
from beyond_markowitz.estimation.backtesting.walk import backtest
from beyond_markowitz.estimation.breaches import (
    ChristoffersenTest,
    KupiecTest,
    TrafficLight,
    christoffersen_test,
    kupiec_test,
    traffic_light,
)
from beyond_markowitz.estimation.factors import FactorModel, factor_model
from beyond_markowitz.estimation.family_fit import FamilyFit, fit_family
from beyond_markowitz.estimation.performance import performance
from beyond_markowitz.estimation.sampling.intervals import ConfidenceIntervals
from beyond_markowitz.estimation.sampling.law import SamplingLaw
from beyond_markowitz.estimation.sharpe import (
    DeflatedSharpe,
    SharpeTest,
    deflated_sharpe,
    sharpe_test,
)
from beyond_markowitz.estimation.shrinkage import Shrinkage, bayes_stein, ledoit_wolf
from beyond_markowitz.estimation.views import black_litterman
from beyond_markowitz.estimation.volatility import GarchFit, ewma_covariance, fit_garch
from beyond_markowitz.inputs.errors import (
    InfeasibleError,
    InputError,
    InputWarning,
    NoSolutionError,
    UnboundedError,
)
from beyond_markowitz.model.families.distribution_free import Cantelli, Chebyshev
from beyond_markowitz.model.families.elliptical import EllipticalFamily, Family, Normal
from beyond_markowitz.model.families.fat_tails import Laplace, Logistic, StudentT
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.portfolio import Portfolio

__all__ = [
    "Backtest",
    "BoxUncertainty",
    "Cantelli",
    "Chebyshev",
    "ChristoffersenTest",
    "ConfidenceIntervals",
    "DeflatedSharpe",
    "DynamicPlan",
    "EllipticalFamily",
    "ExponentialDisutility",
    "FactorModel",
    "Family",
    "FamilyFit",
    "Frontier",
    "GarchFit",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "KupiecTest",
    "Laplace",
    "Logistic",
    "Market",
    "NoSolutionError",
    "Normal",
    "Portfolio",
    "RobustPortfolio",
    "SamplingLaw",
    "ScenarioUncertainty",
    "SharpeTest",
    "Shrinkage",
    "SquaredExcess",
    "StudentT",
    "TrafficLight",
    "UnboundedError",
    "Uncertainty",
    "backtest",
    "bayes_stein",
    "black_litterman",
    "certainty_equivalent",
    "christoffersen_test",
    "datasets",
    "deflated_sharpe",
    "dynamic_mean_variance",
    "ewma_covariance",
    "exponential_utility",
    "factor_model",
    "fit_family",
    "fit_garch",
    "implied_confidence",
    "implied_risk_aversion",
    "kataoka",
    "kupiec_test",
    "least_power_aversion",
    "ledoit_wolf",
    "max_eva",
    "max_raroc",
    "max_sharpe",
    "mean_variance",
    "min_expected_shortfall",
    "min_historical_shortfall",
    "min_tail_disutility",
    "min_value_at_risk",
    "min_variance",
    "performance",
    "power_utility",
    "quadratic_utility",
    "read_returns",
    "risk_contributions",
    "risk_parity",
    "robust_mean_variance",
    "robust_telser",
    "roy",
    "save_csv",
    "sharpe_test",
    "simulate_tail_disutility",
    "tail_disutility",
    "target_return",
    "target_risk",
    "telser",
    "track_benchmark",
    "traffic_light",
    "var_utility",
]
