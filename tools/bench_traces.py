#!/usr/bin/env python3
"""Time the release binary's reading of a large table beside pandas.read_csv, and print the ratios.

rvdyn is timed as a whole process: `inspect` tells the format, reads every number and finds each column's
range. pandas is timed in read_csv alone, and is told the separator and the decimal mark.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

REPOSITORY = Path(__file__).resolve().parents[1]
COLUMNS = 20
# The separator, pandas's name for it, and the decimal mark.
DIALECTS = {"commas": (",", ",", "."), "decimal commas": (";", ";", ","), "spaces": ("  ", r"\s+", ".")}


def write_table(path: Path, megabytes: float, separator: str, decimal: str) -> int:
    """Writes a table of about that size, and returns its number of rows."""
    values = np.random.default_rng(0).normal(size=(1000, COLUMNS)) * np.logspace(-3, 4, COLUMNS)
    lines = [separator.join(f"{value:.6e}" for value in row) for row in values]
    rows = round(megabytes * 1e6 / (len(lines[0]) + 12))
    with path.open("w", encoding="ascii") as file:
        print("time_s", *(f"force{column}_N" for column in range(COLUMNS)), sep=separator, file=file)
        for row in range(rows):
            file.write(f"{row / 1e4:.4f}{separator}{lines[row % len(lines)]}\n".replace(".", decimal))
    return rows


def inspect(rvdyn: Path, path: Path) -> int:
    done = subprocess.run([rvdyn, "inspect", path, "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return int(min(channel["samples"] for channel in json.loads(done.stdout)["channels"]))


def read_csv(path: Path, separator: str, decimal: str) -> int:
    return len(pd.read_csv(path, sep=separator, decimal=decimal))


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def least_cpu(read: Callable[[], int], rows: int, repeats: int) -> float:
    costs = []
    for _ in range(repeats):
        start = cpu_seconds()
        if read() != rows:
            sys.exit(f"{read} did not read all {rows} rows")
        costs.append(cpu_seconds() - start)
    return min(costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rvdyn", type=Path, default=REPOSITORY / "target/release/rvdyn")
    parser.add_argument("--megabytes", type=float, default=200, help="the size of the table")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if not arguments.rvdyn.is_file():
        parser.error(f"{arguments.rvdyn} does not exist: run `cargo build --release`")
    if not 1 <= arguments.megabytes < 3900 or arguments.repeats < 1:
        parser.error("expected 1 to 3900 megabytes, and at least one repeat")

    print(f"CPU seconds for {arguments.megabytes:g} MB, least of {arguments.repeats}\n")
    print(f"{'':16}{'rvdyn':>8}{'pandas':>8}{'times faster':>14}{'10 times the size costs':>25}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.txt"
        for name, (separator, pattern, decimal) in DIALECTS.items():
            ours = []
            for megabytes in (arguments.megabytes / 10, arguments.megabytes):
                rows = write_table(path, megabytes, separator, decimal)
                ours.append(least_cpu(partial(inspect, arguments.rvdyn, path), rows, arguments.repeats))
            theirs = least_cpu(partial(read_csv, path, pattern, decimal), rows, arguments.repeats)
            print(f"{name:16}{ours[1]:8.2f}{theirs:8.2f}{theirs / ours[1]:14.1f}{ours[1] / ours[0]:25.1f}")


if __name__ == "__main__":
    main()
