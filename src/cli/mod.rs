//! The command line: one file a subcommand. Nothing else prints or exits.

mod backtest;
mod diff;
mod fetch;
mod fingerprint;
mod idle_acceptances;
mod import;
mod init;
mod inspect;
mod inspect_study;
mod invalid;
mod prepared;
mod reading;
mod request;
mod revision;
mod run;
mod run_summary;
mod schema;
mod shared;
mod signals;
mod simulate;
mod studies;
mod templates;
mod terminal;
mod validate;

pub use invalid::{Invalid, InvalidKind};
pub use prepared::Prepared;
pub use shared::on_threads;

use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// Bayesian flood frequency analysis, from a study file to a report.
#[derive(Parser)]
#[command(
    name = "floodstudy",
    version,
    max_term_width = 110,
    after_help = "Examples:
  floodstudy init my-river            start a study that runs as it stands
  floodstudy inspect peaks.csv        see how a file is read
  floodstudy run my-river/study.toml  write reports/study/report.html

Exit status: 0 all done; 1 some station failed, or something changed; 2 the study or the call is invalid."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Inspect(Box<inspect::Args>),
    Import(import::Args),
    Validate(validate::Args),
    Run(run::Args),
    Diff(diff::Args),
    Fetch(fetch::Args),
    Backtest(backtest::Args),
    Simulate(simulate::Args),
    Schema(schema::Args),
    Templates(templates::Args),
    Request(request::Args),
    /// Print a script that completes these commands in a shell
    #[command(
        after_help = "Example:\n  floodstudy completions bash > ~/.local/share/bash-completion/completions/floodstudy"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Whether all went well (exit status 0) or not (1). An invalid study or call gives 2.
type Outcome = Result<bool, Invalid>;

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Init(args) => args.run(),
        Command::Inspect(args) => args.run(),
        Command::Import(args) => args.run(),
        Command::Validate(args) => args.run(),
        Command::Run(args) => args.run(),
        Command::Diff(args) => args.run(),
        Command::Fetch(args) => args.run(),
        Command::Backtest(args) => args.run(),
        Command::Simulate(args) => args.run(),
        Command::Schema(args) => args.run(),
        Command::Templates(args) => args.run(),
        Command::Request(args) => args.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "floodstudy", &mut script);
            terminal::say(String::from_utf8_lossy(&script).trim_end());
            Ok(true)
        }
    }
}

/// Once glibc has freed a block this large, it keeps twice as much free memory for reuse. Otherwise
/// it hands each fit's memory back to the system and asks for it again, which costs a tenth of a run.
const KEPT_FOR_REUSE: usize = 16 << 20;

/// Runs the `floodstudy` command with the arguments of this process. Unlike the rest of the library it
/// prints, and it exits on `--help` or a wrong argument.
pub fn main() -> ExitCode {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT_FOR_REUSE)));
    let command = Cli::parse_from(inspect::with_pairs_attached(std::env::args_os())).command;
    // Every panic is caught and reported in words, by a reader, a station or just below.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let fault = "floodstudy stopped on a fault of its own. Please report it, with the input and the output under RUST_BACKTRACE=1";
    match std::panic::catch_unwind(|| dispatch(command))
        .unwrap_or_else(|_| Err(fault.to_owned().into()))
    {
        Ok(true) if !terminal::output_failed() => ExitCode::SUCCESS,
        Ok(false) if !terminal::output_failed() => ExitCode::from(1),
        Ok(_) => {
            terminal::complain(
                "error: the output could not be written. Check the space where it goes",
            );
            ExitCode::from(2)
        }
        Err(invalid) => {
            terminal::complain(&invalid.render(terminal::has_colour()));
            ExitCode::from(2)
        }
    }
}
