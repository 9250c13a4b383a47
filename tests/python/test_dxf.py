"""The exported disc, as a CAD library reads it."""

import subprocess
from pathlib import Path

import ezdxf
import numpy as np


def test_the_dxf_is_one_closed_outline_on_the_classical_curve(
    rvdyn: Path, repository: Path, tmp_path: Path
) -> None:
    scenario = repository / "scenarios/papers/transient-contact.toml"
    subprocess.run([rvdyn, "profile", scenario, "-o", tmp_path / "disc.dxf"], check=True)

    document = ezdxf.readfile(tmp_path / "disc.dxf")
    audit = document.audit()
    assert not audit.has_errors
    assert not audit.has_fixes
    assert document.units == ezdxf.units.MM
    (outline,) = document.modelspace()
    assert outline.is_closed
    points = np.array([complex(point.x, point.y) for point in outline.points()])

    circle, pin, throw = 64 - 0.01757, 3 + 0.01826, 1.3
    k = throw * 40 / circle
    phase = np.linspace(0, 2 * np.pi * 39, 2_000_001)
    offset = pin / np.sqrt(1 + k * k - 2 * k * np.cos(phase))
    curve = (circle - offset) * np.exp(1j * phase / 39)
    curve -= (throw - k * offset) * np.exp(1j * phase * 40 / 39)
    # A radial distance is never less than the true one. The middles of the sides stray most.
    for tried in (points, (points + np.roll(points, 1)) / 2):
        radius = np.interp(np.angle(tried), np.angle(curve[:-1]), abs(curve[:-1]), period=2 * np.pi)
        assert abs(abs(tried) - radius).max() < 1e-4
