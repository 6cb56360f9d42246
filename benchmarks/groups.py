#!/usr/bin/python3
"""Measures the shapes against known groups and against peers. Build in Release and install the tool first.

FOLDER has NAME.csv and NAME.labels.csv for each set: a column for each reference labeling, in which 0 is noise.
Needs Debian's python3-sklearn, r-cran-genieclust and r-cran-dbscan, under Debian's own Python.
"""
import csv
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

# These would pin the peers to an old, slower BLAS kernel.
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import numpy as np  # noqa: E402
from sklearn.cluster import KMeans  # noqa: E402
from sklearn.metrics import adjusted_rand_score  # noqa: E402
from sklearn.mixture import GaussianMixture  # noqa: E402
from threadpoolctl import threadpool_limits  # noqa: E402

from product import fit, float_blobs, run_command, tool  # noqa: E402

MOST_ROWS = 10_000
REAL_TABLES = ("uci", "other-iris")


def load(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def sets(folder: str) -> Iterator[tuple[Path, list[np.ndarray]]]:
    """Each file of rows, with its reference labelings."""
    for path in sorted(Path(folder).glob("*.labels.csv")):
        references = list(load(path).astype(int).T)
        if len(references[0]) <= MOST_ROWS:
            yield path.with_name(path.name.replace(".labels", "")), references


def count(reference: np.ndarray) -> int:
    return len(set(reference) - {0})


def rand_index(reference: np.ndarray, labels: np.ndarray) -> float:
    return adjusted_rand_score(reference[reference > 0], labels[reference > 0])


def ours(path: Path, *flags: object) -> dict[str, Any]:
    """The JSON of a fit, with its "labels" from 0."""
    with tempfile.TemporaryDirectory() as folder:
        result = fit(path, *flags, "--out", out := Path(folder, "labeled.csv"))
        with out.open(newline="") as file:
            return {**result, "labels": np.array([int(row["cluster"]) - 1 for row in csv.DictReader(file)])}


def in_r(path: Path, method: str, number: int) -> tuple[float, np.ndarray]:
    """The seconds and the labels of a peer in R."""
    command = ["Rscript", Path(__file__).with_suffix(".R"), path, method, str(number)]
    seconds, *labels = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
    return float(seconds), np.array(labels, dtype=int)


def at_true_k(path: Path) -> dict[str, Callable[[int], np.ndarray]]:
    rows = load(path)
    shapes = ("round", "oval", "free", "auto")
    return {
        **{shape: lambda k, shape=shape: ours(path, "-k", k, "--shape", shape)["labels"] for shape in shapes},
        "k-means": lambda k: KMeans(k, n_init=10, random_state=1).fit_predict(rows),
        "mixture": lambda k: GaussianMixture(k, n_init=10, random_state=1).fit_predict(rows),
        "Genie": lambda k: in_r(path, "genie", k)[1],
    }


def agreement(folder: str) -> None:
    """FOLDER: the adjusted Rand index of each method on each set, by its best reference, and the means."""
    scores: dict[str, dict[str, float]] = {}
    wrongly_clear = []
    for path, references in sets(folder):
        own = scores[path.stem] = {}
        for method, cluster in at_true_k(path).items():
            labelings = {k: cluster(k) for k in set(map(count, references))}
            own[method] = max(rand_index(reference, labelings[count(reference)]) for reference in references)
        chosen = ours(path, "--auto")
        without_k = {"--auto": chosen["labels"], **{f"HDBSCAN-{size}": in_r(path, "hdbscan", size)[1] for size in (5, 10, 15)}}
        own |= {method: max(rand_index(reference, labels) for reference in references) for method, labels in without_k.items()}
        if chosen["structure"] == "clear" and own["--auto"] < 0.5:
            wrongly_clear.append(path.stem)
        print(f"{path.stem:26}", *(f"{method} {score:.2f} " for method, score in own.items()), flush=True)

    for part, names in {"all": list(scores), "real": [name for name in scores if name.startswith(REAL_TABLES)]}.items():
        means = {method: statistics.mean(scores[name][method] for name in names) for method in own} if names else {}
        print(f"{part} ({len(names)}):", *(f"{method} {mean:.3f} " for method, mean in means.items()))
    print("wrongly clear:", *wrongly_clear)


def ten_mixtures(rows: np.ndarray, k: int) -> tuple[float, list[np.ndarray]]:
    """The seconds at the better thread setting, and the labels of each mixture."""
    seconds = []
    for threads in (1, None):
        with threadpool_limits(threads):
            started = time.perf_counter()
            labelings = [GaussianMixture(k, random_state=seed).fit_predict(rows) for seed in range(10)]
            seconds.append(time.perf_counter() - started)
    return min(seconds), labelings


def likelihood(folder: str) -> None:
    """FOLDER: ovals against the best of ten mixtures, with all labels scored by the function of the ovals."""
    gains, ratios = [], []
    for path, references in sets(folder):
        k, rows = count(references[0]), load(path)
        ovals = ours(path, "-k", k, "--shape", "oval")
        seconds, labelings = ten_mixtures(rows, k)
        with tempfile.NamedTemporaryFile() as labels:
            np.savetxt(labels.name, np.transpose([ovals["labels"], *labelings]), "%d", ",", header="labels")
            own, *theirs = map(float, tool("ovals", path, labels.name, k).split())
        gains.append((min(theirs) - own) / len(rows))
        ratios.append(ovals["seconds"]["fit"] / seconds)
        print(f"{path.stem:26} {gains[-1]:+.5f} a row, {ovals['seconds']['fit']:.3f} s against {seconds:.3f} s", flush=True)

    as_likely, faster = np.array(gains) > -1e-9, np.array(ratios) < 1
    print(f"of {len(gains)}: {as_likely.sum()} as likely, {faster.sum()} faster, {(as_likely & faster).sum()} both")
    print(f"time: geometric mean {statistics.geometric_mean(ratios):.2f}, highest {max(ratios):.2f}")


def median_seconds(*arguments: object) -> float:
    return statistics.median(fit(*arguments)["seconds"]["fit"] for _ in range(3))


def genie(path: str, k: str) -> None:
    """FILE K: free shapes against Genie, as medians of three."""
    theirs = statistics.median(in_r(Path(path), "genie", int(k))[0] for _ in range(3))
    print(f"{median_seconds(path, '-k', k, '--shape', 'free'):.2f} s against {theirs:.2f} s")


def growth(spread: str, k: str, *shapes: str) -> None:
    """SPREAD K SHAPE…: each shape on 16-column blobs, at 100,000 rows and at a million, as medians of three."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [float_blobs(Path(folder), rows, 16, int(k), float(spread)) for rows in (100_000, 1_000_000)]
        for shape in shapes:
            small, large = (median_seconds(path, "-k", k, "--shape", shape) for path in paths)
            print(f"{shape}: {small:.2f} s, {large:.2f} s, {large / small:.1f} times as long", flush=True)


if __name__ == "__main__":
    run_command(__doc__, agreement, likelihood, genie, growth)
