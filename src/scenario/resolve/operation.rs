//! Input, load and the settings of a run.

use super::{Resolver, Section, joint, main_bearing, ratings};
use crate::{
    Result, WarningCode,
    drive::Drive,
    dynamics::{ChannelSet, GravityArm, Input, Integrator, Load, ModelKind, Operation, Servo, Settings},
    scenario::{
        keys::Key,
        literal::Literal,
        value::{Origin, Value},
    },
};

/// The duration of a run that has no table in time to set it, s.
const DURATION: f64 = 0.5;
/// For how long such a run goes on after a brake has closed, s.
const STOP_DURATION: f64 = 1.0;
/// The keys of `[input]` of which one drives the shaft.
pub(in crate::scenario) const INPUTS: [&str; 5] =
    ["speed_rpm", "angle_deg", "torque_nm", "output_speed_rpm", "output_angle_deg"];

pub(super) fn settings(resolver: &Resolver, drive: &Drive) -> Result<Settings> {
    let run = resolver.section("run");
    // The discs of a single stage float in their clearances, which takes every body's mass to follow.
    let usual = Value::Text(if drive.output_pins().is_some() { "planar" } else { "torsional" }.to_owned());
    let model = if run.value_or("model", usual) == Value::Text("planar".to_owned()) {
        ModelKind::Planar
    } else {
        ModelKind::Torsional
    };
    let integrator =
        if run.choice("integrator") == "dopri5" { Integrator::Dopri5 } else { Integrator::Implicit };
    if (model, integrator) == (ModelKind::Torsional, Integrator::Dopri5) {
        let message = "the `dopri5` integrator needs the `planar` model";
        let advice = "set `run.model` to \"planar\": `torsional` solves for equilibrium at each step";
        return Err(resolver.error_at(&["run.integrator", "run.model"], message, advice));
    }
    let ends = resolver.document.entries().filter_map(|entry| match &entry.value {
        Value::Time(form) => form.end(),
        _ => None,
    });
    let stop = resolver.section("input.brake").optional("time_s").map(|time| time + STOP_DURATION);
    let duration = run.or_else("duration_s", ends.chain(stop).fold(DURATION, f64::max), Origin::Default);
    for key in Key::all() {
        if let Some(Value::Time(form)) = resolver.document.entry(key).map(|entry| &entry.value)
            && let Some(start) = form.start().filter(|&start| start >= duration)
        {
            resolver.warn(WarningCode::ShortSpan.warning(format!(
                "`{key}` starts at {} s and the run ends at {} s, so only its first value is used",
                Literal(start),
                Literal(duration)
            )));
        }
    }
    Ok(Settings {
        refinement: 1.0,
        channels: match run.value("channels") {
            Some(Value::Texts(paths)) => ChannelSet::of(paths),
            _ => ChannelSet::ALL,
        },
        model,
        integrator,
        duration,
        sample_rate: run.optional("sample_rate_hz"),
        step: run.optional("step_s"),
        steady_span: steady_span(run, duration)?,
    })
}

fn steady_span(run: Section, duration: f64) -> Result<Option<[f64; 2]>> {
    const NAME: &str = "steady_span_s";
    let layer = |name| run.entry(name).map(|entry| entry.place.layer());
    match run.entry(NAME).map(|entry| &entry.value) {
        Some(&Value::Span([_, to])) if to > duration => {
            let fault = format!("ends after the run's {} s", Literal(duration));
            if layer("duration_s") <= layer(NAME) {
                return Err(run.error(NAME, fault, "end it earlier, or raise `duration_s`"));
            }
            // Cutting a run short for a quick look should need no second override.
            run.resolver
                .warn(WarningCode::NoEffect.warning(format!("`{}` {fault}, and is left out", run.key(NAME))));
            Ok(None)
        }
        _ => Ok(run.span(NAME)),
    }
}

pub(super) fn operation(resolver: &Resolver, drive: &Drive, duration: f64) -> Result<Operation> {
    let shaft = resolver.section("input");
    let input = input(shaft, drive, duration)?;
    let mut load = load(resolver.section("load"), drive, duration)?;
    load.link = joint::link(resolver.section("load.arm"), &load, duration)?;
    Ok(Operation {
        input,
        input_inertia: shaft.number("inertia_kg_m2")?,
        brake: joint::brake(resolver.section("input.brake"), duration)?,
        tool: joint::tool(resolver.section("load.tool"), &load, duration)?,
        load,
    })
}

fn input(section: Section, drive: &Drive, duration: f64) -> Result<Input> {
    let name = section.alternative(&INPUTS)?.unwrap_or("speed_rpm");
    let speed = ratings::default_speed(section.resolver, &drive.rating) * drive.reduction();
    let factor = if name.starts_with("output_") { drive.reduction() } else { 1.0 };
    let schedule = section.scaled_schedule(name, speed, duration, factor);
    let motor = section.resolver.section("input.servo");
    if name == "torque_nm" {
        if motor.layer() >= section.entry(name).map(|entry| entry.place.layer()) {
            let message = "a servo follows `speed_rpm` or `angle_deg`, not `torque_nm`";
            return Err(section.resolver.error_at(
                &["input.servo"],
                message,
                "leave out the servo or the torque",
            ));
        }
        return Ok(Input::Torque { torque: schedule, initial_speed: section.number("initial_speed_rpm")? });
    }
    section.pass_over("initial_speed_rpm", name, "unless the input is `torque_nm`");
    Ok(match (name.trim_start_matches("output_"), motor.layer().map(|_| servo(motor)).transpose()?) {
        ("speed_rpm", None) => Input::Speed(schedule),
        ("speed_rpm", Some(servo)) => Input::ServoSpeed(schedule, servo),
        (_, Some(servo)) => Input::ServoAngle(schedule.with_second_differences(), servo),
        (_, None) => {
            refuse_jump(section, name)?;
            Input::Angle(schedule.with_second_differences())
        }
    })
}

fn servo(section: Section) -> Result<Servo> {
    Ok(Servo { torque_limit: section.number("torque_limit_nm")?, bandwidth: section.number("bandwidth_hz")? })
}

fn refuse_jump(section: Section, name: &str) -> Result<()> {
    let Some(Value::Time(form)) = section.value(name) else { return Ok(()) };
    let Some(jump) = form.first_jump() else { return Ok(()) };
    let [time, from, to] = <[f64; 3]>::from(jump).map(Literal);
    let fault = format!("jumps from {from}° to {to}° at {time} s, which no shaft can do");
    Err(section.error(
        name,
        fault,
        "spread the move over time, end a repeated cycle where it began, or add a servo",
    ))
}

fn load(section: Section, drive: &Drive, duration: f64) -> Result<Load> {
    let torque = if section.resolver.document.has_operation { 0.0 } else { drive.rating.torque };
    let arm = section.resolver.section("load.gravity_arm");
    Ok(Load {
        torque: section.schedule("torque_nm", torque, duration),
        radial_force: section.schedule("radial_force_n", 0.0, duration),
        inertia: section.schedule("inertia_kg_m2", 0.0, duration),
        drag: section.schedule("drag_nms_per_rad", 0.0, duration),
        link: None,
        out_of_plane: main_bearing::out_of_plane(section.resolver, duration),
        gravity_arm: arm.layer().map(|_| gravity_arm(arm, duration)).transpose()?,
    })
}

fn gravity_arm(section: Section, duration: f64) -> Result<GravityArm> {
    let required = |name| {
        section
            .entry(name)
            .map(|_| section.schedule(name, 0.0, duration))
            .ok_or_else(|| section.missing(name))
    };
    Ok(GravityArm {
        mass: required("mass_kg")?,
        length: required("length_mm")?,
        angle: section.number("angle_deg")?,
    })
}
