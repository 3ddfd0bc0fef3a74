"""The boarding-school fit with SciPy, from one start: maximum likelihood and 95% profile intervals."""
import json

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import brentq, minimize
from scipy.special import gammaln

BOYS = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
DROP = 1.920729410347062


def cost(logs: np.ndarray) -> float:
    beta, gamma, size = np.exp(logs)

    def rates(y: np.ndarray, _t: float) -> list[float]:
        infection = beta * y[0] * y[1] / 763
        return [-infection, infection - gamma * y[1]]

    mean = odeint(rates, [762, 1], np.arange(15), rtol=1e-9, atol=1e-9)[1:, 1]
    return -np.sum(
        gammaln(BOYS + size) - gammaln(size) - gammaln(BOYS + 1) + size * np.log(size / (size + mean)) + BOYS * np.log(mean / (size + mean))
    )


best = minimize(cost, np.log([1, 0.3, 5]), method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9})


def excess(value: float, k: int) -> float:
    rest = minimize(lambda others: cost(np.insert(others, k, value)), np.delete(best.x, k), method="L-BFGS-B", options={"eps": 1e-6})
    return rest.fun - best.fun - DROP


estimates = {}
for k, (name, reach) in enumerate([("beta", 0.2), ("gamma", 0.5), ("k", 2.5)]):
    lower, upper = (np.exp(brentq(excess, best.x[k], best.x[k] + side * reach, args=(k,), xtol=1e-5)) for side in (-1, 1))
    estimates[name] = {"value": np.exp(best.x[k]), "lower": lower, "upper": upper}
print(json.dumps({"estimates": estimates}))
