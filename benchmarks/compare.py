"""Times whole processes side by side, checks that they agree, and prints a Markdown table. Run it through ./run."""
import io
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

EPILANG = "artifacts/epilang/epilang"
PYTHON = "/usr/bin/python3 benchmarks/peers"
FINAL = "--table final --columns R --threads 1"
SIRT = f"{EPILANG} run examples/sirt.epi {FINAL}"
TIGHT = "--rtol 1e-8 --atol 1e-8"
REGIONS = f"{EPILANG} run examples/regions.epi --table final --columns removed --threads 1"
SIR = f"{EPILANG} run examples/sir.epi --set N=10000 --set I0=10 --method gillespie --seed 1 --table final --columns R"
AGES = f"{EPILANG} run benchmarks/ages16.epi --seed 1 --table final --columns sum(R) --threads 1"
SCHOOL = f"{EPILANG} fit examples/school_flu.epi --data examples/school_flu.csv --format json"
WATER = f"{EPILANG} run examples/stiff.epi --set decay=5000 --method stiff {FINAL}"

Agreement = Callable[[str, str], bool]


def last_column(text: str) -> np.ndarray:
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)[:, -1]


def within(relative: float) -> Agreement:
    return lambda ours, theirs: np.allclose(last_column(ours), last_column(theirs), rtol=relative, atol=0)


def same_mean(ours: str, theirs: str) -> bool:
    a, b = last_column(ours), last_column(theirs)
    return abs(a.mean() - b.mean()) < 4 * np.sqrt(a.var() / len(a) + b.var() / len(b))


def same_estimates(ours: str, theirs: str) -> bool:
    a, b = ([list(each.values()) for each in json.loads(text)["estimates"].values()] for text in (ours, theirs))
    return np.allclose(a, b, rtol=1e-3)


@dataclass
class Workload:
    name: str
    ours: str
    peer_name: str = ""
    peer: str = ""
    agree: Agreement = within(1e-10)


def sweep(count: int) -> str:
    return f"--vary beta=0.3..0.7:{count}"


WORKLOADS = [
    Workload("start-up: SIRT to CSV", f"{EPILANG} run examples/sirt.epi", "SciPy", f"{PYTHON}/sirt.py", within(1e-6)),
    Workload("sweep: rk4, 240,000 runs", f"{SIRT} {sweep(240000)} --method rk4", "Boost.Odeint", "artifacts/ode rk4 240000 0.1"),
    Workload("sweep: rk45, 400,000 runs", f"{SIRT} {sweep(400000)} --method rk45 {TIGHT}", "Boost.Odeint", "artifacts/ode rk45 400000 1e-8", within(1e-7)),
    Workload("sweep: implicit-euler, 25,000 runs", f"{SIRT} {sweep(25000)} --method implicit-euler", "C++ Newton", "artifacts/ode implicit-euler 25000 0.1"),
    Workload("sweep: rk45, 2,000 runs", f"{SIRT} {sweep(2000)} {TIGHT}", "SciPy odeint", f"{PYTHON}/sirt.py 2000", within(1e-6)),
    Workload("sweep: rk45, 2,000 runs", f"{SIRT} {sweep(2000)} {TIGHT}", "R deSolve", "Rscript benchmarks/peers/sirt.R 2000", within(1e-6)),
    Workload("stiff: 10,000 runs", f"{WATER} {sweep(10000)} --rtol 1e-7 --atol 1e-11", "CVODE", "artifacts/stiff 10000 1e-8 1e-12", within(1e-6)),
    Workload("gillespie: SIR, 32,000 runs", f"{SIR} --runs 32000 --threads 1", "C++", "artifacts/jumps sir 32000", same_mean),
    Workload("gillespie: 16 ages, 2,000 runs", f"{AGES} --method gillespie --runs 2000", "C++", "artifacts/jumps ages-gillespie 2000", same_mean),
    Workload("binomial: 16 ages, 5,000 runs", f"{AGES} --method binomial --runs 5000", "C++", "artifacts/jumps ages-binomial 5000", same_mean),
    Workload("long run: euler, 4e8 steps", f"{SIRT} --method euler --dt 4e-7", "Boost.Odeint", "artifacts/ode euler 1 4e-7", within(1e-8)),
    Workload("long run: heun, 2e8 steps", f"{SIRT} --method heun --dt 8e-7", "C++", "artifacts/ode heun 1 8e-7", within(1e-8)),
    Workload("long run: rk4, 1e8 steps", f"{SIRT} --method rk4 --dt 1.6e-6", "Boost.Odeint", "artifacts/ode rk4 1 1.6e-6", within(1e-8)),
    Workload("long run: implicit-euler, 4e7 steps", f"{SIRT} --method implicit-euler --dt 4e-6", "C++ Newton", "artifacts/ode implicit-euler 1 4e-6", within(1e-8)),
    Workload("regions: 64,000 states, rk4", f"{REGIONS} --set P=1000 --method rk4 --dt 0.05", "Boost.Odeint", "artifacts/ode regions 1000 0.05"),
    Workload("regions: 6,400 states, rk4", f"{REGIONS} --set P=100 --method rk4 --dt 0.05", "Boost.Odeint", "artifacts/ode regions 100 0.05"),
    Workload("regions: 64,000 states, compile and one step", f"{REGIONS} --set P=1000 --method rk4 --to 0.1"),
    Workload("regions: 12,800 states, stiff", f"{REGIONS} --set P=200 --method stiff"),
    Workload("regions: 12,800 states, implicit-euler", f"{REGIONS} --set P=200 --method implicit-euler"),
    Workload("fit: school, with intervals", SCHOOL, "SciPy", f"{PYTHON}/school.py", same_estimates),
    Workload("fit: school, 4 x 2,000 draws", f"{SCHOOL} --sample 2000 --seed 1"),
    Workload("two threads: gillespie, 128,000 runs", f"{SIR} --runs 128000 --threads 2", "one thread", f"{SIR} --runs 128000 --threads 1", within(0)),
    Workload("two threads: rk4, 960,000 runs", f"{SIRT} {sweep(960000)} --method rk4".replace("--threads 1", "--threads 2"), "one thread", f"{SIRT} {sweep(960000)} --method rk4", within(0)),
]


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str


def run(command: str) -> Timing:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        # GNU time reports the child's own peak; a child of this process would inherit ours.
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *shlex.split(command)], stdout=output, stderr=subprocess.PIPE, text=True, check=True)
        seconds = time.perf_counter() - started
        output.seek(0)
        return Timing(seconds, int(done.stderr.split()[-1]) / 1024, output.read())


def measure(commands: list[str]) -> list[Timing]:
    """The median of several rounds that take the commands in turn, so that a busy moment hits both."""
    rounds = [[run(command) for command in commands]]
    while len(rounds) < int(os.environ.get("ROUNDS", 11 if sum(each.seconds for each in rounds[0]) < 1.5 else 3)):
        rounds.append([run(command) for command in commands])
    return [Timing(statistics.median(each.seconds for each in column), column[0].megabytes, column[0].output) for column in zip(*rounds)]


def main() -> int:
    print("| Workload | EpiLang, s | MB | Peer | Peer, s | Times as fast |\n|---|--:|--:|---|--:|--:|")
    disagreements = 0
    for workload in WORKLOADS:
        if len(sys.argv) > 1 and not any(part in workload.name for part in sys.argv[1:]):
            continue
        ours, *peers = measure([workload.ours, workload.peer] if workload.peer else [workload.ours])
        comparison = " | | "
        for theirs in peers:
            agree = workload.agree(ours.output, theirs.output)
            disagreements += not agree
            comparison = f"{workload.peer_name} | {theirs.seconds:.2f} | {theirs.seconds / ours.seconds:.2f}{'' if agree else ' RESULTS DIFFER'}"
        print(f"| {workload.name} | {ours.seconds:.2f} | {ours.megabytes:.0f} | {comparison} |", flush=True)
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
