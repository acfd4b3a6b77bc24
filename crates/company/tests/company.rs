//! The committed sample data is what the generator gives.
#![cfg(test)]

use std::path::Path;

#[test]
fn the_committed_files_are_the_generators() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples/data");
    for (name, text) in beryl_company::files() {
        let committed = std::fs::read_to_string(folder.join(name)).unwrap();
        assert!(
            committed == text,
            "{name} differs: run `cargo run -p beryl-company --example files -- samples/data`"
        );
    }
}
