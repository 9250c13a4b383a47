//! The command line: one thin file per command.

mod check;
mod compare;
mod completions;
mod console;
mod contact;
mod export;
mod face;
mod fit;
mod hysteresis;
mod inspect;
mod load_case;
mod modes;
mod new;
mod optimize;
mod profile;
mod report;
mod run;
mod schema;
mod signals;
mod source;
mod spectrum;
mod stiffness;
mod sweep;

use std::process::ExitCode;

use clap::Parser;

use crate::ErrorKind;

/// Simulate an RV (2K-V) cycloidal reducer: pin forces, bearing loads and their spectra.
#[derive(Parser)]
#[command(name = "rvdyn", version, max_term_width = 100)]
enum Command {
    New(new::Args),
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
    Schema(schema::Args),
    Completions(completions::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    signals::survive_file_size_limit();
    let outcome = match Command::parse() {
        Command::New(args) => args.run(),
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
        Command::Schema(args) => args.run(),
        Command::Completions(args) => args.run(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::error(&error);
    ExitCode::from(match error.kind() {
        ErrorKind::Failed => 1,
        ErrorKind::Input => 2,
        ErrorKind::Tolerance => 3,
    })
}
