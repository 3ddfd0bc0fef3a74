"""Times whole processes side by side, checks that they agree, and prints a Markdown table. Run it through ./run."""

import argparse
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

from workloads import WORKLOADS, Workload

# A short process is noisier, so it is timed more often. The option --rounds overrides both counts.
SHORT_SECONDS = 1.5
ROUNDS_IF_SHORT = 11
ROUNDS_IF_LONG = 3

DISAGREEMENT = "RESULTS DIFFER"


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str


def time_once(command: str) -> Timing:
    # GNU time reports the child's own peak memory; a child of this process would inherit ours.
    measured = ["/usr/bin/time", "-f", "%M", *shlex.split(command)]
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.run(measured, stdout=output, stderr=subprocess.PIPE, text=True, check=True)
        seconds = time.perf_counter() - started
        kilobytes = int(process.stderr.split()[-1])
        output.seek(0)
        return Timing(seconds, kilobytes / 1024, output.read())


def time_in_turn(commands: list[str], rounds: int | None) -> list[Timing]:
    """The median of several rounds that take the commands in turn, so that a busy moment hits all of them."""
    timings = [[time_once(command)] for command in commands]
    is_short = sum(first.seconds for [first] in timings) < SHORT_SECONDS
    if rounds is None:
        rounds = ROUNDS_IF_SHORT if is_short else ROUNDS_IF_LONG
    for _ in range(rounds - 1):
        for command, of_command in zip(commands, timings):
            of_command.append(time_once(command))
    return [median_of(of_command) for of_command in timings]


def median_of(timings: list[Timing]) -> Timing:
    seconds = statistics.median(timing.seconds for timing in timings)
    return Timing(seconds, timings[0].megabytes, timings[0].output)


def measure(workload: Workload, rounds: int | None) -> list[str]:
    """The cells of the workload's row."""
    if workload.prepare is not None:
        workload.prepare()

    peer = workload.peer
    if peer is None:
        [ours] = time_in_turn([workload.command], rounds)
        comparison = ["", "", ""]
    else:
        ours, theirs = time_in_turn([workload.command, peer.command], rounds)
        ratio = f"{theirs.seconds / ours.seconds:.2f}" if peer.agrees(ours.output, theirs.output) else DISAGREEMENT
        comparison = [peer.name, f"{theirs.seconds:.2f}", ratio]
    return [workload.name, f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", *comparison]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name_parts", nargs="*", help="time only the workloads whose names hold one of these")
    parser.add_argument("--rounds", type=int, help="how often to time each workload")
    arguments = parser.parse_args()
    name_parts = arguments.name_parts

    print("| Workload | EpiLang, s | MB | Peer | Peer, s | Times as fast |")
    print("|---|--:|--:|---|--:|--:|")
    all_agree = True
    for workload in WORKLOADS:
        if name_parts and not any(part in workload.name for part in name_parts):
            continue
        cells = measure(workload, arguments.rounds)
        all_agree &= DISAGREEMENT not in cells
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
