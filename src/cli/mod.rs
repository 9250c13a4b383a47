//! The command line: one thin file per command.

mod check;
mod compare;
mod completions;
mod console;
mod contact;
mod curves;
mod export;
mod face;
mod fit;
mod fmu;
mod hysteresis;
mod inspect;
mod load_case;
mod matching;
mod modes;
mod new;
mod numbers;
mod optimize;
mod presets;
mod profile;
mod progress;
mod reading;
mod reduce;
mod report;
mod run;
mod schema;
mod select;
mod signals;
mod source;
mod spectrum;
mod stiffness;
mod sweep;
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::ErrorKind;

/// Simulate an RV (2K-V) cycloidal reducer: pin forces, bearing loads and their spectra.
#[derive(Parser)]
#[command(name = "rvdyn", version, max_term_width = 100)]
enum Command {
    New(new::Args),
    Presets(presets::Args),
    Select(select::Args),
    Check(check::Args),
    Run(run::Args),
    Export(export::Args),
    Spectrum(spectrum::Args),
    Report(report::Args),
    Contact(contact::Args),
    Stiffness(stiffness::Args),
    Profile(profile::Args),
    Face(face::Args),
    Hysteresis(hysteresis::Args),
    Modes(modes::Args),
    Inspect(inspect::Args),
    Compare(compare::Args),
    Fit(fit::Args),
    Sweep(sweep::Args),
    Optimize(optimize::Args),
    Reduce(reduce::Args),
    Fmu(fmu::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

fn grammar() -> clap::Command {
    Command::command().mut_subcommands(|command| command.mut_args(numbers::allow_negative))
}

/// The command that the process was started with. Bad usage ends the process.
fn parse() -> Command {
    let mut grammar = grammar();
    Command::from_arg_matches(&grammar.get_matches_mut())
        .unwrap_or_else(|error| error.format(&mut grammar).exit())
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    crate::with_spelling(console::spell, run)
}

fn run() -> ExitCode {
    signals::survive_file_size_limit();
    keep_freed_memory();
    let command = parse();
    progress::watch();
    let outcome = match command {
        Command::New(args) => args.run(),
        Command::Presets(args) => args.run(),
        Command::Select(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Run(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Spectrum(args) => args.run(),
        Command::Report(args) => args.run(),
        Command::Contact(args) => args.run(),
        Command::Stiffness(args) => args.run(),
        Command::Profile(args) => args.run(),
        Command::Face(args) => args.run(),
        Command::Hysteresis(args) => args.run(),
        Command::Modes(args) => args.run(),
        Command::Inspect(args) => args.run(),
        Command::Compare(args) => args.run(),
        Command::Fit(args) => args.run(),
        Command::Sweep(args) => args.run(),
        Command::Optimize(args) => args.run(),
        Command::Reduce(args) => args.run(),
        Command::Fmu(args) => args.run(),
        Command::Schema(args) => args.run(),
        Command::Completions(args) => args.run(),
    };
    progress::end();
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::error(&error);
    ExitCode::from(match error.kind() {
        ErrorKind::Failed => 1,
        ErrorKind::Input => 2,
        ErrorKind::Tolerance => 3,
    })
}

/// Has the allocator reuse the buffers of the spectra. Mapping each afresh costs more than its transform.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for threshold in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: it takes any size, and no other thread runs yet.
        unsafe { libc::mallopt(threshold, 32 << 20) };
    }
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use clap::error::ErrorKind::UnknownArgument;

    use super::*;

    #[test]
    fn no_negative_number_is_taken_for_a_flag() {
        let mut checked = 0;
        for command in grammar().get_subcommands() {
            let numeric = |flag: &&clap::Arg| flag.get_value_parser().type_id() == TypeId::of::<f64>();
            for flag in command.get_arguments().filter(numeric) {
                for value in ["-412", "-.5", "-1e-3", "-1E+2"] {
                    let line =
                        ["rvdyn", command.get_name(), &format!("--{}", flag.get_long().unwrap()), value];
                    let fault = grammar().try_get_matches_from(line).unwrap_err();
                    assert_ne!(fault.kind(), UnknownArgument, "{line:?}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 100, "{checked}");
    }
}
