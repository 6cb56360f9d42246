#!/usr/bin/python3
"""Measures how ClusterMcd's own time and memory grow. Build in Release and install the tool first. Needs Linux, GNU time and NumPy."""
import argparse
import socket
import statistics
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

from product import COMMAND, blobs, fit, float_blobs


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


def start_worker(stack: ExitStack, path: Path, join: list[str]) -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    worker = stack.enter_context(subprocess.Popen([*COMMAND, "worker", str(path), "--threads", "1", "--listen", address, *join], stderr=subprocess.PIPE, text=True))
    stack.callback(worker.kill)
    if worker.stderr is None or "Ready" not in worker.stderr.readline():
        raise SystemExit(f"The worker on {address} did not start.")
    return address


def workers(folder: Path, spread: float) -> None:
    """Two workers of one thread against one process of two, on 16 columns with k = 50."""
    for count in (1_000_000, 10_000_000):
        alone = fit(*blobs(folder, count, 16, 50, spread), "-k", 50, "--threads", 2)
        with ExitStack() as stack:
            first, second = blobs(folder, count, 16, 50, spread, parts=2)
            address = start_worker(stack, first, [])
            other = start_worker(stack, second, ["--join", address])
            before = loopback_bytes()
            shared = fit("--workers", f"{address},{other}", "-k", 50)
            traffic = loopback_bytes() - before
        print(f"{count} rows: {shared['seconds']['fit']:.2f} s on workers, {alone['seconds']['fit']:.2f} s alone; cost ratio {shared['cost'] / alone['cost']:.6f}; "
              f"coordinator {shared['peak'] / 1e6:.0f} MB; {traffic / 1e6:.2f} MB on the wire, {shared['iterations']} rounds on all rows", flush=True)


def main() -> None:
    runs = {run.__name__: run for run in (objectives, rows, tolerance, wide, workers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=runs, help="; ".join(f"{name}: {run.__doc__}" for name, run in runs.items()))
    parser.add_argument("spread", type=float, help="of the blobs' centers: 5 separates them, 0.6 makes them overlap, 0.3 leaves one cloud")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        runs[arguments.what](Path(folder), arguments.spread)


if __name__ == "__main__":
    main()
