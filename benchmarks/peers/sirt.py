"""SIRT with SciPy: one series, or with a count a sweep of final sizes."""
import sys

import numpy as np
from scipy.integrate import odeint, solve_ivp

N, GAMMA, ALPHA, ETA, DELTA = 1000, 0.1, 0.05, 0.2, 0.3
START = [N - 10, 10, 0, 0]


def rates(_t: float, y: np.ndarray, beta: float) -> list[float]:
    s, i, treated, _ = y
    infection = beta * s * (i + DELTA * treated) / N
    return [-infection, infection - (ALPHA + GAMMA) * i, ALPHA * i - ETA * treated, GAMMA * i + ETA * treated]


if len(sys.argv) == 1:
    times = np.arange(161)
    solution = solve_ivp(rates, (0, 160), START, t_eval=times, args=(0.5,), rtol=1e-8, atol=1e-12)
    np.savetxt(sys.stdout, np.column_stack([times, solution.y.T]), delimiter=",", header="t,S,I,T,R", comments="")
else:
    print("beta,t,R")
    for value in np.linspace(0.3, 0.7, int(sys.argv[1])):
        final = odeint(rates, START, [0, 160], args=(value,), rtol=1e-8, atol=1e-8, tfirst=True)[-1]
        print(f"{value},160,{final[3]}")
