#!/usr/bin/python3
"""Measures sparse rows, limits, places and lower bounds against peers or references. Build in Release and install the tool first.

Needs Debian's python3-sklearn and python3-scipy, under Debian's own Python.
"""
import csv
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from scipy.optimize import linprog
from sklearn.cluster import KMeans

from product import fit, float_blobs, run_command


def sparse(matrix: str, *ks: str) -> None:
    """MATRIX.mtx K…: cosine clusters against one scikit-learn start, whose labels are scored the same way."""
    rows = scipy.io.mmread(matrix).tocsr()
    for k in map(int, ks):
        ours = fit(matrix, "-k", k, "--objective", "cosine")
        started = time.perf_counter()
        labels = KMeans(k, n_init=1, random_state=1).fit(rows).labels_
        seconds = time.perf_counter() - started
        theirs = rows.shape[0] - sum(np.linalg.norm(rows[labels == label].sum(axis=0)) for label in range(k))
        print(f"k={k}: {ours['cost']:.0f} in {ours['seconds']['fit']:.2f} s, {ours['peak'] / 1e6:.0f} MB; scikit-learn {theirs:.0f} in {seconds:.2f} s", flush=True)


def least_transport(costs: np.ndarray, loads: np.ndarray, low: float, high: float) -> float:
    """The linear program in which a row may be split among centers, by HiGHS."""
    n, k = costs.shape
    whole = scipy.sparse.kron(scipy.sparse.identity(n), np.ones((1, k)))
    held = scipy.sparse.kron(loads[None, :], scipy.sparse.identity(k))
    limits = np.r_[np.full(k, high), np.full(k, -low)]
    return linprog(costs.ravel(), A_ub=scipy.sparse.vstack([held, -held]), b_ub=limits, A_eq=whole, b_eq=np.ones(n)).fun


def assignments() -> None:
    """The cost of our assignment over the linear program's, at the same centers, on skewed random rows. Five seeds each."""
    with tempfile.TemporaryDirectory() as folder:
        for n, k, room, by_load in [(1000, 8, 0, False), (3000, 20, 0.1, False), (200, 8, 0.05, True), (2000, 10, 0.05, True), (2000, 10, 0.002, True)]:
            excess = []
            for seed in range(5):
                random = np.random.default_rng(seed)
                rows = random.lognormal(0, 0.6, (n, 2))
                loads = np.ceil(random.lognormal(2, 0.7, n)) if by_load else np.ones(n)
                low, high = 0 if by_load else int((1 - room) * n / k), int(np.ceil((1 + room) * loads.sum() / k))
                np.savetxt(path := Path(folder, "rows.csv"), np.c_[rows, loads], delimiter=",", header="x,y,load", comments="")
                ours = fit(path, "-k", k, "--columns", "x,y", *(["--capacity", f"load=..{high}"] if by_load else ["--sizes", f"{low}..{high}"]))
                costs = ((rows[:, None] - np.array(ours["centers"])) ** 2).sum(axis=2)
                excess.append(100 * (ours["cost"] / least_transport(costs, loads, low, high) - 1))
            print(f"{'capacity' if by_load else 'sizes'}, {n} rows, k={k}, room {room:.1%}: mean {statistics.mean(excess):.2g}%, worst {max(excess, key=abs):.2g}%", flush=True)


def growth() -> None:
    """Equal sizes on 16-column blobs with k = 50, at 100,000 rows and at a million."""
    with tempfile.TemporaryDirectory() as folder:
        for count in (100_000, 1_000_000):
            ours = fit(float_blobs(Path(folder), count, 16, 50, spread=3), "-k", 50, "--sizes", "equal")
            print(f"{count} rows: {ours['seconds']['fit']:.2f} s, {ours['peak'] / 1e6:.0f} MB, {ours['status']}", flush=True)


def records(folder: str, path: str, *flags: str) -> None:
    """FOLDER RECORDS.csv FLAG…: each record's gap to its reference with these flags, and with --prove that of the lower bound."""
    with open(path, newline="") as file:
        for record in csv.DictReader(file):
            weight = ["--weight", record["weight"]] if record.get("weight") else []
            ours = fit(Path(folder, f"{record['instance']}.csv"), "-k", record["k"], "--objective", record.get("objective", "kmeans"), *weight, *flags)
            gaps = {name: f"{100 * (ours[name] / float(record['value']) - 1):+.4f}%" for name in ("cost", "lowerBound") if name in ours}
            print(record["instance"], record["k"], gaps, f"{ours['seconds']['fit']:.2f} s", flush=True)


if __name__ == "__main__":
    run_command(__doc__, sparse, assignments, growth, records)
