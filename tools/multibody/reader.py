"""From a resolved scenario to a case, refusing whatever the multibody model would leave out."""

import math
from collections.abc import Iterator
from fnmatch import fnmatch
from typing import Any

from scipy.interpolate import PPoly

from . import InputError, schedule
from .case import Body, Case, Cycloid, Drive, FirstStage, Input, Load, Spring

MM, UM, DEG, RPM = 1e-3, 1e-6, math.pi / 180, math.pi / 30
DEFAULT_SAMPLE_RATE = 1e4  # Hz

# Keys that change no force under a linear or power law, or that only say how rvdyn solves.
WITHOUT_EFFECT = (
    "title",
    "drive.preset",
    "drive.bearings.*.bore_mm",
    "drive.bearings.*.dynamic_rating_*",
    "drive.crown.*",
    "drive.cycloid.face_width_mm",
    "drive.cycloid.pin_radius_mm",
    "drive.cycloid.tilt_deg",
    "drive.handbook.*",
    "drive.material.*",
    "drive.rating.*",
    "run.*",
)


class Keys:
    """A scenario's values by dotted key, which remembers what has been read."""

    def __init__(self, scenario: dict[str, Any]) -> None:
        self._scenario = scenario
        self._read: set[str] = set()
        self.obstacles: list[str] = []

    def get(self, key: str, default: Any = None) -> Any:
        self._read.add(key)
        value: Any = self._scenario
        for part in key.split("."):
            if part not in value:
                return default
            value = value[part]
        return value

    def need(self, key: str) -> Any:
        if (value := self.get(key)) is None:
            raise InputError(f"the resolved scenario lacks {key}")
        return value

    def unread(self) -> Iterator[tuple[str, Any]]:
        """The keys that would have an effect, but that nothing has read."""

        def below(prefix: str, table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
            for name, value in table.items():
                key = prefix + name
                if key in self._read or any(fnmatch(key, pattern) for pattern in WITHOUT_EFFECT):
                    continue
                if isinstance(value, dict):
                    yield from below(key + ".", value)
                elif value != 0:
                    yield key, value

        return below("", self._scenario)


def read(scenario: dict[str, Any]) -> Case:
    """Raises an `InputError` that lists everything which the model cannot represent."""
    keys = Keys(scenario)
    duration = keys.need("run.duration_s")
    load = Load(
        torque=_schedule(keys, "load.torque_nm", 1.0),
        radial_force=_schedule(keys, "load.radial_force_n", 1.0),
        inertia=keys.get("load.inertia_kg_m2", 0.0),
        drag=keys.get("load.drag_nms_per_rad", 0.0),
    )
    case = Case(
        _drive(keys), _input(keys), load, duration, keys.get("run.sample_rate_hz", DEFAULT_SAMPLE_RATE)
    )
    obstacles = keys.obstacles + [f"{key} = {str(value)[:40]}" for key, value in keys.unread()]
    if obstacles:
        raise InputError("\n  ".join(["the multibody model cannot represent:", *obstacles]))
    return case


def _schedule(keys: Keys, key: str, unit: float) -> PPoly:
    form = keys.get(key, 0.0)
    if isinstance(form, dict) and "file" in form:
        keys.obstacles.append(f"{key} from a file: give it as a `linear` table")
        form = 0.0
    return schedule.from_form(form, unit, keys.need("run.duration_s"))


def _input(keys: Keys) -> Input:
    inertia = keys.get("drive.first_stage.sun_inertia_kg_m2", 0.0) + keys.get("input.inertia_kg_m2", 0.0)
    if keys.get("input.torque_nm") is not None:
        start = schedule.integral(_schedule(keys, "input.initial_speed_rpm", RPM))
        return Input(start, _schedule(keys, "input.torque_nm", 1.0), inertia)
    if keys.get("input.angle_deg") is not None:
        return Input(_schedule(keys, "input.angle_deg", DEG), None, inertia)
    return Input(schedule.integral(_schedule(keys, "input.speed_rpm", RPM)), None, inertia)


def _drive(keys: Keys) -> Drive:
    cycloid, cranks = _cycloid(keys), keys.need("drive.cranks.count")
    return Drive(
        first_stage=FirstStage(
            sun_teeth=keys.need("drive.first_stage.sun_teeth"),
            planet_teeth=keys.need("drive.first_stage.planet_teeth"),
            module=keys.need("drive.first_stage.module_mm") * MM,
            pressure_angle=keys.need("drive.first_stage.pressure_angle_deg") * DEG,
            mesh=_spring(keys, "drive.first_stage.mesh_"),
            backlash=keys.get("drive.first_stage.backlash_um", 0.0) * UM,
        ),
        cycloid=cycloid,
        cranks=cranks,
        disc=_body(keys, "drive.cycloid.disc_"),
        crank=_body(keys, "drive.cranks."),
        carrier=_body(keys, "drive.carrier."),
        disc_bearing=_bearing(keys, "disc"),
        support_bearing=_bearing(keys, "support"),
        main_bearing=_bearing(keys, "main"),
        eccentrics=[[cycloid.throw(disc) for disc in range(cycloid.discs)] for _ in range(cranks)],
    )


def _cycloid(keys: Keys) -> Cycloid:
    pins = keys.need("drive.cycloid.pins")
    return Cycloid(
        pins=pins,
        discs=keys.need("drive.cycloid.discs"),
        pin_circle_radius=keys.need("drive.cycloid.pin_circle_radius_mm") * MM,
        eccentricity=keys.need("drive.cycloid.eccentricity_mm") * MM,
        equidistant=keys.get("drive.modification.equidistant_um", 0.0) * UM,
        shift=keys.get("drive.modification.shift_um", 0.0) * UM,
        contact=_contact(keys),
        pin_errors=[(0.0, 0.0, 0.0)] * pins,
    )


def _contact(keys: Keys) -> Spring:
    law, damping = keys.need("drive.contact.law"), keys.need("drive.contact.damping_ns_per_m")
    if law == "linear":
        return _spring(keys, "drive.contact.")
    if law == "power":
        return Spring(
            keys.need("drive.contact.stiffness_n_per_m"), damping, keys.need("drive.contact.exponent")
        )
    keys.obstacles.append(f'drive.contact.law = "{law}": it has the "linear" and "power" laws')
    return Spring(0.0, damping)


def _bearing(keys: Keys, name: str) -> Spring:
    if (exponent := keys.get(f"drive.bearings.{name}.exponent", 1)) != 1:
        keys.obstacles.append(f"drive.bearings.{name}.exponent = {exponent}: its bearings are linear")
    return _spring(keys, f"drive.bearings.{name}.")


def _spring(keys: Keys, prefix: str) -> Spring:
    return Spring(keys.need(prefix + "stiffness_n_per_m"), keys.need(prefix + "damping_ns_per_m"))


def _body(keys: Keys, prefix: str) -> Body:
    return Body(keys.need(prefix + "mass_kg"), keys.need(prefix + "inertia_kg_m2"))
