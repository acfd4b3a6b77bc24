//! The commands that feed the menus, the toolbar, context menus, shortcuts and the
//! palette.

pub mod arrange;
mod button;
mod clipboard;
mod columns;
mod database;
pub mod edit;
pub mod file;
pub mod folders;
pub mod format;
pub mod insert;
mod keyboard;
mod menus;
mod olap;
mod palette;
mod plots;
pub mod report;
pub mod sections;
mod selection;
pub mod shaping;
pub mod sharing;
mod starting;
pub mod view;

pub use button::CommandButton;
pub use keyboard::listen_for_keys;
use leptos::prelude::untrack;
pub use menus::{MENUS, context_menu};
pub use palette::Palette;
pub use selection::has_text;

use crate::workspace::doc::Doc;
use crate::workspace::doc::typing::{emphasise_typing, finish_typing};

/// Runs of commands, shown with a rule between them.
pub type Groups = &'static [&'static [&'static Command]];

pub struct Command {
    pub label: &'static str,
    pub icon: &'static str,
    /// Such as `Ctrl+Shift+Z`. The first is the one shown. On a Mac, Ctrl stands for Command.
    pub keys: &'static [&'static str],
    pub enabled: fn(Doc) -> bool,
    /// For a command that is on or off.
    pub checked: Option<fn(Doc) -> bool>,
    /// What the command would act on, to follow its label.
    subject: fn(Doc) -> Option<String>,
    run: fn(Doc),
}

impl Command {
    const fn new(label: &'static str, icon: &'static str, run: fn(Doc)) -> Command {
        Command { label, icon, keys: &[], enabled: |_| true, checked: None, subject: |_| None, run }
    }

    const fn keys(self, keys: &'static [&'static str]) -> Command {
        Command { keys, ..self }
    }

    const fn when(self, enabled: fn(Doc) -> bool) -> Command {
        Command { enabled, ..self }
    }

    const fn checked(self, checked: fn(Doc) -> bool) -> Command {
        Command { checked: Some(checked), ..self }
    }

    const fn subject(self, subject: fn(Doc) -> Option<String>) -> Command {
        Command { subject, ..self }
    }

    /// Inside another application, those that need Beryl's own storage or server are not.
    pub fn is_offered(&self) -> bool {
        let stands_alone = || menus::STANDING_ALONE.iter().any(|other| std::ptr::eq(*other, self));
        !(crate::browser::host::is_hosted() && stands_alone())
    }

    pub fn title(&self, doc: Doc) -> String {
        (self.subject)(doc)
            .map_or(self.label.to_owned(), |subject| format!("{} {subject}", self.label))
    }

    pub fn shortcut(&self) -> String {
        let keys = self.keys.first().copied().unwrap_or_default();
        let on_mac = leptos::prelude::window()
            .navigator()
            .platform()
            .is_ok_and(|platform| platform.starts_with("Mac"));
        if on_mac {
            keys.replace("Ctrl+", "⌘").replace("Shift+", "⇧").replace("Alt+", "⌥")
        } else {
            keys.to_owned()
        }
    }

    pub fn perform(&self, doc: Doc) {
        untrack(|| {
            if emphasise_typing(doc, self.icon) {
                return;
            }
            finish_typing(doc);
            if (self.enabled)(doc) {
                (self.run)(doc);
            }
        });
    }
}
