//! A scenario's motion and load on other sizes of the catalogue.

use super::{
    NONE, Scenario,
    forms::TimeForm,
    keys::Key,
    literal::Literal,
    resolve::INPUTS,
    value::{Origin, Value},
};
use crate::{
    Result, Warning, WarningCode,
    drive::{
        Output,
        catalogue::{SIZES, Size},
    },
    dynamics::Interpolation,
    units::RPM,
};

/// The keys and tables of `[drive]` that say how any size is mounted, lubricated or modelled.
const OF_ANY_SIZE: [&str; 5] =
    ["drive.output", "drive.damping_ratio", "drive.friction", "drive.errors.typical", "drive.errors.seed"];
const PRESET: &str = "drive.preset";
const RATIO: &str = "drive.ratio";
const NOTHING: &str = "{}";
const LONG_TABLE: usize = 10_000;

/// A scenario whose motion is stated at the output, and that has nothing left of its own size.
pub(crate) struct AnySize {
    scenario: Scenario,
    /// The ratio that is wanted, as the catalogue lists it: with the carrier as the output.
    ratio: f64,
    /// Names the keys of the drive that were left out, if there are any.
    pub warning: Option<Warning>,
}

impl AnySize {
    /// From a `scenario`. If that has a torque as its input, `speeds` take its place: times in s and input speeds in rad/s.
    pub fn new(scenario: &Scenario, speeds: Option<&[(f64, f64)]>) -> Result<Self> {
        let (drive, mut changes) = (&scenario.drive, Vec::new());
        let mut set = |key: &str, value: &dyn ToString| changes.push((key.to_owned(), value.to_string()));
        let resolved = |path: &str| Some(&scenario.values.get(&Key::find(path)?.id())?.0);

        set("drive", &NOTHING);
        set(PRESET, &SIZES[0].name);
        let mut left_out = Vec::new();
        for entry in scenario.document.entries().filter(|entry| entry.origin == Origin::Given) {
            let key = entry.key.to_string();
            if OF_ANY_SIZE.iter().any(|path| entry.key.is_under(path)) {
                set(&key, &entry.value);
            } else if entry.key.is_under("drive") && key != PRESET && key != RATIO {
                left_out.push(format!("`{key}`"));
            }
        }

        // The defaults of these follow the size.
        set("run.step_s", &NOTHING);
        for key in ["run.duration_s", "load.torque_nm"] {
            resolved(key)
                .into_iter()
                .filter(|value| matches!(value, Value::Number(_)))
                .for_each(|value| set(key, value));
        }
        let (per_input, mut motion) = (drive.reduction().recip(), None);
        match INPUTS.into_iter().find_map(|name| Some((name, resolved(&format!("input.{name}"))?))) {
            Some(("torque_nm", _)) => {
                let points =
                    speeds.unwrap_or_default().iter().map(|&(time, speed)| (time, speed * per_input / RPM));
                let table = TimeForm::Table {
                    points: points.collect(),
                    interpolation: Interpolation::Linear,
                    repeat: false,
                };
                set("input.servo", &NOTHING);
                motion = Some(("input.output_speed_rpm".to_owned(), table));
            }
            Some((name @ ("speed_rpm" | "angle_deg"), value)) => {
                let key = format!("input.output_{name}");
                match value {
                    Value::Time(form) => motion = Some((key, form.scaled(per_input))),
                    Value::Number(number) => set(&key, &Literal(number * per_input)),
                    _ => {}
                }
            }
            _ => {}
        }

        // A long table is handed over as it is, since parsing its text would take some forty times its memory.
        let long = motion
            .take_if(|(_, form)| matches!(form, TimeForm::Table { points, .. } if points.len() > LONG_TABLE));
        motion.iter().for_each(|(key, form)| set(key, form));

        let more = left_out.len().saturating_sub(3);
        left_out.truncate(3);
        let warning = (!left_out.is_empty()).then(|| {
            let others = if more > 0 { format!(" and {more} more") } else { String::new() };
            WarningCode::NoEffect.warning(format!(
                "each size is its own preset, without these keys of the scenario's drive: {}{others}",
                left_out.join(", ")
            ))
        });
        let ratio = drive.reduction() + f64::from(drive.output == Output::Housing);
        let mut scenario = scenario.with(&changes)?;
        if let Some((key, table)) = long {
            scenario.document.set_time_form(&key, table)?;
            scenario = Scenario::resolve(scenario.document, NONE)?;
        }
        Ok(Self { scenario, ratio, warning })
    }

    /// The scenario with this `size`, and its ratio of the catalogue: the one that is nearest to the wanted one.
    pub fn with(&self, size: &Size) -> Result<(Scenario, f64)> {
        let ratio = size.ratios[size.nearest_ratio(self.ratio)];
        Ok((self.scenario.with(&[(PRESET, size.name), (RATIO, &ratio.to_string())])?, ratio))
    }
}
