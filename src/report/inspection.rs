//! The columns of a trace as text.

use std::fmt::{self, Display};

use crate::{
    diagnostics::option,
    numbers::{ABSENT, compact},
    report::table::{List, Table},
    traces::{AbscissaSummary, Along, ChannelSummary, Inspection},
};

impl Display for AbscissaSummary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let amount =
            |value: f64, digits| format!("{} {}", compact(value, digits), self.unit).trim_end().to_owned();
        if self.kind == Along::Row {
            return write!(
                out,
                "rows only; {abscissa} or {sample_rate_hz} gives them a time",
                abscissa = option("abscissa").spelled(),
                sample_rate_hz = option("sample_rate_hz").spelled()
            );
        }
        write!(out, "{}, from {} to {}", self.name, compact(self.from, 7), amount(self.to, 7))?;
        match self.step_range {
            Some([least, most]) if most - least <= 1e-3 * most => {
                write!(out, " in steps of {}", amount(least.midpoint(most), 6))
            }
            Some([least, most]) => write!(out, " in steps of {} to {}", compact(least, 4), amount(most, 4)),
            None => Ok(()),
        }?;
        self.start_date.iter().try_for_each(|date| write!(out, ", since {date}"))
    }
}

impl Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", List::new().item("format", &self.format))?;
        for group in self.channels.chunk_by(|a, b| a.abscissa == b.abscissa) {
            let mut table = Table::new(["channel", "unit", "samples", "min", "max"]);
            for ChannelSummary { name, unit, samples, min, max, .. } in group {
                let [min, max] = [min, max].map(|end| compact(end.unwrap_or(f64::NAN), 7));
                table.row([
                    name.as_str(),
                    if unit.is_empty() { ABSENT } else { unit },
                    &samples.to_string(),
                    &min,
                    &max,
                ]);
            }
            writeln!(out, "{}\n{table}", List::new().item("along ", &group[0].abscissa))?;
        }
        Ok(())
    }
}
