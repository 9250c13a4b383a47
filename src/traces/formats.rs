//! The table of formats: how each is recognised, which flags apply to it, and its reader.

use super::{
    FileKind, ReadSettings, adams, at_line, column::Reading, foreign, layouts, line_at, lvm, matlab, table,
    tdms, uff, wav, workbook,
};
use crate::{
    Result,
    diagnostics::option,
    text::{self, Decoded},
};

/// A format whose files are read as `[u8]` or as `str`.
struct TraceFormat<Content: ?Sized> {
    has_signature: fn(&Content) -> bool,
    kind: FileKind,
    read: fn(&Content, &ReadSettings, &mut Vec<String>) -> Result<Reading>,
}

/// HDF5 is not among these, since it is read from disk and not from memory.
const BINARY: &[TraceFormat<[u8]>] = &[
    TraceFormat { has_signature: workbook::is_archive, kind: FileKind::WORKBOOK, read: workbook::read },
    TraceFormat { has_signature: matlab::is_level5, kind: FileKind::MATLAB, read: matlab::read_level5 },
    TraceFormat { has_signature: matlab::is_level4, kind: FileKind::MATLAB, read: matlab::read_level4 },
    TraceFormat { has_signature: tdms::is_tdms, kind: FileKind::TDMS, read: tdms::read },
    TraceFormat { has_signature: wav::is_wav, kind: FileKind::WAV, read: wav::read },
    TraceFormat { has_signature: uff::is_uff, kind: FileKind::UFF, read: uff::read },
];

/// Text that has none of these signatures is a general table.
const TEXT: &[TraceFormat<str>] = &[
    TraceFormat {
        has_signature: adams::is_xml,
        kind: FileKind::ADAMS,
        read: |text, _, notes| adams::read(text, notes),
    },
    TraceFormat { has_signature: lvm::is_lvm, kind: FileKind::LABVIEW, read: lvm::read },
    TraceFormat {
        has_signature: |text| uff::is_uff(text.as_bytes()),
        kind: FileKind::UFF,
        read: |text, options, notes| uff::read(text.as_bytes(), options, notes),
    },
    TraceFormat {
        has_signature: layouts::rigol::is_rigol,
        kind: FileKind::SCOPE,
        read: layouts::rigol::read,
    },
    TraceFormat {
        has_signature: layouts::keysight::is_keysight,
        kind: FileKind::SCOPE,
        read: layouts::keysight::read,
    },
    TraceFormat {
        has_signature: layouts::tektronix::is_tektronix,
        kind: FileKind::SCOPE,
        read: layouts::tektronix::read,
    },
    TraceFormat {
        has_signature: layouts::twincat::is_twincat,
        kind: FileKind::SCOPE,
        read: layouts::twincat::read,
    },
    TraceFormat {
        has_signature: layouts::rostopic::is_rostopic,
        kind: FileKind::TABLE,
        read: layouts::rostopic::read,
    },
];

/// Reads a file in whichever format its content shows.
pub(super) fn read(bytes: &[u8], options: &ReadSettings, notes: &mut Vec<String>) -> Result<Reading> {
    if let Some(format) = binary_format(bytes)? {
        notes.extend(options.ignored(format.kind));
        return (format.read)(bytes, options, notes);
    }
    let text = &*decode(bytes, options, notes)?.text;
    match text_format(text, options, notes) {
        Some(format) => (format.read)(text, options, notes),
        None => table::read(text, "line", options, notes),
    }
}

/// The text of the `head` of a file, if that is a general table.
pub(super) fn general_table<'a>(
    head: &'a [u8],
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Option<Decoded<'a>> {
    let decoded = binary_format(head).ok()?.is_none().then(|| decode(head, options, notes))?.ok()?;
    text_format(&decoded.text, options, notes).is_none().then_some(decoded)
}

fn binary_format(bytes: &[u8]) -> Result<Option<&'static TraceFormat<[u8]>>> {
    foreign::check_binary(bytes)?;
    Ok(BINARY.iter().find(|format| (format.has_signature)(bytes)))
}

/// The text of a file, unless it is empty or of a kind that is not read.
fn decode<'a>(bytes: &'a [u8], options: &ReadSettings, notes: &mut Vec<String>) -> Result<Decoded<'a>> {
    let decoded = text::decode_as(bytes, options.encoding.or_else(|| adams::declared_encoding(bytes)));
    if let Some(page) = decoded.guessed {
        notes
            .push(format!("the text is not clean UTF-8, and was read as {page}; see {}", option("encoding")));
    }
    let text = &*decoded.text;
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let known = "a table, .xlsx, HDF5, MATLAB, TDMS, WAV, UFF 58, Adams .res or LabVIEW .lvm";
        let line = line_at(text.as_bytes(), at);
        return Err(at_line(line, format!("binary data; the file is damaged, or is not {known}")));
    } else if text.trim_start().is_empty() {
        return Err(at_line(1, "the file is empty"));
    }
    foreign::check_text(text).map(|()| decoded)
}

/// The format of `text`, or `None` for a general table. Notes the options that do not apply to it.
fn text_format(
    text: &str,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Option<&'static TraceFormat<str>> {
    // A user who names the line of headings asks for a general table.
    let applies = |format: &&TraceFormat<str>| {
        (format.kind != FileKind::SCOPE || options.header_line.is_none()) && (format.has_signature)(text)
    };
    let format = TEXT.iter().find(applies);
    notes.extend(options.ignored(format.map_or(FileKind::TABLE, |format| format.kind)));
    format
}
