"""Starts the Release builds of the command and of the benchmark program."""
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
COMMAND = ["dotnet", str(ROOT / "src/ClusterMcd.Cli/bin/Release/net10.0/clustermcd.dll")]
TOOL = ["dotnet", str(ROOT / "benchmarks/ClusterMcd.Benchmarks/bin/Release/net10.0/ClusterMcd.Benchmarks.dll")]


def tool(*arguments: object) -> str:
    return subprocess.run([*TOOL, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def blobs(folder: Path, rows: int, columns: int, k: int, spread: float, parts: int = 1) -> list[Path]:
    """The same arguments give the same rows, however many parts they are split into."""
    paths = [folder / f"blobs-{part + 1}-of-{parts}.csv" for part in range(parts)]
    tool("blobs", rows, columns, k, spread, *paths)
    return paths


def fit(*arguments: object) -> dict[str, Any]:
    """The JSON of a fit in a fresh process, with its peak resident bytes, from GNU time, added as "peak"."""
    with tempfile.NamedTemporaryFile("r") as usage:
        command = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *COMMAND, "fit", "--json", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)
        return {**json.loads(done.stdout), "peak": 1024 * int(usage.read())}
