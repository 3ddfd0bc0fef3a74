"""What is timed: each of our commands, the peer that does the same job, and how their results must agree."""

from collections.abc import Callable
from dataclasses import dataclass

import large_table
from agreement import (
    Agreement,
    parquet_matches_doubles,
    same_cells,
    same_csv_files,
    same_estimates,
    same_mean,
    same_sampled_cells,
    same_statistics,
    within,
)

EPILANG = "artifacts/epilang/epilang"
PYTHON_PEERS = "/usr/bin/python3 benchmarks/peers"
ODEINT = "Boost.Odeint"

FINAL_R = "--table final --columns R"
TIGHT = "--rtol 1e-8 --atol 1e-8"
SIRT = f"{EPILANG} run examples/sirt.epi"
SIRT_FINAL = f"{SIRT} {FINAL_R} --threads 1"
SIRT_RK45 = f"{SIRT} --method rk45 {TIGHT} --threads 1"
SCHEDULE = f"{EPILANG} run benchmarks/schedule.epi --method rk45 {TIGHT} {FINAL_R} --threads 1"
SMALL_SIR = f"{EPILANG} run examples/sir.epi --seed 1"
LARGE_SIR = f"{SMALL_SIR} --set N=10000 --set I0=10"
SIR = f"{LARGE_SIR} --method gillespie"
AGES = f"{EPILANG} run benchmarks/ages16.epi --seed 1 --table final --columns sum(R) --threads 1"
REGIONS = f"{EPILANG} run examples/regions.epi --table final --columns removed --threads 1"
WATER = f"{EPILANG} run examples/stiff.epi --set decay=5000 --method stiff {FINAL_R} --threads 1"
SCHOOL = f"{EPILANG} fit examples/school_flu.epi --data examples/school_flu.csv --format json"
COUNTRY = f"{EPILANG} fit benchmarks/country.epi --data benchmarks/country.csv --format json"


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
    # Makes the input, before anything is timed.
    prepare: Callable[[], None] | None = None


def sweep(count: int) -> str:
    return f"--vary beta=0.3..0.7:{count}"


def long_run(method: str, steps: str, dt: str, peer_name: str) -> Workload:
    peer = Peer(peer_name, f"artifacts/ode {method} 1 {dt}", within(1e-8))
    return Workload(f"long run: {method}, {steps} steps", f"{SIRT_FINAL} --method {method} --dt {dt}", peer)


def series_to_csv(runs: int) -> Workload:
    ours, theirs = "artifacts/series.csv", "artifacts/peer-series.csv"
    peer = Peer(ODEINT, f"artifacts/tables series {runs} 1e-8 {theirs}", same_csv_files(ours, theirs))
    return Workload(f"series: {runs:,} runs by 161 days, to CSV", f"{SIRT_RK45} {sweep(runs)} --out {ours}", peer)


def series_to_parquet(runs: int) -> Workload:
    """The peer only dumps its doubles, which is the least that a binary format can cost."""
    command = f"{SIRT_RK45} {sweep(runs)}"
    ours, theirs = "artifacts/series.parquet", "artifacts/peer-series.bin"
    agrees = parquet_matches_doubles(command, ours, theirs)
    peer = Peer(f"{ODEINT}, raw doubles", f"artifacts/tables doubles {runs} 1e-8 {theirs}", agrees)
    return Workload(f"series: {runs:,} runs by 161 days, to Parquet", f"{command} --out {ours}", peer)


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
        "sweep: rk45, 200,000 runs",
        f"{SIRT_FINAL} {sweep(200000)} --method rk45 {TIGHT}",
        Peer(ODEINT, "artifacts/ode rk45 200000 1e-8", within(1e-7)),
    ),
    Workload(
        "sweep: rk45, 200,000 runs, peaks",
        f"{SIRT_RK45} {sweep(200000)} --table peaks --columns I",
        Peer(ODEINT, "artifacts/tables peaks 200000 1e-8", same_cells),
    ),
    Workload(
        "sweep: rk45, 50,000 runs, weekly incidence",
        f"{SIRT_RK45} {sweep(50000)} --to 161 --every 7 --columns incidence(infection)",
        Peer(ODEINT, "artifacts/tables weekly 50000 1e-8", same_sampled_cells),
    ),
    Workload(
        "sweep: rk45, 50,000 runs, daily schedule and timed events",
        f"{SCHEDULE} {sweep(50000)}",
        Peer(ODEINT, "artifacts/tables schedule 50000 1e-8 benchmarks/mobility.csv", same_cells),
    ),
    series_to_parquet(50000),
    series_to_csv(50000),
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
        "stiff: 4,000 runs",
        f"{WATER} {sweep(4000)} --rtol 1e-7 --atol 1e-11",
        Peer("CVODE", "artifacts/stiff 4000 1e-8 1e-12", within(1e-6)),
    ),
    Workload(
        "gillespie: SIR, 8,000 runs",
        f"{SIR} {FINAL_R} --runs 8000 --threads 1",
        Peer("C++", "artifacts/jumps sir 8000", same_mean),
    ),
    Workload(
        "gillespie: SIR of 1,000 people, 200,000 runs, stats",
        f"{SMALL_SIR} --method gillespie --runs 200000 --table stats --columns I --threads 1",
        Peer("C++", "artifacts/jumps sir-stats 200000", same_statistics(200000)),
    ),
    Workload(
        "gillespie: 16 ages, 800 runs",
        f"{AGES} --method gillespie --runs 800",
        Peer("C++", "artifacts/jumps ages-gillespie 800", same_mean),
    ),
    Workload(
        "binomial: SIR, 24,000 runs",
        f"{LARGE_SIR} --method binomial --dt 0.25 {FINAL_R} --runs 24000 --threads 1",
        Peer("C++", "artifacts/jumps sir-binomial 24000", same_mean),
    ),
    Workload(
        "binomial: 16 ages, 2,000 runs",
        f"{AGES} --method binomial --runs 2000",
        Peer("C++", "artifacts/jumps ages-binomial 2000", same_mean),
    ),
    long_run("euler", steps="4e8", dt="4e-7", peer_name=ODEINT),
    long_run("heun", steps="2e8", dt="8e-7", peer_name="C++"),
    long_run("rk4", steps="1e8", dt="1.6e-6", peer_name=ODEINT),
    long_run("implicit-euler", steps="4e7", dt="4e-6", peer_name="C++ Newton"),
    Workload(
        "regions: 32,000 states, rk4",
        f"{REGIONS} --set P=500 --method rk4 --dt 0.05",
        Peer(ODEINT, "artifacts/ode regions 500 0.05"),
    ),
    Workload(
        "regions: 6,400 states, rk4",
        f"{REGIONS} --set P=100 --method rk4 --dt 0.05",
        Peer(ODEINT, "artifacts/ode regions 100 0.05"),
    ),
    Workload("regions: 64,000 states, compile and one step", f"{REGIONS} --set P=1000 --method rk4 --to 0.1"),
    Workload("regions: 3,200 states, stiff", f"{REGIONS} --set P=50 --method stiff"),
    Workload("regions: 3,200 states, implicit-euler", f"{REGIONS} --set P=50 --method implicit-euler"),
    Workload("analyze: regions, 12,800 states", f"{EPILANG} analyze examples/regions.epi --set P=200"),
    Workload("fit: school, with intervals", SCHOOL, Peer("SciPy", f"{PYTHON_PEERS}/school.py", same_estimates)),
    Workload("fit: school, 4 x 2,000 draws", f"{SCHOOL} --sample 2000 --seed 1"),
    Workload(
        "fit: school, on 30 rows of an 80 MB table",
        f"{EPILANG} fit examples/school_flu.epi --data {large_table.PATH} --where place={large_table.WANTED_PLACE}",
        prepare=large_table.write,
    ),
    Workload("fit: country, 13 estimates, with intervals", COUNTRY),
    Workload("fit: country, 4 x 500 draws", f"{COUNTRY} --sample 500 --seed 1"),
    on_two_threads("gillespie, 16,000 runs", f"{SIR} {FINAL_R} --runs 16000"),
    on_two_threads("rk4, 240,000 runs", f"{SIRT} {FINAL_R} {sweep(240000)} --method rk4"),
    with_picture("gillespie, 8,000 runs, stats", f"{SIR} --runs 8000 --table stats --threads 1"),
]
