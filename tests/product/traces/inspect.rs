use super::entry;
use crate::support::{Folder, assert_close, number, repo};

#[test]
fn channels_are_listed_in_the_files_own_units_without_the_abscissa() {
    let folder = Folder::new();
    folder.write("rig.csv", "Zeit;Moment\nms;N·mm\n0;1.500,5\n1;\n2;-2\n");
    let channels = &folder.json(&["inspect", "rig.csv"])["channels"];
    let expected = serde_json::json!(["Moment", "N·mm", 2, -2.0, 1500.5]);
    assert_eq!(channels.as_array().unwrap().len(), 1);
    assert_eq!(
        expected.as_array().unwrap(),
        &["name", "unit", "samples", "min", "max"].map(|key| channels[0][key].clone())
    );
    let (text, warnings) = folder.exits(0, &["inspect", "rig.csv"]);
    assert!(text.contains("Zeit, from 0 to 2 ms") && warnings.contains("line 4"), "{text}{warnings}");
}

#[test]
fn a_trace_of_four_gigabytes_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.csv")).unwrap().set_len(4 << 30).unwrap();
    assert!(folder.refused(&["inspect", "huge.csv"]).contains("4 GB"));
}

#[test]
#[ignore = "needs the real exports in ../shared/traces"]
fn real_exports_read_to_their_right_values() {
    let cases = [
        ("adams_spreadsheet.tab", ".TZ", 200, [13.0, 13.199], [-174_887.1, -162_117.5]),
        ("adams_table.txt", "Z_Force", 501, [0.0, 5.0], [-28.9414, -0.239_174]),
        ("adams_results.res", ".Y", 26, [0.0, 0.25], [-12.0654, 0.0]),
        ("recurdyn_export.csv", "Spring1", 101, [0.0, 1.0], [-99.994_292, -99.984_292]),
        ("uff58_binary.uff", "(g)", 250, [0.0, 2.49], [-1.0, 1.0]),
        ("uff58_short_last_row.uff", "m/s²", 13, [0.0, 600e-6], [-5.84096, -2.62207]),
        ("labview_short.lvm", "Excitation (Trigger)", 10, [0.0, 9.0 * 39.0625e-6], [0.39407, 1.046_658]),
        ("labview_multi_time_column.lvm", "Voltage", 3, [0.0, 3.90625e-5], [-0.035_229, -0.034_191]),
        ("labview_with_comments.lvm", "Pressão ABS. (MPa)", 9, [0.0, 9.723_275], [1.52022, 1.89337]),
    ];
    let (folder, path) = (Folder::new(), |name: &str| repo(&format!("../shared/traces/{name}")));
    for (file, name, samples, span, range) in cases {
        let listing = folder.json(&["inspect", &path(file)]);
        let channel = entry(&listing["channels"], "name", name);
        assert_eq!(channel["samples"], samples, "{file}");
        let found =
            [&channel["abscissa"]["from"], &channel["abscissa"]["to"], &channel["min"], &channel["max"]]
                .map(number);
        for (found, expected) in found.into_iter().zip([span, range].concat()) {
            if expected == 0.0 { assert_eq!(found, 0.0) } else { assert_close(found, expected, 2e-6) }
        }
    }
    assert!(folder.refused(&["inspect", &path("uff58_frequency_response.uff")]).contains("no time history"));
}
