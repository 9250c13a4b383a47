"""The state at time 0: at the input's speed, and in equilibrium under the loads."""

import cmath
from collections.abc import Callable

import numpy as np

from . import SolverError
from .case import Case, Drive
from .system import State, System, bodies

DRAG = 4000.0  # on every coordinate while settling, per unit of its mass, 1/s
ROUNDS, ROUND_TIME = 100, 0.01  # s
AT_REST = 1e-10  # the most that a settled coordinate moves in a round, m or rad


def initial_state(
    case: Case, held_loads: Callable[[np.ndarray, np.ndarray], np.ndarray], step: float
) -> State:
    """`held_loads` gives the loads at time 0, with the sun held, for coordinates and velocities."""
    angle, speed = float(case.input.angle(0.0)), float(case.input.angle.derivative()(0.0))
    rigid = _rigid_motion(case.drive, angle / case.drive.ratio, speed / case.drive.ratio)
    settled = _settle(case.drive, rigid.coordinates, held_loads, step)
    if case.input.torque is None:
        return State(settled, rigid.velocities)
    return State(np.append(settled, angle), np.append(rigid.velocities, speed))


def _rigid_motion(drive: Drive, angle: float, speed: float) -> State:
    """The state of a drive without play or compliance, for the carrier's angle and speed."""
    cycloid, lobes = drive.cycloid, drive.cycloid.lobes
    # Each body: its place at angle 0, and how fast that place and the body turn for each carrier turn.
    motions = [(cmath.rect(cycloid.eccentricity, cycloid.lead(d)), -lobes, 1) for d in range(cycloid.discs)]
    motions += [(drive.crank_site(crank), 1, -lobes) for crank in range(drive.cranks)] + [(0j, 0, 1)]
    coordinates, velocities = [], []
    for start, orbit, spin in motions:
        place = start * cmath.rect(1.0, orbit * angle)
        velocity = 1j * orbit * speed * place
        coordinates += [place.real, place.imag, spin * angle]
        velocities += [velocity.real, velocity.imag, spin * speed]
    return State(np.array(coordinates), np.array(velocities))


def _settle(
    drive: Drive, coordinates: np.ndarray, loads: Callable[[np.ndarray, np.ndarray], np.ndarray], step: float
) -> np.ndarray:
    """Lets the drive come to rest under heavy drag. Unlike Newton's method, this crosses open gaps."""
    drag = DRAG * np.ravel([(body.mass, body.mass, body.inertia) for body in bodies(drive)])
    state = State(coordinates, np.zeros_like(coordinates))
    for _ in range(ROUNDS):
        system = System(drive, state, lambda _, q, v: loads(q, v) - drag * v)
        system.solve("RK44", ROUND_TIME, 1, round(ROUND_TIME / step) + 1)
        history = system.history()
        state = State(history.coordinates[-1], history.velocities[-1])
        if np.ptp(history.coordinates, axis=0).max() < AT_REST:
            return state.coordinates
    raise SolverError("the drive does not settle under its loads at time 0: ramp them up from zero")
