"""The time forms of a scenario, all as piecewise polynomials."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numba import njit
from scipy.interpolate import CubicSpline, PPoly

from . import InputError

JUST_BEFORE = -1e-15  # the time that a run starts from, so that a jump at time 0 comes after it, s
PIECES_PER_CYCLE = 200  # a spline through a sine is then within 1e-8 of its amplitude
MAX_PIECES = 1_000_000


def constant(value: float) -> PPoly:
    return PPoly([[value]], [0.0, 1.0])


def from_form(form: Any, unit: float, duration: float) -> PPoly:
    """The value of a key that may vary in time, times `unit`, from time 0 to `duration`."""
    if isinstance(form, int | float):
        return constant(form * unit)
    if "sine" in form:
        return _sine(form["sine"], unit, duration)
    smooth = "smooth" in form
    points = [(time, value * unit) for time, value in form["smooth" if smooth else "linear"]]
    return _table(_repeated(points, duration) if form.get("repeat") else points, smooth)


def integral(schedule: PPoly) -> PPoly:
    """The integral from time 0."""
    result = schedule.antiderivative()
    result.c[-1] -= result(0.0)
    return result


def compiled(schedule: PPoly) -> Callable[[float], float]:
    """`schedule` as a function that compiled code can call."""
    starts, pieces = schedule.x[:-1].copy(), schedule.c.T.copy()

    @njit
    def value(time: float) -> float:
        piece = max(int(np.searchsorted(starts, time, side="right")) - 1, 0)
        total = 0.0
        for coefficient in pieces[piece]:
            total = total * (time - starts[piece]) + coefficient
        return total

    function: Callable[[float], float] = value
    return function


def _count(pieces: float) -> int:
    if pieces > MAX_PIECES:
        raise InputError(f"an input or load needs more than {MAX_PIECES} pieces: shorten run.duration_s")
    return math.ceil(pieces)


def _sine(sine: dict[str, float], unit: float, duration: float) -> PPoly:
    start = sine["frequency_hz"]
    end = sine.get("end_frequency_hz", start)
    times = np.linspace(0.0, duration, _count(max(start, end) * duration * PIECES_PER_CYCLE) + 4)
    cycles = times * (start + (end - start) * times / (2 * duration))
    return CubicSpline(times, unit * (sine.get("mean", 0.0) + sine["amplitude"] * np.sin(math.tau * cycles)))


def _repeated(points: list[tuple[float, float]], duration: float) -> list[tuple[float, float]]:
    first, period = points[0][0], points[-1][0] - points[0][0]
    if period == 0:
        return points
    cycles = _count(len(points) * (duration - first) / period) // len(points) + 1
    return [(time + cycle * period, value) for cycle in range(max(cycles, 1)) for time, value in points]


def _table(points: list[tuple[float, float]], smooth: bool) -> PPoly:
    held = [(points[0][0] - 1.0, points[0][1]), *points, (points[-1][0] + 1.0, points[-1][1])]
    starts, pieces = [], []
    for (start, value), (end, next_value) in pairwise(held):
        span, rise = end - start, next_value - value
        if span > 1e-12:  # two points at one time are a jump
            starts.append(start)
            shape = [-2 * rise / span**3, 3 * rise / span**2, 0.0] if smooth else [rise / span]
            pieces.append([*shape, value])
    return PPoly(np.transpose(pieces), [*starts, held[-1][0]])
