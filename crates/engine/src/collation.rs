//! Orders text as a dictionary does, by the Unicode Collation Algorithm: `apple`, `Ärger`, `Zoo`.

use icu_collator::CollatorBorrowed;
use icu_collator::options::CollatorOptions;

use beryl_model::{Options, as_typed};
use beryl_value::Value;

use crate::alphabet::Alphabet;
use crate::ranks::Ranks;

/// Texts share a rank exactly when formulas find them equal, so groups and comparisons agree.
pub(crate) fn rank_texts(texts: &[&str], options: Options) -> Ranks {
    let alphabet = Alphabet::of(options.locale.0.tag);
    let case_sensitive = options.case_sensitive;
    let collator = CollatorBorrowed::new_root(CollatorOptions::default());
    let mut keys = Vec::new();
    let mut ends = vec![0];
    let mut folded = String::new();
    for &text in texts {
        folded.clear();
        folded
            .extend(text.chars().map(|letter| if case_sensitive { letter } else { lower(letter) }));
        let Ok(()) = collator
            .write_sort_key_to(alphabet.respell(&folded).as_ref().unwrap_or(&folded), &mut keys);
        // A sort key has no zero byte. The text after it parts what the collator cannot tell apart.
        keys.push(0);
        keys.extend(folded.bytes());
        ends.push(keys.len());
    }
    Ranks::of_keys(ends.windows(2).map(|ends| &keys[ends[0]..ends[1]]))
}

/// Text that two values share exactly when formulas find them equal. `None` for a null.
pub(crate) fn identity(value: &Value, case_sensitive: bool) -> Option<String> {
    match value {
        Value::String(text) if !case_sensitive => Some(text.chars().map(lower).collect()),
        Value::Currency(amount) => Some(amount.normalize().to_string()),
        Value::Number(number) => Some((number + 0.0).to_string()),
        _ => as_typed(value),
    }
}

fn lower(letter: char) -> char {
    if letter == 'ς' { 'σ' } else { letter.to_lowercase().next().unwrap_or(letter) }
}
