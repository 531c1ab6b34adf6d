"""Worlds for chapter 19: plans come from a search over every fork of a tree."""

import numpy as np
from scipy import stats
from scipy.optimize import minimize, minimize_scalar

from equations.algebra import Operator
from equations.worlds import holds, over, peak, root

# Two assets' excess returns in four outcomes that are equally likely.
EXCESS = np.array([[0.28, 0.08], [-0.22, 0.13], [0.08, -0.17], [0.03, 0.08]])
MEAN, COV = EXCESS.mean(axis=0), np.cov(EXCESS.T, ddof=0)
G, T, GAMMA = 1.02, 3, 2.5
BET = minimize(
    lambda w: w @ COV @ w / 2 - MEAN @ w,
    [0, 0],
    jac=lambda w: COV @ w - MEAN,
    tol=1e-14,
).x
MARKET = {"d": MEAN, "Sigma": COV, "h": BET, "s": BET @ COV @ BET, "G": G, "T": T}


def grow(amounts, start, periods):
    """Wealth at each date's forks, and the amounts held there."""
    wealth, held, rest = [np.array([start])], [], amounts.reshape(-1, 2)
    for _ in range(periods):
        now, rest = np.split(rest, [len(wealth[-1])])
        cash = (wealth[-1] - now.sum(axis=1)) * G
        wealth.append((cash[:, None] + now @ (G + EXCESS).T).ravel())
        held.append(now)
    return wealth, held


def best_plan(start=1.0, periods=T):
    """The most mean less γ/2 times variance. Final wealth is linear in the amounts."""
    units = np.eye(2 * (4**periods - 1) // 3)
    gains = np.array([grow(unit, 0.0, periods)[0][-1] for unit in units])
    amounts = np.linalg.solve(GAMMA * np.cov(gains, ddof=0), gains.mean(axis=1))
    return grow(amounts, start, periods)


def goal_of(wealth, held):
    """The final wealth at which the plan's last holding would be nothing."""
    rise, level = np.polyfit(wealth[-2], held[-1][:, 0], 1)
    return -G * level / rise


def expectation(**outcomes):
    rows = zip(*outcomes.values(), strict=True)
    return over(np.mean, [dict(zip(outcomes, x, strict=True)) for x in rows], True)


@holds("eq-19-wealth", "eq-19-bet", "eq-19-gap", "eq-19-plan", "eq-19-frontier")
@holds("eq-19-embedding", "eq-19-moments", "eq-19-goal", "sheet: Dynamic frontier")
def the_best_plan_on_a_tree():
    wealth, held = best_plan()
    goal, final = goal_of(wealth, held), wealth[-1]

    def gap(date, level):
        return root(lambda more: grow_cash(level + more, T - date) - goal, -9, 9)

    def grow_cash(level, periods):
        return grow(np.zeros(42), level, periods)[0][-1][0]

    for t in range(T):
        yield MARKET | {
            "t": t,
            "W_t": wealth[t][-1],
            "W_{t+1}": wealth[t + 1][-1],
            "theta_t": held[t][-1],
            "Y_{t+1}": EXCESS[-1],
            "B_0": gap(0, 1.0),
            "B_t": gap(t, wealth[t][-1]),
            "B_{t+1}": gap(t + 1, wealth[t + 1][-1]),
            "W^*": goal,
            "M": final.mean(),
            "sigma_T": final.std(),
            "gamma": GAMMA,
            "W_T": np.nan,
            "B_T": np.nan,
            r"\mathrm{Var}[W_T]": final.var(),
            r"\mathrm E": expectation(W_T=final, B_T=goal - final),
        }


@holds("eq-19-new-goal")
def a_plan_made_a_period_later():
    goal = goal_of(*best_plan(0.8, T - 1))
    yield MARKET | {"t": 1, "W_t": 0.8, "W^*_t": goal, "gamma": GAMMA}


@holds("eq-19-step")
def the_mean_square_of_the_next_gap():
    value = np.mean((G * 0.6 - EXCESS @ (0.4 * BET)) ** 2)
    yield MARKET | {"B": 0.6, "kappa": 0.4, "value": value}


def power(wealth):
    return wealth ** (1 - GAMMA) / (1 - GAMMA)


@holds("eq-19-factor")
def any_weights():
    world = {"k": 0.7, "U": power, "W": 1.3, "w": [0.4, 0.3], "gamma": GAMMA, "G": G}
    yield world | {"Y": np.nan, r"\mathrm E": expectation(Y=EXCESS)}


@holds("eq-19-bellman")
def two_periods_at_once_and_one_at_a_time():
    """One stock, held long, and a utility for which the myopic rule fails."""
    excess = np.array([0.3, -0.15])

    def utility(wealth):
        return -np.exp(-2 * wealth) + 0.02 * np.log(wealth + 5)

    def most(score):
        options = {"xatol": 1e-9}
        return -minimize_scalar(lambda x: -score(x), bounds=(0, 4), options=options).fun

    def both(amounts):
        middle = G + amounts[0] * excess
        return -utility(G * middle[:, None] + np.outer(amounts[1:], excess)).mean()

    yield {
        "W": 1.0,
        "G": G,
        "theta": np.nan,
        "Y": np.nan,
        "J_t(W)": -minimize(both, np.ones(3), tol=1e-12).fun,
        "J_{t+1}": lambda w: most(lambda x: utility(G * w + x * excess).mean()),
        r"\max_\theta": Operator(lambda body: most(lambda x: body({"theta": x}))),
        r"\mathrm E": expectation(Y=excess),
    }


def log_return(share):
    """A year's mean and variance of the log return, rebalanced a million times."""
    step = 1e-6
    logs = np.log1p(0.02 * step + share * (0.06 * step + np.array([0.2, -0.2]) * 1e-3))
    return logs.mean() / step, logs.var() / step


@holds("eq-19-growth", "eq-19-rebalancing", "sheet: Growth of a constant mix")
def a_mix_that_is_rebalanced_often():
    rates = {"g": log_return(0.6)[0], "g_1": log_return(1)[0], "r_f": 0.02}
    yield rates | {"x": 0.6, "kappa": 0.4, "s": 0.09, "sigma": 0.2, "rtol": 1e-5}


@holds("eq-19-floor", "eq-19-safety")
def floors_at_sixty_years():
    def floor(kappa):
        mean, variance = log_return(1.5 * kappa)
        return stats.norm(60 * (mean - 0.02), np.sqrt(60 * variance)).ppf(0.05)

    top = peak(floor, 0.05, 1)
    yield {
        "s": 0.09,
        "T": 60,
        "z": stats.norm.ppf(0.95),
        "L": 0.2,
        "kappa": 0.4,
        "f(kappa)": floor(0.4),
        "kappa_0": top,
        "kappa_L": root(lambda kappa: floor(kappa) + 0.2, top, 3),
        "rtol": 1e-5,
    }


@holds("eq-19-hedging-condition", "eq-19-hedging")
def prospects_that_follow_the_first_return():
    """All three shares are chosen at once. A multiple is a utility over that of 1."""
    first, later = np.array([0.26, -0.14]), np.array([[0.22, -0.18], [0.3, -0.1]])

    def growth(shares):
        return 1 + shares[0] * first, 1 + shares[1:, None] * later

    def loss(shares):
        today, tomorrow = growth(shares)
        return -power(today[:, None] * tomorrow).mean()

    best = minimize(loss, np.full(3, 0.5), jac="3-point", tol=1e-12).x
    today, tomorrow = growth(best)
    multiples = power(tomorrow).mean(axis=1) / power(1.0)
    yield {
        "a": 0.26,
        "b": 0.14,
        "k_a": multiples[0],
        "k_b": multiples[1],
        "x": best[0],
        "phi": today[0] / today[1],
        "gamma": GAMMA,
    }
