"""The Exudyn model in tools/: against stored solutions, beside rvdyn, and on what it must refuse."""

import subprocess
import sys

import h5py
import numpy as np
import pandas as pd
import pytest

from multibody import schedule, source
from multibody.keys import Keys

GEOMETRY_ALONE = """
[drive.cycloid]
pins = 30
pin_circle_radius_mm = 70
pin_radius_mm = 4
eccentricity_mm = 1.7

[drive.modification]
equidistant_um = 5

[input]
angle_deg = { linear = [[0, 100], [1, 7300]] }

[load]
torque_nm = { sine = { mean = 400, amplitude = 100, frequency_hz = 20, end_frequency_hz = 60 } }

[run]
model = "planar"
duration_s = 0.04
sample_rate_hz = 5000
"""


@pytest.fixture
def tool(repository, rvdyn, tmp_path):
    def run(name, *arguments):
        command = [sys.executable, repository / "tools" / name, "--rvdyn", rvdyn, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.fixture
def solve(tool, tmp_path):
    def run(*arguments):
        done = tool("run_exudyn.py", *arguments, "-o", "out.csv")
        assert done.returncode == 0, done.stderr
        return pd.read_csv(tmp_path / "out.csv")

    return run


def relative_rms(actual, expected):
    return np.linalg.norm(np.asarray(actual) - np.asarray(expected)) / np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("scenario", "solution"),
    [
        ("scenarios/reference.toml", "tests/data/reference.csv"),
        ("tests/data/multibody/errors.toml", "tests/data/multibody/errors.csv"),
    ],
)
def test_it_reproduces_the_start_of_a_stored_solution(solve, repository, scenario, solution):
    found = solve(repository / scenario, "--set", "run.duration_s=0.04")
    stored = pd.read_csv(repository / solution)[: len(found)]
    assert found.time_s.iloc[-1] == 0.04
    assert list(found)[: stored.shape[1]] == list(stored)
    for columns in ("time", "carrier_angle", "carrier_speed", "te_", "pin", "bearing", "support"):
        assert relative_rms(found.filter(like=columns), stored.filter(like=columns)) < 1e-4, columns


def test_it_agrees_with_the_result_of_a_drive_given_by_geometry_alone(solve, rvdyn, tmp_path):
    (tmp_path / "drive.toml").write_text(GEOMETRY_ALONE)
    subprocess.run([rvdyn, "run", "drive.toml", "-o", "drive.h5"], cwd=tmp_path, check=True)
    found = solve("drive.h5", "--step-s", "2e-6")
    with h5py.File(tmp_path / "drive.h5") as result:
        assert relative_rms(result["/pins/force"][:, 0], found.filter(like="pin")) < 0.01
        assert relative_rms(result["/input/torque"], found.input_torque_Nm) < 0.01
        error = np.degrees(result["/output/transmission_error"]) * 3600
        assert np.abs(error - found.te_arcsec).max() < 1


def test_a_whirling_arm_loads_the_main_bearing_with_its_centrifugal_force_and_weight(solve, repository):
    mass, length, speed = 40, 0.8, 90 * np.pi / 30
    arm = f"load.gravity_arm={{mass_kg={mass},length_mm={1000 * length},angle_deg=-100}}"
    # The pins share a radial load with the main bearing, unless that is far stiffer than they are.
    stiff = "drive.bearings.main.stiffness_n_per_m=3e10"
    sets = ("input={speed_rpm=10890}", arm, stiff, "run.duration_s=0.04")
    found = solve(repository / "tests/data/multibody/gravity-arm.toml", *(f"--set={text}" for text in sets))
    # The arm passes through its lowest point, where the two forces add.
    direction = np.exp(1j * (found.carrier_angle_rad - np.radians(100)))
    expected = mass * np.abs(speed**2 * length * direction - 9.80665j)
    assert expected.max() == pytest.approx(3235, abs=1)
    assert relative_rms(found.main_N, expected) < 0.05
    assert found.main_N.mean() == pytest.approx(expected.mean(), rel=0.02)


def test_it_lists_all_that_it_cannot_represent(tool, tmp_path):
    (tmp_path / "drive.toml").write_text('drive.preset = "rv-40e"\ninput.servo.torque_limit_nm = 9')
    done = tool("run_exudyn.py", "drive.toml", "-o", "out.csv", "--set", "drive.bearings.main.exponent=1.5")
    assert done.returncode == 2
    for key in ("contact.friction", "errors.pin_radius_um", "main.exponent", "seals.", "input.servo"):
        assert key in done.stderr
    assert not (tmp_path / "out.csv").exists()


def test_an_unread_key_passes_only_at_its_default_and_beside_keys_that_are_read():
    scenario = {"drive": {"cycloid": {"pins": 40, "same": 2, "changed": 3}, "heater": {"power": 5}}}
    keys = Keys(scenario, {"drive.cycloid.same": 2, "drive.cycloid.changed": 2, "drive.heater.power": 5})
    keys.need("drive.cycloid.pins")
    assert dict(keys.unread()) == {"drive.cycloid.changed": 3, "drive.heater.power": 5}


def test_the_defaults_come_from_the_schema(rvdyn, repository):
    keys = source.resolve(
        repository / "scenarios/reference.toml", ["drive.bearings.main.exponent=1.5"], str(rvdyn)
    )
    for bearing in ("disc", "main"):
        keys.need(f"drive.bearings.{bearing}.stiffness_n_per_m")
    unread = dict(keys.unread())
    assert "drive.bearings.disc.exponent" not in unread and unread["drive.bearings.main.exponent"] == 1.5


def test_it_never_overwrites_its_scenario(tool, tmp_path):
    (tmp_path / "drive.toml").write_text(GEOMETRY_ALONE)
    assert tool("run_exudyn.py", "drive.toml", "-o", "./drive.toml").returncode == 2
    assert (tmp_path / "drive.toml").read_text() == GEOMETRY_ALONE


def test_an_unstable_step_is_an_error_and_not_a_table(tool, repository, tmp_path):
    done = tool("run_exudyn.py", repository / "scenarios/reference.toml", "-o", "out.csv", "--step-s", "1e-4")
    assert (done.returncode, "--step-s" in done.stderr) == (1, True), done.stderr
    assert not (tmp_path / "out.csv").exists()


def test_the_speed_benchmark_has_a_row_for_each_case(tool):
    done = tool("bench_speed.py", "--duration-s", "0.02", "--repeats", "1")
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("Exudyn"), done.stdout.count("rvdyn")) == (1, 6)


def test_a_repeated_table_jumps_back_and_integrates():
    saw = schedule.from_form({"linear": [[0, 0], [2, 4]], "repeat": True}, unit=0.5, duration=7)
    assert saw([1, 2.5, 6.5]) == pytest.approx([1, 0.5, 0.5])
    assert schedule.integral(saw)(7) == pytest.approx(6.5)


def test_a_smooth_table_holds_its_ends():
    value = schedule.compiled(schedule.from_form({"smooth": [[3, 1], [5, 9]]}, unit=1, duration=10))
    assert [value(time) for time in (0.0, 3.5, 4.0, 10.0)] == pytest.approx([1, 2.25, 5, 9])


def test_a_chirp_reaches_its_end_frequency_at_the_end_of_the_run():
    form = {"sine": {"mean": 1, "amplitude": 2, "frequency_hz": 10, "end_frequency_hz": 30}}
    times = np.linspace(0, 2, 1001)
    expected = 1 + 2 * np.sin(2 * np.pi * (10 * times + 5 * times**2))
    assert schedule.from_form(form, unit=1, duration=2)(times) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("case", ["layouts/single-stage", "layouts/housing-output", "multibody/hollow"])
def test_it_reproduces_the_start_of_the_other_layouts(solve, repository, case):
    found = solve(repository / f"tests/data/{case}.toml", "--set", "run.duration_s=0.03")
    stored = pd.read_csv(repository / f"tests/data/{case}.csv")[: len(found)]
    for columns in (r"^pin\d", "^bearing|^output_pin|^centre_gear", "te_arcsec", "input_torque"):
        expected = stored.filter(regex=columns)
        assert relative_rms(found[expected.columns], expected) < 1e-3, columns
