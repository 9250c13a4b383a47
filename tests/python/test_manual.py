"""Runs the examples of the README, the manual and the scenarios' opening comments, as a reader would.

Each page gets a scratch folder that looks like the root of the checkout, and its blocks run in order:

- `sh` and `python` blocks must succeed. Lines that build, install or test the project are passed over.
- A `toml` block is written to a file if the text before it ends with "as `NAME`:".
- A `text` block quotes the block before it. Each of its lines must be among those printed.
- A comment `<!-- test: OLD => NEW -->` before a block replaces that text in it, to shorten the work or
  to stand in for a file of the reader's.
- The comment `<!-- test: skip -->` marks a block that is no example, or that another test runs.
"""

import difflib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
MANUAL = [REPOSITORY / "README.md", *REPOSITORY.glob("docs/*.md")]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)
BUILDS = re.compile(r"^(\w+=\S+ )*(cargo|pip|pytest) .*\n", re.M)
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e-?\d+)?)")
# Processors round differently, so a quoted number may be off by this share, or by one in its last decimal.
TOLERANCE = 0.01


@dataclass
class Block:
    """Fenced code, with the text since the previous block."""

    lead: str
    language: str
    code: str


def blocks(page: Path) -> Iterator[Block]:
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".toml":
        commands = re.findall(r"^#   (rvdyn .*)", text, re.M)
        manual = "".join(one.read_text(encoding="utf-8") for one in MANUAL)
        if not all(command in manual for command in commands):
            yield Block("", "sh", "\n".join(commands))
        return
    parts = FENCE.split(text)
    for lead, language, code in zip(parts[0::3], parts[1::3], parts[2::3], strict=False):
        if "<!-- test: skip -->" in lead:
            continue
        for old, new in re.findall(r"<!-- test: (.*?) => (.*?) -->", lead):
            assert old in code, f"{page.name} has no {old!r} to replace"
            code = code.replace(old, new)
        if language == "sh":
            # The README's first command is the one under test, as Cargo would start it.
            code = BUILDS.sub("", code.replace("cargo run --release --", "rvdyn"))
        yield Block(lead, language, code)


def is_same_number(quoted: str, printed: str) -> bool:
    decimals = re.fullmatch(r"\d+\.(\d+)", quoted)
    last_digit = 1.01 * 10.0 ** -len(decimals[1]) if decimals else 0.0
    return float(printed) == pytest.approx(float(quoted), rel=TOLERANCE, abs=last_digit)


def is_same_line(quoted: str, printed: str) -> bool:
    """Whether two lines have the same words and nearly the same numbers, however they are spaced."""
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (quoted, printed))
    return ours[0::2] == theirs[0::2] and all(map(is_same_number, ours[1::2], theirs[1::2]))


def follow(page: Path, folder: Path, rvdyn: Path) -> None:
    """Does what `page` says in `folder`, and fails at the first example that does not hold."""
    path = os.pathsep.join([str(rvdyn.parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    printed = ""

    def run(*command: str) -> str:
        environment = {**os.environ, "PATH": path}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"
        return done.stdout

    script = ""
    examples = list(blocks(page))
    for block, following in zip(examples, [*examples[1:], None], strict=True):
        if block.language == "sh":
            printed = run("bash", "-euo", "pipefail", "-c", block.code)
        elif block.language == "python":
            # Consecutive blocks share their variables.
            script += block.code
            if following is None or following.language != "python":
                printed, script = run(sys.executable, "-c", script), ""
        elif block.language == "toml" and (name := re.search(r"as `([\w.-]+)`:\s*$", block.lead)):
            (folder / name[1]).write_text(block.code, encoding="utf-8")
        elif block.language == "text":
            lines = printed.splitlines()
            stale = [one for one in block.code.splitlines() if not any(is_same_line(one, it) for it in lines)]
            nearest = [line for one in stale for line in difflib.get_close_matches(one, lines, 1, 0)]
            assert not stale, "\n".join(["the page quotes", *stale, "but the example prints", *nearest])


def has_examples(page: Path) -> bool:
    return any(block.language in ("sh", "python") and block.code for block in blocks(page))


PAGES = [*MANUAL, *REPOSITORY.glob("scenarios/**/*.toml")]


@pytest.mark.parametrize("page", sorted(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_hold(page, rvdyn, tmp_path):
    for inputs in ("scenarios", "tests/data", "tools"):
        shutil.copytree(REPOSITORY / inputs, tmp_path / inputs)
    follow(page, tmp_path, rvdyn)
    shutil.rmtree(tmp_path)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```sh\nrvdyn run absent.toml\nrvdyn presets\n```", "absent.toml"),
        ("```python\nforce = 1\n```\n```python\nprint(force / 0)\n```", "ZeroDivisionError"),
        ("```sh\necho pin 17 has 1019.2 N\n```\n```text\npin 17 has 1040.0 N\n```", "(?s)1040.0 N.*1019.2 N"),
        ("```sh\necho pin 17 has 1019.2 N\n```\n```text\npin 16 has 1019.2 N\n```", "quotes"),
        ("```sh\necho 1019.2 N\n```\n```text\n1019.2 kN\n```", "quotes"),
    ],
    ids=["command", "python", "value", "count", "unit"],
)
def test_a_wrong_example_is_found(text, complaint, rvdyn, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(text + "\n")
    with pytest.raises(AssertionError, match=complaint):
        follow(page, tmp_path, rvdyn)
