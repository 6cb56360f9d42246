#!/usr/bin/python3
"""Runs ClusterMcd and its peers on the same work in the same run. Build in Release and install the tool first.

Needs Debian's python3-sklearn, python3-faiss, python3-pandas and libopenblas0-pthread, under Debian's own Python.
"""
import argparse
import csv
import json
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# These would pin the peers to an old, slower BLAS kernel.
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import faiss  # noqa: E402
import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402
import scipy.sparse  # noqa: E402
from scipy.optimize import linprog  # noqa: E402
from sklearn.cluster import KMeans  # noqa: E402
from sklearn.metrics import pairwise_distances_argmin  # noqa: E402
from threadpoolctl import threadpool_limits  # noqa: E402

from product import blobs, fit, float_blobs, tool  # noqa: E402

EVERY_ROW = 2**30  # faiss subsamples unless told otherwise


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best_setting(work: Callable[[], object]) -> float:
    """A peer's own threads and those of BLAS can fight over the cores, so it gets the fastest way to share them."""
    seconds = []
    for limits in ({"blas": 1, "openmp": 1}, {"blas": 1}, None):
        with threadpool_limits(limits):
            seconds.append(timed(work))
    return min(seconds)


def cost(rows: np.ndarray, centers: np.ndarray) -> float:
    centers = centers.astype(np.float64)
    return float(((rows - centers[pairwise_distances_argmin(rows, centers)]) ** 2).sum())


def per_iteration(run: Callable[[int], object]) -> float:
    """The difference between a long and a short run removes the set-up. The best of three tries counts."""
    return (min(timed(lambda: run(9)) for _ in range(3)) - min(timed(lambda: run(1)) for _ in range(3))) / 8


def one_pass(folder: Path) -> None:
    """One unpruned iteration, against float32 peers."""
    for n, d, k in [(1_000_000, 2, 100), (1_000_000, 32, 256), (200_000, 128, 1024)]:
        [path] = blobs(folder, n, d, k, spread=1)
        rows = np.ascontiguousarray(pd.read_csv(path).to_numpy(np.float32))
        seconds = {"scikit-learn": per_iteration(
            lambda steps: KMeans(k, init=rows[:k], n_init=1, max_iter=steps, tol=0, algorithm="lloyd").fit(rows))}
        # OpenBLAS's threads and faiss's can fight over the cores, so faiss gets the better of both settings.
        for blas_threads in (1, os.cpu_count()):
            with threadpool_limits(blas_threads, user_api="blas"):
                took = per_iteration(
                    lambda steps: faiss.Kmeans(d, k, niter=steps, max_points_per_centroid=EVERY_ROW // k).train(rows, init_centroids=rows[:k]))
            seconds["faiss"] = min(took, seconds.get("faiss", took))
        ours = float(tool("pass", path, k))
        rates = ", ".join(f"{name} {1000 * s:.0f} ms ({2 * n * d * k / s / 1e9:.0f} GFLOP/s)" for name, s in {"ours": ours, **seconds}.items())
        print(f"n={n} d={d} k={k}: {rates}; {min(seconds.values()) / ours:.1f} times as fast as the faster peer", flush=True)


def whole_fit(folder: Path) -> None:
    """A default fit of overlapping blobs, against one start of each peer."""
    n, d, k = 1_000_000, 32, 256
    [path] = blobs(folder, n, d, k, spread=0.6)
    rows = np.ascontiguousarray(pd.read_csv(path).to_numpy())
    ours = fit(path, "-k", k)
    print(f"ours: {ours['seconds']['fit']:.1f} s, cost {cost(rows, np.array(ours['centers'])):.0f}", flush=True)
    singles, learner, index = rows.astype(np.float32), KMeans(k, n_init=1, random_state=1), faiss.Kmeans(d, k, max_points_per_centroid=EVERY_ROW // k)
    print(f"scikit-learn: {timed(lambda: learner.fit(singles)):.1f} s, cost {cost(rows, learner.cluster_centers_):.0f}", flush=True)
    print(f"faiss: {timed(lambda: index.train(singles)):.1f} s, cost {cost(rows, index.centroids):.0f}")


def faiss_fit(rows: np.ndarray, k: int, repeats: int) -> tuple[float, float]:
    """The cost and median seconds of 25 iterations on all rows, at the number of BLAS threads that is faster in a short trial."""
    def train(steps: int, blas_threads: int) -> tuple[float, np.ndarray]:
        model = faiss.Kmeans(rows.shape[1], k, niter=steps, max_points_per_centroid=EVERY_ROW // k)
        with threadpool_limits(blas_threads, user_api="blas"):
            return timed(lambda: model.train(rows)), model.centroids

    best = min((1, os.cpu_count() or 1), key=lambda blas_threads: train(3, blas_threads)[0])
    runs = [train(25, best) for _ in range(repeats)]
    return cost(rows, runs[0][1]), statistics.median(seconds for seconds, _ in runs)


def wide(path: Path, ks: list[int], repeats: int) -> None:
    """An array of floats against faiss: to a stationary point, within 0.15 of faiss's time, and on a tenth of the rows."""
    rows = np.load(path)
    for k in ks:
        peer_cost, peer_seconds = faiss_fit(rows, k, repeats)
        print(f"{path.name} k={k}: faiss {peer_cost:.6g} in {peer_seconds:.2f} s", flush=True)
        with tempfile.NamedTemporaryFile(suffix=".npy") as tenth:
            np.save(tenth.name, rows[::10])
            for name, arguments in [("default", [path]), ("hurried", [path, "--time-limit", 0.15 * peer_seconds]), ("a tenth", [tenth.name])]:
                runs = [fit(*arguments, "-k", k) for _ in range(repeats)]
                seconds = statistics.median(run["seconds"]["fit"] for run in runs)
                print(f"  {name}: {statistics.median(run['cost'] for run in runs):.6g} in {seconds:.2f} s, {seconds / peer_seconds:.2f} of faiss's; "
                      f"{runs[0]['status']}, read in {runs[0]['seconds']['read']:.1f} s, peak {runs[0]['peak'] / 1e6:.0f} MB", flush=True)


def grid(path: Path, out: Path) -> None:
    """The leading principal components of an array of floats, from few to many, against faiss at three values of k. Writes JSON."""
    rows = np.load(path)
    rows = rows - rows.mean(axis=0)
    axes = np.linalg.eigh(rows.T @ rows)[1][:, ::-1]
    cells = []
    for columns in (2, 8, 16, 32, 64):
        reduced = np.ascontiguousarray(rows @ axes[:, :columns])
        with tempfile.NamedTemporaryFile(suffix=".npy") as file:
            np.save(file.name, reduced)
            for k in (20, 256, 2048):
                peer_cost, peer_seconds = faiss_fit(reduced, k, repeats=1)
                ours = fit(file.name, "-k", k)
                cells.append({"columns": columns, "k": k, "time": ours["seconds"]["fit"] / peer_seconds, "cost": ours["cost"] / peer_cost})
                print(f"{columns} columns, k={k}: faiss {peer_seconds:.2f} s; ours {cells[-1]['time']:.2f} of its time and "
                      f"{cells[-1]['cost']:.4f} of its cost, {ours['status']}", flush=True)
    print(f"geometric mean of the times: {statistics.geometric_mean(cell['time'] for cell in cells):.2f}")
    out.write_text(json.dumps(cells))


def million(folder: Path) -> None:
    """The same for 1,000,000 rows of 128 floats around 256 overlapping centers, with k = 4,096. One run of each."""
    wide(float_blobs(folder, 1_000_000, 128, 256, spread=0.6), [4096], repeats=1)


def deviations(folder: Path) -> None:
    """Absolute-deviation regression on 1,000 rows, against the dual linear program in scipy's HiGHS, and the primal one."""
    random = np.random.default_rng(1)
    for unknowns in (5, 20, 50):
        a = random.standard_normal((1000, unknowns))
        b = a @ random.standard_normal(unknowns) + random.laplace(size=1000)
        np.savetxt(folder / "rows.csv", np.column_stack([a, b]), delimiter=",")
        runs = [tool("deviations", folder / "rows.csv").split() for _ in range(3)]
        slack = scipy.sparse.identity(1000)
        forms = {"dual": lambda: linprog(-b, A_eq=a.T, b_eq=np.zeros(unknowns), bounds=(-1, 1)),
                 "primal": lambda: linprog(np.r_[np.zeros(unknowns), np.ones(2000)], A_eq=scipy.sparse.hstack([a, slack, -slack]), b_eq=b,
                                           bounds=[(None, None)] * unknowns + [(0, None)] * 2000)}
        theirs = ", ".join(f"{name} {statistics.median(timed(solve) for _ in range(3)):.3f} s" for name, solve in forms.items())
        print(f"{unknowns} unknowns: {statistics.median(float(run[1]) for run in runs):.3f} s, {runs[0][2]}; HiGHS {theirs}; "
              f"the costs differ by {abs(float(runs[0][0]) / -forms['dual']().fun - 1):.0e}", flush=True)


def reading(folder: Path) -> None:
    """A 200 MB file: reading time against pandas, and the peak memory of a whole fit --out."""
    for n, d in [(1_700_000, 16), (13_300_000, 2)]:
        [path] = blobs(folder, n, d, 10, spread=5)
        runs = [fit(path, "-k", 10, "--out", folder / "labeled.csv") for _ in range(3)]
        theirs = min(timed(lambda: pd.read_csv(path)) for _ in range(3))
        print(f"{path.stat().st_size / 1e6:.0f} MB, d={d}: read in {min(run['seconds']['read'] for run in runs):.2f} s, pandas {theirs:.2f} s; "
              f"peak {max(run['peak'] for run in runs) / 1e6:.0f} MB for a matrix of {8 * n * d / 1e6:.0f} MB", flush=True)


def suite(folder: Path, records: Path) -> None:
    """Reference problems, as for compare --records --suite: each fit in a fresh process, against ten starts of each peer."""
    results: dict[str, list[tuple[float, float, int]]] = {}
    with open(records, newline="") as file:
        wanted = [r for r in csv.DictReader(file) if r.get("objective", "kmeans") == "kmeans" and r.get("suite", "1") == "1"]
    for record in wanted:
        path, k = folder / f"{record['instance']}.csv", int(record["k"])
        rows = np.ascontiguousarray(pd.read_csv(path).to_numpy(np.float64))
        mean = rows.mean(axis=0)

        def ours(effort: str, seed: int) -> tuple[np.ndarray, float]:
            result = fit(path, "-k", k, "--seed", seed, "--effort", effort)
            return np.array(result["centers"]), result["seconds"]["fit"]

        def learner(starts: int, seed: int) -> tuple[np.ndarray, float]:
            model = KMeans(k, n_init=starts, random_state=seed)
            seconds = best_setting(lambda: model.fit(rows))
            return model.cluster_centers_, seconds

        def index(starts: int, seed: int) -> tuple[np.ndarray, float]:
            model = faiss.Kmeans(rows.shape[1], k, nredo=starts, seed=seed, min_points_per_centroid=1, max_points_per_centroid=EVERY_ROW // k)
            singles = (rows - mean).astype(np.float32)
            seconds = best_setting(lambda: model.train(singles))
            return model.centroids + mean, seconds

        for name, run, setting in [("fast", ours, "fast"), ("default", ours, "default"), ("thorough", ours, "thorough"),
                                   ("scikit-learn, 1", learner, 1), ("scikit-learn, 10", learner, 10), ("faiss, 10", index, 10)]:
            runs = [run(setting, seed) for seed in (1, 2, 3)]
            gap = 100 * (statistics.mean(cost(rows, centers) for centers, _ in runs) / float(record["value"]) - 1)
            results.setdefault(name, []).append((gap, statistics.mean(seconds for _, seconds in runs), len(rows)))
        print(f"{record['instance']} k={k}: " + "; ".join(f"{name} {r[-1][0]:.3f}% {r[-1][1]:.3f} s" for name, r in results.items()), flush=True)

    for name, found in results.items():
        ratios = [(seconds / peer[1], n >= 10_000) for (_, seconds, n), peer in zip(found, results["scikit-learn, 10"])]
        times = [statistics.geometric_mean([ratio for ratio, large in ratios if large == wanted_large] or [np.nan]) for wanted_large in (True, False)]
        print(f"{name}: mean gap {statistics.mean(max(0, r[0]) for r in found):.3f}%, worst {max(r[0] for r in found):.3f}%, "
              f"time {times[0]:.2f} from 10,000 rows and {times[1]:.2f} below")


def main() -> None:
    generated = {"pass": one_pass, "fit": whole_fit, "read": reading, "million": million, "deviations": deviations}
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, run in generated.items():
        commands.add_parser(name, help=run.__doc__)
    references = commands.add_parser("suite", help=suite.__doc__)
    references.add_argument("folder", type=Path)
    references.add_argument("records", type=Path)
    array = commands.add_parser("wide", help=wide.__doc__)
    array.add_argument("array", type=Path)
    array.add_argument("k", type=int, nargs="+")
    components = commands.add_parser("grid", help=grid.__doc__)
    components.add_argument("array", type=Path)
    components.add_argument("out", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "grid":
        grid(arguments.array, arguments.out)
        return
    if arguments.command == "wide":
        wide(arguments.array, arguments.k, repeats=3)
        return
    if arguments.command == "suite":
        suite(arguments.folder, arguments.records)
        return
    with tempfile.TemporaryDirectory() as folder:
        generated[arguments.command](Path(folder))


if __name__ == "__main__":
    main()
