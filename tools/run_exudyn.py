#!/usr/bin/env python3
"""Solve an rvdyn scenario in the multibody solver Exudyn, and write the traces as CSV.

See docs/multibody.md for what the model can represent.
"""

import argparse
import math
import os
import sys
from pathlib import Path

from multibody import InputError, SolverError, reader, source, table
from multibody.simulate import SOLVERS, Method, simulate


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scenario", type=Path, help="a scenario, or a result file whose scenario to solve again")
    add("-o", "--output", type=Path, required=True, metavar="OUT.csv", help="where to write the traces")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="override a key, as for rvdyn")
    add("--solver", choices=SOLVERS, default=Method.solver, help="Exudyn's solver (default: %(default)s)")
    add("--step-s", type=positive, default=Method.step, help="the longest time step (default: %(default)s)")
    add(
        "--projections",
        type=int,
        choices=range(1, 21),
        metavar="1..20",
        default=Method.projections,
        help="rounds of each closest-point search (default: %(default)s)",
    )
    add(
        "--rvdyn",
        default=os.environ.get("RVDYN", "rvdyn"),
        metavar="PATH",
        help="the binary that resolves the scenario (default: $RVDYN, or else rvdyn)",
    )
    return parser.parse_args()


def run(args: argparse.Namespace) -> None:
    case = reader.read(source.resolve(args.scenario, args.set, args.rvdyn))
    if args.output.exists() and (args.output.is_dir() or args.output.samefile(args.scenario)):
        raise InputError(f"cannot write {args.output}: it is a folder or the scenario itself")
    if not args.output.parent.is_dir():
        raise InputError(f"cannot write {args.output}: its folder does not exist")
    solution = simulate(case, Method(args.solver, args.step_s, args.projections))
    table.write_csv(args.output, solution.columns)
    print(f"Wrote {args.output}: {case.duration:g} s of motion in steps of {solution.step:.3g} s.")


def main() -> int:
    try:
        run(arguments())
    except (InputError, SolverError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
