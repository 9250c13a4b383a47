//! Stiffness as text and as curves.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use super::{PHASE_AXIS, against_phase, torque};
use crate::{
    analysis::{Extent, Stiffness, range},
    csv,
    diagnostics::{command, option},
    numbers::{compact, fixed, significant},
    report::{
        Curves,
        plot::{Figure, Panel, Series},
        table::{List, Table, paragraph},
    },
    units::{ARCMIN, MEGA, UM},
};

crate::report::output::outputs!(Stiffness, plot: "the stiffnesses and the transmission error", table: "those curves");

impl Stiffness {
    fn heading(&self) -> String {
        let span = self.span.map_or(String::new(), |span| format!(" over {}", span.name()));
        format!("Stiffness at {}{span}", torque(self.torque_nm))
    }

    fn mesh_name(&self) -> String {
        if self.mesh_factor == 1.0 {
            "pin mesh".to_owned()
        } else {
            format!("pin mesh × {}", compact(self.mesh_factor, 4))
        }
    }
}

impl Curves for Stiffness {
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let counts: Vec<_> = self.total_pins_in_contact.iter().map(|&count| count as f64).collect();
        csv::write_columns(
            out,
            &[
                ("crank angle", "deg", &self.crank_deg),
                ("mesh stiffness", "N*m/rad", &self.mesh_stiffness_nm_per_rad),
                ("drive stiffness", "N*m/rad", &self.drive_stiffness_nm_per_rad),
                ("transmission error", "arcsec", &self.transmission_error_arcsec),
                ("total pins in contact", "", &counts),
            ],
        )
    }

    fn figure(&self) -> Figure {
        let against_angle = |title: &str, label: &str, values: &[f64], unit: f64| {
            let points = self.crank_deg.iter().zip(values).map(|(&angle, value)| (angle, value / unit));
            Panel::new("crank angle, °", label).title(title).height(150.0).with(Series::line(points))
        };
        let pair =
            against_phase(self.single_pair.iter().map(|pair| (pair.phase_deg, pair.stiffness_n_per_m * UM)));
        let mesh = format!("Stiffness of the {}", self.mesh_name());
        Figure::new(self.heading())
            .panel(against_angle(&mesh, "MN·m/rad", &self.mesh_stiffness_nm_per_rad, MEGA))
            .panel(against_angle(
                "Stiffness of the whole drive",
                "N·m/arcmin",
                &self.drive_stiffness_nm_per_rad,
                1.0 / ARCMIN,
            ))
            .panel(against_angle("Static transmission error", "arcsec", &self.transmission_error_arcsec, 1.0))
            .panel(
                Panel::new(PHASE_AXIS, "N/µm")
                    .title("Stiffness of one pin and tooth")
                    .height(150.0)
                    .y_including(0.0)
                    .with(pair),
            )
    }
}

impl Display for Stiffness {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}\n", self.heading())?;
        let Some(shares) = self.twist_shares else {
            let slack = format!(
                "The drive is slack at this torque: it is within its backlash, and has no stiffness. \
                         Give a larger {torque_nm}, or see the backlash with {hysteresis_command}.",
                torque_nm = option("torque_nm").spelled(),
                hysteresis_command = command("hysteresis").spelled()
            );
            return write!(out, "{}", paragraph(&slack));
        };
        let mut table = Table::new(["", "mean", "least", "most", ""]);
        let mut row = |name: &str, mean: f64, values: &[f64], scale: f64, unit: &str| {
            let Extent { min, max } =
                Extent::of(values.iter().copied()).unwrap_or(Extent { min: mean, max: mean });
            let [mean, min, max] = [mean, min, max].map(|value| significant(value / scale, 4));
            table.row([name, &mean, &min, &max, unit]);
        };
        let (mesh, drive) = (&self.mesh_stiffness_nm_per_rad, &self.drive_stiffness_nm_per_rad);
        row(&self.mesh_name(), self.mean_mesh_stiffness_nm_per_rad, mesh, MEGA, "MN·m/rad");
        row("whole drive", self.mean_drive_stiffness_nm_per_rad, drive, MEGA, "MN·m/rad");
        row("", self.mean_drive_stiffness_nm_per_rad, drive, 1.0 / ARCMIN, "N·m/arcmin");
        let errors = &self.transmission_error_arcsec;
        row("transmission error", self.mean_transmission_error_arcsec, errors, 1.0, "arcsec");
        writeln!(out, "{table}")?;

        let counts = Extent::of(self.total_pins_in_contact.iter().map(|&count| count as f64));
        let pair = self.single_pair.iter().map(|pair| pair.stiffness_n_per_m).fold(0.0, f64::max);
        let mut list = List::new();
        list.item(
            "error, peak to peak",
            significant(self.peak_to_peak_transmission_error_arcsec, 3) + " arcsec",
        )
        .item("pins in contact", range(counts, |count| fixed(count, 0)) + " on all discs together")
        .item("one pin and tooth", format!("up to {} N/µm", significant(pair * UM, 4)));
        for (name, stiffness, remark) in [
            ("unfitted", self.unfitted_stiffness_nm_per_arcmin, "without the factor on the crank bearings"),
            ("catalogue", self.catalogue_stiffness_nm_per_arcmin, "from 50 to 100 % of the rated torque"),
        ] {
            if let Some(stiffness) = stiffness {
                list.item(name, format!("{} N·m/arcmin, {remark}", significant(stiffness, 4)));
            }
        }
        list.heading("Share of the twist under further torque");
        let structure = [
            ("discs", shares.discs),
            ("mounting", shares.mounting),
            ("cranks", shares.cranks),
            ("carrier's posts", shares.posts),
        ];
        let shares = [
            ("pins", shares.pins),
            ("disc bearings", shares.disc_bearings),
            ("support bearings", shares.support_bearings),
            ("main bearing", shares.main_bearing),
            if shares.output_pins > 0.0 {
                ("output pins", shares.output_pins)
            } else {
                ("first stage", shares.first_stage)
            },
        ];
        for (name, share) in shares.into_iter().chain(structure.into_iter().filter(|part| part.1 > 0.0)) {
            list.item(name, format!("{:>4} %", fixed(100.0 * share, 1)));
        }
        write!(out, "{list}")
    }
}
