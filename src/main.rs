//! The `rvdyn` command.

fn main() -> std::process::ExitCode {
    rvdyn::cli::main()
}
