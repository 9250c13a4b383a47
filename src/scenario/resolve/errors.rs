//! Manufacturing and assembly errors, value by value.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::Section;
use crate::{
    Result,
    drive::{Errors, GapTable, PinErrors, estimates::Dimensions},
    scenario::{
        forms::{Deviation, deviation::Pattern, gaps},
        value::Value,
    },
    units::UM,
};

/// The section of errors, with the seed that its tolerances are drawn from.
#[derive(Clone, Copy)]
struct Reader<'a> {
    section: Section<'a>,
    seed: u64,
}

/// How many there are of a part, and its name.
type Parts = (usize, &'static str);

pub(super) fn errors(section: Section, layout: &Dimensions) -> Result<Errors> {
    let reader = Reader { section, seed: section.number("seed")? as u64 };
    let (one, discs, cranks) = ((1, "sun"), (layout.discs, "disc"), (layout.cranks, "crank"));
    let mut errors = Errors::default();

    let per_pin = |name| reader.values(name, one, (layout.pins, "pin"));
    let (radius, radial, angle) =
        (per_pin("pin_radius_um")?, per_pin("pin_radial_um")?, per_pin("pin_angle_arcsec")?);
    if [&radius, &radial, &angle].into_iter().any(|values| any_error(values)) {
        let pin = |pin: usize| PinErrors {
            radius: radius[pin],
            radial: radial[pin],
            tangential: angle[pin] * layout.pin_circle_radius,
        };
        errors.pins = (0..layout.pins).map(pin).collect();
    }

    let lobes = layout.pins - 1;
    let pitch = reader.values("disc_pitch_arcsec", discs, (lobes, "lobe"))?;
    let runouts = reader.runouts("disc_runout_um", "disc_runout_angle_deg", discs)?;
    let ring_runouts = reader.runouts("pin_ring_runout_um", "pin_ring_runout_angle_deg", discs)?;
    let profiles = reader.profiles(layout.discs)?;
    for (index, (pitch, profile)) in pitch.chunks(lobes).zip(profiles).enumerate() {
        let disc = &mut errors.discs[index];
        disc.pitch = if any_error(pitch) { pitch.to_vec() } else { Vec::new() };
        (disc.runout, disc.profile) = (runouts[index], profile);
        disc.ring_runout = ring_runouts[index];
    }

    let per_eccentric = |name| reader.values(name, discs, cranks);
    let (radial, tangential) =
        (per_eccentric("disc_bore_radial_um")?, per_eccentric("disc_bore_tangential_um")?);
    let (throw, phase) = (per_eccentric("crank_eccentricity_um")?, per_eccentric("crank_phase_arcsec")?);
    for index in 0..layout.discs * layout.cranks {
        let (disc, crank) = (index / layout.cranks, index % layout.cranks);
        errors.discs[disc].bores[crank] = DVec2::new(radial[index], tangential[index]);
        errors.cranks[crank].eccentricity[disc] = throw[index];
        errors.cranks[crank].phase[disc] = phase[index];
    }

    if let Some(holes) = layout.output_holes {
        let pins = (holes.count, "output pin");
        errors.output_pins = reader.offsets("output_pin", one, pins)?;
        let of_holes = reader.offsets("output_hole", discs, pins)?;
        for (disc, offsets) in errors.discs.iter_mut().zip(of_holes.chunks(holes.count)) {
            disc.output_holes = offsets.to_vec();
        }
        return Ok(errors);
    }
    let per_crank = |name| reader.values(name, one, cranks);
    let (radial, tangential) =
        (per_crank("carrier_bore_radial_um")?, per_crank("carrier_bore_tangential_um")?);
    let runouts = reader.runouts("planet_runout_um", "planet_runout_angle_deg", cranks)?;
    for (index, crank) in errors.cranks[..layout.cranks].iter_mut().enumerate() {
        crank.carrier_bore = DVec2::new(radial[index], tangential[index]);
        crank.planet_runout = runouts[index];
    }
    errors.sun_runout = reader.runouts("sun_runout_um", "sun_runout_angle_deg", one)?[0];
    Ok(errors)
}

fn any_error(values: &[f64]) -> bool {
    values.iter().any(|&value| value != 0.0)
}

fn pattern(value: &Value) -> Option<&Pattern> {
    let Value::Deviation(deviation) = value else { return None };
    let Deviation::Pattern(pattern) = &**deviation else { return None };
    Some(pattern)
}

impl Reader<'_> {
    /// The values of `name` in SI, row after row; zeros if it is left out.
    fn values(self, name: &str, (rows, row): Parts, (count, part): Parts) -> Result<Vec<f64>> {
        let key = self.section.key(name);
        let values = match self.section.value(name) {
            Some(Value::Deviation(deviation)) => deviation.values([rows, count], key, self.seed),
            Some(&Value::Number(number)) => Some(vec![number; rows * count]),
            _ => Some(vec![0.0; rows * count]),
        };
        self.section.record_parts(name, values.as_deref().unwrap_or_default(), count);
        let unit = key.unit().size;
        values.map(|values| values.iter().map(|value| value * unit).collect()).ok_or_else(|| {
            let lists =
                if rows > 1 { format!(", or {rows} such lists, one for each {row}") } else { String::new() };
            let fault = format!("needs a list of {count} values, one for each {part}{lists}");
            self.section.error(name, fault, "a single number serves for all")
        })
    }

    /// The (radial, tangential) offsets of a `part`, row after row; none if all are zero.
    fn offsets(self, part: &str, rows: Parts, parts: Parts) -> Result<Vec<DVec2>> {
        let along = |axis| self.values(&format!("{part}_{axis}_um"), rows, parts);
        let (radial, tangential) = (along("radial")?, along("tangential")?);
        let has_errors = any_error(&radial) || any_error(&tangential);
        Ok(radial.into_iter().zip(tangential).map(DVec2::from).filter(|_| has_errors).collect())
    }

    /// An offset for each of `parts`, from its size and its direction.
    fn runouts(self, size: &str, direction: &str, parts: Parts) -> Result<Vec<DVec2>> {
        let section = self.section;
        let Some(value) = section.value(size) else {
            section.pass_over(direction, size, &format!("without `{size}`"));
            section.record_parts(size, &vec![0.0; parts.0], parts.0);
            return Ok(vec![DVec2::ZERO; parts.0]);
        };
        let sizes = self.values(size, (1, ""), parts)?;
        let is_drawn = pattern(value).is_some_and(|pattern| pattern.tolerance > 0.0);
        let angles = if is_drawn && section.entry(direction).is_none() {
            let any = Deviation::Pattern(Pattern { tolerance: PI, uniform: true, ..Pattern::default() });
            let angles = any.values([1, parts.0], section.key(direction), self.seed).unwrap_or_default();
            section.record_parts(
                direction,
                &angles.iter().map(|angle| angle.to_degrees()).collect::<Vec<_>>(),
                parts.0,
            );
            angles
        } else {
            self.values(direction, (1, ""), parts)?
        };
        Ok(sizes
            .iter()
            .zip(angles)
            .map(|(&size, angle)| size * DVec2::new(libm::cos(angle), libm::sin(angle)))
            .collect())
    }

    /// The profile error of each disc.
    fn profiles(self, discs: usize) -> Result<Vec<Option<GapTable>>> {
        const NAME: &str = "disc_profile_um";
        match self.section.value(NAME) {
            None => Ok(vec![None; discs]),
            Some(Value::Gaps(tables)) if tables.len() == 1 || tables.len() == discs => {
                Ok(tables.iter().cycle().take(discs).map(|points| Some(gaps::table(points, UM))).collect())
            }
            Some(Value::Gaps(_)) => Err(self.section.error(
                NAME,
                format_args!("needs one table, or one for each of {discs} discs"),
                "",
            )),
            Some(value) => {
                // Scatter is drawn every 15°; harmonics get 24 points in their shortest wave.
                let harmonics = pattern(value).map_or(&[][..], |pattern| &pattern.harmonics);
                let stations =
                    24 * harmonics.iter().map(|harmonic| harmonic[0].ceil()).fold(1.0, f64::max) as usize;
                let table = |values: &[f64]| {
                    let phases = (0..stations).map(|station| TAU * station as f64 / stations as f64);
                    any_error(values)
                        .then(|| gaps::whole_tooth(&phases.zip(values.iter().copied()).collect::<Vec<_>>()))
                };
                Ok(self
                    .values(NAME, (discs, "disc"), (stations, "phase"))?
                    .chunks(stations)
                    .map(table)
                    .collect())
            }
        }
    }
}
