//! Pressure across the face as text, as a curve and as the contact patch.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use super::torque;
use crate::{
    analysis::{FacePressure, MostStressed},
    csv,
    diagnostics::option,
    numbers::{compact, fixed, significant},
    report::{
        Curves,
        limits::safety_factors,
        plot::{Figure, HeatMap, Panel, Series},
        table::{List, Table, paragraph},
    },
    units::{MM, UM},
};

const FACE_AXIS: &str = "position across the face, mm";

crate::report::output::outputs!(FacePressure, plot: "the pressure and the contact patch", table: "each strip's pressure and half-width");

impl FacePressure {
    fn heading(&self) -> String {
        let (torque, method) = (torque(self.torque_nm), self.method.name());
        format!("Face of pin {} on disc {} at {torque}: {method} method", self.pin, self.disc)
    }

    /// The half ellipse of pressure in each strip.
    fn patch(&self) -> HeatMap {
        let widest = self.half_width_mm.iter().copied().fold(0.0, f64::max);
        let offsets = (-60..=60).map(|i| 1.1 * widest * f64::from(i) / 60.0);
        let strips = self.pressure_mpa.iter().zip(&self.half_width_mm);
        // Outside the patch the root is not a number, which is left blank.
        let values = strips.flat_map(|(peak, half_width)| {
            offsets.clone().map(move |offset| peak * (1.0 - (offset / half_width).powi(2)).sqrt())
        });
        let rows = offsets.clone().map(|offset| offset * MM / UM).collect();
        HeatMap::new(self.y_mm.clone(), rows, values.collect(), "pressure, MPa")
            .range(0.0, self.peak_pressure_mpa)
    }
}

impl Curves for FacePressure {
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        csv::write_columns(
            out,
            &[
                ("y", "mm", &self.y_mm),
                ("pressure", "MPa", &self.pressure_mpa),
                ("half-width", "mm", &self.half_width_mm),
                ("separation", "um", &self.separation_um),
            ],
        )
    }

    fn figure(&self) -> Figure {
        let across = |values: &[f64]| Series::line(self.y_mm.iter().copied().zip(values.iter().copied()));
        let end = self.y_mm.last().map_or(0.0, |last| last * self.strips as f64 / (self.strips - 1) as f64);
        let panel = |label: &str| Panel::new(FACE_AXIS, label).x_range(-end, end);
        let pressure = panel("pressure, MPa")
            .y_including(0.0)
            .with(across(&self.pressure_mpa).label(format!("on {} strips", self.strips)))
            .with(across(&vec![self.hertz_mpa; self.strips]).dashed().label("Hertz line contact"))
            .marker(
                (self.peak_y_mm, self.peak_pressure_mpa),
                significant(self.peak_pressure_mpa, 4) + " MPa",
            );
        let patch = panel("along the profile, µm").title("Contact patch").heat_map(self.patch());
        let figure = Figure::new(self.heading()).panel(pressure).panel(patch);
        if self.separation_um.iter().all(|&separation| separation == 0.0) {
            return figure;
        }
        let separation = panel("separation, µm").title("Tilt and crown, before loading").height(120.0);
        figure.panel(separation.with(across(&self.separation_um)))
    }
}

impl Display for FacePressure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (peak, over_hertz) =
            (significant(self.peak_pressure_mpa, 4), fixed(self.peak_pressure_mpa / self.hertz_mpa, 2));
        let mut list = List::new();
        list.heading(self.heading())
            .item(
                "force",
                format!("{} N at a phase of {}°", significant(self.force_n, 4), fixed(self.phase_deg, 1)),
            )
            .item("relative radius", significant(self.relative_radius_mm, 4) + " mm")
            .item("tilt", compact(self.tilt_deg, 4) + "°")
            .item("Hertz pressure", significant(self.hertz_mpa, 4) + " MPa")
            .item(
                "peak pressure",
                format!("{peak} MPa at {} mm, {over_hertz} times Hertz", fixed(self.peak_y_mm, 2)),
            )
            .item("its safety factor", safety_factors(&self.limits, self.peak_pressure_mpa))
            .item("loaded length", significant(self.loaded_length_mm, 3) + " mm")
            .item("strips", self.strips);
        let mut table = Table::new(["position\nmm", "separation\nµm", "pressure\nMPa", "half-width\nµm"]);
        let last = self.strips - 1;
        let mut rows: Vec<_> = (0..=5).map(|tenth| tenth * last / 10).flat_map(|i| [i, last - i]).collect();
        rows.sort_unstable();
        rows.dedup();
        for i in rows {
            table.row([
                fixed(self.y_mm[i], 2),
                fixed(self.separation_um[i], 3),
                fixed(self.pressure_mpa[i], 0),
                fixed(self.half_width_mm[i] * MM / UM, 1),
            ]);
        }
        write!(out, "{list}\n{table}")?;
        if self.pressure_mpa[0].max(self.pressure_mpa[last]) > self.peak_pressure_mpa * (1.0 - 1e-6) {
            let note = format!(
                "The peak is at an end of the face. At a sharp end the elastic pressure has no limit, so \
                        this value grows with {strips}: compare designs at one strip count. Enough crowning \
                        (drive.crown) removes the peak.",
                strips = option("strips").spelled()
            );
            write!(out, "\n{}", paragraph(&note))?;
        }
        let MostStressed { pin, hertz_mpa, peak_pressure_mpa } = self.most_stressed;
        if pin != self.pin {
            let [hertz, peak] = [hertz_mpa, peak_pressure_mpa].map(|pressure| significant(pressure, 4));
            let factor = safety_factors(&self.limits, peak_pressure_mpa);
            let note = format!(
                "Pin {pin} has the highest Hertz pressure, {hertz} MPa. Across its face that peaks at {peak} MPa, \
                 with a safety factor of {factor}; {pin_option} shows it.",
                pin_option = option("pin").value(pin).spelled()
            );
            write!(out, "\n{}", paragraph(&note))?;
        }
        Ok(())
    }
}
