//! What to write in place of a name that is not a key.
//!
//! A hint names only a key or a table that can take the value as it was given, so following it never leads back.

use toml::de::DeValue;

use super::{
    keys::{
        Key, Kind, TABLES, Table,
        meaning::{self, Meaning, words},
        nearest,
    },
    literal::Literal,
};
use crate::{
    ErrorCode, Result,
    diagnostics::command,
    drive::{Drive, estimates},
    units::{MM, UM},
};

/// The inner keys that mark a table as the value of one key, and not as a table of keys.
const VALUE_FORMS: [&str; 8] =
    ["smooth", "linear", "sine", "file", "moves", "tolerance", "harmonics", "mean"];

/// The tables in which a name is taken to be of the whole drive.
const WHOLE_DRIVE: &[&str] = &["", "drive", "drive.rating"];

type Names = &'static [&'static str];

/// The name of a result, and the command that gives it.
type ResultOf = (&'static str, &'static str);

/// Quantities that have no key of their own: their names, the tables that they are meant in (any, if none are
/// listed), whether they are results, and what sets them.
#[rustfmt::skip]
const RESULTS: &[(Names, Names, Option<ResultOf>, &str)] = &[
    (&["lost_motion"], &[], Some(("lost motion", "hysteresis")),
        "It follows mainly from \
        `drive.modification.equidistant_um`"),
    (&["torsional_stiffness", "torsional_rigidity", "stiffness", "rigidity"], WHOLE_DRIVE,
        Some(("the drive's stiffness", "hysteresis")),
        "It follows mainly from `stiffness_n_per_m` in [drive.bearings.disc] \
        and [drive.bearings.support]"),
    (&["efficiency"], &[], Some(("efficiency", "run")),
        "`drive.friction.typical = true` gives \
        typical losses, and `drive.contact.friction` and [drive.seals] your own"),
    (&["mass", "inertia"], &["drive"], None,
        "masses and inertias are given part by part, in [drive.cycloid], [drive.cranks] \
        and [drive.carrier]; the motor's is `input.inertia_kg_m2` and the load's `load.inertia_kg_m2`"),
    (&["lobes", "teeth", "lobe_count", "number_of_lobes", "num_lobes"], &["", "drive", "drive.cycloid"], None,
        "a disc has one lobe fewer than `drive.cycloid.pins`"),
];

/// A name that `table` does not have, or has only for a table.
pub(super) struct UnknownName<'a> {
    pub table: &'static Table,
    pub name: &'a str,
    /// `None` where only a key is named, as in a sweep.
    pub value: Option<&'a DeValue<'a>>,
    /// The value as it was written.
    pub text: &'a str,
    /// Whether it came from an override, and not from a file.
    pub is_override: bool,
}

/// Advice on the gears that give `drive` this `ratio`.
pub(super) fn teeth_for(ratio: f64, drive: &Drive, is_override: bool) -> String {
    let text = &Literal(ratio).to_string();
    let value = DeValue::parse(text).ok();
    let value = value.as_ref().map(|value| value.get_ref());
    UnknownName { table: Table::root(), name: "ratio", value, text, is_override }.ratio_hint(Some(drive))
}

impl Key {
    /// [`find`](Self::find), with an error that suggests the nearest key.
    pub fn named(path: &str) -> Result<Self> {
        Self::find(path).ok_or_else(|| {
            if let Some((key, _)) = Self::containing(path) {
                return ErrorCode::InvalidScenario
                    .input(format!("`{path}` is a part of the value of `{key}`, not a key"));
            }
            let (table, name) = path.rsplit_once('.').unwrap_or(("", path));
            let table = Table::find(table).unwrap_or(Table::root());
            let advice = UnknownName { table, name, value: None, text: "", is_override: true }.hint(None);
            let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
            ErrorCode::InvalidScenario.input(format!("unknown key `{path}`{advice}"))
        })
    }
}

impl UnknownName<'_> {
    /// Advice on what to write instead. `drive` is what the rest of the scenario describes, if it is complete.
    pub fn hint(&self, drive: Option<&Drive>) -> Option<String> {
        let name = meaning::normalised(self.name);
        if name == "repeat" {
            return Some("it belongs inside the value, as in `{ linear = [...], repeat = true }`".to_owned());
        }
        if let Some(hint) = self.derived(&name, drive) {
            return Some(hint);
        }
        let suitable = |key| self.suits(key);
        if let Some(meaning) = meaning::meaning(self.table, &name, suitable) {
            return Some(self.key_hint(meaning));
        }
        // A misspelt diameter may stand for a radius.
        let as_radius: Vec<_> =
            name.split('_').map(|word| if word.starts_with("diam") { "radius" } else { word }).collect();
        let is_possible = |key| suitable(key) && meaning::conversion(&name, key).is_some();
        let found =
            [as_radius.join("_"), name.clone()].map(|name| nearest::key(self.table, &name, is_possible));
        let key = found.into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0));
        let by_synonym =
            TABLES.iter().find(|table| words(table.path).last().copied().into_iter().eq(words(&name)));
        let table = by_synonym.map(|table| (1.0, table)).or_else(|| nearest::table(self.table, &name));
        match (key, table.filter(|table| self.is_table_of_keys() && !table.1.path.is_empty())) {
            (_, Some((score, table))) if key.is_none_or(|key| key.0 < score) => Some(self.table_hint(table)),
            (Some((_, key)), _) => {
                let is_diameter = name.contains("dia") && key.field.name.contains("radius");
                let (conversion, radii) =
                    (meaning::conversion(&name, key)?, if is_diameter { 0.5 } else { 1.0 });
                Some(self.key_hint(Meaning { key, conversion, radii }))
            }
            _ => None,
        }
    }

    /// The hint for a quantity that follows from several keys.
    fn derived(&self, name: &str, drive: Option<&Drive>) -> Option<String> {
        let is = |stems: &[&str], key: &str| {
            let (key, mut readings) = (Key::find(key)?, meaning::stems(name));
            readings.any(|stem| stems.contains(&stem)).then(|| meaning::conversion(name, key))?
        };
        let at_output = |stem: &str| {
            let stems = [format!("output_{stem}"), format!("load_{stem}"), stem.to_owned()];
            let path = if stem == "speed" { "input.output_speed_rpm" } else { "input.output_angle_deg" };
            let stems = stems.each_ref().map(String::as_str);
            let conversion =
                is(&stems[..if self.table.path == "load" && stem == "speed" { 3 } else { 2 }], path)?;
            Some((Key::find(path)?, conversion))
        };
        if ["ratio", "gear_ratio", "reduction", "reduction_ratio", "speed_ratio", "transmission_ratio"]
            .contains(&name)
        {
            return Some(format!(
                "with a preset, `drive.ratio` picks one of its ratios; otherwise {}",
                self.ratio_hint(drive)
            ));
        }
        // Without a unit it is the spur gears' only in their own table, since a catalogue gives it in arcmin.
        if name == "backlash" && self.table.path != "drive.first_stage" {
            return Some(self.backlash_hint(1.0 / 60.0, drive));
        }
        if let Some(to_degrees) = is(&["backlash"], "input.angle_deg").filter(|_| name != "backlash") {
            return Some(self.backlash_hint(to_degrees, drive));
        }
        if let Some((key, conversion)) = at_output("speed").or_else(|| at_output("angle")) {
            return Some(self.key_hint(Meaning { key, conversion, radii: 1.0 }));
        }
        if meaning::stems(name).any(|stem| ["moves", "acceleration", "jerk"].contains(&stem)) {
            return Some(
                "moves are the value of an angle, as in `input.output_angle_deg = { moves = [{ to_deg = 60, dwell_s = 1 }], \
                 speed_deg_per_s = 90, acceleration_deg_per_s2 = 400 }`"
                    .to_owned(),
            );
        }
        let is_here = |tables: &[&str]| tables.is_empty() || tables.contains(&self.table.path);
        let mut results = RESULTS.iter().filter(|result| is_here(result.1));
        results
            .find(|result| meaning::stems(name).any(|stem| result.0.contains(&stem)))
            .map(|result| result.2.map(result_of).unwrap_or_default() + result.3)
    }

    fn ratio_hint(&self, drive: Option<&Drive>) -> String {
        if let Some(drive) = drive.filter(|drive| drive.output_pins().is_some()) {
            let rule = "a single stage has the ratio −(pins − 1), or +pins with its housing as the output";
            let Some(ratio) = self.number() else { return rule.to_owned() };
            let pins = ratio.abs().round() + drive.cycloid.pins as f64 - drive.reduction();
            return format!("{rule}. {}", self.write("drive.cycloid", &[("pins", short(pins))]));
        }
        let rule = "the ratio follows from the tooth counts, as 1 + pins·planet_teeth/sun_teeth";
        let Some((ratio, drive)) = self.number().zip(drive) else {
            return format!("{rule}; give `sun_teeth` and `planet_teeth` in [drive.first_stage]");
        };
        let (cycloid, cranks) = (&drive.cycloid, drive.cranks.count);
        let teeth = |ratio| estimates::teeth_for_ratio(ratio, cycloid.pins, cranks);
        // In the spur gears' own table it is their ratio, unless only the whole drive's can be that large.
        let of_stage =
            teeth(1.0 + cycloid.pins as f64 * ratio).filter(|_| self.table.path == "drive.first_stage");
        let Some((sun, planet)) = of_stage.or_else(|| teeth(ratio)) else {
            return format!("{rule}, and no gears that fit give {} with {} pins", self.text, cycloid.pins);
        };
        let reached = 1.0 + (cycloid.pins * planet) as f64 / sun as f64;
        let module = estimates::module(cycloid.pin_circle_radius, sun + planet) / MM;
        let values = [
            ("sun_teeth", sun.to_string()),
            ("planet_teeth", planet.to_string()),
            ("module_mm", short((module * 1e3).round() / 1e3)),
        ];
        if of_stage.is_some() {
            return format!(
                "the first stage's ratio is planet_teeth/sun_teeth; at {} the drive's ratio is {}. {}",
                short(planet as f64 / sun as f64),
                short(reached),
                self.write("drive.first_stage", &values)
            );
        }
        format!(
            "{rule}; it can be {} with {} pins. {}",
            short(reached),
            cycloid.pins,
            self.write("drive.first_stage", &values)
        )
    }

    /// A gap `g` on either flank lets the output turn by `2·g/(zc·e)`, and the spur gears add their own backlash.
    fn backlash_hint(&self, to_degrees: f64, drive: Option<&Drive>) -> String {
        let rule = result_of(("backlash at the output", "hysteresis")) + "It follows from the tooth's gap";
        let Some((backlash, drive)) = self.number().zip(drive) else {
            return format!("{rule}, `drive.modification.equidistant_um`");
        };
        let of_gears = drive.first_stage().map_or(0.0, |stage| {
            stage.backlash
                / (stage.pitch_radii()[0] * stage.pressure_angle.cos() * drive.speed_ratios().sun.abs())
        });
        let gap =
            ((backlash * to_degrees).to_radians() - of_gears).max(0.0) * drive.cycloid.pitch_radius() / 2.0;
        if gap == 0.0 {
            return format!("{rule}, but `drive.first_stage.backlash_um` alone gives more than that");
        }
        let values = [("equidistant_um", format!("{:.2}", gap / UM))];
        format!("{rule} and the spur gears' backlash. {}", self.write("drive.modification", &values))
    }

    fn key_hint(&self, Meaning { key, conversion, radii }: Meaning) -> String {
        let name = key.field.name;
        let mut sentences = vec![match key.table {
            home if home == self.table.path => format!("did you mean `{name}`?"),
            "" => format!("did you mean `{name}`? It belongs at the top, before any table."),
            home => format!("did you mean `{key}`? It belongs in [{home}]."),
        }];
        if !self.name.ends_with(key.unit().suffix) {
            sentences.push(format!("Its value is in {}.", key.unit().symbol));
        }
        if radii != 1.0 {
            sentences.push(format!("It is a {}.", if radii < 1.0 { "radius" } else { "diameter" }));
        }
        sentences.push(self.remedy(key, conversion * radii));
        sentences.join(" ").trim_end_matches([' ', '.']).to_owned()
    }

    /// How to give the value, times `factor`, to `key`.
    fn remedy(&self, key: Key, factor: f64) -> String {
        let value = match self.number() {
            Some(number) if key.field.kind.range().is_some_and(|range| !range.contains(number * factor)) => {
                return key.field.kind.range().map_or_else(String::new, |range| format!("It takes {range}"));
            }
            Some(number) => short(number * factor),
            None if factor != 1.0 => return format!("Multiply the values by {}", short(factor)),
            None if self.text.is_empty() || self.text.len() > 60 || self.text.contains('\n') => {
                return String::new();
            }
            // The text of a table under a header of its own is only that header.
            None if self.value.is_some_and(DeValue::is_table) && !self.text.starts_with('{') => {
                return String::new();
            }
            None => self.text.to_owned(),
        };
        self.write(key.table, &[(key.field.name, value)])
    }

    /// The `values` for the table at `path`, in the form that they were given in.
    fn write(&self, path: &str, values: &[(&str, String)]) -> String {
        let dot = if path.is_empty() { "" } else { "." };
        let each = values.iter().map(|(name, value)| match self.is_override {
            true => format!("`{path}{dot}{name}={value}`"),
            false => format!("`{name} = {value}`"),
        });
        let listed = each.collect::<Vec<_>>().join(", ");
        match self.is_override {
            true => format!("Set {listed}"),
            false if path == self.table.path || path.is_empty() => format!("Write {listed}"),
            false => format!("Write {listed} in [{path}]"),
        }
    }

    fn table_hint(&self, table: &Table) -> String {
        match table.path.rsplit_once('.').unwrap_or(("", table.path)) {
            (home, name) if home == self.table.path => format!("did you mean `{name}`?"),
            _ => format!("did you mean `{0}`? Its header is [{0}]", table.path),
        }
    }

    fn number(&self) -> Option<f64> {
        super::item::number_of(self.value?).filter(|number| number.is_finite())
    }

    fn is_table_of_keys(&self) -> bool {
        let table = self.value.and_then(DeValue::as_table);
        table.is_some_and(|table| !VALUE_FORMS.iter().any(|&form| table.contains_key(form)))
    }

    /// Whether `key` takes a value of this type.
    fn suits(&self, key: Key) -> bool {
        let has_forms =
            matches!(key.field.kind, Kind::Time(_) | Kind::Gaps(_) | Kind::Deviation(_) | Kind::Profile(_));
        match (self.value, key.field.kind) {
            (None, _) => true,
            (Some(DeValue::Boolean(_)), kind) => matches!(kind, Kind::Flag),
            (Some(DeValue::String(text)), Kind::Choice(choices)) => nearest::word(text, choices).is_some(),
            (Some(DeValue::String(_)), kind) => matches!(kind, Kind::Text),
            (Some(DeValue::Table(_)), _) => has_forms && !self.is_table_of_keys(),
            (Some(DeValue::Array(_)), kind) => matches!(kind, Kind::Span(_) | Kind::Channels) || has_forms,
            (Some(_), Kind::Whole(_)) => self.number().is_some_and(|number| number.fract() == 0.0),
            (Some(_), kind) => {
                matches!(kind, Kind::Number(_) | Kind::Time(_) | Kind::Deviation(_) | Kind::Profile(_))
            }
        }
    }
}

/// A number as TOML, to six significant digits unless it is whole.
fn short(number: f64) -> String {
    let rounded =
        if number.fract() == 0.0 { number } else { format!("{number:.5e}").parse().unwrap_or(number) };
    Literal(rounded).to_string()
}

fn result_of((result, source): ResultOf) -> String {
    format!("{result} is a result, which {} gives. ", command(source))
}
