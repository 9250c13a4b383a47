//! The keys as a JSON Schema, with which editors complete and check a scenario.

use serde_json::{Map, Value as Json, json};

use super::{
    forms::moves,
    keys::{Fallback, Field, Kind, Range, Table},
};

/// The schema, in draft 7. No key is required, since a preset may give it.
pub(crate) fn json_schema() -> Json {
    let mut schema =
        json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "rvdyn scenario" });
    if let (Some(schema), Json::Object(root)) = (schema.as_object_mut(), table(Table::root())) {
        schema.extend(root);
    }
    schema
}

fn table(table: &'static Table) -> Json {
    let keys = table.fields.iter().map(|field| (field.name.to_owned(), key(field)));
    let children = table.children().map(|(name, child)| (name.to_owned(), self::table(child)));
    let mut schema = object(keys.chain(children).collect::<Map<_, _>>().into(), &[]);
    schema["description"] = table.doc.into();
    schema
}

fn key(field: &Field) -> Json {
    let mut schema = match field.kind {
        Kind::Number(range) => number(range),
        Kind::Whole(Range(least, most)) => {
            json!({ "type": "integer", "minimum": least as u64, "maximum": most as u64 })
        }
        Kind::Flag => json!({ "type": "boolean" }),
        Kind::Text => json!({ "type": "string" }),
        Kind::Choice(words) => json!({ "enum": words }),
        Kind::Channels => list(json!({ "enum": crate::dynamics::ChannelSet::paths() })),
        Kind::Span(range) => tuple(&[number(range), number(range)]),
        Kind::Time(range) if moves::suit(field) => json!({ "anyOf": [time(range), point_to_point(range)] }),
        Kind::Time(range) => time(range),
        Kind::Gaps(range) => gaps(range),
        Kind::Deviation(range) => deviation(range),
        Kind::Profile(range) => {
            json!({ "anyOf": [gaps(range), list(gaps(range)), number(range), pattern(range)] })
        }
    };
    schema["description"] = format!("{} If left out: {}.", field.doc, field.without()).into();
    if let Fallback::Default(number) = field.fallback {
        schema["default"] = number.into();
    }
    schema
}

fn time(range: Range) -> Json {
    let (repeat, frequency) = (json!({ "type": "boolean" }), json!({ "type": "number", "minimum": 0 }));
    let sine = json!({
        "mean": number(range), "amplitude": number(Range(-range.1, range.1)), "frequency_hz": frequency, "end_frequency_hz": frequency,
    });
    let stored = object(json!({ "result": text(), "checksum": text() }), &super::forms::stored::KEYS);
    let table = json!({ "anyOf": [points(range), stored] });
    json!({ "anyOf": [
        number(range),
        object(json!({ "smooth": table, "repeat": repeat }), &["smooth"]),
        object(json!({ "linear": table, "repeat": repeat }), &["linear"]),
        object(json!({ "sine": object(sine, &["amplitude", "frequency_hz"]) }), &["sine"]),
        file(json!({
            "column": text(), "abscissa": text(), "unit": text(), "sample_rate_hz": frequency, "repeat": repeat,
        })),
    ] })
}

fn point_to_point(range: Range) -> Json {
    let with_limits = |mut properties: Json| {
        moves::LIMITS.iter().for_each(|name| properties[name] = number(moves::LIMIT_RANGE));
        properties
    };
    let one = object(
        with_limits(json!({ "to_deg": number(range), "dwell_s": number(moves::DWELLS) })),
        &["to_deg"],
    );
    let whole = json!({ "moves": list(one), "start_deg": number(range), "repeat": { "type": "boolean" } });
    object(with_limits(whole), &["moves"])
}

fn gaps(range: Range) -> Json {
    json!({ "anyOf": [points(range), file(json!({ "column": text(), "abscissa": text() }))] })
}

fn deviation(range: Range) -> Json {
    let file = file(json!({ "column": { "anyOf": [text(), list(text())] } }));
    json!({ "anyOf": [number(range), list(number(range)), list(list(number(range))), pattern(range), file] })
}

fn pattern(range: Range) -> Json {
    let any = json!({ "type": "number" });
    let properties = json!({
        "tolerance": number(Range(0.0, range.1)),
        "distribution": { "enum": ["normal", "uniform"] },
        "mean": number(range),
        "harmonics": list(tuple(&[any.clone(), number(range), any])),
    });
    object(properties, &[])
}

fn file(mut properties: Json) -> Json {
    properties["file"] = text();
    properties["sheet"] = text();
    properties["decimal"] = json!({ "enum": ["point", "comma"] });
    object(properties, &["file"])
}

fn points(range: Range) -> Json {
    list(tuple(&[json!({ "type": "number" }), number(range)]))
}

fn number(Range(least, most): Range) -> Json {
    json!({ "type": "number", "minimum": least, "maximum": most })
}

fn text() -> Json {
    json!({ "type": "string" })
}

fn list(item: Json) -> Json {
    json!({ "type": "array", "items": item, "minItems": 1 })
}

fn tuple(items: &[Json]) -> Json {
    json!({ "type": "array", "items": items, "minItems": items.len(), "maxItems": items.len() })
}

fn object(properties: Json, required: &[&str]) -> Json {
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}
