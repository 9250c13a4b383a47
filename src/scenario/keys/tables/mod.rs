//! Every key: its name, type and range, what holds without it, and its meaning.

mod bearings;
mod body;
mod contact;
mod cycloid;
mod errors;
mod faults;
mod friction;
mod gears;
mod layouts;
mod operation;
mod rating;
mod root;
mod run;

use super::{
    Fallback::{self, Default, Estimate, First, Otherwise, Required},
    Field,
    Kind::{self, Choice, Deviation, Flag, Gaps, Number, Profile, Span, Text, Time, Whole},
    Range, TORQUES, Table,
};
use crate::drive::{MAX_CRANKS, MAX_DISCS, MAX_OUTPUT_PINS, MAX_PINS, catalogue, material};

const fn key(name: &'static str, kind: Kind, fallback: Fallback, doc: &'static str) -> Field {
    Field { name, kind, fallback, doc }
}

const fn number(least: f64, most: f64) -> Kind {
    Number(Range(least, most))
}

const fn whole(least: usize, most: usize) -> Kind {
    Whole(Range(least as f64, most as f64))
}

const fn within(size: f64) -> Range {
    Range(-size, size)
}

const NONE: Fallback = Otherwise("none");
const WITH_PRESET: Fallback = Otherwise("`true` with a preset, and else `false`");
const WITH_STRUCTURE: Fallback =
    Otherwise("rigid; estimated if `drive.bearings.stiffness_factor` has a value");
const ZERO: Fallback = Default(0.0);

const MASS: Kind = number(1e-6, 1e5);
const INERTIA: Kind = number(1e-14, 1e7);
const STIFFNESS: Kind = number(1e3, 1e13);
const TWIST_STIFFNESS: Kind = number(0.1, 1e12);
const DAMPING: Kind = number(0.0, 1e8);
const DRAG: Kind = number(0.0, 1e7);
const CLEARANCE: Kind = number(0.0, 2000.0);
const TORQUE: Kind = number(1e-3, TORQUES.1);
const RELIEF: Range = within(2000.0);
const LENGTH_ERROR: Kind = Deviation(within(1000.0));
const ANGLE_ERROR: Kind = Deviation(within(36_000.0));
const DIRECTION: Kind = Deviation(within(360.0));
const DRAWN_DIRECTION: Fallback = Otherwise("0, or any if the runout is drawn");

/// The tables, in the order of the manual.
pub(in crate::scenario) static TABLES: &[Table] = &[
    root::TOP,
    root::DRIVE,
    gears::FIRST_STAGE,
    layouts::CENTRE_GEAR,
    cycloid::CYCLOID,
    body::BODY,
    cycloid::MODIFICATION,
    cycloid::TOPOLOGICAL,
    cycloid::CROWN,
    contact::MATERIAL,
    contact::DISC_MATERIAL,
    contact::PIN_MATERIAL,
    contact::HOUSING_MATERIAL,
    contact::OUTPUT_PIN_MATERIAL,
    contact::CONTACT,
    layouts::OUTPUT_PINS,
    gears::CRANKS,
    bearings::CARRIER,
    bearings::HOUSING,
    bearings::BEARINGS,
    bearings::DISC_BEARING,
    bearings::SUPPORT_BEARING,
    bearings::MAIN_BEARING,
    friction::SEALS,
    friction::FRICTION,
    errors::ERRORS,
    faults::FAULTS,
    faults::PIN_SPALL,
    faults::TOOTH_SPALL,
    faults::RACE_DEFECT,
    body::MOUNTING,
    rating::RATING,
    contact::HANDBOOK,
    operation::INPUT,
    operation::SERVO,
    operation::BRAKE,
    operation::LOAD,
    operation::GRAVITY_ARM,
    operation::ARM,
    operation::TOOL,
    run::RUN,
];
