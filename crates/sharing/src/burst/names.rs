//! Names of files that any system takes, that stay inside their folder, and that differ.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::beside::Misfit;
use super::pattern::{Pattern, Placeholder};

/// Of a folder's or a file's name, in bytes, leaving room for a number and an extension.
const LONGEST: usize = 200;
const MOST_FOLDERS: usize = 8;
/// Windows takes these for devices, whatever follows their dot.
const DEVICES: [&str; 4] = ["CON", "PRN", "AUX", "NUL"];
const NUMBERED_DEVICES: [&str; 2] = ["COM", "LPT"];

fn is_unsafe(letter: char) -> bool {
    // These can make a name show backwards.
    let turns_text = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    letter.is_control() || turns_text || r#"\/:*?"<>|"#.contains(letter)
}

fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let unnumbered = stem.strip_suffix(|letter: char| letter.is_ascii_digit());
    DEVICES.contains(&&*stem) || unnumbered.is_some_and(|it| NUMBERED_DEVICES.contains(&it))
}

/// Any text, as the name of one folder or as that of a file without its extension.
pub fn safe_name(text: &str) -> String {
    let name = text.replace(is_unsafe, "_");
    let name = name[..name.floor_char_boundary(LONGEST)].trim_matches([' ', '.']);
    match name.is_empty() || is_device(name) {
        true => format!("_{name}"),
        false => name.to_owned(),
    }
}

/// Refuses a pattern whose own text leads out of the folder.
pub(super) fn check(pattern: &Pattern) -> Result<(), Misfit> {
    let outline = pattern.fill(|_| "x".to_owned());
    let steps: Vec<&str> = outline.split(['/', '\\']).collect();
    if steps.iter().any(|step| step.trim_matches([' ', '.']).is_empty()) {
        let why =
            "It cannot begin or end with / or have .. in it, since files stay in their folder.";
        return Err(Misfit(why.to_owned()));
    } else if steps.len() > MOST_FOLDERS + 1 {
        return Err(Misfit(format!("It can go up to {MOST_FOLDERS} folders deep.")));
    }
    Ok(())
}

/// A path with `/` between its steps, and no extension. Only the pattern's own text makes folders.
pub(super) fn path(pattern: &Pattern, write: impl Fn(&Placeholder) -> String) -> String {
    let text = pattern.fill(|placeholder| write(placeholder).replace(is_unsafe, "_"));
    text.split(['/', '\\']).map(safe_name).collect::<Vec<_>>().join("/")
}

/// The paths that have been given out, each with the last number that was tried after it.
#[derive(Default)]
pub(super) struct Taken(HashMap<String, usize>);

impl Taken {
    /// The path itself, or the first of `path (2)`, `path (3)` and so on that is free.
    pub fn claim(&mut self, path: &str) -> String {
        // Some file systems disregard letter case, and how an accent is encoded.
        let folded = |path: &str| path.to_lowercase().nfc().collect::<String>();
        let mut number = self.0.get(&folded(path)).copied().unwrap_or(1);
        let mut free = path.to_owned();
        while self.0.contains_key(&folded(&free)) {
            number += 1;
            free = format!("{path} ({number})");
        }
        self.0.insert(folded(&free), 1);
        self.0.insert(folded(path), number);
        free
    }
}
