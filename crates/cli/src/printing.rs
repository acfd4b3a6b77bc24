//! Lays out and exports for the server: the runs of schedules, and applications' renders.

use std::io::Write;
use std::sync::OnceLock;

use beryl::host::{InstalledFonts, Renderer, Supplies, Target};
use beryl_api::Printing;
use beryl_sharing::Error;

static SUPPLIES: OnceLock<Supplies> = OnceLock::new();

/// Takes the server's font folders, before it starts.
pub fn use_fonts(fonts: &InstalledFonts) {
    SUPPLIES.get_or_init(|| Supplies::using(fonts));
}

pub fn render(printing: Printing, out: &mut dyn Write) -> Result<Vec<String>, Error> {
    let Printing { results, options, range, lock, check } = printing;
    let renderer = Renderer::with(results, SUPPLIES.get_or_init(Supplies::default));
    let outcome =
        renderer.write_in_steps(Target::File(options, range, lock), &|| check().is_err(), out);
    // Any other failure may quote the data.
    let problems = outcome.map_err(|why| match (why, check()) {
        (beryl::Error::Write(why), _) => Error::plain(why),
        (_, Err(stopped)) => Error::plain(stopped),
        (why, Ok(())) => Error::confidential(why),
    })?;
    match problems.iter().find(|problem| problem.is_error()) {
        Some(problem) => Err(Error::confidential(problem)),
        None => Ok(problems.iter().map(ToString::to_string).collect()),
    }
}
