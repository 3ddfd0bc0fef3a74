"""The boarding-school fit with SciPy, from one start: maximum likelihood and 95% profile intervals."""

import json

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.optimize import brentq, minimize
from scipy.special import gammaln

Vector = NDArray[np.float64]

POPULATION = 763
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
FIRST_GUESS = {"beta": 1, "gamma": 0.3, "k": 5}

# How far from the best fit, in its logarithm, each end of an interval is sought.
SEARCH_WIDTHS = [0.2, 0.5, 2.5]

# Half of the 95% point of chi-squared with one degree of freedom.
LIKELIHOOD_DROP = 1.920729410347062


def negative_log_likelihood(log_values: Vector) -> float:
    beta, gamma, size = np.exp(log_values)

    def rates(y: Vector, _t: float) -> list[float]:
        infection = beta * y[0] * y[1] / POPULATION
        return [-infection, infection - gamma * y[1]]

    days = np.arange(len(IN_BED) + 1)
    mean = odeint(rates, [POPULATION - 1, 1], days, rtol=1e-9, atol=1e-9)[1:, 1]
    log_coefficient = gammaln(IN_BED + size) - gammaln(size) - gammaln(IN_BED + 1)
    log_densities = log_coefficient + size * np.log(size / (size + mean)) + IN_BED * np.log(mean / (size + mean))
    return float(-np.sum(log_densities))


def profile(best: Vector, index: int, log_value: float) -> float:
    """The least cost with one parameter held."""

    def cost(others: Vector) -> float:
        return negative_log_likelihood(np.insert(others, index, log_value))

    return float(minimize(cost, np.delete(best, index), method="L-BFGS-B", options={"eps": 1e-6}).fun)


def interval_end(best: Vector, least_cost: float, index: int, side: int) -> float:
    def excess(log_value: float) -> float:
        return profile(best, index, log_value) - least_cost - LIKELIHOOD_DROP

    return float(np.exp(brentq(excess, best[index], best[index] + side * SEARCH_WIDTHS[index], xtol=1e-5)))


def main() -> None:
    start = np.log(list(FIRST_GUESS.values()))
    fit = minimize(negative_log_likelihood, start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9})
    estimates = {
        name: {
            "value": np.exp(fit.x[index]),
            "lower": interval_end(fit.x, fit.fun, index, side=-1),
            "upper": interval_end(fit.x, fit.fun, index, side=1),
        }
        for index, name in enumerate(FIRST_GUESS)
    }
    print(json.dumps({"estimates": estimates}))


if __name__ == "__main__":
    main()
