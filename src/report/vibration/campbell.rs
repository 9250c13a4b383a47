//! The speeds at which the drive's orders meet its modes.

use serde::Serialize;

use crate::{
    drive::Drive,
    report::{
        plot::{Colour, Panel, Series},
        table::{Table, compact, significant},
    },
    statics::modes::Mode,
};

/// The harmonics of each mesh that are drawn. Those of the shafts' slow orders are not.
const MESH_HARMONICS: usize = 3;

/// An order or a harmonic of one.
#[derive(Clone, Debug, Serialize)]
struct Excitation {
    name: String,
    per_output_turn: f64,
    #[serde(skip)]
    harmonic: usize,
    #[serde(skip)]
    family: usize,
}

/// A speed at which an excitation has the frequency of a mode.
#[derive(Clone, Debug, Serialize)]
struct CriticalSpeed {
    input_speed_rpm: f64,
    output_speed_rpm: f64,
    excitation: String,
    /// Counted from 1.
    mode: usize,
    frequency_hz: f64,
}

/// A Campbell diagram, for speeds from 0 to a limit.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Campbell {
    /// Of the input.
    pub max_speed_rpm: f64,
    #[serde(skip)]
    ratio: f64,
    #[serde(skip)]
    modes_hz: Vec<f64>,
    orders: Vec<Excitation>,
    /// Ascending.
    critical_speeds: Vec<CriticalSpeed>,
}

impl Campbell {
    pub fn new(drive: &Drive, modes: &[Mode], max_speed_rpm: f64) -> Self {
        let mut orders = Vec::new();
        for (family, order) in drive.orders().into_iter().rev().enumerate() {
            for harmonic in 1..=if order.name.ends_with("mesh") { MESH_HARMONICS } else { 1 } {
                let name =
                    if harmonic == 1 { order.name.to_owned() } else { format!("{harmonic}×{}", order.name) };
                let per_output_turn = harmonic as f64 * order.per_output_turn;
                orders.push(Excitation { name, per_output_turn, harmonic, family });
            }
        }
        let (ratio, modes_hz) = (drive.ratio(), modes.iter().map(|mode| mode.frequency).collect::<Vec<_>>());
        let mut critical_speeds = Vec::new();
        for (&frequency_hz, mode) in modes_hz.iter().zip(1..) {
            for order in &orders {
                let output_speed_rpm = 60.0 * frequency_hz / order.per_output_turn;
                let (input_speed_rpm, excitation) = (ratio * output_speed_rpm, order.name.clone());
                critical_speeds.push(CriticalSpeed {
                    input_speed_rpm,
                    output_speed_rpm,
                    excitation,
                    mode,
                    frequency_hz,
                });
            }
        }
        critical_speeds.retain(|critical| critical.input_speed_rpm <= max_speed_rpm);
        critical_speeds.sort_by(|a, b| a.input_speed_rpm.total_cmp(&b.input_speed_rpm));
        Self { max_speed_rpm, ratio, modes_hz, orders, critical_speeds }
    }

    /// The critical speeds, under a heading.
    pub fn text(&self) -> String {
        let limit = compact(self.max_speed_rpm, 5);
        if self.critical_speeds.is_empty() {
            return format!("No order meets a mode up to {limit} rpm at the input.\n");
        }
        let mut table = Table::new(["input\nrpm", "output\nrpm", "excitation", "mode", "frequency\nHz"]);
        for critical in &self.critical_speeds {
            let [input, output, frequency] =
                [critical.input_speed_rpm, critical.output_speed_rpm, critical.frequency_hz]
                    .map(|x| significant(x, 4));
            table.row([input, output, critical.excitation.clone(), critical.mode.to_string(), frequency]);
        }
        format!("Critical speeds up to {limit} rpm at the input\n{table}")
    }

    pub fn panel(&self) -> Panel {
        let at_limit = |order: &Excitation| order.per_output_turn * self.max_speed_rpm / self.ratio / 60.0;
        let met = self.critical_speeds.iter().map(|critical| critical.frequency_hz);
        let top = 1.35 * met.fold(self.modes_hz[0], f64::max);
        let mut panel = Panel::new("input speed, rpm", "frequency, Hz")
            .title("Campbell diagram, with the meshes' harmonics dashed")
            .height(380.0);
        panel = panel.x_range(0.0, self.max_speed_rpm).y_range(0.0, top);
        for order in &self.orders {
            let line = Series::line([(0.0, 0.0), (self.max_speed_rpm, at_limit(order))])
                .colour(Colour::nth(order.family));
            panel = panel.with(if order.harmonic == 1 {
                line.label(&order.name)
            } else {
                line.width(0.9).dashed()
            });
        }
        for (&frequency, number) in self.modes_hz.iter().zip(1..).filter(|(frequency, _)| **frequency < top) {
            panel = panel.horizontal(frequency, format!("mode {number}: {} Hz", significant(frequency, 4)));
        }
        // The fundamentals matter most, and they meet each mode last.
        let mut labelled: Vec<&CriticalSpeed> = self.critical_speeds.iter().rev().collect();
        labelled.sort_by_key(|critical| critical.mode);
        labelled.into_iter().fold(panel, |panel, critical| {
            let label = format!("{} rpm", significant(critical.input_speed_rpm, 3));
            panel.marker((critical.input_speed_rpm, critical.frequency_hz), label)
        })
    }
}
