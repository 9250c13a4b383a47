//! Which column stands for which channel.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::CompareOptions;
use crate::{
    ErrorCode, Result, Warning, WarningCode,
    analysis::{
        encoders::{TRANSMISSION_ERROR, means_error},
        names,
    },
    diagnostics::option,
    traces::{Along, Column, Trace, captures, find, list, words},
};

/// A channel, and the column that stands for it.
pub(super) type ColumnPair<'a> = (&'a Column, &'a Column);

/// A column, with the numbers that its heading holds.
type Numbered<'a> = (&'a Column, Vec<usize>);

/// Pairs the columns of `trace` with the channels of `run`, by the user's maps or else by name.
pub(super) fn pair<'a>(
    run: &'a Trace,
    trace: &'a Trace,
    options: &CompareOptions,
    notes: &mut Vec<Warning>,
) -> Result<Vec<ColumnPair<'a>>> {
    let mut column_pairs = Vec::new();
    let maps: Vec<_> = options.map.iter().filter(|(_, column)| !names_abscissa(trace, column)).collect();
    for (channel, column) in &maps {
        let in_map = |error| {
            ErrorCode::CannotCompare
                .caused_by(option("map").quoted(format_args!("{channel}={column}")), &error)
        };
        column_pairs.extend(mapped(run, trace, channel, column, notes).map_err(in_map)?);
    }
    if maps.is_empty() {
        column_pairs = by_name(run, trace, notes);
    }
    if column_pairs.is_empty() {
        let (source, first) = (&trace.source, &trace.columns[0].name);
        let columns = list(trace.columns.iter().map(|column| column.name.as_str()));
        return Err(ErrorCode::CannotCompare.input(format!(
            "no column of {source} is named like a channel; it has {columns}. \
             Pair them as in {map}",
            map = option("map").quoted(format_args!("/output/torque={first}"))
        )));
    }

    let wanted =
        options.channel.iter().map(|name| ChannelPattern::parse(run, name)).collect::<Result<Vec<_>>>();
    let wanted = wanted.map_err(|error| ErrorCode::CannotCompare.caused_by(option("channel"), &error))?;
    let covers = |template: &ChannelPattern, column_pair: &ColumnPair| template.covers(&column_pair.0.name);
    if let Some(unused) = wanted
        .iter()
        .position(|template| !column_pairs.iter().any(|column_pair| covers(template, column_pair)))
    {
        return Err(ErrorCode::CannotCompare.input(format!(
            "{channel}: no column stands for {}",
            options.channel[unused],
            channel = option("channel")
        )));
    }
    column_pairs.retain(|column_pair| {
        wanted.is_empty() || wanted.iter().any(|template| covers(template, column_pair))
    });
    Ok(column_pairs)
}

/// The channel that a map gives for the angle that the trace runs `along`. No other map may name an abscissa,
/// but for one of time to time.
pub(super) fn mapped_angle<'a>(
    trace: &Trace,
    along: Along,
    options: &'a CompareOptions,
) -> Result<Option<&'a str>> {
    let mut angle = None;
    for (channel, column) in options.map.iter().filter(|(_, column)| names_abscissa(trace, column)) {
        if along == Along::Angle && angle.is_none() {
            angle = Some(channel.as_str());
        } else if along == Along::Angle || find(&["/time"], channel).is_err() {
            let meaning = angle.unwrap_or("/time");
            return Err(ErrorCode::CannotCompare.input(format!(
                "{map}: the trace runs along \"{column}\", which stands for {meaning}",
                map = option("map").quoted(format_args!("{channel}={column}"))
            )));
        }
    }
    Ok(angle)
}

/// Whether `name` means what the trace runs along, and none of its columns.
fn names_abscissa(trace: &Trace, name: &str) -> bool {
    trace.column(name).is_err() && find(&[&trace.columns[0].abscissa.name], name).is_ok()
}

/// The whole name of the channel that `name` means.
pub(super) fn channel_name(run: &Trace, name: &str) -> Result<String> {
    ChannelPattern::parse(run, name)?.single().map(|channel| channel.name.clone())
}

fn by_name<'a>(run: &'a Trace, trace: &'a Trace, notes: &mut Vec<Warning>) -> Vec<ColumnPair<'a>> {
    let own: HashMap<Vec<String>, &Column> =
        run.columns.iter().map(|channel| (words(&channel.name), channel)).collect();
    let mut column_pairs = Vec::new();
    let mut arrays: BTreeMap<(&str, usize), Vec<Numbered>> = BTreeMap::new();
    // The number that tells a repeated heading from the first is no index.
    let headings: HashSet<&str> = trace.columns.iter().map(|column| column.name.as_str()).collect();
    let is_repeat = |name: &str| name.rsplit_once(" #").is_some_and(|(first, _)| headings.contains(first));
    for column in trace.columns.iter().filter(|column| !is_repeat(&column.name)) {
        // Only our own indices, in brackets, are sure to count from 0.
        let is_indexed = |channel: &&&Column| column.name.contains('[') || !channel.name.contains('[');
        if let Some(channel) = own.get(&words(&column.name)).filter(is_indexed) {
            column_pairs.push((*channel, column));
        } else if let Some((path, numbers)) = names::meaning(&column.name, &column.unit) {
            arrays.entry((path, numbers.len())).or_default().push((column, numbers));
        }
    }
    for ((path, _), columns) in arrays {
        match ChannelPattern::parse(run, path).and_then(|template| template.place(columns, notes)) {
            Ok(placed) => column_pairs.extend(placed),
            Err(error) => notes.push(WarningCode::NotCompared.warning(error.template())),
        }
    }
    let order: HashMap<&str, usize> =
        trace.columns.iter().map(|column| column.name.as_str()).zip(0..).collect();
    column_pairs.sort_by_key(|(_, column)| order[column.name.as_str()]);

    let paired: HashSet<&str> = column_pairs.iter().map(|(_, column)| column.name.as_str()).collect();
    let others: Vec<&str> = trace
        .columns
        .iter()
        .map(|column| column.name.as_str())
        .filter(|name| !paired.contains(name))
        .collect();
    if !others.is_empty() {
        notes.push(WarningCode::NotCompared.warning(format!(
            "not compared, since no channel is named like them: {}; {map} pairs any",
            list(others.into_iter()),
            map = option("map")
        )));
    }
    column_pairs
}

fn mapped<'a>(
    run: &'a Trace,
    trace: &'a Trace,
    channel: &str,
    column: &str,
    notes: &mut Vec<Warning>,
) -> Result<Vec<ColumnPair<'a>>> {
    let template = ChannelPattern::parse(run, channel)?;
    let pattern = match trace.column(column) {
        Ok(found) => return Ok(vec![(template.single()?, found)]),
        Err(error) if !column.contains('*') && template.single().is_ok() => return Err(error),
        // The name of an array, or what a set of names starts with.
        Err(_) if !column.contains('*') => format!("{column}*"),
        Err(_) => column.to_owned(),
    };
    let numbered = |column: &'a Column| {
        let numbers = |name: &String| {
            let found = captures(&pattern, name)?.join(",");
            let parts = found.split([',', '[', ']', ' ', '_']).filter(|part| !part.is_empty());
            let numbers: Vec<usize> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
            Some(numbers).filter(|numbers| !numbers.is_empty())
        };
        Some((column, [&column.name].into_iter().chain(&column.alias).find_map(numbers)?))
    };
    let columns: Vec<Numbered> = trace.columns.iter().filter_map(numbered).collect();
    match columns.first() {
        Some((_, first)) if columns.iter().all(|(_, numbers)| numbers.len() == first.len()) => {
            template.place(columns, notes)
        }
        Some(_) => {
            Err(ErrorCode::CannotCompare.input("the columns that fit do not all hold as many numbers"))
        }
        None => {
            let all = list(trace.columns.iter().map(|column| column.name.as_str()));
            Err(ErrorCode::CannotCompare
                .input(format!("no column fits \"{pattern}\", where * stands for a number; there are {all}")))
        }
    }
}

/// An array of the run, with some of its indices given.
struct ChannelPattern<'a> {
    path: &'a str,
    /// `None` for `*` or `:`.
    given: Vec<Option<usize>>,
    /// The array's entries, and their indices.
    entries: Vec<(&'a Column, Vec<usize>)>,
}

impl<'a> ChannelPattern<'a> {
    fn parse(run: &'a Trace, name: &str) -> Result<Self> {
        let mut paths: Vec<&str> = run.columns.iter().map(|channel| names::array(&channel.name)).collect();
        paths.dedup();
        let (path, indices) = names::parts(if means_error(name) { TRANSMISSION_ERROR } else { name });
        let path = paths[find(&paths, path)
            .map_err(|error| ErrorCode::CannotCompare.input(format!("among the channels, {error}")))?];
        let index = |text: &&str| match *text {
            "*" | ":" => Ok(None),
            _ => text.parse().map(Some).map_err(|_| {
                ErrorCode::CannotCompare.input(format!("\"{text}\" is no index; give a number from 0, or *"))
            }),
        };
        let entries = run.columns.iter().filter_map(|channel| {
            let (own, indices) = names::parts(&channel.name);
            (own == path).then(|| (channel, indices.iter().filter_map(|index| index.parse().ok()).collect()))
        });
        let template = Self {
            path,
            given: indices.iter().map(index).collect::<Result<_>>()?,
            entries: entries.collect(),
        };
        if !template.entries.iter().any(|(channel, _)| template.covers(&channel.name)) {
            return Err(ErrorCode::CannotCompare.input(format!("there is no {name}; {}", template.extent())));
        }
        Ok(template)
    }

    fn extent(&self) -> String {
        match &self.entries[..] {
            [first, .., last] => format!("the entries go from {} to {}", first.0.name, last.0.name),
            _ => format!("there is only {}", self.entries[0].0.name),
        }
    }

    fn covers(&self, channel: &str) -> bool {
        let (path, indices) = names::parts(channel);
        let agrees =
            |(given, index): (&Option<usize>, &&str)| given.is_none() || *given == index.parse().ok();
        path == self.path && indices.len() >= self.given.len() && self.given.iter().zip(&indices).all(agrees)
    }

    fn entry(&self, indices: &[usize]) -> Option<&'a Column> {
        self.entries.iter().find(|entry| entry.1 == indices).map(|entry| entry.0)
    }

    fn single(&self) -> Result<&'a Column> {
        let indices: Option<Vec<usize>> = self.given.iter().copied().collect();
        indices.and_then(|indices| self.entry(&indices)).ok_or_else(|| {
            let advice = "name one, or give a set of columns with * for their number";
            ErrorCode::CannotCompare.input(format!(
                "{} is an array and {}; {advice}",
                self.path,
                self.extent()
            ))
        })
    }

    /// Pairs each column with the entry that its numbers index. They fill the last free indices, and any
    /// others are 0.
    fn place(&self, mut columns: Vec<Numbered<'a>>, notes: &mut Vec<Warning>) -> Result<Vec<ColumnPair<'a>>> {
        let (first, count) = (columns[0].0.name.as_str(), columns[0].1.len());
        let free = |rank: usize| {
            (0..rank).filter(|&at| self.given.get(at).is_none_or(Option::is_none)).collect::<Vec<_>>()
        };
        let ranks = self.entries.iter().map(|entry| entry.1.len());
        let Some(rank) = ranks.filter(|&rank| rank >= self.given.len() && free(rank).len() >= count).min()
        else {
            return Err(ErrorCode::CannotCompare
                .input(format!("\"{first}\" holds more numbers than {} has indices to fill", self.path)));
        };
        let free = free(rank);
        let filled = &free[free.len() - count..];
        for (slot, &at) in filled.iter().enumerate() {
            let length =
                self.entries.iter().filter_map(|entry| entry.1.get(at)).max().map_or(0, |last| last + 1);
            let numbers = || columns.iter().map(|column| column.1[slot]);
            let (least, most) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
            // The numbers count from 0 unless they cannot.
            if most >= length && (most == length && least >= 1 || most - least == length - 1) {
                let start = most - (length - 1);
                notes.push(WarningCode::TraceAssumption.warning(format!(
                    "\"{first}\" and the columns like it count from {start}, which is taken as index 0 of {}",
                    self.path
                )));
                columns.iter_mut().for_each(|column| column.1[slot] -= start);
            }
        }
        let column_pair = |(column, numbers): Numbered<'a>| {
            let mut indices: Vec<usize> =
                (0..rank).map(|at| self.given.get(at).copied().flatten().unwrap_or(0)).collect();
            filled.iter().zip(numbers).for_each(|(&at, number)| indices[at] = number);
            let missing = || {
                ErrorCode::CannotCompare.input(format!(
                    "\"{}\" would be {}, but {}",
                    column.name,
                    names::join(self.path, &indices),
                    self.extent()
                ))
            };
            Ok((self.entry(&indices).ok_or_else(missing)?, column))
        };
        columns.into_iter().map(column_pair).collect()
    }
}
