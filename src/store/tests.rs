//! The writer and the readers, on synthetic samples whose every value is known.

use std::{
    f64::consts::TAU,
    fs,
    ops::Range,
    path::{Path, PathBuf},
};

use proptest::{prelude::*, test_runner::RngSeed};
use rust_hdf5::H5File;
use tempfile::TempDir;

use super::*;
use crate::{
    Sample, Sink,
    drive::Drive,
    dynamics::{RunEnd, Sampling},
    signal::AntiAliasingFilter,
};

const RATE: f64 = 10_000.0;
const NO_INPUTS: &[&Path] = &[];

/// The signals from which the spectra are computed.
fn signals(time: f64) -> [f64; 7] {
    let sine = |amplitude: f64, frequency: f64| amplitude * (TAU * frequency * time + 0.4).sin();
    let bearing = 5000.0 + sine(1836.0, 10.0) + sine(302.0, 20.0) + sine(103.0, 30.0);
    [0.0, 1.5 + sine(0.01, 1001.3), 3.0 + sine(0.2, 392.5), 0.0, sine(50.0, 9.75), bearing, 0.0]
}

fn sample(index: usize) -> Sample {
    let time = index as f64 / RATE;
    let [_, output_speed, input_torque, _, _, bearing, _] = signals(time);
    Sample {
        time,
        input_torque,
        output_speed,
        filtered: signals(time - AntiAliasingFilter::DELAY as f64 / RATE),
        crank_angle: vec![time, -time],
        pins_in_contact: vec![9.0, 10.0],
        pin_force: (0..80).map(|pin| (100 * pin + index % 100) as f64).collect(),
        pin_stress: vec![0.0; 80],
        first_stage_force: vec![0.0; 2],
        disc_bearing_force: vec![[0.6 * bearing, -0.8 * bearing], [0.0; 2], [0.0; 2], [5.0, 12.0]],
        support_bearing_force: vec![[0.0; 2]; 2],
        main_bearing_force: [3.0, 4.0],
        ..Sample::default()
    }
}

/// A run of synthetic samples into a folder of its own.
struct Run {
    folder: TempDir,
    drive: Drive,
    scenario: String,
    samples: usize,
    steady_span: Option<[f64; 2]>,
}

impl Run {
    fn new(samples: usize) -> Self {
        let (folder, drive) = (TempDir::new().unwrap(), crate::drive::examples::reference());
        Self {
            folder, drive, scenario: "title = \"µ\"\n".to_owned(), samples, steady_span: Some([0.1, 0.3])
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn output_lock(&self) -> OutputLock {
        OutputLock::new(&self.path("out.h5"), NO_INPUTS).unwrap()
    }

    fn header(&self) -> ResultHeader<'_> {
        let Self { drive, scenario, samples, steady_span, .. } = self;
        ResultHeader {
            scenario,
            tables: &[],
            drive,
            sampling: Sampling {
                channels: crate::dynamics::ChannelSet::ALL,
                samples: *samples,
                rate: RATE,
                steady_span: *steady_span,
                output_frequency: Some(0.25),
            },
        }
    }

    fn start(&self, samples: usize) -> ResultWriter {
        let mut writer = ResultWriter::create(self.output_lock(), &self.header()).unwrap();
        feed(&mut writer, 0..samples);
        writer
    }

    fn finish(&self, mut writer: ResultWriter) -> ResultFile {
        let rest = writer.recorded()..self.samples;
        feed(&mut writer, rest);
        let last_samples = std::array::from_fn(|row| sample(self.samples + row).filtered);
        writer.spectra(&RunEnd { last_samples, stayed_steady: true, resolved_band: 2000.0 }).unwrap();
        writer.complete("{}").unwrap();
        ResultFile::open(self.path("out.h5")).unwrap()
    }

    fn whole(&self) -> ResultFile {
        self.finish(self.start(0))
    }
}

fn feed(writer: &mut ResultWriter, samples: Range<usize>) {
    samples.for_each(|index| writer.record(&sample(index)).unwrap());
}

fn everything(result: &ResultFile) -> Vec<Vec<f64>> {
    result.read_columns(&result.all_columns(), 0..result.samples()).unwrap()
}

#[test]
fn channels_are_read_by_name_and_index() {
    let run = Run::new(5003);
    let result = run.whole();
    assert_eq!((result.status(), result.samples()), (Status::Complete, 5003));
    assert_eq!(result.scenario_toml(), run.scenario);
    let expected: Vec<_> = (0..5003).map(|index| sample(index).pin_force[44]).collect();
    assert_eq!(result.read("/pins/force[1,4]").unwrap(), expected);
    assert_eq!(result.read(" pins/force[ 1, 4 ]").unwrap(), expected);
    for (name, value) in [
        ("/bearings/disc/force[1,1]", 13.0),
        ("/bearings/disc/force[1,1,1]", 12.0),
        ("/bearings/main/force", 5.0),
        ("/mesh/pins_in_contact[1]", 10.0),
    ] {
        assert_eq!(result.read_samples(name, 5002..5003).unwrap(), [value], "{name}");
    }
    assert_eq!(result.select("/pins/force[1]").unwrap().len(), 40);
    assert_eq!(fs::read_dir(run.folder.path()).unwrap().count(), 1, "no lock or partial file is left");
}

#[test]
fn a_wrong_name_says_what_is_right() {
    let run = Run::new(3);
    let result = run.whole();
    for (name, hint) in [
        ("/pin/force[0,1]", "did you mean /pins/force?"),
        ("transmission_error", "did you mean /output/transmission_error?"),
        ("/pins/force[0,40]", "no pin 40; they go from 0 to 39"),
        ("/pins/force[0,-1]", "expected /pins/force[disc,pin]"),
        ("/pins/force[0,1,2]", "expected /pins/force[disc,pin]"),
        ("/pins/force[0]", "choose one of /pins/force[0,0] to /pins/force[0,39]"),
        ("/time[0]", "takes no indices"),
    ] {
        let error = result.read(name).unwrap_err().to_string();
        assert!(error.contains(hint), "{name}: {error}");
    }
}

#[test]
fn a_window_includes_both_its_ends() {
    let run = Run::new(3001);
    let result = run.whole();
    assert_eq!(result.window(Some(0.1), Some(0.1 + 0.2)).unwrap(), 1000..3001);
    assert_eq!(result.window(Some(0.3 - 0.1), Some(0.3 - 0.1)).unwrap(), 2000..2001);
    assert_eq!(result.window(Some(-1.0), Some(0.00015)).unwrap(), 0..2);
    assert!(result.window(Some(0.2), Some(0.1)).is_err() && result.window(Some(0.31), None).is_err());
}

#[test]
fn stored_spectra_read_a_sine_on_or_off_a_bin() {
    for (samples, end) in [(3001, 0.3), (150_001, 15.0)] {
        let run = Run { steady_span: Some([0.1, end]), ..Run::new(samples) };
        let result = run.whole();
        for (name, frequency, amplitude) in [
            ("disc_bearing", 10.0, 1836.0),
            ("disc_bearing", 20.0, 302.0),
            ("disc_bearing", 30.0, 103.0),
            ("input_torque", 392.5, 0.2),
            ("output_speed", 1001.3, 0.01),
        ] {
            let spectrum = result.spectrum(name).unwrap();
            assert!(spectrum.steady && spectrum.span[0] >= 0.1 && spectrum.span[1] == end);
            let bins = spectrum.frequency.iter().zip(&spectrum.amplitude);
            let near = bins.filter(|(at, _)| (*at - frequency).abs() < 3.0);
            let read = near.map(|(_, &value)| value).fold(0.0, f64::max);
            assert!((read / amplitude - 1.0).abs() < 0.02, "{name} reads {read} at {frequency} Hz");
        }
    }
}

#[test]
fn filtered_samples_are_read_without_their_delay() {
    let run = Run::new(100);
    let result = run.whole();
    let torque = result.column("/input/torque").unwrap();
    for window in [0..100, 40..95, 97..100] {
        let filtered = result.read_filtered(&torque, window.clone()).unwrap().unwrap();
        let samples = result.read_samples("/input/torque", window).unwrap();
        assert_eq!(filtered.len(), samples.len());
        assert!(filtered.iter().zip(samples).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

#[test]
fn a_run_with_no_steady_part_has_spectra_of_its_whole_length() {
    let run = Run { steady_span: None, ..Run::new(1000) };
    let spectrum = run.whole().spectrum("pin_force").unwrap();
    assert_eq!((spectrum.steady, spectrum.span), (false, [0.0, 0.0999]));
}

#[test]
fn a_scenario_and_a_state_of_megabytes_survive_checkpoints() {
    let run = Run { scenario: "# ±\n".repeat(1_500_000), ..Run::new(100) };
    let (mut writer, state) = (run.start(10), vec![7; 1 << 20]);
    writer.checkpoint(&state).unwrap();
    writer.interrupt("{}", &state).unwrap();
    let check = |found: &[u8]| {
        assert!(found == state);
        Ok(())
    };
    let result = run.finish(ResultWriter::resume(run.output_lock(), &run.header(), check).unwrap());
    assert!(result.scenario_toml() == run.scenario);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn an_abandoned_run_resumes_from_its_last_checkpoint(
        steps in prop::collection::vec(prop_oneof![1..1500_usize, Just(1600)], 1..4),
        lost in 0..4000_usize,
    ) {
        let run = Run::new(9600);
        let unbroken = run.whole();
        let mut writer = run.start(0);
        for step in steps {
            let start = writer.recorded();
            feed(&mut writer, start..start + step);
            writer.checkpoint(&(start + step).to_le_bytes()).unwrap();
        }
        let saved = writer.recorded();
        feed(&mut writer, saved..saved + lost);
        drop(writer);

        let partial = ResultFile::open(run.path("out.partial.h5")).unwrap();
        prop_assert_eq!((partial.status(), partial.samples()), (Status::Interrupted, saved));
        let check = |state: &[u8]| {
            assert_eq!(state, saved.to_le_bytes());
            Ok(())
        };
        let resumed = run.finish(ResultWriter::resume(run.output_lock(), &run.header(), check).unwrap());
        prop_assert!(everything(&resumed) == everything(&unbroken));
        prop_assert!(resumed.spectrum("pin_force").unwrap() == unbroken.spectrum("pin_force").unwrap());
    }
}

#[test]
fn a_damaged_file_never_panics_the_reader() {
    let run = Run { steady_span: None, ..Run::new(9) };
    run.whole();
    let (whole, path) = (fs::read(run.path("out.h5")).unwrap(), run.path("damaged.h5"));
    for at in (0..whole.len()).step_by(101) {
        fs::write(&path, &whole[..at]).unwrap();
        assert!(ResultFile::open(&path).unwrap_err().to_string().contains("is damaged"), "cut at {at}");
        let mut bytes = whole.clone();
        bytes[at] ^= 0x90;
        fs::write(&path, bytes).unwrap();
        // Samples carry no checksum, so the file may well open.
        if let Ok(result) = ResultFile::open(&path) {
            assert_eq!(result.samples(), 9);
            let _ = (result.read_columns(&result.all_columns(), 0..9), result.spectrum("pin_force"));
        }
    }
}

#[test]
fn another_programs_numbers_are_read_whatever_their_type() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("rig.h5");
    let file = H5File::options().userblock(512).create(&path).unwrap();
    let counts =
        file.create_group("rig").unwrap().new_dataset::<i16>().shape([2, 2]).create("counts").unwrap();
    counts.write_raw(&[1_i16, -2, 3, -4]).unwrap();
    dataset::describe(&counts, "mV", "").unwrap();
    file.new_dataset::<f32>().scalar().create("gain").unwrap().write_raw(&[0.5_f32]).unwrap();
    file.write_vlen_strings("notes", &["text"]).unwrap();
    file.close().unwrap();

    assert!(Container::recognises(&fs::read(&path).unwrap()[..520]) && !Container::recognises(b"time,force"));
    let file = Container::open(&path).unwrap();
    let found: Vec<_> = file
        .objects()
        .iter()
        .filter_map(|object| file.array(&object.path))
        .map(|array| (array.path, array.unit))
        .collect();
    assert_eq!(found, [("/gain".to_owned(), None), ("/rig/counts".to_owned(), Some("mV".to_owned()))]);
    assert_eq!(file.read("/gain").unwrap(), [0.5]);
    assert_eq!(file.read_block("/rig/counts", &[0, 1], &[2, 1]).unwrap(), [-2.0, -4.0]);
    assert!(ResultFile::open(&path).unwrap_err().to_string().contains("not the result of an rvdyn run"));
}
