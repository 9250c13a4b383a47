"""Fixtures shared by the checks that need Python."""

import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def repository() -> Path:
    """The root of the checkout."""
    return REPOSITORY


@pytest.fixture(scope="session")
def rvdyn() -> Path:
    """The binary under test: $RVDYN, or else the one that `cargo build` makes."""
    binary = Path(os.environ.get("RVDYN") or REPOSITORY / "target/debug/rvdyn").resolve()
    if not binary.is_file():
        pytest.fail(f"{binary} does not exist: run `cargo build`, or set RVDYN", pytrace=False)
    return binary
