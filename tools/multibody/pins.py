"""Contact between the pins and one disc, by a closest-point search on the true profile.

The profile is the inner offset of the path of a pin's centre, so a pin's penetration is the depth of
its centre inside that path, less the equidistant modification. The force is taken once per pin.
Exudyn's own ObjectContactCurveCircles sums over segments, so that its force depends on their length.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np
from numba import njit

from . import laws
from .case import Cycloid, Errors

FAR = 2e-6  # a pin that is surely further than this from the tooth needs no search, m

Contact = Callable[[int, np.ndarray, np.ndarray, np.ndarray, np.ndarray], None]


def _search(cycloid: Cycloid, projections: int) -> Callable[..., tuple[float, ...]]:
    radius, lobes = cycloid.pin_circle_radius + cycloid.shift, cycloid.lobes
    throw, pins = cycloid.eccentricity, cycloid.pins
    pitch = throw * pins
    root_curvature = abs(pitch * pins - radius) / (radius - pitch) ** 2

    @njit
    def search(x: float, y: float, root: float, gap: float) -> tuple[float, ...]:
        """A pin's penetration, the tooth's outward normal (x, y) and the path's curvature.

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
        curvature = (pitch * radius * (pins + 1) * cos - radius * radius - pins * pitch * pitch) / length**3
        return depth, normal_x * cos_u - normal_y * sin_u, normal_x * sin_u + normal_y * cos_u, curvature

    function: Callable[..., tuple[float, ...]] = search
    return function


def compiled(cycloid: Cycloid, errors: Errors, projections: int) -> Contact:
    """The contact of a disc with all pins, as compiled code."""
    search, law, damping = _search(cycloid, projections), laws.compiled(cycloid), cycloid.damping
    angles = math.tau * np.arange(cycloid.pins) / cycloid.pins + errors.pin_angle
    cos, sin = np.cos(angles), np.sin(angles)
    gaps, radii = cycloid.equidistant - errors.pin_radius, cycloid.pin_circle_radius + errors.pin_radial
    roots = np.array([-cycloid.lead(disc) / cycloid.lobes for disc in range(cycloid.discs)])
    runouts = errors.disc_runout

    @njit
    def contact(disc: int, pose: np.ndarray, speed: np.ndarray, load: np.ndarray, forces: np.ndarray) -> None:
        """Adds to the disc's `load` (x, y, torque) and sets the normal `forces` of the pins."""
        runout = runouts[disc] * cmath.rect(1.0, pose[2])
        rim_x, rim_y = pose[0] + runout.real, pose[1] + runout.imag
        for pin in range(len(angles)):
            x, y = radii[pin] - rim_x * cos[pin] - rim_y * sin[pin], rim_x * sin[pin] - rim_y * cos[pin]
            root = pose[2] + roots[disc] - angles[pin]
            depth, radial, tangential, curvature = search(x, y, root, gaps[pin])
            forces[pin] = 0.0
            if depth > 0:
                normal_x = radial * cos[pin] - tangential * sin[pin]
                normal_y = radial * sin[pin] + tangential * cos[pin]
                lever = x * tangential - y * radial + runout.real * normal_y - runout.imag * normal_x
                rate = speed[0] * normal_x + speed[1] * normal_y + speed[2] * lever
                force = forces[pin] = max(0.0, law(depth, curvature) + damping * rate)
                load[0] -= force * normal_x
                load[1] -= force * normal_y
                load[2] -= force * lever

    function: Contact = contact
    return function
