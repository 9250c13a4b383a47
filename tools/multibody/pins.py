"""Contact between the pins and one disc, by a closest-point search on the true profile.

The profile is the inner offset of the path of a pin's centre, so a pin's penetration is the depth of
its centre inside that path, less the equidistant modification. The force is taken once per pin.
Exudyn's own ObjectContactCurveCircles sums over segments, so that its force depends on their length.
"""

import math
from collections.abc import Callable

import numpy as np
from numba import njit

from .case import Cycloid

FAR = 2e-6  # a pin that is surely further than this from the tooth needs no search, m

Contact = Callable[[int, np.ndarray, np.ndarray, np.ndarray, np.ndarray], None]


def _search(cycloid: Cycloid, projections: int) -> Callable[..., tuple[float, float, float]]:
    radius, lobes = cycloid.pin_circle_radius + cycloid.shift, cycloid.lobes
    throw = cycloid.eccentricity
    pitch = throw * cycloid.pins
    root_curvature = abs(pitch * cycloid.pins - radius) / (radius - pitch) ** 2

    @njit
    def search(x: float, y: float, root: float, gap: float) -> tuple[float, float, float]:
        """The penetration of a pin and the outward normal of the tooth.

        The axes are the pin's, with x radial. (x, y) is the pin's centre less the disc's, and `root`
        is the angle of a root. The path is exp(iu) * (radius - throw * exp(i * lobes * (u - root))),
        and the pin lies near u = 0. Each round moves u to the foot of the pin on the tangent.
        """
        u, cos_u, sin_u = 0.0, 1.0, 0.0
        for done in range(projections + 1):
            cos, sin = math.cos(lobes * (u - root)), math.sin(lobes * (u - root))
            off_x, off_y = x * cos_u + y * sin_u - radius + throw * cos, y * cos_u - x * sin_u + throw * sin
            length = math.sqrt(radius * radius + pitch * pitch - 2 * radius * pitch * cos)
            normal_x, normal_y = (radius - pitch * cos) / length, -pitch * sin / length
            depth, along = -off_x * normal_x - off_y * normal_y - gap, off_y * normal_x - off_x * normal_y
            if done == projections or depth + root_curvature * along * along / 2 < -FAR:
                break
            u += along / length
            cos_u, sin_u = math.cos(u), math.sin(u)
        return depth, normal_x * cos_u - normal_y * sin_u, normal_x * sin_u + normal_y * cos_u

    function: Callable[..., tuple[float, float, float]] = search
    return function


def compiled(cycloid: Cycloid, projections: int) -> Contact:
    """The contact of a disc with all pins, as compiled code."""
    search = _search(cycloid, projections)
    stiffness, damping, exponent = (
        cycloid.contact.stiffness,
        cycloid.contact.damping,
        cycloid.contact.exponent,
    )
    angles = math.tau * np.arange(cycloid.pins) / cycloid.pins
    cos, sin = np.cos(angles), np.sin(angles)
    oversize, outwards, sideways = np.transpose(cycloid.pin_errors).copy()
    gaps, radii = cycloid.equidistant - oversize, cycloid.pin_circle_radius + outwards
    roots = np.array([-cycloid.lead(disc) / cycloid.lobes for disc in range(cycloid.discs)])

    @njit
    def contact(disc: int, pose: np.ndarray, speed: np.ndarray, load: np.ndarray, forces: np.ndarray) -> None:
        """Adds to the disc's `load` (x, y, torque) and sets the normal `forces` of the pins."""
        for pin in range(len(angles)):
            x = radii[pin] - pose[0] * cos[pin] - pose[1] * sin[pin]
            y = sideways[pin] + pose[0] * sin[pin] - pose[1] * cos[pin]
            depth, radial, tangential = search(x, y, pose[2] + roots[disc] - angles[pin], gaps[pin])
            forces[pin] = 0.0
            if depth > 0:
                lever = x * tangential - y * radial
                normal_x = radial * cos[pin] - tangential * sin[pin]
                normal_y = radial * sin[pin] + tangential * cos[pin]
                rate = speed[0] * normal_x + speed[1] * normal_y + speed[2] * lever
                force = forces[pin] = max(0.0, stiffness * depth**exponent + damping * rate)
                load[0] -= force * normal_x
                load[1] -= force * normal_y
                load[2] -= force * lever

    function: Contact = contact
    return function
