//! The segments of a TDMS file. Each has a lead-in, the metadata that changed since the last one, and chunks
//! of raw data that all have one layout.

use std::collections::{BTreeSet, HashMap};

use super::index::{Index, Type};
use crate::{
    Result, text,
    traces::{
        binary::{ByteOrder, Cursor, at_byte, damaged},
        check_columns, check_size,
    },
};

pub(super) const TAG: &[u8] = b"TDSm";

// The flags of a lead-in.
const METADATA: u64 = 1 << 1;
const NEW_LIST: u64 = 1 << 2;
const RAW_DATA: u64 = 1 << 3;
const INTERLEAVED: u64 = 1 << 5;
const BIG_ENDIAN: u64 = 1 << 6;

// What may stand for an index.
const NO_DATA: u64 = u32::MAX as u64;
const AS_BEFORE: u64 = 0;

/// The length of a segment whose writer stopped before closing it.
const UNFINISHED: u64 = u64::MAX;

#[derive(Clone, PartialEq)]
pub(super) enum Property {
    Number(f64),
    /// Unix time.
    Date(f64),
    Text(String),
}

/// The file, a group or a channel.
#[derive(Default)]
pub(super) struct TdmsObject {
    /// Empty for the file, and the group's and its own name for a channel.
    pub path: Vec<String>,
    pub properties: HashMap<String, Property>,
    pub values: Vec<f64>,
    /// Whether the values are Unix times.
    pub holds_dates: bool,
    /// The properties that took another value after data had been written.
    pub changed: BTreeSet<String>,
    /// The first value whose `wf_start_time` does not follow on from those before, and by how much, in s.
    pub jump: Option<(usize, f64)>,
    /// The latest that was given.
    index: Option<Index>,
    /// The count of new lists of objects when it was last put in one.
    listed_in: Option<usize>,
    has_data: bool,
}

impl TdmsObject {
    /// Sets a property, before or after data. Of `wf_start_time`, that of the first value is kept.
    fn set(&mut self, name: String, value: Property, is_after_data: bool) {
        match (self.properties.get(&name).filter(|old| is_after_data && **old != value), &value) {
            (Some(&Property::Date(first)), &Property::Date(start)) if name == "wf_start_time" => {
                let increment = self.number("wf_increment").unwrap_or(0.0);
                let jump = start - first - self.values.len() as f64 * increment;
                // Unix time in a double resolves about 0.2 µs.
                if jump.abs() > (increment / 2.0).max(1e-6) {
                    self.jump.get_or_insert((self.values.len(), jump));
                }
                return;
            }
            (Some(_), _) => {
                self.changed.insert(name.clone());
            }
            (None, _) => {}
        }
        self.properties.insert(name, value);
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        if let Property::Number(number) = self.properties.get(name)? { Some(*number) } else { None }
    }

    /// A text that is not blank.
    pub fn text(&self, name: &str) -> Option<&str> {
        let Property::Text(text) = self.properties.get(name)? else { return None };
        Some(text.trim()).filter(|text| !text.is_empty())
    }
}

#[derive(Default)]
struct SegmentReader {
    objects: Vec<TdmsObject>,
    by_path: HashMap<String, usize>,
    /// The objects of the present segment, in the order of their data.
    list: Vec<usize>,
    lists: usize,
    numbers: u64,
}

/// Where a channel's values are in each chunk: `count` of them from `offset` on, `stride` bytes apart.
struct ChunkPosition {
    object: usize,
    kind: Type,
    offset: u64,
    stride: u64,
    count: u64,
}

/// Every object, with all its values and the last value of each property.
pub(super) fn read(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<TdmsObject>> {
    let (mut file, mut reader) = (Cursor::new(bytes, ByteOrder::Little), SegmentReader::default());
    while !file.rest().is_empty() {
        let start = file.offset;
        let mut lead_in = file.part(28, "the lead-in of a segment")?;
        if lead_in.take(4, "a tag")? != TAG {
            return Err(damaged(start, "a segment should start here"));
        }
        let flags = ByteOrder::Little.unsigned(lead_in.take(4, "the flags")?);
        file.order = if flags & BIG_ENDIAN == 0 { ByteOrder::Little } else { ByteOrder::Big };
        lead_in.order = file.order;
        let (_version, length, metadata) = (lead_in.unsigned(4)?, lead_in.unsigned(8)?, lead_in.unsigned(8)?);
        let is_unfinished = length == UNFINISHED;
        let mut segment =
            file.part(if is_unfinished { file.rest().len() as u64 } else { length }, "a segment")?;
        let metadata = segment.part(metadata, "the metadata")?;
        if flags & METADATA != 0 {
            reader.metadata(metadata, flags & NEW_LIST != 0)?;
        }
        if is_unfinished {
            notes.push(format!(
                "the writer stopped within the segment at byte {start}, so its end may be lost"
            ));
        }
        if flags & RAW_DATA != 0 && !segment.rest().is_empty() {
            reader.raw_data(segment, flags & INTERLEAVED != 0, is_unfinished)?;
        }
    }
    Ok(reader.objects)
}

fn string(cursor: &mut Cursor) -> Result<String> {
    let length = cursor.unsigned(4)?;
    Ok(text::decode(cursor.take(length, "a text")?).text.into_owned())
}

/// The names in a path such as `/'group'/'it''s'`.
fn names(path: &str) -> Vec<String> {
    let inner = path.strip_prefix("/'").and_then(|rest| rest.strip_suffix('\''));
    inner.iter().flat_map(|inner| inner.split("'/'")).map(|name| name.replace("''", "'")).collect()
}

impl SegmentReader {
    fn metadata(&mut self, mut cursor: Cursor, is_new_list: bool) -> Result<()> {
        if is_new_list {
            self.list.clear();
            self.lists += 1;
        }
        for _ in 0..cursor.unsigned(4)? {
            let (start, path) = (cursor.offset, string(&mut cursor)?);
            let at = *self.by_path.entry(path).or_insert_with_key(|path| {
                self.objects.push(TdmsObject { path: names(path), ..TdmsObject::default() });
                self.objects.len() - 1
            });
            check_columns("the file", at + 1).map_err(|error| at_byte(start, error))?;
            let object = &mut self.objects[at];
            let header = cursor.unsigned(4)?;
            object.has_data = header != NO_DATA;
            match header {
                AS_BEFORE if object.index.is_none() => {
                    return Err(damaged(start, "a new channel refers to an earlier index"));
                }
                AS_BEFORE | NO_DATA => {}
                _ => object.index = Some(Index::read(&mut cursor, header)?),
            }
            if object.listed_in.replace(self.lists) != Some(self.lists) {
                self.list.push(at);
            }
            for _ in 0..cursor.unsigned(4)? {
                let (name, kind) = (string(&mut cursor)?, Type::read(&mut cursor)?);
                let value =
                    match (kind, kind.decode(cursor.take(kind.size() as u64, "a property")?, cursor.order)) {
                        (Type::Date, Some(date)) => Property::Date(date),
                        (_, Some(number)) => Property::Number(number),
                        (Type::Text, _) => Property::Text(string(&mut cursor)?),
                        _ => continue,
                    };
                let is_after_data = !object.values.is_empty() || object.path.len() < 2 && self.numbers > 0;
                object.set(name, value, is_after_data);
            }
        }
        Ok(())
    }

    /// Where each channel is in a chunk, and the chunk's length. Interleaved values make chunks of one row.
    fn layout(&self, is_interleaved: bool) -> Option<(Vec<ChunkPosition>, u64)> {
        let with_data = self.list.iter().filter(|&&object| self.objects[object].has_data);
        let indices = with_data.filter_map(|&object| Some((object, self.objects[object].index.as_ref()?)));
        let indices: Vec<(usize, &Index)> = indices.filter(|(_, index)| index.length > 0).collect();
        let (mut slots, mut length) = (Vec::new(), 0_u64);
        let Some(widths) = indices.first()?.1.daqmx.as_ref().map(|daqmx| &daqmx.widths) else {
            for &(object, index) in &indices {
                let stride = index.kind.size() as u64;
                let (count, bytes) =
                    if is_interleaved && stride > 0 { (1, stride) } else { (index.count, index.length) };
                slots.push(ChunkPosition { object, kind: index.kind, offset: length, stride, count });
                length = length.checked_add(bytes).filter(|_| index.daqmx.is_none())?;
            }
            return Some((slots, length));
        };
        let mut starts = vec![0; widths.len()];
        let count = |index: &Index| if widths.len() == 1 { 1 } else { index.count };
        for (_, index) in &indices {
            let buffer = index.daqmx.as_ref().filter(|daqmx| daqmx.widths == *widths)?.buffer;
            starts[buffer] = count(index).checked_mul(widths[buffer])?.max(starts[buffer]);
        }
        for start in &mut starts {
            (*start, length) = (length, length.checked_add(*start)?);
        }
        for &(object, index) in &indices {
            let daqmx = index.daqmx.as_ref()?;
            let (offset, stride) = (starts[daqmx.buffer] + daqmx.offset as u64, widths[daqmx.buffer]);
            slots.push(ChunkPosition { object, kind: index.kind, offset, stride, count: count(index) });
        }
        Some((slots, length))
    }

    fn raw_data(&mut self, segment: Cursor, is_interleaved: bool, is_unfinished: bool) -> Result<()> {
        let data = segment.rest();
        let layout = self.layout(is_interleaved);
        let fits = |(_, length): &(Vec<ChunkPosition>, u64)| {
            is_unfinished || (data.len() as u64).is_multiple_of(*length)
        };
        let Some((mut slots, length)) = layout.filter(fits) else {
            let cause =
                format!("these {} bytes of data do not fit the channels of their segment", data.len());
            return Err(damaged(segment.offset, cause));
        };
        slots.retain(|slot| matches!(slot.kind, Type::Number(_) | Type::Date) && length <= data.len() as u64);
        self.numbers += slots.iter().map(|slot| slot.count * (data.len() as u64 / length)).sum::<u64>();
        check_size(self.numbers)?;
        for ChunkPosition { object, kind, offset, stride, count } in slots {
            let object = &mut self.objects[object];
            object.holds_dates = kind == Type::Date;
            for chunk in data.chunks_exact(length as usize) {
                let values = chunk[offset as usize..].chunks(stride as usize).take(count as usize);
                object.values.extend(values.filter_map(|bytes| kind.decode(bytes, segment.order)));
            }
        }
        Ok(())
    }
}
