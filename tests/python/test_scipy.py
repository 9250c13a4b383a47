"""Spectra and modes against SciPy, on the same samples, settings and matrices."""

import json
import subprocess

import numpy as np
import pytest
from scipy import linalg, signal

RATE = 2048.0
TOLERANCE = 1e-3
WINDOWS = {
    "hann": "hann",
    "hamming": "hamming",
    "blackman": "blackman",
    "flat-top": "flattop",
    "rectangular": "boxcar",
}


def run(rvdyn, *arguments):
    done = subprocess.run([rvdyn, *map(str, arguments), "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def samples():
    time = np.arange(6000) / RATE
    tones = 3 * np.sin(2 * np.pi * 50.3 * time) + np.sin(2 * np.pi * 391.7 * time)
    return 800 + tones + np.random.default_rng(5).normal(size=time.size)


@pytest.fixture(scope="module")
def spectrum(rvdyn, samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "trace.csv"
    table = np.column_stack([np.arange(samples.size) / RATE, samples])
    np.savetxt(path, table, delimiter=",", header="time (s),force (N)", comments="")
    return lambda *flags: run(rvdyn, "spectrum", path, "--channel", "force", *flags)


def assert_agrees(found, expected):
    """Bin by bin; the floor only excuses bin 0, which is rounding error once the mean is removed."""
    np.testing.assert_allclose(found, expected, rtol=TOLERANCE, atol=1e-10 * np.max(expected))


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize(("segment", "overlap"), [(6000, 0.5), (512, 0.5), (1001, 0.75), (300, 0)])
def test_density_and_amplitude_are_welchs(spectrum, samples, window, segment, overlap):
    flags = ["--window", window, "--segment", segment, "--overlap", overlap]
    settings = (samples, RATE, WINDOWS[window], segment, int(overlap * segment))
    frequency, density = signal.welch(*settings)
    found = spectrum(*flags, "--density")
    assert_agrees(found["frequency_hz"], frequency)
    assert_agrees(found["density"], density)

    _, power = signal.welch(*settings, scaling="spectrum")
    has_phase = (frequency > 0) & (frequency < RATE / 2)
    assert_agrees(spectrum(*flags)["amplitude"], np.sqrt(np.where(has_phase, 2, 1) * power))


def test_the_default_density_is_a_hann_periodogram(spectrum, samples):
    assert_agrees(spectrum("--density")["density"], signal.periodogram(samples, RATE, "hann")[1])


def test_the_spectrogram_is_scipys(spectrum, samples):
    _, time, density = signal.spectrogram(samples, RATE, "hann", 256, 192)
    found = spectrum("--spectrogram", "--density", "--segment", 256)
    np.testing.assert_allclose(found["time_s"], time, atol=1 / RATE)
    assert_agrees(found["density"], density.T)


def test_the_envelope_is_that_of_the_analytic_signal(spectrum, samples):
    frequency = np.fft.rfftfreq(samples.size, 1 / RATE)
    band = np.fft.irfft(np.fft.rfft(samples) * ((frequency >= 300) & (frequency <= 500)))
    _, density = signal.welch(np.abs(signal.hilbert(band)), RATE, "hann", 1000)
    assert_agrees(spectrum("--envelope-hz", "300,500", "--density", "--segment", 1000)["density"], density)


def test_the_exported_matrices_give_the_modes_and_the_response(rvdyn, repository, tmp_path):
    matrices, response = tmp_path / "matrices.json", tmp_path / "response.csv"
    scenario = repository / "scenarios/reference.toml"
    modes = run(rvdyn, "modes", scenario, "--torque-nm", 412, "--matrices", matrices, "-o", response)["modes"]
    model = json.loads(matrices.read_text())
    names = model["coordinates"]
    full = [np.array(model[name]) for name in ("mass", "damping", "stiffness")]
    held, free = names.index("input_angle"), [i for i, name in enumerate(names) if name != "input_angle"]
    mass, damping, stiffness = (matrix[np.ix_(free, free)] for matrix in full)

    frequencies = np.sqrt(linalg.eigh(stiffness, mass, eigvals_only=True)) / (2 * np.pi)
    for mode, frequency in zip(modes, frequencies, strict=True):
        low, high = mode["frequency_range_hz"]
        assert low - 1e-3 <= frequency <= high + 1e-3
    zero, one = np.zeros_like(mass), np.eye(len(mass))
    poles = linalg.eigvals(
        np.block([[zero, one], [-linalg.solve(mass, stiffness), -linalg.solve(mass, damping)]])
    )
    first = min(poles, key=abs)
    assert modes[0]["frequency_hz"] == pytest.approx(abs(first) / (2 * np.pi), rel=TOLERANCE)
    assert modes[0]["damping_ratio"] == pytest.approx(-first.real / abs(first), rel=0.01)

    output = free.index(names.index("carrier_angle"))
    for frequency, *row in np.loadtxt(response, delimiter=",", skiprows=1)[::20]:
        s = 2j * np.pi * frequency
        dynamic = full[0] * s**2 + full[1] * s + full[2]
        forces = -np.column_stack([dynamic[free, held], one[output]])
        expected = np.linalg.solve(dynamic[np.ix_(free, free)], forces)[output]
        found = np.array(row[::2]) * np.exp(1j * np.radians(row[1::2]))
        np.testing.assert_allclose(found, expected, rtol=TOLERANCE)
