//! The `beryl` program. It exits 0 on success, 1 on bad input and 2 on bad usage.

mod bursting;
mod commands;
mod databases;
mod delivering;
mod embedded;
mod exporting;
mod files;
mod fonts;
mod locking;
mod parameters;
mod printing;
mod running;
mod tables;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: beryl_api::CountingAllocator = beryl_api::CountingAllocator;

/// Designs and renders banded reports.
#[derive(Parser)]
#[command(name = "beryl", version)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Arguments::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Writes a line to stderr. Unlike `eprintln!`, it survives a closed pipe.
fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Whether the reader of stdout left early, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let json = || cause.downcast_ref::<serde_json::Error>()?.io_error_kind();
        cause.downcast_ref::<io::Error>().map(io::Error::kind).or_else(json)
            == Some(io::ErrorKind::BrokenPipe)
    })
}
