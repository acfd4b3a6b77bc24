//! Writes the sample company's files: `cargo run -p beryl-company --example files -- samples/data`.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(
        env::args_os().nth(1).ok_or_else(|| io::Error::other("name the folder to write to"))?,
    );
    beryl_company::files()
        .into_iter()
        .try_for_each(|(name, text)| fs::write(folder.join(name), text))
}
