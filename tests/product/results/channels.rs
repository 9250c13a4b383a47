//! A run that stores only some of its channels.

use rvdyn::ResultFile;

use crate::support::{Folder, repo};

const SHAFTS: &str = "run.channels=['/input', 'output']";

#[test]
fn only_the_channels_asked_for_are_stored_and_the_summary_stays_whole() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    let whole = folder.json(&["run", &scenario, "-o", "whole.h5"]);
    let part = folder.json(&["run", &scenario, "-o", "part.h5", "--set", SHAFTS]);
    for key in ["whole_run", "steady", "peak_pin_force", "energy", "life"] {
        assert_eq!(part[key], whole[key], "{key}");
    }
    let [whole, part] = ["whole.h5", "part.h5"].map(|name| ResultFile::open(folder.path(name)).unwrap());
    for channel in whole.channels() {
        let is_wanted = ["/time", "/input/", "/output/"].iter().any(|path| channel.name.starts_with(path));
        assert_eq!(part.read(channel.name).ok(), whole.read(channel.name).ok().filter(|_| is_wanted));
    }
    assert_eq!(part.spectrum("input_torque").unwrap(), whole.spectrum("input_torque").unwrap());
    assert!(part.spectrum("pin_force").unwrap_err().to_string().contains("run.channels"));

    folder.write("again.toml", part.scenario_toml());
    folder.ok(&["run", "again.toml", "--report", "--verify"]);
    assert_eq!(ResultFile::open(folder.path("again.h5")).unwrap().channels().len(), part.channels().len());
    let refusal = folder.refused(&["spectrum", "part.h5", "--channel", "/pins/force[0,0]"]);
    assert!(refusal.contains("run.channels"), "{refusal}");
}

#[test]
fn spectra_can_be_kept_without_their_channels_and_a_wrong_path_gets_a_hint() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    for (channels, has_spectra) in [("['/spectra']", true), ("['/time']", false), ("['/pins/stress']", false)]
    {
        folder.ok(&["run", &scenario, "-o", "out.h5", "--set", &format!("run.channels={channels}")]);
        assert_eq!(
            ResultFile::open(folder.path("out.h5")).unwrap().spectrum("disc_bearing").is_ok(),
            has_spectra
        );
    }
    assert!(
        folder.refused(&["check", &scenario, "--set", "run.channels=['/pin/force']"]).contains("/pins/force")
    );
}

#[test]
fn a_spectrum_covers_the_steady_span_whichever_channels_are_stored() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    for (channels, channel) in
        [(SHAFTS, "/output/speed"), ("run.channels=['/input/angle', '/pins/stress']", "/pins/stress[0,0]")]
    {
        let steady = &folder.json(&["run", &scenario, "-o", "out.h5", "--set", channels])["steady"];
        let spectrum = folder.ok(&["spectrum", "out.h5", "--channel", channel]);
        assert!(steady["from_s"].as_f64() > Some(0.0));
        assert!(spectrum.contains("1815 rpm in") && !spectrum.contains("The speed varies"), "{spectrum}");
    }
}
