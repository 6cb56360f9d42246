#!/usr/bin/python3
"""Measures how ClusterMcd's own time and memory grow. Build in Release and install the tool first. Needs Linux, GNU time and NumPy."""
import argparse
import statistics
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from product import blobs, fit, float_blobs, start_worker


def median_seconds(*arguments: object) -> float:
    return statistics.median(fit(*arguments, "--seed", seed)["seconds"]["fit"] for seed in (1, 2, 3))


def objectives(folder: Path, spread: float) -> None:
    """Each objective on 100,000 and 1,000,000 rows of 16 columns, with k = 25."""
    seconds: dict[str, list[float]] = {name: [] for name in ("kmeans", "kmedians", "weber", "kcenter", "cosine")}
    for rows in (100_000, 1_000_000):
        [path] = blobs(folder, rows, 16, 25, spread)
        for name, found in seconds.items():
            found.append(median_seconds(path, "-k", 25, "--objective", name))
    for name, (small, large) in seconds.items():
        print(f"{name}: {small:.2f} s, {small / seconds['kmeans'][0]:.1f} times kmeans; ten times the rows take {large / small:.1f} times as long")


def rows(folder: Path, spread: float) -> None:
    """100,000 and 1,000,000 rows of 32 columns, with k = 256."""
    small, large = (fit(*blobs(folder, count, 32, 256, spread), "-k", 256) for count in (100_000, 1_000_000))
    for name, one, other in [("seconds", small["seconds"]["fit"], large["seconds"]["fit"]), ("MB", small["peak"] / 1e6, large["peak"] / 1e6)]:
        print(f"{one:.1f} and {other:.1f} {name}: {other / one:.1f} times")


def tenfold(name: str, small: Path, large: Path, *flags: object) -> None:
    one, other = median_seconds(small, *flags), median_seconds(large, *flags)
    print(f"{name}: {one:.2f} s and {other:.2f} s, {other / one:.1f} times", flush=True)


def tolerance(folder: Path, spread: float) -> None:
    """100,000 and 1,000,000 rows of 16 columns, with k = 25, with and without a tolerance."""
    small = blobs(folder, 100_000, 16, 25, spread)[0].rename(folder / "small.csv")
    [large] = blobs(folder, 1_000_000, 16, 25, spread)
    for share in (0, 1e-5):
        tenfold(f"tolerance {share}", small, large, "-k", 25, "--tolerance", share)


def wide(folder: Path, spread: float) -> None:
    """100,000 and 1,000,000 rows of 128 floats, with k = 256, with and without a tolerance."""
    small, large = (float_blobs(folder, count, 128, 256, spread) for count in (100_000, 1_000_000))
    for share in (0, 1e-5):
        tenfold(f"tolerance {share}", small, large, "-k", 256, "--tolerance", share)


def loopback_bytes() -> int:
    return int(Path("/sys/class/net/lo/statistics/tx_bytes").read_text())


def race_workers(name: str, whole: Path, parts: list[Path], *flags: object) -> None:
    """Two workers of one thread against one process of two, in turns. Times are medians of five."""
    with ExitStack() as stack:
        first, _ = start_worker(stack, [parts[0]])
        second, _ = start_worker(stack, [parts[1], "--join", first])
        before = loopback_bytes()
        runs = [(fit("--workers", f"{first},{second}", "--threads", 2, *flags), fit(whole, "--threads", 2, *flags)) for _ in range(5)]
        traffic = (loopback_bytes() - before) / len(runs)
    fits = [statistics.median(run["seconds"]["fit"] for run in side) for side in zip(*runs)]
    walls = [statistics.median(run["wall"] for run in side) for side in zip(*runs)]
    shared, alone = runs[-1]
    print(f"{name}: fit {fits[0]:.2f} s against {fits[1]:.2f}, {fits[0] / fits[1]:.2f} times; command {walls[0]:.2f} s against {walls[1]:.2f}, "
          f"{walls[0] / walls[1]:.2f} times; cost ratio {shared['cost'] / alone['cost']:.6f}; coordinator {shared['peak'] / 1e6:.0f} MB; "
          f"{traffic / 1e6:.1f} MB on the wire", flush=True)


def workers(folder: Path, spread: float) -> None:
    """Two workers against one process, on 16 columns with k = 50."""
    for count in (1_000_000, 10_000_000):
        race_workers(f"{count} rows", *blobs(folder, count, 16, 50, spread), blobs(folder, count, 16, 50, spread, parts=2), "-k", 50)


def wide_workers(folder: Path, spread: float) -> None:
    """The same on 20,000 rows of 1,536 floats and 400,000 of 128, with k = 256."""
    for count, columns in ((20_000, 1536), (400_000, 128)):
        whole, parts = float_blobs(folder, count, columns, 256, spread), [folder / "1.npy", folder / "2.npy"]
        for path, half in zip(parts, np.split(np.load(whole), 2)):
            np.save(path, half)
        race_workers(f"{count} x {columns}", whole, parts, "-k", 256)


def main() -> None:
    runs = {run.__name__: run for run in (objectives, rows, tolerance, wide, workers, wide_workers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=runs, help="; ".join(f"{name}: {run.__doc__}" for name, run in runs.items()))
    parser.add_argument("spread", type=float, help="of the blobs' centers: 5 separates them, 0.6 makes them overlap, 0.3 leaves one cloud")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        runs[arguments.what](Path(folder), arguments.spread)


if __name__ == "__main__":
    main()
