"""A pin's elastic force against its penetration."""

import math
from collections.abc import Callable

from numba import njit

from .case import Cycloid, LineContact, PowerLaw

Law = Callable[[float, float], float]


def compiled(cycloid: Cycloid) -> Law:
    """The force for a penetration, and for the curvature of the path of the pin's centre on the disc."""
    return _power(cycloid.law) if isinstance(cycloid.law, PowerLaw) else _line_contact(cycloid, cycloid.law)


def _power(law: PowerLaw) -> Law:
    stiffness, exponent = law.stiffness, law.exponent

    @njit
    def force(depth: float, _curvature: float) -> float:
        return stiffness * math.pow(depth, exponent)

    function: Law = force
    return function


def _line_contact(cycloid: Cycloid, law: LineContact) -> Law:
    """rvdyn's `hertz` law, solved by Newton's method where rvdyn has a table.

    With q = F (1 - nu^2) / (pi E b), half a pin and the body that it touches over a half-width a yield
    q (2 ln(4 r / a) - 1 + 2 ln(2 b / a) - nu / (1 - nu)). At the tooth a^2 = 8 q Re, and in the
    housing's groove a = r / 2.
    """
    pin, width, nu = law.pin_radius, law.face_width, law.poisson_ratio
    ground = pin + cycloid.equidistant
    force_per_q = math.pi * law.youngs_modulus * width / (1 - nu * nu)

    @njit
    def yields(half_width: float) -> float:
        return 2 * math.log(8 * pin * width / half_width**2) - 1 - nu / (1 - nu)

    @njit
    def force(depth: float, curvature: float) -> float:
        relative_radius = 1 / (1 / pin - curvature / (1 + curvature * ground))
        q = depth / 30
        for _ in range(4):
            per_q = yields(math.sqrt(8 * q * relative_radius)) + yields(pin / 2)
            q -= (q * per_q - depth) / (per_q - 2)
        return force_per_q * q

    function: Law = force
    return function
