"""SIRT with SciPy: one series, or with a count a sweep of final sizes."""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint, solve_ivp

N = 1000
BETA = 0.5
GAMMA = 0.1
ALPHA = 0.05
ETA = 0.2
DELTA = 0.3
START = [N - 10, 10, 0, 0]
END = 160


def rates(_t: float, y: NDArray[np.float64], beta: float) -> list[float]:
    s, i, treated, _ = y
    infection = beta * s * (i + DELTA * treated) / N
    return [-infection, infection - (ALPHA + GAMMA) * i, ALPHA * i - ETA * treated, GAMMA * i + ETA * treated]


def print_series() -> None:
    times = np.arange(END + 1)
    solution = solve_ivp(rates, (0, END), START, t_eval=times, args=(BETA,), rtol=1e-8, atol=1e-12)
    np.savetxt(sys.stdout, np.column_stack([times, solution.y.T]), delimiter=",", header="t,S,I,T,R", comments="")


def print_sweep(count: int) -> None:
    print("beta,t,R")
    for beta in np.linspace(0.3, 0.7, count):
        final = odeint(rates, START, [0, END], args=(beta,), rtol=1e-8, atol=1e-8, tfirst=True)[-1]
        print(f"{beta},{END},{final[3]}")


if len(sys.argv) == 1:
    print_series()
else:
    print_sweep(int(sys.argv[1]))
