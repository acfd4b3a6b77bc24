//! The one way that JSON is read wherever the browser's code may meet a report.
//!
//! Serde compiles a type's reader anew for each kind of input, and a report's is large. So there is
//! one kind.

use serde::de::DeserializeOwned;

pub fn read_json<T: DeserializeOwned>(text: impl AsRef<[u8]>) -> serde_json::Result<T> {
    serde_json::from_slice(text.as_ref())
}

/// The keys and indices that lead to where an error was met: `details.sections[0].height`.
pub(crate) fn path_of(error: &serde_json::Error, bytes: &[u8]) -> String {
    enum Step<'a> {
        Key(Option<&'a [u8]>),
        Index(usize),
    }
    let lines = bytes.split_inclusive(|byte| *byte == b'\n').take(error.line().saturating_sub(1));
    let end = (lines.map(<[u8]>::len).sum::<usize>() + error.column()).min(bytes.len());
    let mut read = bytes[..end].trim_ascii_end();
    // Serde has gone past the mark that follows a bad value, unless it is the whole object that
    // lacks something.
    if let [before @ .., b'}' | b']' | b',' | b'['] = read
        && !error.to_string().starts_with("missing field")
    {
        read = before;
    }
    let mut steps = Vec::new();
    let mut text_start = None;
    let mut is_escaped = false;
    for (at, byte) in read.iter().enumerate() {
        match (text_start, byte, steps.last_mut()) {
            (Some(_), ..) if is_escaped || *byte == b'\\' => is_escaped = !is_escaped,
            (Some(start), b'"', last) => {
                text_start = None;
                if let Some(Step::Key(key @ None)) = last {
                    *key = Some(&bytes[start..at]);
                }
            }
            (Some(_), ..) => {}
            (None, b'"', _) => text_start = Some(at + 1),
            (None, b'{', _) => steps.push(Step::Key(None)),
            (None, b'[', _) => steps.push(Step::Index(0)),
            (None, b'}' | b']', _) => drop(steps.pop()),
            (None, b',', Some(Step::Key(key))) => *key = None,
            (None, b',', Some(Step::Index(index))) => *index += 1,
            (None, ..) => {}
        }
    }
    let text = steps.iter().map(|step| match step {
        Step::Key(Some(key)) => format!(".{}", String::from_utf8_lossy(key)),
        Step::Key(None) => String::new(),
        Step::Index(index) => format!("[{index}]"),
    });
    text.collect::<String>().trim_start_matches('.').to_owned()
}
