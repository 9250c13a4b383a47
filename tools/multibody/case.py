"""What the multibody model needs to know of a drive and of a run. Conventions are rvdyn's."""

import cmath
import math
from dataclasses import dataclass

from scipy.interpolate import PPoly


@dataclass(frozen=True)
class Body:
    mass: float
    inertia: float


@dataclass(frozen=True)
class Spring:
    """F = stiffness * deflection**exponent + damping * rate."""

    stiffness: float
    damping: float
    exponent: float = 1.0


@dataclass(frozen=True)
class FirstStage:
    sun_teeth: int
    planet_teeth: int
    module: float
    pressure_angle: float
    mesh: Spring
    backlash: float  # along the line of action

    @property
    def crank_radius(self) -> float:
        return self.module * (self.sun_teeth + self.planet_teeth) / 2


@dataclass(frozen=True)
class Cycloid:
    pins: int
    discs: int
    pin_circle_radius: float
    eccentricity: float
    equidistant: float  # the tooth is ground with a pin radius larger by this
    shift: float  # the tooth is ground on a pin circle larger by this
    contact: Spring
    pin_errors: list[tuple[float, float, float]]  # of each pin's radius, radial and tangential place

    @property
    def lobes(self) -> int:
        return self.pins - 1

    def lead(self, disc: int) -> float:
        """The angle of a disc's eccentric on a crank."""
        return math.tau * disc / self.discs

    def throw(self, disc: int) -> complex:
        """The ideal place of a disc's eccentric on a crank."""
        return cmath.rect(self.eccentricity, self.lead(disc))


@dataclass(frozen=True)
class Drive:
    first_stage: FirstStage
    cycloid: Cycloid
    cranks: int
    disc: Body
    crank: Body
    carrier: Body
    disc_bearing: Spring
    support_bearing: Spring
    main_bearing: Spring
    eccentrics: list[list[complex]]  # the true place of each on its crank, by crank and disc

    @property
    def ratio(self) -> float:
        return 1 + self.cycloid.pins * self.first_stage.planet_teeth / self.first_stage.sun_teeth

    def crank_angle(self, crank: int) -> float:
        """The angle of a crank's place in the carrier."""
        return math.tau * crank / self.cranks

    def crank_site(self, crank: int) -> complex:
        """The place of a crank in the carrier, and of its bore in each disc."""
        return cmath.rect(self.first_stage.crank_radius, self.crank_angle(crank))


@dataclass(frozen=True)
class Input:
    """The sun follows `angle`. With a `torque`, it only starts as `angle` does, and is then free."""

    angle: PPoly
    torque: PPoly | None
    inertia: float  # of sun and motor


@dataclass(frozen=True)
class Load:
    torque: PPoly  # opposes positive rotation
    radial_force: PPoly  # along +x
    inertia: float
    drag: float


@dataclass(frozen=True)
class Case:
    drive: Drive
    input: Input
    load: Load
    duration: float
    sample_rate: float
