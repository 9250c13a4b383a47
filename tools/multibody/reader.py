"""From a resolved scenario to a case, refusing whatever the multibody model would leave out."""

import cmath

from scipy.interpolate import PPoly

from . import InputError, errors, schedule
from .case import (
    Body,
    Case,
    CentreGear,
    Cycloid,
    Drive,
    FirstStage,
    Input,
    LineContact,
    Load,
    OutputPins,
    PowerLaw,
    Spring,
)
from .keys import Keys
from .units import DEG, GPA, MM, RPM, UM

DEFAULT_SAMPLE_RATE = 1e4  # Hz
SUN_INERTIA = "drive.first_stage.sun_inertia_kg_m2"


def read(keys: Keys) -> Case:
    """Raises an `InputError` that lists everything which the model cannot represent."""
    duration, rate = keys.need("run.duration_s"), keys.get("run.sample_rate_hz", DEFAULT_SAMPLE_RATE)
    case = Case(_drive(keys), _input(keys), _load(keys), duration, rate)
    obstacles = keys.obstacles + [f"{key} = {str(value)[:40]}" for key, value in keys.unread()]
    if obstacles:
        raise InputError("\n  ".join(["the multibody model cannot represent:", *obstacles]))
    return case


def _schedule(keys: Keys, key: str, unit: float) -> PPoly:
    return schedule.from_form(keys.get(key, 0.0), unit, keys.need("run.duration_s"))


def _input(keys: Keys) -> Input:
    if _is_single_stage(keys):
        inertia = keys.need("drive.cranks.inertia_kg_m2")
    else:
        inertia = keys.get("drive.centre_gear.input_inertia_kg_m2") or keys.need(SUN_INERTIA)
    inertia += keys.get("input.inertia_kg_m2", 0.0)
    if keys.get("input.angle_deg") is not None:
        angle = _schedule(keys, "input.angle_deg", DEG)
        return Input(angle, float(angle.derivative()(0.0)), None, inertia)
    torque = None if keys.get("input.torque_nm") is None else _schedule(keys, "input.torque_nm", 1.0)
    speed = _schedule(keys, "input.speed_rpm" if torque is None else "input.initial_speed_rpm", RPM)
    return Input(schedule.integral(speed), float(speed(schedule.JUST_BEFORE)), torque, inertia)


def _load(keys: Keys) -> Load:
    mass, length = keys.get("load.gravity_arm.mass_kg", 0.0), keys.get("load.gravity_arm.length_mm", 0.0) * MM
    return Load(
        torque=_schedule(keys, "load.torque_nm", 1.0),
        radial_force=_schedule(keys, "load.radial_force_n", 1.0),
        inertia=keys.get("load.inertia_kg_m2", 0.0) + mass * length**2,
        drag=keys.get("load.drag_nms_per_rad", 0.0),
        arm_mass=mass,
        arm=cmath.rect(length, keys.get("load.gravity_arm.angle_deg", 0.0) * DEG),
    )


def _drive(keys: Keys) -> Drive:
    cycloid, housing_turns = _cycloid(keys), keys.get("drive.output") == "housing"
    cranks = 1 if _is_single_stage(keys) else keys.need("drive.cranks.count")
    output, fixed = ("housing", "carrier") if housing_turns else ("carrier", "housing")
    keys.get(f"drive.{fixed}.mass_kg")
    return Drive(
        stage=_output_pins(keys, cycloid.discs) if cranks == 1 else _first_stage(keys),
        housing_turns=housing_turns,
        cycloid=cycloid,
        cranks=cranks,
        disc=_body(keys, "drive.cycloid.disc_"),
        crank=_body(keys, "drive.cranks."),
        output=_body(keys, f"drive.{output}."),
        disc_bearing=_bearing(keys, "disc"),
        support_bearing=_bearing(keys, "support"),
        main_bearing=_bearing(keys, "main"),
        errors=errors.read(keys, cycloid, cranks),
    )


def _is_single_stage(keys: Keys) -> bool:
    return bool(keys.get("drive.layout") == "single-stage")


def _first_stage(keys: Keys) -> FirstStage:
    centre_gear = None
    if keys.get("drive.centre_gear.input_teeth"):
        centre_gear = CentreGear(
            input_teeth=keys.need("drive.centre_gear.input_teeth"),
            wheel_teeth=keys.need("drive.centre_gear.wheel_teeth"),
            module=keys.need("drive.centre_gear.module_mm") * MM,
            mesh=_spring(keys, "drive.centre_gear.mesh_"),
            backlash=keys.get("drive.centre_gear.backlash_um", 0.0) * UM,
            inertia=keys.need(SUN_INERTIA),
        )
    return FirstStage(
        sun_teeth=keys.need("drive.first_stage.sun_teeth"),
        planet_teeth=keys.need("drive.first_stage.planet_teeth"),
        module=keys.need("drive.first_stage.module_mm") * MM,
        pressure_angle=keys.need("drive.first_stage.pressure_angle_deg") * DEG,
        mesh=_spring(keys, "drive.first_stage.mesh_"),
        backlash=keys.get("drive.first_stage.backlash_um", 0.0) * UM,
        centre_gear=centre_gear,
    )


def _output_pins(keys: Keys, discs: int) -> OutputPins:
    if (bending := keys.need("drive.output_pins.bending")) != "none":
        keys.obstacles.append(f'drive.output_pins.bending = {bending}: set it to "none"')
    keys.get("drive.cycloid.body.bore_radius_mm")  # it only sets the disc's estimated mass
    count = keys.need("drive.output_pins.count")
    return OutputPins(
        count=count,
        circle_radius=keys.need("drive.output_pins.circle_radius_mm") * MM,
        clearance=keys.get("drive.output_pins.clearance_um", 0.0) * UM,
        contact=_spring(keys, "drive.output_pins."),
        pin_errors=errors.offsets(keys, "output_pin", count),
        hole_errors=errors.offsets(keys, "output_hole", discs, count),
    )


def _cycloid(keys: Keys) -> Cycloid:
    return Cycloid(
        pins=keys.need("drive.cycloid.pins"),
        discs=keys.need("drive.cycloid.discs"),
        pin_circle_radius=keys.need("drive.cycloid.pin_circle_radius_mm") * MM,
        eccentricity=keys.need("drive.cycloid.eccentricity_mm") * MM,
        equidistant=keys.get("drive.modification.equidistant_um", 0.0) * UM,
        shift=keys.get("drive.modification.shift_um", 0.0) * UM,
        law=_law(keys),
        damping=keys.need("drive.contact.damping_ns_per_m"),
    )


def _law(keys: Keys) -> PowerLaw | LineContact:
    if keys.need("drive.contact.law") != "hertz":
        return PowerLaw(keys.need("drive.contact.stiffness_n_per_m"), keys.get("drive.contact.exponent", 1.0))
    for part in ("discs", "pins", "housing"):
        if keys.get(f"drive.material.{part}"):
            keys.obstacles.append(f"[drive.material.{part}]: its `hertz` law has one material")
    return LineContact(
        pin_radius=keys.need("drive.cycloid.pin_radius_mm") * MM,
        face_width=keys.need("drive.cycloid.face_width_mm") * MM,
        youngs_modulus=keys.need("drive.material.youngs_modulus_gpa") * GPA,
        poisson_ratio=keys.need("drive.material.poisson_ratio"),
    )


def _bearing(keys: Keys, name: str) -> Spring:
    if (exponent := keys.get(f"drive.bearings.{name}.exponent", 1)) != 1:
        keys.obstacles.append(f"drive.bearings.{name}.exponent = {exponent}: its bearings are linear")
    return _spring(keys, f"drive.bearings.{name}.")


def _spring(keys: Keys, prefix: str) -> Spring:
    return Spring(keys.need(prefix + "stiffness_n_per_m"), keys.need(prefix + "damping_ns_per_m"))


def _body(keys: Keys, prefix: str) -> Body:
    return Body(keys.need(prefix + "mass_kg"), keys.need(prefix + "inertia_kg_m2"))
