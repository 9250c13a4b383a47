"""`compare` against NumPy's figures, and `inspect` on HDF5 files that other programs write."""

import json
import re
import subprocess

import h5py
import numpy as np
import pytest

SCALARS = {
    "carrier_angle_rad": ("/output/angle", 1),
    "carrier_speed_rad_s": ("/output/speed", 1),
    "te_arcsec": ("/output/transmission_error", np.degrees(3600)),
    "input_torque_Nm": ("/input/torque", 1),
}


def report(rvdyn, *arguments):
    done = subprocess.run([rvdyn, *arguments, "--json"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def rms(values):
    return np.sqrt(np.mean(values**2))


def our_curve(file, column):
    """The channel that a column of the reference stands for, in the column's unit."""
    if column in SCALARS:
        path, factor = SCALARS[column]
        return file[path][:] * factor
    indices = tuple(int(digits) for digits in re.findall(r"\d+", column))
    if column.startswith("pin"):
        return file["/pins/force"][:, 0, indices[0]].astype(float)
    path = "/bearings/disc/force" if column.startswith("bearing") else "/bearings/support/force"
    return np.linalg.norm(file[path][:, *indices].astype(float), axis=-1)


@pytest.fixture(scope="module")
def reference(repository):
    return np.genfromtxt(repository / "tests/data/reference.csv", delimiter=",", names=True)


@pytest.fixture(scope="module")
def result(rvdyn, repository, tmp_path_factory):
    """The reference, with its samples between the trace's, at a step too short to add a lag of its own."""
    path = tmp_path_factory.mktemp("compare") / "run.h5"
    scenario = repository / "scenarios/reference.toml"
    report(rvdyn, "run", scenario, "--set=run.sample_rate_hz=17000", "--set=run.step_s=1e-5", "-o", path)
    return path


def test_every_score_is_numpys(rvdyn, repository, reference, result):
    scores = report(rvdyn, "compare", result, repository / "tests/data/reference.csv")["channels"]
    assert [score["column"] for score in scores] == list(reference.dtype.names[1:])
    with h5py.File(result) as file:
        for score in scores:
            theirs = reference[score["column"]]
            ours = np.interp(reference["time_s"], file["/time"][:], our_curve(file, score["column"]))
            expected = {
                "nrmse": rms(ours - theirs) / rms(theirs),
                "rms_difference": rms(ours - theirs),
                "max_difference": np.abs(ours - theirs).max(),
                "peak_error": np.abs(ours).max() / np.abs(theirs).max() - 1,
                "correlation": np.corrcoef(ours, theirs)[0, 1],
                "sprague_geers_magnitude": rms(ours) / rms(theirs) - 1,
                "sprague_geers_phase": np.arccos(np.mean(ours * theirs) / rms(ours) / rms(theirs)) / np.pi,
            }
            assert {key: score[key] for key in expected} == pytest.approx(expected, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("offset", [0.00003, -0.01234, 0.05678, 13.00047])
@pytest.mark.parametrize("columns", [["te_arcsec"], ["pin4_N", "bearing_d0_c0_N"]])
def test_a_known_offset_is_found_within_a_tenth_of_a_sample(
    rvdyn, reference, result, tmp_path, offset, columns
):
    noise = np.random.default_rng(6).normal(size=(len(columns), len(reference)))
    curves = [reference[name] + 0.002 * rms(reference[name]) * noise[i] for i, name in enumerate(columns)]
    table = np.column_stack([reference["time_s"] + offset, *curves])[200:2800]
    np.savetxt(tmp_path / "late.txt", table, header=" ".join(["time_s", *columns]))
    found = report(rvdyn, "compare", result, tmp_path / "late.txt", "--find-offset")
    assert found["offset_s"] == pytest.approx(offset, abs=1e-5)


@pytest.mark.parametrize("transposed", [False, True])
def test_another_programs_hdf5_file_is_a_trace(rvdyn, reference, result, tmp_path, transposed):
    pins = np.column_stack([reference[f"pin{pin}_N"] for pin in range(40)]) / 1000
    # MATLAB transposes its arrays, and puts 512 bytes of its own first.
    with h5py.File(tmp_path / "rig.h5", "w", userblock_size=512 * transposed) as file:
        file["fast/t"] = (reference["time_s"] * 1000)[None, :] if transposed else reference["time_s"] * 1000
        file["fast/t"].attrs["unit"] = "ms"
        file.create_dataset("fast/contact", data=pins.T if transposed else pins, compression="gzip")
        file["fast/contact"].attrs["Units"] = np.bytes_("kN")
        file["slow/time"], file["slow/count"] = [0.0, 0.1, 0.2], np.array([7, -3, 5], dtype=np.int16)
        file["serial"], file["operator"] = 1234, "someone"

    channels = {each["name"]: each for each in report(rvdyn, "inspect", tmp_path / "rig.h5")["channels"]}
    assert len(channels) == 41
    assert [channels["/slow/count"][key] for key in ("samples", "min", "max")] == [3, -3, 7]
    assert [channels["/fast/contact[4]"][key] for key in ("unit", "max")] == ["kN", pins[:, 4].max()]
    found = report(rvdyn, "compare", result, tmp_path / "rig.h5", "--map", "/pins/force[0]=/fast/contact")
    assert found["sets"][0]["columns"] == 40
    assert found["sets"][0]["nrmse"] < 0.005


def inspected(rvdyn, path, datasets, *flags):
    """What each channel of a file of `datasets` runs along, and the warnings."""
    with h5py.File(path, "w") as file:
        for name, (values, unit) in datasets.items():
            file[name] = values
            if unit:
                file[name].attrs["units"] = unit
    found = report(rvdyn, "inspect", path, *flags)
    return {each["name"]: each["abscissa"]["name"] for each in found["channels"]}, " ".join(found["warnings"])


@pytest.mark.parametrize("flags", [[], ["--abscissa", "t"]])
@pytest.mark.parametrize("unit", ["", "Nm", "°C"])
def test_a_dataset_called_capital_t_does_not_replace_the_time(rvdyn, tmp_path, unit, flags):
    ramp = np.arange(5.0)
    datasets = {"t": (ramp, ""), "rig/T": (80 * ramp, unit), "rig/speed": (ramp, "")}
    assert inspected(rvdyn, tmp_path / "rig.h5", datasets, *flags)[0] == {"/rig/T": "/t", "/rig/speed": "/t"}


def test_a_capital_t_gives_way_only_to_a_time_in_its_group_or_above(rvdyn, tmp_path):
    names = ["one/time", "one/a", "one/deep/T", "two/T", "two/a"]
    along, warnings = inspected(rvdyn, tmp_path / "rig.h5", {name: (np.arange(5.0), "") for name in names})
    assert along == {"/one/a": "/one/time", "/one/deep/T": "/one/time", "/two/a": "/two/T"}
    assert '"/one/deep/T" rises, but' in warnings
    assert '"/two/T" is taken for a time' in warnings


def test_each_dataset_runs_along_the_nearest_time_or_is_said_to_be_left_out(rvdyn, tmp_path):
    five = ["time", "a", "one/t", "one/time", "one/deep/a", "two/a", "three/clock/t", "three/a"]
    datasets = {name: (np.arange(5.0), "") for name in five}
    datasets |= {name: (np.arange(3.0), "") for name in ["slow/T", "slow/a"]}
    datasets["records"] = (np.zeros(5, dtype=[("torque", "f8"), ("speed", "f8")]), "")
    along, warnings = inspected(rvdyn, tmp_path / "rig.h5", datasets)
    assert along == {
        "/a": "/time",
        "/one/deep/a": "/one/t",
        "/two/a": "/time",
        "/three/a": "/three/clock/t",
        "/slow/a": "/slow/T",
    }
    assert 'nothing runs along: "/one/time"' in warnings
    assert 'no plain numbers: "/records"' in warnings


def test_a_dataset_that_claims_terabytes_is_refused(rvdyn, tmp_path):
    with h5py.File(tmp_path / "hollow.h5", "w") as file:
        file.create_dataset("force", shape=(10**12,), dtype="f8", chunks=(1024,))
    done = subprocess.run(
        [rvdyn, "inspect", tmp_path / "hollow.h5"], capture_output=True, text=True, check=False
    )
    assert done.returncode == 2
    assert "4 GB" in done.stderr
