//! MATLAB's `-v7.3` files. The attribute `MATLAB_class` tells text from numbers. The elements of cell arrays
//! and struct arrays are references into the group `#refs#`.

use std::collections::{HashMap, HashSet};

use super::add;
use crate::{
    Result,
    store::{Attribute, Container, ContentType, Object},
    traces::{
        arrays::FileContents,
        matlab::{DEEPEST, LONGEST_TEXT, OBJECT, SPARSE, TOO_DEEP, element_path, rows_of_text},
    },
};

struct Walk<'a, 'b> {
    file: &'a Container,
    by_path: HashMap<&'b str, &'b Object>,
    members: HashMap<&'b str, Vec<&'b Object>>,
    /// A damaged file may refer to an object again and again.
    visited: HashSet<&'b str>,
    contents: &'b mut FileContents<'a>,
}

/// Adds the variables to `contents`, under the paths that they have in a level 5 file.
pub(super) fn collect<'a>(
    file: &'a Container,
    objects: &[Object],
    contents: &mut FileContents<'a>,
) -> Result<()> {
    let mut members: HashMap<&str, Vec<&Object>> = HashMap::new();
    for object in objects {
        if let Some((group, _)) = object.path.rsplit_once('/').filter(|(_, name)| !name.starts_with('#')) {
            members.entry(group).or_default().push(object);
        }
    }
    let by_path = objects.iter().map(|object| (object.path.as_str(), object)).collect();
    let variables = members.remove("").unwrap_or_default();
    let mut walk = Walk { file, by_path, members, visited: HashSet::new(), contents };
    variables.into_iter().try_for_each(|variable| walk.field(variable, &variable.path, 0))
}

impl<'b> Walk<'_, 'b> {
    fn field(&mut self, object: &'b Object, path: &str, depth: usize) -> Result<()> {
        if let Some(texts) = self.value(object, path, depth)? {
            self.contents.metadata.insert(path, Attribute::Texts(texts));
        }
        Ok(())
    }

    /// Adds the numbers in a value, and returns the text that it is.
    fn value(&mut self, object: &'b Object, path: &str, depth: usize) -> Result<Option<Vec<String>>> {
        let class = object.text("MATLAB_class");
        if object.attribute("MATLAB_empty").is_some() || !self.visited.insert(&object.path) {
            return Ok((class == Some("char")).then(|| vec![String::new()]));
        }
        match object.content_type {
            _ if depth > DEEPEST => self.contents.leave_out(path, TOO_DEEP),
            _ if object.attribute("MATLAB_object_decode").is_some() => self.contents.leave_out(path, OBJECT),
            _ if object.attribute("MATLAB_sparse").is_some() => self.contents.leave_out(path, SPARSE),
            ContentType::Numbers if class == Some("char") && object.size() > LONGEST_TEXT => {}
            ContentType::Numbers if class == Some("char") => {
                let rows = object.shape.last().copied().unwrap_or(1);
                return Ok(Some(rows_of_text(&self.file.read(&object.path)?, rows)));
            }
            ContentType::References => {
                let (cells, mut texts) = (self.targets(object)?, Vec::new());
                for (index, cell) in cells.iter().enumerate() {
                    texts.extend(self.value(cell, &format!("{path}{{{}}}", index + 1), depth + 1)?);
                }
                return Ok((texts.len() == cells.len()).then(|| texts.concat()));
            }
            ContentType::Members => {
                for member in self.members.remove(object.path.as_str()).unwrap_or_default() {
                    let name = &member.path[object.path.len()..];
                    // A field of a struct array has no class, and refers to its value in each element.
                    let is_shared = member.content_type == ContentType::References
                        && member.text("MATLAB_class").is_none();
                    let values = if is_shared { self.targets(member)? } else { vec![member] };
                    for (index, value) in values.iter().enumerate() {
                        self.field(value, &(element_path(path, index, values.len()) + name), depth + 1)?;
                    }
                }
            }
            _ => add(self.file, object, path, self.contents),
        }
        Ok(None)
    }

    fn targets(&self, references: &Object) -> Result<Vec<&'b Object>> {
        let paths = self.file.references(references)?;
        Ok(paths.iter().filter_map(|path| self.by_path.get(path.as_str()).copied()).collect())
    }
}
