"""The ways in which our result and a peer's are checked to agree."""

import filecmp
import io
import itertools
import json
import shlex
import subprocess
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

# Takes our output and the peer's.
Agreement = Callable[[str, str], bool]

# Of a table with millions of rows, one row in so many is compared. A prime falls on every day in turn.
SAMPLE_SPACING = 997


def cells(csv: str) -> NDArray[np.float64]:
    return np.loadtxt(io.StringIO(csv), delimiter=",", skiprows=1, ndmin=2)


def last_column(csv: str) -> NDArray[np.float64]:
    return cells(csv)[:, -1]


def sampled_cells(lines: Iterable[str]) -> NDArray[np.float64]:
    return cells("".join(itertools.islice(lines, 0, None, SAMPLE_SPACING)))


def are_close(ours: NDArray[np.float64], theirs: NDArray[np.float64]) -> bool:
    """Whether two tables agree as far as solutions at a tolerance of 1e-8 can, in a population of 1,000."""
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-6, atol=1e-4)


def same_cells(ours: str, theirs: str) -> bool:
    return are_close(cells(ours), cells(theirs))


def same_sampled_cells(ours: str, theirs: str) -> bool:
    return are_close(sampled_cells(io.StringIO(ours)), sampled_cells(io.StringIO(theirs)))


def same_csv_files(our_file: str, their_file: str) -> Agreement:
    def agrees(_ours: str, _theirs: str) -> bool:
        with open(our_file) as ours, open(their_file) as theirs:
            return are_close(sampled_cells(ours), sampled_cells(theirs))

    return agrees


def parquet_matches_doubles(command: str, our_file: str, their_file: str) -> Agreement:
    """Debian has no reader of Parquet. So the command is run again as a single shard, which 'merge' prints as CSV."""

    def agrees(_ours: str, _theirs: str) -> bool:
        epilang, *arguments = shlex.split(command)
        part = f"{our_file}.part.parquet"
        subprocess.run([epilang, *arguments, "--shard", "1/1", "--out", part], check=True, capture_output=True)
        with subprocess.Popen([epilang, "merge", part], stdout=subprocess.PIPE, text=True) as merge:
            ours = sampled_cells(merge.stdout or [])

        # The sample of the text counts its header as a row.
        first_row = SAMPLE_SPACING - 1
        their_rows = np.memmap(their_file, np.float64, "r").reshape(-1, ours.shape[1])
        theirs = their_rows[first_row::SAMPLE_SPACING]
        return filecmp.cmp(our_file, part, shallow=False) and are_close(ours, theirs)

    return agrees


def within(relative: float) -> Agreement:
    return lambda ours, theirs: np.allclose(last_column(ours), last_column(theirs), rtol=relative, atol=0)


def same_mean(ours: str, theirs: str) -> bool:
    """Whether two ensembles differ by less than four standard errors."""
    a = last_column(ours)
    b = last_column(theirs)
    standard_error = np.sqrt(a.var() / len(a) + b.var() / len(b))
    return bool(abs(a.mean() - b.mean()) < 4 * standard_error)


def same_statistics(runs: int) -> Agreement:
    """
    Whether each day's means differ by at most five standard errors, and its deviations and outer quantiles by little.
    The median is left out: half of the runs die out, so it lies between two humps, where chance moves it far.
    """

    def agrees(ours: str, theirs: str) -> bool:
        _, mean_a, sd_a, low_a, _, high_a = cells(ours).T
        _, mean_b, sd_b, low_b, _, high_b = cells(theirs).T
        standard_error = np.sqrt((sd_a**2 + sd_b**2) / runs)
        means_agree = np.all(abs(mean_a - mean_b) <= 5 * standard_error + 1e-12)
        spreads_agree = np.allclose([sd_a, low_a, high_a], [sd_b, low_b, high_b], rtol=0.05, atol=2)
        return bool(means_agree and spreads_agree)

    return agrees


def same_estimates(ours: str, theirs: str) -> bool:
    def values_and_intervals(fit: str) -> list[list[float]]:
        return [list(estimate.values()) for estimate in json.loads(fit)["estimates"].values()]

    return np.allclose(values_and_intervals(ours), values_and_intervals(theirs), rtol=1e-3)
