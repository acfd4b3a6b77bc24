//! Reads what is typed in a box, and says so when it cannot.

use beryl_model::{Color, read_typed};
use beryl_value::Kind;
use leptos::prelude::*;

use super::Notices;
use crate::browser::dom::css_color;
use crate::browser::language::t_with;

/// For a box's `on_change`. `expected` completes the sentence "That is not ...". A box that is
/// emptied only goes back to its value.
pub fn reading<T>(
    expected: &'static str,
    read: impl Fn(&str) -> Option<T> + Send + Sync + 'static,
    take: impl Fn(T) + Send + Sync + 'static,
) -> Callback<String> {
    let refusal = Refusal::new();
    Callback::new(move |text: String| {
        refusal.withdraw();
        match read(text.trim()) {
            Some(value) => take(value),
            None if text.trim().is_empty() => {}
            None => refusal.show(t_with(
                "“{text}” is not {expected}.",
                &[("text", &text.trim()), ("expected", &expected)],
            )),
        }
    })
}

/// Why a box's text was not taken. It goes when the box is tried again, or goes itself.
#[derive(Clone, Copy)]
pub struct Refusal {
    notices: Option<Notices>,
    shown: StoredValue<String>,
}

impl Refusal {
    pub fn new() -> Refusal {
        let refusal = Refusal { notices: use_context(), shown: StoredValue::default() };
        on_cleanup(move || refusal.withdraw());
        refusal
    }

    pub fn show(self, text: String) {
        self.notices.inspect(|notices| notices.error(text.clone()));
        self.shown.try_set_value(text);
    }

    pub fn withdraw(self) {
        let shown = self.shown.try_update_value(std::mem::take).filter(|text| !text.is_empty());
        self.notices.zip(shown).inspect(|(notices, text)| notices.withdraw(text));
    }
}

/// With or without commas between its thousands.
pub fn read_number(text: &str) -> Option<f64> {
    let plain = text.parse().ok().filter(|number: &f64| number.is_finite());
    plain.or_else(|| read_typed(text, Kind::Number).ok()?.as_f64())
}

/// As CSS writes it, such as `red` or `#c00`. The `#` may be left out.
pub fn read_color(text: &str) -> Option<Color> {
    css_color(text).or_else(|| css_color(&format!("#{text}")))?.parse().ok()
}
