//! Adams result files (`.res`): XML with a map of components, then the numbers of each step.

use encoding_rs::Encoding;
use quick_xml::{
    Reader,
    events::{BytesStart, Event},
};

use super::{
    Along, Column, Decimal,
    abscissa::TimeEvidence,
    at_line, line_at,
    lines::RowLines,
    lookup, quoted,
    raw::{self, Places, Raw},
};
use crate::Result;

/// The kinds of step that belong to a time history. The others hold the model as entered, or its modes.
const IN_TIME: [&str; 6] =
    ["initialconditions", "static", "quasistatic", "kinematic", "dynamic", "transient"];

pub(super) fn is_xml(text: &str) -> bool {
    ["<?xml", "<Results"].iter().any(|start| text.trim_start().starts_with(start))
}

/// The code page that an XML declaration names.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let at = memchr::memmem::find(declaration, b"encoding")?;
    let name = declaration[at..].split(|byte| b"\"'".contains(byte)).nth(1)?;
    // Text that could be searched as ASCII is not UTF-16, and UTF-8 is tried anyway.
    Encoding::for_label(name).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

#[derive(Default)]
struct Results {
    /// Each component with its id, which is its place in a step.
    components: Vec<(usize, Raw)>,
    /// The index of the time among them.
    time: Option<usize>,
    entity: String,
    /// The offset of each step that is kept.
    steps: Vec<usize>,
    /// The numbers of the step being read, if it is one to keep.
    step: Option<Vec<f64>>,
    left_out: Vec<String>,
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<(String, Vec<Column>)> {
    let mut reader = Reader::from_str(text);
    let mut results = Results::default();
    let mut depth = 0;
    loop {
        let offset = reader.buffer_position() as usize;
        let fault = |message: String| at_line(line_at(text.as_bytes(), offset), message);
        match reader.read_event().map_err(|cause| fault(format!("the XML is cut or damaged: {cause}")))? {
            Event::Start(tag) => {
                depth += 1;
                results.open(&tag, offset).map_err(fault)?;
            }
            Event::Empty(tag) if tag.local_name().as_ref() != "Step" => {
                results.open(&tag, offset).map_err(fault)?
            }
            Event::Text(_) if results.step.is_some() => {
                for word in text[offset..reader.buffer_position() as usize].split_ascii_whitespace() {
                    let value = Decimal::Point
                        .parse(word)
                        .ok_or_else(|| fault(format!("{} in this step is not a number", quoted(word))))?;
                    results.step.iter_mut().for_each(|step| step.push(value));
                }
            }
            Event::End(_) => {
                depth -= 1;
                results.close().map_err(fault)?;
            }
            Event::Eof if depth > 0 => {
                return Err(fault("the file is cut: it ends inside an element".to_owned()));
            }
            Event::Eof if results.steps.is_empty() => {
                return Err(fault("the XML ends without the steps of an Adams time history".to_owned()));
            }
            Event::Eof => break,
            _ => {}
        }
    }

    results.left_out.sort();
    results.left_out.dedup();
    if !results.left_out.is_empty() {
        notes.push(format!(
            "steps of type {} are left out",
            lookup::list(results.left_out.iter().map(String::as_str))
        ));
    }
    let (mut line, mut counted) = (1, 0);
    let lines: RowLines = results
        .steps
        .iter()
        .map(|&offset| {
            line += line_at(&text.as_bytes()[counted..], offset - counted) - 1;
            counted = offset;
            line
        })
        .collect();
    let mut table: Vec<Raw> = results.components.into_iter().map(|(_, raw)| raw).collect();
    let time =
        table.remove(results.time.ok_or_else(|| at_line(lines.of(0), "the steps have no TIME component"))?);
    let columns = raw::attach(time, Along::Time, table, Places { word: "line", numbers: &lines }, notes)?;
    Ok(("Adams results".to_owned(), columns))
}

impl Results {
    fn open(&mut self, tag: &BytesStart, offset: usize) -> Result<(), String> {
        let attribute = |name: &str| -> Result<String, String> {
            let damaged = |cause: &dyn std::fmt::Display| format!("the XML is damaged: {cause}");
            let Some(found) = tag.try_get_attribute(name).map_err(|cause| damaged(&cause))? else {
                return Ok(String::new());
            };
            Ok(found
                .normalized_value(quick_xml::XmlVersion::Implicit1_0)
                .map_err(|cause| damaged(&cause))?
                .into_owned())
        };
        match tag.local_name().as_ref() {
            "Entity" => self.entity = attribute("name")?,
            "Component" if !self.steps.is_empty() => {
                return Err("a second analysis starts here; export one analysis to a file".to_owned());
            }
            "Component" => {
                let id = attribute("id")?.trim().parse().map_err(|_| "the component has no id")?;
                let (name, unit) = (attribute("name")?, attribute("unitsValue")?);
                let is_alone = self.entity.is_empty() || self.entity.eq_ignore_ascii_case(&name);
                let name = if is_alone { name } else { format!("{}.{name}", self.entity) };
                let unit = if unit == "no_units" { String::new() } else { unit };
                let known = self.time.map(|index| &self.components[index].1);
                if TimeEvidence::heading(&name, &unit)
                    > known.and_then(|time| TimeEvidence::heading(&time.name, &time.unit))
                {
                    self.time = Some(self.components.len());
                }
                self.components.push((id, Raw { name, unit, values: Vec::new() }));
            }
            "Step" => match attribute("type")? {
                kind if kind.is_empty()
                    || IN_TIME.contains(&kind.to_lowercase().replace(['-', '_'], "").as_str()) =>
                {
                    self.steps.push(offset);
                    self.step = Some(Vec::new());
                }
                kind if kind == "input" => {}
                kind => self.left_out.push(kind),
            },
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<(), String> {
        let Some(step) = self.step.take() else { return Ok(()) };
        let expected = self.components.iter().map(|(id, _)| *id).max().unwrap_or(0);
        if step.len() != expected || self.components.iter().any(|(id, _)| *id == 0) {
            return Err(format!(
                "the step that ends here has {} numbers, but its map has {expected}",
                step.len()
            ));
        }
        if self.components.len() > expected {
            return Err("several components of this step's map share an id".to_owned());
        }
        // Initial conditions, equilibrium and the first dynamic step may share a time: the last one holds.
        let time = self.time.map(|index| &self.components[index]);
        if time.is_some_and(|(id, time)| time.values.last() == Some(&step[id - 1])) {
            self.steps.remove(self.steps.len() - 2);
        }
        for (id, component) in &mut self.components {
            component.values.truncate(self.steps.len() - 1);
            component.values.push(step[*id - 1]);
        }
        Ok(())
    }
}
