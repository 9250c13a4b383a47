//! Load sharing as text, for one torque or several.

use std::fmt::{self, Display};

use super::torque;
use crate::{
    analysis::{ContactAnalysis, ContactCase, PinLoad, PinPeak, Span, range},
    contact::face::DEFAULT_STRIPS,
    diagnostics::{command, option},
    numbers::{ABSENT, compact, fixed, significant},
    report::{
        limits::safety_factors,
        table::{List, Table, paragraph},
    },
};

impl ContactAnalysis {
    pub(super) fn heading(&self) -> String {
        let Some(ContactCase { sharing, .. }) = self.cases.first() else { return String::new() };
        let load =
            if self.cases.len() == 1 { format!(" at {}", torque(sharing.torque_nm)) } else { String::new() };
        let place = match sharing.span {
            Some(span) => format!("over {}", span.name()),
            None => format!("crank angle {}°", compact(sharing.crank_deg, 6)),
        };
        format!("Load sharing{load}: {} method, {place}", sharing.method.name())
    }

    fn by_torque(&self) -> Table {
        let mut headers = vec!["torque\nN·m", "pins", "zone\n°", "peak force\nN", "peak stress\nMPa"];
        headers.extend(["safety\nfactor", "disc bearings\nN"]);
        let has_face = self.cases.iter().any(|case| case.sharing.peak_face_pressure_mpa.is_some());
        let mut table = Table::new(headers.into_iter().chain(has_face.then_some("across the face\nMPa")));
        for ContactCase { sharing, .. } in &self.cases {
            let cells = [
                compact(sharing.torque_nm, 6),
                range(sharing.ranges.pins_in_contact, |count| fixed(count, 0)),
                range(sharing.ranges.zone_deg, |phase| fixed(phase, 1)),
                fixed(sharing.peak_pin_force_n(), 1),
                fixed(sharing.peak_pin_stress_mpa(), 0),
                sharing.safety_factor.map_or(ABSENT.to_owned(), |factor| fixed(factor, 2)),
                range(sharing.ranges.disc_bearing_n, |force| fixed(force, 0)),
            ];
            table.row(cells.into_iter().chain(sharing.peak_face_pressure_mpa.map(|peak| fixed(peak, 0))));
        }
        table
    }
}

impl Display for ContactAnalysis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some(heaviest) = self.heaviest() else { return Ok(()) };
        writeln!(out, "{}\n", self.heading())?;
        if self.cases.len() > 1 {
            writeln!(out, "{}\nAt {}:\n", self.by_torque(), torque(heaviest.sharing.torque_nm))?;
        }
        heaviest.fmt(out)
    }
}

impl Display for ContactCase {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sharing = &self.sharing;
        let (Some(most_force), Some(most_stress)) = (sharing.peak_pin_force, sharing.peak_pin_stress) else {
            return writeln!(
                out,
                "No pin is loaded. {profile_command} shows the clearance.",
                profile_command = command("profile").spelled()
            );
        };
        let each = if sharing.span.is_some() { ", each at its largest force" } else { "" };
        let mut pins = sharing.pins.clone();
        // Over a whole turn every pin goes through every phase.
        if matches!(sharing.span, Some(Span::Crank | Span::Output)) {
            pins.sort_by_key(|pin| pin.index);
        }
        writeln!(out, "Loaded pins of disc {}{each}\n{}", sharing.disc, pin_table(&pins))?;

        let place = |peak: PinPeak| {
            let when = sharing
                .span
                .map_or(String::new(), |_| format!(", crank angle {}°", fixed(peak.crank_deg, 2)));
            format!(
                "on pin {} of disc {}, phase {}°{when}",
                peak.pin.index,
                peak.disc,
                fixed(peak.pin.phase_deg, 1)
            )
        };
        let (ranges, mut list) = (&sharing.ranges, List::new());
        list.heading("Teeth")
            .item("pins in contact", range(ranges.pins_in_contact, |count| fixed(count, 0)) + " per disc")
            .item("contact zone", range(ranges.zone_deg, |phase| fixed(phase, 1) + "°"))
            .item("peak force", format!("{} N {}", significant(most_force.pin.force_n, 4), place(most_force)))
            .item(
                "peak stress",
                format!("{} MPa {}", significant(most_stress.pin.stress_mpa, 4), place(most_stress)),
            );
        if let Some(peak) = sharing.peak_face_pressure_mpa {
            list.item(
                "peak across the face",
                format!("{} MPa, on {DEFAULT_STRIPS} strips", significant(peak, 4)),
            );
        }
        list.item("safety factor", safety_factors(&sharing.limits, sharing.peak_pressure_mpa()));
        if let Some(pv) = ranges.pv_mpa_m_per_s {
            list.item(
                "peak pressure × sliding",
                format!("{} MPa·m/s at {} rpm", significant(pv.max, 3), compact(sharing.output_speed_rpm, 6)),
            );
        }
        if let Some(pins) = &sharing.output_pins {
            pins.describe(&sharing.checks(sharing.peak_pressure_mpa()), list.heading("Output pins, peaks"));
        }
        list.heading("Drive");
        let rows = [
            ("pins' resultant, tangential", ranges.tangential_resultant_n, 0, " N"),
            ("pins' resultant, radial", ranges.radial_resultant_n, 0, " N"),
            ("disc bearings", ranges.disc_bearing_n, 0, " N"),
            ("support bearings", ranges.support_bearing_n, 0, " N"),
            ("main bearing", ranges.main_bearing_n, 0, " N"),
            ("spur meshes", ranges.first_stage_force_n, 1, " N"),
            ("centre gear mesh", ranges.centre_gear_force_n, 1, " N"),
            ("input torque", ranges.input_torque_nm, 3, " N·m"),
            ("transmission error", ranges.transmission_error_arcsec, 1, " arcsec"),
        ];
        for (label, extent, decimals, unit) in rows.into_iter().filter(|row| row.1.is_some()) {
            list.item(label, range(extent, |value| fixed(value, decimals)) + unit);
        }
        if ranges.efficiency_percent.is_some() {
            let percent = range(ranges.efficiency_percent, |percent| fixed(percent, 1));
            list.item("efficiency", percent + " %, without viscous drag");
        }
        write!(out, "{list}")?;
        if self.pins_differ && sharing.span != Some(Span::Output) {
            writeln!(
                out,
                "  The errors load each pin differently: give {span} to find the worst.",
                span = option("span").value("output").spelled()
            )?;
        } else if sharing.output_pins.is_some() && sharing.span.is_none_or(|span| span == Span::Mesh) {
            let span = option("span").value("crank").spelled();
            writeln!(out, "  The output pins go through their whole range of loads only with {span}.")?;
        } else if sharing.span == Some(Span::Mesh) {
            writeln!(
                out,
                "  Bearing loads go through their whole range only with {span}.",
                span = option("span").value("crank").spelled()
            )?;
        }
        self.comparison.iter().try_for_each(|words| write!(out, "\n{}", paragraph(words)))
    }
}

fn pin_table(pins: &[PinLoad]) -> Table {
    let headers = ["pin", "phase\n°", "force\nN", "stress\nMPa", "gap\nµm", "penetration\nµm"];
    let further = ["curvature\n1/mm", "relative radius\nmm", "sliding\nm/s", "p·v\nMPa·m/s"];
    let mut table = Table::new(headers.into_iter().chain(further));
    for pin in pins {
        table.row([
            pin.index.to_string(),
            fixed(pin.phase_deg, 1),
            fixed(pin.force_n, 1),
            fixed(pin.stress_mpa, 0),
            fixed(pin.gap_um, 2),
            fixed(pin.penetration_um, 2),
            pin.curvature_per_mm.map_or(ABSENT.to_owned(), |curvature| fixed(curvature, 3)),
            fixed(pin.relative_radius_mm, 2),
            fixed(pin.sliding_speed_m_per_s, 3),
            fixed(pin.pv_mpa_m_per_s, 1),
        ]);
    }
    table
}
