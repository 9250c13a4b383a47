"""Getting a resolved scenario: one with its preset and its estimates written out."""

import json
import shutil
import subprocess
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py

from . import InputError
from .keys import Keys


def resolve(path: Path, overrides: list[str], rvdyn: str) -> Keys:
    """The scenario stored in a result file, or a scenario file as the binary `rvdyn` resolves it."""
    if h5py.is_hdf5(path):
        if overrides:
            raise InputError("--set applies to a scenario, not to a result file")
        text = _stored(path)
    else:
        text = _output(rvdyn, "check", "--resolved", *(f"--set={one}" for one in overrides), "--", str(path))
    # A result file can be read without the binary. No key is then known to be at its default.
    schema = json.loads(_output(rvdyn, "schema")) if shutil.which(rvdyn) else {}
    return Keys(tomllib.loads(text), dict(_defaults("", schema)))


def _defaults(prefix: str, schema: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, entry in schema.get("properties", {}).items():
        if "default" in entry:
            yield prefix + name, entry["default"]
        yield from _defaults(f"{prefix}{name}.", entry)


def _output(rvdyn: str, *arguments: str) -> str:
    try:
        done = subprocess.run([rvdyn, *arguments], capture_output=True, encoding="utf-8", check=False)
    except OSError as error:
        raise InputError(f"cannot run {rvdyn} ({error.strerror}): give its path with --rvdyn") from error
    if done.returncode != 0:
        raise InputError(done.stderr.strip().removeprefix("error: "))
    return done.stdout


def _stored(path: Path) -> str:
    with h5py.File(path) as file:
        text = file.attrs.get("scenario")
    if not isinstance(text, str | bytes):
        raise InputError(f"{path} is not a result of rvdyn: it has no `scenario` attribute")
    return text if isinstance(text, str) else text.decode()
