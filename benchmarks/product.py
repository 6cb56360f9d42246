"""Starts the installed command, and the Release build of the benchmark program."""
import argparse
import json
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [shutil.which("clustermcd") or "clustermcd"]
TOOL = ["dotnet", str(ROOT / "benchmarks/ClusterMcd.Benchmarks/bin/Release/net10.0/ClusterMcd.Benchmarks.dll")]


def tool(*arguments: object) -> str:
    return subprocess.run([*TOOL, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def blobs(folder: Path, rows: int, columns: int, k: int, spread: float, parts: int = 1) -> list[Path]:
    """The same arguments give the same rows, however many parts they are split into."""
    paths = [folder / f"blobs-{part + 1}-of-{parts}.csv" for part in range(parts)]
    tool("blobs", rows, columns, k, spread, *paths)
    return paths


def float_blobs(folder: Path, rows: int, columns: int, k: int, spread: float) -> Path:
    """Blobs as a NumPy array of floats."""
    random = np.random.default_rng(1)
    centers = spread * random.standard_normal((k, columns), dtype=np.float32)
    path = folder / f"blobs-{rows}.npy"
    np.save(path, centers[random.integers(k, size=rows)] + random.standard_normal((rows, columns), dtype=np.float32))
    return path


def fit(*arguments: object) -> dict[str, Any]:
    """The JSON of a fit in a fresh process, with its peak resident bytes, from GNU time, added as "peak", and its time as "wall"."""
    with tempfile.NamedTemporaryFile("r") as usage:
        command = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *COMMAND, "fit", "--json", *map(str, arguments)]
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)
        return {**json.loads(done.stdout), "peak": 1024 * int(usage.read()), "wall": time.perf_counter() - started}


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def start_worker(stack: ExitStack, arguments: list[object]) -> tuple[str, subprocess.Popen]:
    """A worker of one thread, which ends with the stack."""
    address = free_address()
    command = [*COMMAND, "worker", *map(str, arguments), "--threads", "1", "--listen", address]
    worker = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
    stack.callback(worker.kill)
    if worker.stderr is None or "Ready" not in worker.stderr.readline():
        raise SystemExit(f"The worker on {address} did not start.")
    return address, worker


def run_command(description: str, *commands: Callable[..., None]) -> None:
    """Calls the function that the first argument names, with the other arguments."""
    runs = {run.__name__: run for run in commands}
    parser = argparse.ArgumentParser(description=description, epilog=" ".join(f"{name}: {run.__doc__}" for name, run in runs.items()))
    parser.add_argument("command", choices=runs)
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    parsed = parser.parse_args()
    runs[parsed.command](*parsed.arguments)
