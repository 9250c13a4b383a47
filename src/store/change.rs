//! How the scenario of a partial result differs from that of the run which is to resume it.

/// The characters quoted on each side of a difference.
const CONTEXT: usize = 30;

/// The first value in which two resolved scenarios differ, in words. Titles and origins do not count.
pub(super) fn first_change(earlier: &str, now: &str) -> Option<String> {
    let (earlier, now) = (settings(earlier), settings(now));
    let find =
        |settings: &[(String, &'_ str)], key: &str| settings.iter().position(|setting| setting.0 == key);
    earlier.iter().chain(&now).find_map(|(key, _)| match (find(&earlier, key), find(&now, key)) {
        (Some(before), Some(after)) => {
            let [before, after] = [earlier[before].1, now[after].1];
            let same = before.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
            let [was, is] = [before, after].map(|value| around(value, same));
            (before != after).then(|| format!("with `{key} = {was}` where this one has `{key} = {is}`"))
        }
        (Some(_), None) => Some(format!("with `{key}`")),
        (None, _) => Some(format!("without `{key}`")),
    })
}

/// Each full dotted key and its value.
fn settings(toml: &str) -> Vec<(String, &str)> {
    let (mut table, mut settings) = (None, Vec::new());
    for line in toml.lines() {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            table = Some(name);
        } else if let Some((table, (key, rest))) = table.zip(line.split_once(" = ")) {
            // Points that are stored as datasets count by their checksum, and not by the path of their file.
            let rest = rest.rfind("checksum = ").map_or(rest, |at| &rest[at..]);
            settings
                .push((format!("{table}.{key}"), rest.split_once(" # ").map_or(rest, |(value, _)| value)));
        }
    }
    settings
}

/// The part of `value` around the byte offset `place`.
fn around(value: &str, place: usize) -> String {
    let [from, to] = [place.saturating_sub(CONTEXT), place + CONTEXT].map(|at| value.floor_char_boundary(at));
    let dots = |is_cut: bool| if is_cut { "…" } else { "" };
    format!("{}{}{}", dots(from > 0), &value[from..to], dots(to < value.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    fn resolved(lines: &str) -> String {
        Scenario::parse(&format!("drive.preset = 'rv-40e'\n{lines}")).unwrap().to_toml()
    }

    #[test]
    fn only_a_value_is_a_change() {
        assert_eq!(first_change(&resolved(""), &resolved("title = 'x'\ndrive.cycloid.pins = 40")), None);
        let added = first_change(&resolved(""), &resolved("run.step_s = 1e-5"));
        assert_eq!(added.unwrap(), "without `run.step_s`");
    }

    #[test]
    fn a_long_table_is_quoted_where_it_differs() {
        let [earlier, now] = [771, 772].map(|last| {
            let points: String = (0..50).map(|time| format!("[{time}, 5], ")).collect();
            resolved(&format!("load.torque_nm = {{ linear = [{points}[50, {last}]] }}"))
        });
        let change = first_change(&earlier, &now).unwrap();
        assert!(
            ["load.torque_nm = …", "[50, 771]", "[50, 772]"].iter().all(|part| change.contains(part)),
            "{change}"
        );
    }
}
