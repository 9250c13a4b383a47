//! The headings and the entries of a table, wherever it is written.

/// The name, unit, description and type of a column.
pub(crate) struct Heading {
    pub name: String,
    pub unit: &'static str,
    pub description: &'static str,
    pub is_text: bool,
}

/// One entry of a row. A number that is missing is NaN.
pub(crate) enum Field {
    Number(f64),
    Text(String),
}
