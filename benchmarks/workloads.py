"""What is timed: each of our commands, the peer that does the same job, and how their results must agree."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

EPILANG = "artifacts/epilang/epilang"
PYTHON_PEERS = "/usr/bin/python3 benchmarks/peers"
ODEINT = "Boost.Odeint"

FINAL_R = "--table final --columns R"
TIGHT = "--rtol 1e-8 --atol 1e-8"
SIRT = f"{EPILANG} run examples/sirt.epi"
SIRT_FINAL = f"{SIRT} {FINAL_R} --threads 1"
SIR = f"{EPILANG} run examples/sir.epi --set N=10000 --set I0=10 --method gillespie --seed 1"
AGES = f"{EPILANG} run benchmarks/ages16.epi --seed 1 --table final --columns sum(R) --threads 1"
REGIONS = f"{EPILANG} run examples/regions.epi --table final --columns removed --threads 1"
WATER = f"{EPILANG} run examples/stiff.epi --set decay=5000 --method stiff {FINAL_R} --threads 1"
SCHOOL = f"{EPILANG} fit examples/school_flu.epi --data examples/school_flu.csv --format json"
COUNTRY = f"{EPILANG} fit benchmarks/country.epi --data benchmarks/country.csv --format json"

# Takes our output and the peer's.
Agreement = Callable[[str, str], bool]


def last_column(csv: str) -> NDArray[np.float64]:
    return np.loadtxt(io.StringIO(csv), delimiter=",", skiprows=1, ndmin=2)[:, -1]


def within(relative: float) -> Agreement:
    return lambda ours, theirs: np.allclose(last_column(ours), last_column(theirs), rtol=relative, atol=0)


def same_mean(ours: str, theirs: str) -> bool:
    """Whether two ensembles differ by less than four standard errors."""
    a = last_column(ours)
    b = last_column(theirs)
    standard_error = np.sqrt(a.var() / len(a) + b.var() / len(b))
    return bool(abs(a.mean() - b.mean()) < 4 * standard_error)


def same_estimates(ours: str, theirs: str) -> bool:
    def values_and_intervals(fit: str) -> list[list[float]]:
        return [list(estimate.values()) for estimate in json.loads(fit)["estimates"].values()]

    return np.allclose(values_and_intervals(ours), values_and_intervals(theirs), rtol=1e-3)


@dataclass
class Peer:
    name: str
    command: str
    agrees: Agreement = within(1e-10)


@dataclass
class Workload:
    name: str
    command: str
    peer: Peer | None = None


def sweep(count: int) -> str:
    return f"--vary beta=0.3..0.7:{count}"


def long_run(method: str, steps: str, dt: str, peer_name: str) -> Workload:
    peer = Peer(peer_name, f"artifacts/ode {method} 1 {dt}", within(1e-8))
    return Workload(f"long run: {method}, {steps} steps", f"{SIRT_FINAL} --method {method} --dt {dt}", peer)


def on_two_threads(name: str, command: str) -> Workload:
    peer = Peer("one thread", f"{command} --threads 1", within(0))
    return Workload(f"two threads: {name}", f"{command} --threads 2", peer)


def with_picture(name: str, command: str) -> Workload:
    peer = Peer("no picture", command, within(0))
    return Workload(f"with a picture: {name}", f"{command} --plot artifacts/picture.png", peer)


WORKLOADS = [
    Workload("start-up: SIRT to CSV", SIRT, Peer("SciPy", f"{PYTHON_PEERS}/sirt.py", within(1e-6))),
    Workload(
        "sweep: rk4, 240,000 runs",
        f"{SIRT_FINAL} {sweep(240000)} --method rk4",
        Peer(ODEINT, "artifacts/ode rk4 240000 0.1"),
    ),
    Workload(
        "sweep: rk45, 400,000 runs",
        f"{SIRT_FINAL} {sweep(400000)} --method rk45 {TIGHT}",
        Peer(ODEINT, "artifacts/ode rk45 400000 1e-8", within(1e-7)),
    ),
    Workload(
        "sweep: implicit-euler, 25,000 runs",
        f"{SIRT_FINAL} {sweep(25000)} --method implicit-euler",
        Peer("C++ Newton", "artifacts/ode implicit-euler 25000 0.1"),
    ),
    Workload(
        "sweep: rk45, 2,000 runs",
        f"{SIRT_FINAL} {sweep(2000)} {TIGHT}",
        Peer("SciPy odeint", f"{PYTHON_PEERS}/sirt.py 2000", within(1e-6)),
    ),
    Workload(
        "sweep: rk45, 2,000 runs",
        f"{SIRT_FINAL} {sweep(2000)} {TIGHT}",
        Peer("R deSolve", "Rscript benchmarks/peers/sirt.R 2000", within(1e-6)),
    ),
    Workload(
        "stiff: 10,000 runs",
        f"{WATER} {sweep(10000)} --rtol 1e-7 --atol 1e-11",
        Peer("CVODE", "artifacts/stiff 10000 1e-8 1e-12", within(1e-6)),
    ),
    Workload(
        "gillespie: SIR, 32,000 runs",
        f"{SIR} {FINAL_R} --runs 32000 --threads 1",
        Peer("C++", "artifacts/jumps sir 32000", same_mean),
    ),
    Workload(
        "gillespie: 16 ages, 2,000 runs",
        f"{AGES} --method gillespie --runs 2000",
        Peer("C++", "artifacts/jumps ages-gillespie 2000", same_mean),
    ),
    Workload(
        "binomial: 16 ages, 5,000 runs",
        f"{AGES} --method binomial --runs 5000",
        Peer("C++", "artifacts/jumps ages-binomial 5000", same_mean),
    ),
    long_run("euler", steps="4e8", dt="4e-7", peer_name=ODEINT),
    long_run("heun", steps="2e8", dt="8e-7", peer_name="C++"),
    long_run("rk4", steps="1e8", dt="1.6e-6", peer_name=ODEINT),
    long_run("implicit-euler", steps="4e7", dt="4e-6", peer_name="C++ Newton"),
    Workload(
        "regions: 64,000 states, rk4",
        f"{REGIONS} --set P=1000 --method rk4 --dt 0.05",
        Peer(ODEINT, "artifacts/ode regions 1000 0.05"),
    ),
    Workload(
        "regions: 6,400 states, rk4",
        f"{REGIONS} --set P=100 --method rk4 --dt 0.05",
        Peer(ODEINT, "artifacts/ode regions 100 0.05"),
    ),
    Workload("regions: 64,000 states, compile and one step", f"{REGIONS} --set P=1000 --method rk4 --to 0.1"),
    Workload("regions: 12,800 states, stiff", f"{REGIONS} --set P=200 --method stiff"),
    Workload("regions: 12,800 states, implicit-euler", f"{REGIONS} --set P=200 --method implicit-euler"),
    Workload("fit: school, with intervals", SCHOOL, Peer("SciPy", f"{PYTHON_PEERS}/school.py", same_estimates)),
    Workload("fit: school, 4 x 2,000 draws", f"{SCHOOL} --sample 2000 --seed 1"),
    Workload("fit: country, 13 estimates, with intervals", COUNTRY),
    Workload("fit: country, 4 x 500 draws", f"{COUNTRY} --sample 500 --seed 1"),
    on_two_threads("gillespie, 128,000 runs", f"{SIR} {FINAL_R} --runs 128000"),
    on_two_threads("rk4, 960,000 runs", f"{SIRT} {FINAL_R} {sweep(960000)} --method rk4"),
    with_picture("gillespie, 32,000 runs, stats", f"{SIR} --runs 32000 --table stats --threads 1"),
]
