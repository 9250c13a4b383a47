//! How `rvdyn sweep` scales with cores and with cases: `cargo bench --bench studies`.
//!
//! It fails if memory grows with the cases, or if two idle cores give less than 1.8 times one.

#[cfg(unix)]
mod support;

#[cfg(unix)]
fn main() {
    unix::cores();
    unix::cases();
}

#[cfg(not(unix))]
fn main() {
    println!("This benchmark reads a process's peak memory as Unix reports it.");
}

#[cfg(unix)]
mod unix {
    use std::{process::Command, thread, time::Instant};

    use crate::support::memory_and_time;

    /// Each timing is the quickest of this many, which is the one least disturbed.
    const ROUNDS: usize = 5;

    /// Sweeps the reference scenario. Returns the wall time, the peak memory and the processor time.
    fn sweep(flags: &str) -> (f64, f64, f64) {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_rvdyn"));
        command
            .current_dir(&folder)
            .args(["sweep", concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/reference.toml")]);
        let start = Instant::now();
        let (memory, time) = memory_and_time(command.args(flags.split(' ')));
        (start.elapsed().as_secs_f64(), memory, time)
    }

    pub fn cores() {
        const CASES: f64 = 200.0;
        let runs = format!("--vary drive.modification.equidistant_um=2..12:{CASES} -o out.csv");
        // Two processes that share nothing show what the machine itself gives: its cores may share a cache, or be busy.
        let half = |number: usize| sweep(&format!("{runs} --threads 1 --shard {number}/2"));
        let mut least = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            let [one, two] = [1, 2].map(|threads| sweep(&format!("{runs} --threads {threads}")).0);
            let start = Instant::now();
            thread::scope(|scope| drop([1, 2].map(|number| scope.spawn(move || half(number)))));
            let times = [one, two, start.elapsed().as_secs_f64()];
            least = std::array::from_fn(|index| least[index].min(times[index]));
        }
        let [one, two, apart] = least;
        println!("time runs per second on one thread  {:.0}", CASES / one);
        println!("two threads over one                {:.2}", one / two);
        println!("two separate processes over one     {:.2}", one / apart);
        if one / apart < 1.9 {
            println!(
                "This machine does not have two idle cores, so the threads are held only to the processes."
            );
        }
        assert!(one / two >= 1.8f64.min(0.9 * one / apart), "two threads give too little");
    }

    pub fn cases() {
        println!("\n  cases  peak MB  CPU µs per case");
        let peaks = [2_000, 20_000, 200_000].map(|cases| {
            let (_, memory, time) = sweep(&format!(
                "--analysis contact --steps 1 --vary drive.modification.equidistant_um=uniform:2..12 --samples {cases} \
                 -o out.csv -o out.h5 --plot out.svg"
            ));
            println!("{cases:7}  {:7.1}  {:15.0}", memory / 1e6, 1e6 * time / f64::from(cases));
            memory
        });
        // The summary's sample is full from 10 000 cases on.
        assert!(
            peaks[2] < 1.1 * peaks[1],
            "ten times the cases took {:.2} times the memory",
            peaks[2] / peaks[1]
        );
    }
}
