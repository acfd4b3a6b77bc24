//! Sees that a release program has the web app to embed, and is rebuilt when that changes.

use std::path::Path;
use std::process::Command;
use std::{env, io};

const ROOT: &str = "../..";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        if !Path::new(ROOT).join("dist/index.html").exists() {
            build_app()?;
        }
        println!("cargo::rerun-if-changed={ROOT}/dist");
    }
    Ok(())
}

/// For `cargo install`, which runs no Makefile.
fn build_app() -> io::Result<()> {
    let mut make = Command::new("make");
    // What Cargo tells a build script is about the native build, and would mislead the one for the
    // browser.
    let is_native = |name: &str| {
        let is_users = name == "CARGO_HOME"
            || ["CARGO_HTTP", "CARGO_NET", "CARGO_REGISTR"].iter().any(|it| name.starts_with(it));
        let is_tools = name.starts_with("RUSTC")
            || name.starts_with("RUSTUP_TOOLCHAIN")
            || name.starts_with("CARGO");
        is_tools && !is_users
            || ["RUSTDOC", "HOST", "TARGET", "OPT_LEVEL", "DEBUG", "PROFILE"].contains(&name)
    };
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_native)) {
        make.env_remove(name);
    }
    let target = Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("web");
    let status = make
        .args(["-C", ROOT, "app"])
        .env("CARGO_TARGET_DIR", target)
        .stdout(io::stderr())
        .status();
    match status {
        Ok(status) if status.success() => Ok(()),
        _ => Err(io::Error::other(
            "the web app could not be built; it needs rustup, Node.js 20, make and a C compiler",
        )),
    }
}
