#!/usr/bin/python3
"""Interrupts fits on workers at random moments, and counts wrong answers and hangs. Needs Linux, NumPy, redis-server and the installed tool."""
import argparse
import json
import random
import signal
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from product import COMMAND, fit, free_address, start_worker

ROWS, COLUMNS, K = 240_000, 8, 12
PATIENCE = 120


def start_redis(stack: ExitStack) -> str:
    address = free_address()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", address.split(":")[1], "--save", ""]
    server = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    stack.callback(server.kill)
    next(line for line in server.stdout or [] if "Ready to accept" in line)
    return address


def trial(parts: list[Path], rows: np.ndarray, cost: float, chance: random.Random, longest: float) -> str:
    mode = chance.choice(["replicas", "membership", "join"])
    with ExitStack() as stack:
        if mode == "join":
            first = start_worker(stack, [parts[0]])
            workers = [first, start_worker(stack, [parts[1], "--join", first[0]])]
            group = ["--workers", ",".join(address for address, _ in workers)]
        else:
            group = ["--membership", start_redis(stack)]
            workers = [start_worker(stack, [*(parts if mode == "replicas" else [part]), *group]) for part in parts]
        address, victim = chance.choice(workers)
        sent = chance.choice([signal.SIGINT, signal.SIGKILL, signal.SIGSTOP])
        command = [*COMMAND, "fit", *group, "-k", str(K), "--json", "--centers", str(parts[0].with_name("centers.csv"))]
        run = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        stack.callback(run.kill)
        time.sleep(chance.uniform(0, longest))
        victim.send_signal(sent)
        try:
            output, notes = run.communicate(timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return f"HANG: {mode}, {sent.name}"
    if run.returncode == 1 and mode != "replicas" and not output and address in notes.splitlines()[-1]:
        return f"{mode}: an error that names the worker"
    if run.returncode == 0 and is_right(json.loads(output), rows, cost):
        return f"{mode}: the right cost" + (" after a takeover" if "takes over" in notes else "")
    return f"WRONG: {mode}, {sent.name}, exit {run.returncode}: {notes}"


def is_right(result: dict, rows: np.ndarray, cost: float) -> bool:
    recomputed = np.min([((rows - center) ** 2).sum(axis=1) for center in np.array(result["centers"])], axis=0).sum()
    return (result["status"], sum(result["sizes"])) == ("stationary", ROWS) and np.allclose([result["cost"], recomputed], cost, rtol=1e-6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=int, nargs="?", default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--within", type=float, default=3, help="the signal comes within so many seconds: about the time of a fit")
    arguments = parser.parse_args()
    draws = np.random.default_rng(1)
    rows = (1.5 * draws.standard_normal((K, COLUMNS)))[draws.integers(K, size=ROWS)] + draws.standard_normal((ROWS, COLUMNS))
    chance = random.Random(arguments.seed)
    with tempfile.TemporaryDirectory() as folder:
        whole, *parts = (Path(folder, name) for name in ("all.csv", "1.csv", "2.csv"))
        for path, part in zip([whole, *parts], [rows, *np.split(rows, 2)]):
            np.savetxt(path, part, delimiter=",")
        cost = fit(whole, "-k", K)["cost"]
        outcomes = Counter(trial(parts, rows, cost, chance, arguments.within) for _ in range(arguments.trials))
    for outcome, count in sorted(outcomes.items()):
        print(f"{count:4} {outcome}")
    raise SystemExit(any(outcome.startswith(("WRONG", "HANG")) for outcome in outcomes))


if __name__ == "__main__":
    main()
