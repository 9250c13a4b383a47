//! The groups and datasets of another program's HDF5 file, with their attributes.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
};

use rust_hdf5::{
    ByteOrder, DatatypeMessage, FillValue, H5Attribute, H5Dataset, H5Group,
    format::global_heap::{GlobalHeapCollection, decode_vlen_reference, vlen_reference_size},
};

use super::{Container, container::WIDEST_FLOAT};
use crate::Result;

/// A dataset of more texts or references than this is not metadata, and is not read.
const MAX_ENTRIES: usize = 100_000;

/// The largest number of bytes of text that are read at once.
const MAX_TEXT_BYTES: usize = 1 << 24;

/// The greatest depth to which groups are listed. Links can nest groups without end.
const MAX_DEPTH: usize = 32;

/// The value of an attribute.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Attribute {
    Texts(Vec<String>),
    Numbers(Vec<f64>),
    Other,
}

/// The type of an object's contents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ContentType {
    /// It is a group.
    #[default]
    Members,
    Numbers,
    Texts,
    References,
    Other,
    /// The dataset cannot be opened.
    Unknown,
}

/// A group or a dataset.
#[derive(Clone, Debug, Default)]
pub(crate) struct Object {
    /// The path, with its leading slash. That of the root is empty.
    pub path: String,
    pub content_type: ContentType,
    /// The length of each axis, in row-major order.
    pub shape: Vec<usize>,
    /// The number of entries in a chunk, which is decompressed as a whole. It may be more than the dataset
    /// has.
    pub chunk: usize,
    /// If it holds integers, their size in bytes and whether they are signed.
    pub integers: Option<(u32, bool)>,
    /// The number that its writer chose for entries that were never written.
    pub fill: Option<f64>,
    pub attributes: Vec<(String, Attribute)>,
}

impl Object {
    /// The number of its entries.
    pub fn size(&self) -> usize {
        product(&self.shape)
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// The first text of an attribute.
    pub fn text(&self, name: &str) -> Option<&str> {
        let Attribute::Texts(texts) = self.attribute(name)? else { return None };
        texts.first().map(String::as_str)
    }
}

impl Container {
    /// Every group and dataset, sorted by path.
    pub fn objects(&self) -> Vec<Object> {
        let mut objects: Vec<Object> =
            self.file.dataset_names().iter().map(|name| self.describe(name)).collect();
        let mut groups: Vec<(String, H5Group)> = vec![(String::new(), self.file.root_group())];
        while let Some((path, group)) = groups.pop() {
            if path.matches('/').count() < MAX_DEPTH && objects.len() + groups.len() < 10 * MAX_ENTRIES {
                let names = group.group_names().unwrap_or_default();
                groups.extend(
                    names.iter().filter_map(|name| Some((format!("{path}/{name}"), group.group(name).ok()?))),
                );
            }
            let attributes = self.attributes(group.attr_names().ok(), |name| group.attr(name).ok());
            objects.push(Object { path, attributes, ..Object::default() });
        }
        objects.sort_by(|a, b| a.path.cmp(&b.path));
        objects
    }

    /// The texts of a dataset, unless they are too many.
    pub fn texts(&self, object: &Object) -> Option<Vec<String>> {
        let dataset = self.dataset(&object.path).ok()?;
        let bytes = object.size().max(object.chunk).saturating_mul(dataset.element_size());
        let is_small = object.size() <= MAX_ENTRIES && bytes <= MAX_TEXT_BYTES;
        is_small.then(|| dataset.read_strings_lossy().ok())?
    }

    /// The paths that a dataset of references points to.
    pub fn references(&self, object: &Object) -> Result<Vec<String>> {
        if object.size().max(object.chunk) > 10 * MAX_ENTRIES {
            return Err(self.damaged(format!("{} has over a million references", object.path)));
        }
        let references =
            self.dataset(&object.path)?.read_references().map_err(|cause| self.damaged(cause))?;
        Ok(references.iter().filter_map(|reference| reference.path()).map(absolute).collect())
    }

    fn describe(&self, name: &str) -> Object {
        use DatatypeMessage::{FixedPoint, FixedString, FloatingPoint, Reference, VarLenString};
        let path = absolute(name);
        let Ok(dataset) = self.dataset(name) else {
            return Object { path, content_type: ContentType::Unknown, ..Object::default() };
        };
        let content_type = match dataset.datatype() {
            Ok(FloatingPoint { size, .. }) if size > WIDEST_FLOAT => ContentType::Unknown,
            Ok(FixedPoint { .. } | FloatingPoint { .. }) => ContentType::Numbers,
            Ok(FixedString { .. } | VarLenString { .. }) => ContentType::Texts,
            Ok(Reference { .. }) => ContentType::References,
            _ => ContentType::Other,
        };
        let integers = match dataset.datatype() {
            Ok(FixedPoint { size, signed, .. }) => Some((size, signed)),
            _ => None,
        };
        let shape = if dataset.is_null() { vec![0] } else { dataset.shape() };
        let attributes = self.attributes(dataset.attr_names().ok(), |name| dataset.attr(name).ok());
        Object {
            path,
            content_type,
            shape,
            chunk: dataset.chunk_dims().map_or(0, |chunk| product(&chunk)),
            integers,
            fill: fill_value(&dataset),
            attributes,
        }
    }

    fn attributes(
        &self,
        names: Option<Vec<String>>,
        open: impl Fn(&str) -> Option<H5Attribute>,
    ) -> Vec<(String, Attribute)> {
        let entry = |name: String| {
            let value = open(&name).and_then(|attribute| self.value(&attribute));
            (name, value.unwrap_or(Attribute::Other))
        };
        names.into_iter().flatten().map(entry).collect()
    }

    fn value(&self, attribute: &H5Attribute) -> Option<Attribute> {
        Some(match attribute.datatype().ok()? {
            DatatypeMessage::FloatingPoint { size: ..=WIDEST_FLOAT, .. } => {
                Attribute::Numbers(attribute.read_numeric_as().ok()?)
            }
            DatatypeMessage::FixedPoint { .. } => {
                let integers: Vec<i128> = attribute.read_numeric_as().ok()?;
                Attribute::Numbers(integers.into_iter().map(|value| value as f64).collect())
            }
            DatatypeMessage::FixedString { size, .. } => {
                Attribute::Texts(attribute.read_raw().ok()?.chunks(size.max(1) as usize).map(text).collect())
            }
            DatatypeMessage::VarLenString { .. } => {
                Attribute::Texts(self.heap_texts(&attribute.read_raw().ok()?)?)
            }
            _ => Attribute::Other,
        })
    }

    /// The texts of variable length that `references` point to. The HDF5 crate reads only the first.
    fn heap_texts(&self, references: &[u8]) -> Option<Vec<String>> {
        let mut latest: Option<(u64, GlobalHeapCollection)> = None;
        let read = |reference: &[u8]| {
            let (length, address, index) = decode_vlen_reference(reference, &self.sizes).ok()?;
            if length == 0 {
                return Some(String::new());
            } else if latest.as_ref().is_none_or(|(known, _)| *known != address) {
                latest = Some((address, self.heap_collection(address)?));
            }
            Some(text(latest.as_ref()?.1.get_object(index.try_into().ok()?)?))
        };
        references.chunks_exact(vlen_reference_size(&self.sizes)).map(read).collect()
    }

    fn heap_collection(&self, address: u64) -> Option<GlobalHeapCollection> {
        let (mut file, mut bytes) = (File::open(self.path()).ok()?, Vec::new());
        file.seek(SeekFrom::Start(self.base.checked_add(address)?)).ok()?;
        file.by_ref().take(16).read_to_end(&mut bytes).ok()?;
        let size = GlobalHeapCollection::decode_size(&bytes, &self.sizes).ok()?;
        file.take(size.min(MAX_TEXT_BYTES) as u64).read_to_end(&mut bytes).ok()?;
        Some(GlobalHeapCollection::decode(&bytes, &self.sizes).ok()?.0)
    }
}

fn fill_value(dataset: &H5Dataset) -> Option<f64> {
    use DatatypeMessage::{FixedPoint, FloatingPoint};
    let FillValue::UserDefined(mut bytes) = dataset.fill_value().ok()? else { return None };
    let datatype = dataset.datatype().ok()?;
    let (FixedPoint { byte_order, .. } | FloatingPoint { byte_order, .. }) = &datatype else { return None };
    if matches!(byte_order, ByteOrder::LittleEndian) {
        bytes.reverse();
    }
    let bits = bytes.iter().fold(0_u64, |bits, &byte| bits << 8 | u64::from(byte));
    match (datatype, bytes.len()) {
        (FloatingPoint { .. }, 4) => Some(f64::from(f32::from_bits(bits as u32))),
        (FloatingPoint { .. }, 8) => Some(f64::from_bits(bits)),
        (FixedPoint { signed: false, .. }, 1..=8) => Some(bits as f64),
        (FixedPoint { .. }, size @ 1..=8) => {
            let unused = 64 - 8 * size;
            Some(((bits << unused) as i64 >> unused) as f64)
        }
        _ => None,
    }
}

fn product(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |product, &length| product.saturating_mul(length))
}

fn absolute(name: &str) -> String {
    format!("/{}", name.trim_start_matches('/'))
}

fn text(bytes: &[u8]) -> String {
    let unpadded = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    crate::text::decode(unpadded).text.trim_end().to_owned()
}
