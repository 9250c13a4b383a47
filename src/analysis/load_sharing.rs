//! How the pins share the torque, at one crank angle or as the envelope over a span.

use serde::{Serialize, Serializer, ser::Error};

use super::{
    case::{ByPhase, Case, Method, Span, shown_phase},
    extent::Extent,
    snapshot::{Snapshot, Solver, resultant},
};
use crate::{
    Monitor, Result, Stage, Warning, WarningCode,
    contact::width::wide_contacts,
    drive::{
        Drive,
        limits::{Checks, Limits, Loading},
        output_pin_loads::{OutputPinLoads, OutputPinPeaks},
        tooth::Tooth,
    },
    statics::Pin,
    units::{ARCSEC, DEG, MM, MPA, RPM, UM},
};

/// How the pins share one torque. Peaks and ranges cover every disc and every position.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LoadSharing {
    /// How the pin forces were found.
    pub method: Method,
    /// The load on the output.
    pub torque_nm: f64,
    /// The only crank angle, or the first of the span.
    pub crank_deg: f64,
    /// The speed that the sliding speeds are for.
    pub output_speed_rpm: f64,
    /// `None` for one crank angle.
    pub span: Option<Span>,
    /// The disc that `pins` and `unloaded_pins` belong to.
    pub disc: usize,
    /// The loaded pins, from the root to the tip. Over a span, each is given at its largest force.
    pub pins: Vec<PinLoad>,
    /// The other pins. Over a span, each is given at its closest approach.
    pub unloaded_pins: Vec<PinLoad>,
    /// The ranges of the loads on the other parts.
    #[serde(flatten)]
    pub ranges: LoadRanges,
    /// The pin with the largest force. `None` if no pin is loaded.
    pub peak_pin_force: Option<PinPeak>,
    /// The pin with the highest Hertz pressure.
    pub peak_pin_stress: Option<PinPeak>,
    /// With tilt or crowning, the peak pressure across the face of that pin.
    pub peak_face_pressure_mpa: Option<f64>,
    /// The endurance limit. This and the next three are `None` if the material's limit is unknown.
    pub allowable_stress_mpa: Option<f64>,
    /// The allowable static pressure.
    pub static_stress_limit_mpa: Option<f64>,
    /// The allowable stress over the [peak pressure](Self::peak_pressure_mpa).
    pub safety_factor: Option<f64>,
    /// The static limit over that pressure.
    pub static_safety_factor: Option<f64>,
    /// The peak loads of the output pins; `None` without them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output_pins: Option<OutputPinLoads>,
    #[serde(skip)]
    pub(crate) limits: Limits,
    /// Warnings of contacts that are too wide for Hertz's theory.
    #[serde(skip)]
    pub(super) wide_contacts: Vec<Warning>,
    /// 1 if the positive phases are loaded, and else −1.
    #[serde(skip)]
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) side: f64,
    /// The speed of the case, if it was given, rpm.
    #[serde(skip)]
    given_speed_rpm: Option<f64>,
    /// Over a span: the largest force and stress within each degree of phase.
    pub envelope: Vec<PhasePeak>,
}

/// One pin against one disc.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PinLoad {
    /// The pin's number, from 0.
    pub index: usize,
    /// Its position on the tooth: 0 at the root and ±180 at the tip.
    pub phase_deg: f64,
    /// The normal force.
    pub force_n: f64,
    /// Hertz's peak pressure.
    pub stress_mpa: f64,
    /// The clearance that the modifications leave, with the disc at its ideal position.
    pub gap_um: f64,
    /// The approach under load; negative where the pin is clear of the tooth.
    pub penetration_um: f64,
    /// The curvature of the tooth as ground, positive where concave; `None` at an edge.
    pub curvature_per_mm: Option<f64>,
    /// The equivalent radius of pin and unmodified tooth, from which the stress is computed.
    pub relative_radius_mm: f64,
    /// The speed at which the tooth slides over the pin.
    pub sliding_speed_m_per_s: f64,
    /// Pressure times sliding speed, a measure of the risk of scuffing.
    pub pv_mpa_m_per_s: f64,
}

/// Where and when a pin is loaded most.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PinPeak {
    /// The disc's number, from 0.
    pub disc: usize,
    /// The crank angle.
    pub crank_deg: f64,
    /// The pin and its load.
    #[serde(flatten, serialize_with = "index_as_pin")]
    pub pin: PinLoad,
}

/// Beside a `disc`, a pin's index is called `pin`, as in the summary of a run.
fn index_as_pin<S: Serializer>(load: &PinLoad, serializer: S) -> Result<S::Ok, S::Error> {
    let value = serde_json::to_value(load).map_err(S::Error::custom)?;
    let entries = value.as_object().into_iter().flatten();
    serializer.collect_map(entries.map(|(key, value)| (if key == "index" { "pin" } else { key }, value)))
}

/// The largest loads within one degree of phase.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PhasePeak {
    /// The phase of the largest force.
    pub phase_deg: f64,
    /// The largest force.
    pub force_n: f64,
    /// The highest Hertz pressure.
    pub stress_mpa: f64,
}

/// The ranges of the loads. Each is `None` if the method does not give it. Bearing forces are magnitudes.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct LoadRanges {
    /// The number of loaded pins of one disc.
    pub pins_in_contact: Option<Extent>,
    /// The phases of the loaded pins; the handbook's zone also reaches between pins.
    pub zone_deg: Option<Extent>,
    /// Pressure times sliding speed, over the loaded pins.
    pub pv_mpa_m_per_s: Option<Extent>,
    /// The moment of one disc's pin forces over the output torque.
    pub torque_share: Option<Extent>,
    /// The sum of one disc's pin forces, along its eccentric.
    pub radial_resultant_n: Option<Extent>,
    /// Likewise across its eccentric.
    pub tangential_resultant_n: Option<Extent>,
    /// The distance of a disc's centre from its ideal position.
    pub disc_offset_um: Option<Extent>,
    /// The load on a bearing between a crank and a disc.
    pub disc_bearing_n: Option<Extent>,
    /// The load on a bearing between a crank and the carrier.
    pub support_bearing_n: Option<Extent>,
    /// The radial load on the main bearing.
    pub main_bearing_n: Option<Extent>,
    /// The force in a spur mesh.
    pub first_stage_force_n: Option<Extent>,
    /// The force in the mesh of a centre gear.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub centre_gear_force_n: Option<Extent>,
    /// The force on the most loaded output pin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output_pin_force_n: Option<Extent>,
    /// The static transmission error.
    pub transmission_error_arcsec: Option<Extent>,
    /// The torque that holds the input.
    pub input_torque_nm: Option<Extent>,
    /// The efficiency with sliding friction, and without the drag that grows with speed.
    pub efficiency_percent: Option<Extent>,
}

/// A pin's state, with its disc, its number and the crank angle.
#[derive(Clone, Copy)]
struct LocatedPin {
    disc: usize,
    index: usize,
    crank_angle: f64,
    pin: Pin,
}

/// Solves `case` by `method`.
pub(crate) fn load_sharing(drive: &Drive, case: &Case, method: Method) -> Result<LoadSharing> {
    watched_load_sharing(drive, case, method, &Monitor::default())
}

pub(super) fn watched_load_sharing(
    drive: &Drive,
    case: &Case,
    method: Method,
    monitor: &Monitor,
) -> Result<LoadSharing> {
    let mut solver = Solver::new(drive, case, method);
    let (mut ranges, mut envelope) = (LoadRanges::default(), ByPhase::new());
    let (mut most_force, mut most_stress, mut listed) = (None, None, vec![None; drive.cycloid.pins]);
    let (mut output_pins, side) = (OutputPinPeaks::default(), case.on_discs(drive).signum());
    for crank_angle in monitor.track(Stage::Solving, case.crank_angles(drive)?.into_iter()) {
        let crank_angle = crank_angle?;
        let snapshot = solver.solve(drive, case, crank_angle)?;
        ranges.widen(drive, case, &snapshot);
        let of_disc = |disc: usize| &snapshot.output_pins[disc][..];
        let largest = drive.output_pins().map(|pins| output_pins.add(pins, drive.cycloid.discs, of_disc));
        Extent::widen(&mut ranges.output_pin_force_n, largest);
        for &(disc, ref pins) in &snapshot.discs {
            for (index, &pin) in pins.iter().enumerate() {
                let found = LocatedPin { disc, index, crank_angle, pin };
                if disc == case.disc {
                    let closeness =
                        |pin: &Pin| if pin.force > 0.0 { pin.force } else { pin.penetration.min(0.0) };
                    found.replace_lesser(&mut listed[index], closeness);
                }
                if pin.force > 0.0 {
                    found.replace_lesser(&mut most_force, |pin| pin.force);
                    found.replace_lesser(&mut most_stress, |pin| pin.stress);
                    PhasePeak::raise(&mut envelope, &pin);
                }
            }
        }
    }

    let tooth = Tooth::new(&drive.cycloid, &drive.modification);
    let describe = |found: LocatedPin| found.describe(drive, case, &tooth);
    let mut listed: Vec<_> = listed.into_iter().flatten().map(|found| describe(found).pin).collect();
    let along_flank = |pin: &PinLoad| side * unwrapped(pin.phase_deg, side);
    listed.sort_by(|a, b| along_flank(a).total_cmp(&along_flank(b)));
    let (pins, unloaded_pins) = listed.into_iter().partition(|pin| pin.force_n > 0.0);
    let (limits, output_pins) = (Limits::of(drive), output_pins.loads(drive));
    let peaks = [most_force, most_stress]
        .into_iter()
        .flatten()
        .map(|found| (found.pin.force, found.pin.stress / MPA));
    let sharing = LoadSharing {
        method,
        torque_nm: case.torque,
        crank_deg: case.crank_angle / DEG,
        output_speed_rpm: case.speed.unwrap_or(drive.rating.speed) / RPM,
        span: case.span,
        disc: case.disc,
        pins,
        unloaded_pins,
        ranges,
        peak_pin_force: most_force.map(describe),
        peak_pin_stress: most_stress.map(describe),
        peak_face_pressure_mpa: None,
        allowable_stress_mpa: limits.allowable_stress_mpa,
        static_stress_limit_mpa: limits.static_stress_limit_mpa,
        safety_factor: None,
        static_safety_factor: None,
        output_pins,
        limits,
        wide_contacts: wide_contacts(drive, peaks, output_pins),
        side,
        given_speed_rpm: case.speed.map(|speed| speed.abs() / RPM),
        envelope: if case.span.is_some() { envelope.into_vec() } else { Vec::new() },
    };
    Ok(sharing.with_safety_factors())
}

impl LoadSharing {
    /// The largest force on a pin, or 0 if none is loaded.
    pub fn peak_pin_force_n(&self) -> f64 {
        self.peak_pin_force.map_or(0.0, |peak| peak.pin.force_n)
    }

    /// The highest Hertz pressure, or 0 if no pin is loaded.
    pub fn peak_pin_stress_mpa(&self) -> f64 {
        self.peak_pin_stress.map_or(0.0, |peak| peak.pin.stress_mpa)
    }

    /// The peak across the face if that is known, and else Hertz's.
    pub fn peak_pressure_mpa(&self) -> f64 {
        self.peak_face_pressure_mpa.unwrap_or(self.peak_pin_stress_mpa())
    }

    /// With the safety factors of its [peak pressure](Self::peak_pressure_mpa).
    pub(super) fn with_safety_factors(self) -> Self {
        let pressure = self.peak_pin_stress.map(|_| self.peak_pressure_mpa());
        let [safety_factor, static_safety_factor] =
            [self.allowable_stress_mpa, self.static_stress_limit_mpa].map(|limit| Some(limit? / pressure?));
        Self { safety_factor, static_safety_factor, ..self }
    }

    /// This load against the limits if it is sustained, with a pressure of `peak_mpa`.
    pub(crate) fn checks(&self, peak_mpa: f64) -> Checks {
        let LoadRanges { disc_bearing_n, support_bearing_n, main_bearing_n, .. } = self.ranges;
        let loading = Loading {
            peak_speed_rpm: self.given_speed_rpm,
            mean_speed_rpm: self.given_speed_rpm,
            peak_bearing_n: [disc_bearing_n, support_bearing_n, main_bearing_n].map(|load| Some(load?.max)),
            output_pins: self.output_pins,
            output_pin_fatigue_mpa: self.output_pins.map(|pins| pins.contact_stress_mpa),
            ..Loading::constant(self.torque_nm, peak_mpa)
        };
        self.limits.judge(&loading)
    }

    /// A warning that names each limit of the [`checks`](Self::checks) that is exceeded.
    pub(crate) fn overload(&self, peak_mpa: f64) -> Option<Warning> {
        let warnings = self.checks(peak_mpa).warnings();
        (!warnings.is_empty()).then(|| {
            WarningCode::StaticOverload.warning(format!(
                "at {:.1} N·m {}",
                self.torque_nm,
                warnings.join("; ")
            ))
        })
    }
}

/// A phase in the turn that is centred on the loaded flank, so that a zone just past the tip stays whole.
fn unwrapped(phase_deg: f64, torque: f64) -> f64 {
    phase_deg + if torque.signum() * phase_deg < -90.0 { 360f64.copysign(torque) } else { 0.0 }
}

impl LocatedPin {
    /// Of two that are equal but for rounding, as on a symmetric drive, the first is kept.
    fn replace_lesser(self, kept: &mut Option<Self>, size: impl Fn(&Pin) -> f64) {
        if kept.is_none_or(|kept| size(&self.pin) > size(&kept.pin) + 1e-7 * size(&kept.pin).abs()) {
            *kept = Some(self);
        }
    }

    fn describe(self, drive: &Drive, case: &Case, tooth: &Tooth) -> PinPeak {
        let Pin { phase, force, stress, penetration, .. } = self.pin;
        let sliding_speed = case.sliding_speed(drive, phase);
        let pin = PinLoad {
            index: self.index,
            phase_deg: shown_phase(phase),
            force_n: force,
            stress_mpa: stress / MPA,
            gap_um: tooth.gap(phase) / UM,
            penetration_um: penetration / UM,
            curvature_per_mm: tooth.curvature(phase).map(|curvature| curvature * MM),
            relative_radius_mm: drive.cycloid.flank(phase).relative_radius / MM,
            sliding_speed_m_per_s: sliding_speed,
            pv_mpa_m_per_s: stress / MPA * sliding_speed,
        };
        PinPeak { disc: self.disc, crank_deg: self.crank_angle / DEG, pin }
    }
}

impl PhasePeak {
    fn raise(envelope: &mut ByPhase<Self>, pin: &Pin) {
        let new =
            Self { phase_deg: shown_phase(pin.phase), force_n: pin.force, stress_mpa: pin.stress / MPA };
        let kept = envelope.at(new.phase_deg).get_or_insert(new);
        let stress_mpa = kept.stress_mpa.max(new.stress_mpa);
        *kept = Self { stress_mpa, ..if new.force_n > kept.force_n { new } else { *kept } };
    }
}

impl LoadRanges {
    fn widen(&mut self, drive: &Drive, case: &Case, snapshot: &Snapshot) {
        let in_zone = |phase: f64| unwrapped(shown_phase(phase), case.on_discs(drive));
        for (_, pins) in &snapshot.discs {
            let loaded = || pins.iter().filter(|pin| pin.force > 0.0);
            let (force, moment) = resultant(drive, pins);
            Extent::widen(&mut self.pins_in_contact, [loaded().count() as f64]);
            Extent::widen(&mut self.zone_deg, loaded().map(|pin| in_zone(pin.phase)));
            let pv = |pin: &Pin| pin.stress / MPA * case.sliding_speed(drive, pin.phase);
            Extent::widen(&mut self.pv_mpa_m_per_s, loaded().map(pv));
            Extent::widen(
                &mut self.torque_share,
                (case.torque != 0.0).then(|| drive.loaded_side() * moment / case.torque),
            );
            Extent::widen(&mut self.radial_resultant_n, [force.x]);
            Extent::widen(&mut self.tangential_resultant_n, [force.y]);
        }
        Extent::widen(&mut self.zone_deg, snapshot.zone.iter().copied().map(in_zone));
        Extent::widen(&mut self.disc_offset_um, snapshot.disc_offsets.iter().map(|offset| offset / UM));
        Extent::widen(&mut self.disc_bearing_n, snapshot.disc_bearings.iter().copied());
        Extent::widen(&mut self.support_bearing_n, snapshot.support_bearings.iter().copied());
        Extent::widen(&mut self.main_bearing_n, snapshot.main_bearing);
        Extent::widen(&mut self.first_stage_force_n, snapshot.spur.iter().copied());
        Extent::widen(&mut self.centre_gear_force_n, snapshot.centre_gear);
        Extent::widen(
            &mut self.transmission_error_arcsec,
            snapshot.transmission_error.map(|error| error / ARCSEC),
        );
        Extent::widen(&mut self.input_torque_nm, snapshot.input_torque);
        Extent::widen(
            &mut self.efficiency_percent,
            snapshot
                .input_torque
                .and_then(|torque| case.efficiency(drive, torque))
                .map(|share| 100.0 * share),
        );
    }
}
