"""The involute mesh between the sun, whose axis is fixed, and one planet."""

import math
from collections.abc import Callable

import numpy as np
from numba import njit

from .case import FirstStage

Mesh = Callable[[float, float, float, float, np.ndarray, np.ndarray, np.ndarray], float]


def compiled(stage: FirstStage) -> Mesh:
    """The mesh as compiled code. Each of its two flanks can only push."""
    base = stage.module * math.cos(stage.pressure_angle) / 2  # base radius per tooth
    sun_base, planet_base = base * stage.sun_teeth, base * stage.planet_teeth
    bases, sin_pressure = sun_base + planet_base, math.sin(stage.pressure_angle)
    stiffness, damping, play, nominal = (
        stage.mesh.stiffness,
        stage.mesh.damping,
        stage.backlash / 2,
        stage.crank_radius,
    )

    @njit
    def mesh(
        sun: float,
        sun_speed: float,
        carrier: float,
        site: float,
        pose: np.ndarray,
        speed: np.ndarray,
        load: np.ndarray,
    ) -> float:
        """Adds to the `load` (x, y, torque) of the crank at angle `site` in the carrier.

        Returns the torque with which the planet resists the sun.
        """
        distance = math.hypot(pose[0], pose[1])
        cos, sin = pose[0] / distance, pose[1] / distance
        astray = math.atan2(sin, cos) - site - carrier
        orbit = carrier + math.atan2(math.sin(astray), math.cos(astray))  # counting whole turns
        orbit_speed = (cos * speed[1] - sin * speed[0]) / distance
        roll = sun_base * sun + planet_base * pose[2] - bases * orbit
        roll_rate = sun_base * sun_speed + planet_base * speed[2] - bases * orbit_speed
        apart = sin_pressure * (distance - nominal) + play
        apart_rate = sin_pressure * (cos * speed[0] + sin * speed[1])

        driving = separating = 0.0
        for flank in (1.0, -1.0):
            depth = flank * roll - apart
            if depth > 0:
                force = max(0.0, stiffness * depth + damping * (flank * roll_rate - apart_rate))
                driving += flank * force
                separating += force
        radial, tangential = separating * sin_pressure, driving * bases / distance
        load[0] += radial * cos - tangential * sin
        load[1] += radial * sin + tangential * cos
        load[2] -= driving * planet_base
        return driving * sun_base

    function: Mesh = mesh
    return function
