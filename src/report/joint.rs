//! The values of a robot's joint in words, for a run's summary and for a selection.

use super::table::List;
use crate::{
    drive::catalogue::formulas::MOST_STOPS,
    dynamics::summary::{EmergencyStop, Motor, Tool},
    numbers::{compact, fixed, significant},
};

impl Motor {
    pub(crate) fn describe(&self, list: &mut List) {
        let [peak, rms] = [self.peak_torque_nm, self.rms_torque_nm]
            .map(|torque| fixed(torque, if self.peak_torque_nm < 10.0 { 3 } else { 2 }));
        let [top, mean] = [self.peak_speed_rpm, self.rms_speed_rpm].map(|speed| fixed(speed, 0));
        list.item("motor", format_args!("{peak} N·m and {top} rpm; RMS {rms} N·m and {mean} rpm"));
    }
}

impl Tool {
    pub(crate) fn describe(&self, list: &mut List) {
        let at_rest =
            self.final_error_mm.map_or_else(String::new, |error| format!(", {} mm at rest", length(error)));
        let (error, radius) = (length(self.peak_error_mm), compact(self.radius_mm, 5));
        list.item(
            "tool error",
            format_args!("{error} mm from the command{at_rest}; at a radius of {radius} mm"),
        );
        let Some(vibration) = self.vibration() else {
            list.item("settling", format_args!("not measured: {}", self.no_stop()));
            return;
        };
        let band = compact(self.settling_band_mm, 4);
        list.item(
            "settling",
            match self.settling_time_s {
                Some(time) => format!("{} s into ±{band} mm; {vibration}", fixed(time, 3)),
                None => format!("NOT into ±{band} mm; {vibration}"),
            },
        );
    }

    /// The overshoot and the residual vibration, if a stop was measured.
    pub(crate) fn vibration(&self) -> Option<String> {
        let (overshoot, residual) = (length(self.overshoot_mm?), length(self.residual_vibration_mm?));
        Some(format!("overshoot {overshoot} mm, residual vibration {residual} mm"))
    }

    /// Why no stop was measured.
    pub(crate) fn no_stop(&self) -> String {
        format!("no move is followed by a dwell of {} s or more", significant(self.shortest_dwell_s, 2))
    }
}

/// A length in mm, to a micrometre.
fn length(millimetres: f64) -> String {
    fixed(millimetres, 3)
}

impl EmergencyStop {
    pub(crate) fn describe(&self, list: &mut List) {
        list.item("emergency stop", self.course());
        if let Some((mean, peak)) = self.allowed_stops.zip(self.allowed_stops_at_peak) {
            let [mean, peak] = [mean, peak].map(count);
            let torques = [self.mean_torque_nm, self.peak_torque_nm].map(|torque| fixed(torque, 1));
            list.item(
                "stops allowed",
                format_args!(
                    "{mean} at its mean torque of {} N·m, {peak} at its peak of {} N·m",
                    torques[0], torques[1]
                ),
            );
        }
    }

    /// `from 15.0 rpm in 0.0500 s and 2.25°`.
    pub(crate) fn course(&self) -> String {
        let (speed, angle) = (significant(self.speed_rpm, 3), significant(self.stopping_angle_deg, 3));
        match self.stopping_time_s {
            Some(time) => format!("from {speed} rpm in {} s and {angle}°", significant(time, 3)),
            None => format!("from {speed} rpm; NOT at rest after {angle}°"),
        }
    }
}

/// A count of emergency stops.
pub(crate) fn count(stops: f64) -> String {
    match stops {
        ..1e5 => fixed(stops.floor(), 0),
        ..MOST_STOPS => significant(stops, 3),
        _ => format!("over {}", compact(MOST_STOPS, 1)),
    }
}
