//! A comparison as text and as plots.

use std::{
    fmt::{self, Display},
    path::Path,
};

use crate::{
    Result,
    diagnostics::option,
    numbers::{compact, coordinate, fixed, significant},
    report::{
        output,
        plot::{Colour, Figure, Panel, Series},
        table::{List, Table, paragraph},
    },
    study::compare::{Comparison, OrderAmplitude, Score, worst},
};

/// An array with more entries than this is shown by its worst.
const LISTED: usize = 6;

/// The most channels in one figure.
const PLOTTED: usize = 12;

/// An order is listed if it is at least this share of the channel's strongest.
const WEAKEST_ORDER: f64 = 0.005;

/// The most orders that are listed for a channel.
const MOST_ORDERS: usize = 16;

fn percent(share: Option<f64>) -> String {
    let value = 100.0 * share.unwrap_or(f64::NAN);
    if value.abs() < 1e4 { fixed(value, 3) } else { significant(value, 3) }
}

/// Adds the offset in s or the one in degrees to `list`, with the digits to give it as a flag.
pub(super) fn list_offset(list: &mut List, offsets: [Option<f64>; 2]) {
    for (offset, unit) in offsets.into_iter().zip(["s", "deg"]) {
        if let Some(offset) = offset {
            list.item("offset", format!("{} {unit}, the trace's less the run's", coordinate(offset)));
        }
    }
}

impl Comparison {
    /// The label of the axis that the curves run along.
    pub(crate) fn axis_label(&self) -> String {
        match self.along.as_str() {
            "/time" => "time, s".to_owned(),
            "frequency" => "frequency, Hz".to_owned(),
            "order" => "order, per turn".to_owned(),
            angle => format!("{angle}, deg"),
        }
    }

    /// An SVG plot with an overlay and a residual for each channel, or for the worst of each array if there are many.
    pub fn to_svg(&self) -> String {
        self.figure().to_svg()
    }

    /// Writes [`to_svg`](Self::to_svg) to a file, whose `path` ends in `.svg`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(self, path.as_ref(), &self.inputs, &[("svg", Self::to_svg)])
    }

    pub(crate) fn figure(&self) -> Figure {
        let scores =
            if self.channels.len() <= LISTED { self.channels.iter().collect() } else { self.highlights() };
        let figure = Figure::new("Run against trace").subtitle(format!("{} and {}", self.result, self.trace));
        let shown = scores.into_iter().filter(|score| !score.negligible).take(PLOTTED);
        shown.flat_map(|score| score.panels(&self.axis_label())).fold(figure, Figure::panel)
    }
}

impl Score {
    /// The overlay of both curves, and their difference.
    pub(super) fn panels(&self, axis_label: &str) -> [Panel; 2] {
        let unit = &self.unit;
        let title =
            format!("{} against {}: {} % RMS", self.channel, self.column, significant(100.0 * self.nrmse, 3));
        let overlay = Panel::new("", unit).title(title).height(170.0).with_all([
            Series::line(self.curves.trace.clone()).label("trace").colour(Colour::ORANGE).width(2.6),
            Series::line(self.curves.result.clone()).label("run").colour(Colour::BLUE).width(1.2),
        ]);
        let residual = Series::line(self.curves.residual.clone()).colour(Colour::GREY).width(1.0);
        [
            overlay,
            Panel::new(axis_label, format!("run − trace, {unit}"))
                .height(90.0)
                .y_including(0.0)
                .with(residual),
        ]
    }

    /// The orders that are strong in either curve, by order.
    fn strong_orders(&self) -> Vec<&OrderAmplitude> {
        let size = |order: &OrderAmplitude| order.trace.max(order.result.unwrap_or(0.0));
        let mut sizes: Vec<f64> = self.orders.iter().map(size).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        let least = sizes.first().map_or(0.0, |strongest| WEAKEST_ORDER * strongest);
        let least = sizes.get(MOST_ORDERS).map_or(least, |next| next.max(least));
        self.orders.iter().filter(|order| size(order) > least && !self.negligible).collect()
    }

    fn row(&self) -> [String; 9] {
        let relative = |share| percent(Option::filter(share, |_| !self.negligible));
        [
            self.channel.clone(),
            self.column.clone(),
            relative(Some(self.nrmse)),
            significant(self.rms_difference, 3),
            self.unit.clone(),
            relative(self.peak_error),
            fixed(self.correlation.filter(|_| !self.negligible).unwrap_or(f64::NAN), 5),
            relative(self.sprague_geers_magnitude),
            relative(self.sprague_geers_phase),
        ]
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut list = List::new();
        list.heading(format!("{} against {}", self.result, self.trace));
        let counts = || self.channels.iter().map(|score| score.samples);
        let samples = match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
            (fewest, most) if fewest < most => format!("{fewest} to {most}"),
            (_, all) => all.to_string(),
        };
        if !self.channels.is_empty() {
            list.item("samples", format!("{samples} along {}", self.along));
        }
        list_offset(
            &mut list,
            [self.offset_s, self.offset_deg].map(|offset| offset.filter(|&offset| offset != 0.0)),
        );
        if let Some(numbering) = self.pin_numbering {
            let way = if numbering.reversed { "clockwise" } else { "counter-clockwise" };
            list.item("pin numbering", format!("the trace counts {way} from pin {}", numbering.first_pin));
        }
        if !self.zero_channels.is_empty() {
            list.item("zero in both", crate::traces::list(self.zero_channels.iter().map(String::as_str)));
        }
        writeln!(out, "{list}")?;
        if self.channels.is_empty() {
            return Ok(());
        }

        let mut table = Table::new([
            "channel",
            "column",
            "nrmse\n%",
            "RMS diff.",
            "",
            "peak\n%",
            "corr.",
            "S-G mag.\n%",
            "phase\n%",
        ]);
        let place = if self.along == "frequency" { "Hz" } else { "per turn" };
        let mut orders = Table::new(["channel", "order", place, "run", "trace", "", "difference\n%"]);
        let (mut is_abridged, mut has_orders, mut is_short) = (false, false, false);
        for group in self.groups() {
            let worst = worst(&group);
            is_abridged |= group.len() > LISTED;
            for score in group.iter().filter(|score| group.len() <= LISTED || std::ptr::eq(**score, worst)) {
                table.row(score.row());
            }
            if let Some(set) = self.sets.iter().find(|set| set.channel == worst.array() && !worst.negligible)
            {
                table.row([
                    set.channel.clone(),
                    format!("all {} together", set.columns),
                    percent(Some(set.nrmse)),
                ]);
            }
            for (index, order) in group[0].strong_orders().into_iter().enumerate() {
                let channel = if index == 0 { &group[0].channel } else { "" };
                let result = order.result.unwrap_or(f64::NAN);
                let [run, trace] = [result, order.trace].map(|amplitude| significant(amplitude, 4));
                // A line that only the run has would differ by a meaningless multiple of the trace's noise.
                let difference = percent(Some(result / order.trace - 1.0).filter(|share| *share < 10.0));
                let name = [std::slice::from_ref(&order.name), &order.includes].concat().join(" or ");
                is_short |= name.contains(" or ");
                orders.row([
                    channel,
                    &name,
                    &compact(order.frequency_hz.unwrap_or(order.per_output_turn), 5),
                    &run,
                    &trace,
                    &group[0].unit,
                    &difference,
                ]);
                has_orders = true;
            }
        }
        writeln!(out, "{table}")?;
        if has_orders {
            writeln!(out, "Amplitudes of the strongest lines; orders count turns of the output\n{orders}")?;
        }
        if is_short {
            writeln!(
                out,
                "{}",
                paragraph("The curves are too short to separate orders that are joined by \"or\".")
            )?;
        }
        let abridged = if is_abridged {
            format!(
                " A long array is shown by its worst entry; {json} lists all.",
                json = option("json").spelled()
            )
        } else {
            String::new()
        };
        let legend = "nrmse is the RMS difference over the trace's RMS, peak the error in the greatest value, \
             and S-G the errors of Sprague and Geers.";
        write!(out, "{}", paragraph(&format!("{legend}{abridged}")))
    }
}
