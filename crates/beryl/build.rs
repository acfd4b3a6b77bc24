//! Sees that a release build has the fonts and maps to embed, and is rebuilt when they change.

use std::path::Path;
use std::process::Command;
use std::{env, io};

const VENDOR: &str = "../../public/vendor";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    if is_release && env::var_os("CARGO_FEATURE_NATIVE").is_some() {
        if !Path::new(VENDOR).join("maps").exists() {
            fetch_vendor_files()?;
        }
        println!("cargo::rerun-if-changed={VENDOR}");
    }
    Ok(())
}

/// For `cargo install`, which runs no Makefile.
fn fetch_vendor_files() -> io::Result<()> {
    match Command::new("../../scripts/vendor.sh").stdout(io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        _ => {
            Err(io::Error::other("the fonts and maps could not be fetched; that needs Node.js 20"))
        }
    }
}
