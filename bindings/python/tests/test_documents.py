"""The example notebook, the stubs and the docstrings."""

import inspect
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import rvdyn


def test_the_notebook_runs_and_draws_its_results(repository):
    notebook = nbformat.read(repository / "bindings/python/example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) >= 4


def test_the_stubs_match_the_extension(repository):
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy.stubtest",
            "rvdyn._native",
            "--mypy-config-file",
            repository / "pyproject.toml",
        ],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("name", sorted(set(rvdyn.__all__) - {"__version__"}))
def test_everything_public_has_a_docstring(name):
    item = getattr(rvdyn, name)
    members = [member for key, member in vars(item).items() if key[0] != "_"] if inspect.isclass(item) else []
    assert all(inspect.getdoc(one) for one in [item, *members])
