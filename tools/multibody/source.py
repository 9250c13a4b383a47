"""Getting a resolved scenario: one with its preset and its estimates written out."""

import subprocess
import tomllib
from pathlib import Path
from typing import Any

import h5py

from . import InputError


def resolve(path: Path, overrides: list[str], rvdyn: str) -> dict[str, Any]:
    """The scenario stored in a result file, or a scenario file as the binary `rvdyn` resolves it."""
    if h5py.is_hdf5(path):
        if overrides:
            raise InputError("--set applies to a scenario, not to a result file")
        return tomllib.loads(_stored(path))
    command = [
        rvdyn,
        "check",
        "--resolved",
        *(f"--set={override}" for override in overrides),
        "--",
        str(path),
    ]
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    except OSError as error:
        raise InputError(f"cannot run {rvdyn} ({error.strerror}): give its path with --rvdyn") from error
    if done.returncode != 0:
        raise InputError(done.stderr.strip().removeprefix("error: "))
    return tomllib.loads(done.stdout)


def _stored(path: Path) -> str:
    with h5py.File(path) as file:
        text = file.attrs.get("scenario")
    if not isinstance(text, str | bytes):
        raise InputError(f"{path} is not a result of rvdyn: it has no `scenario` attribute")
    return text if isinstance(text, str) else text.decode()
