//! Finds any command by typing part of its name.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{Command, menus};
use crate::ui::Icon;
use crate::workspace::doc::{Doc, Modal};

fn matches(doc: Doc, query: &str) -> Vec<(&'static str, &'static Command)> {
    let query = query.to_lowercase();
    let mut found: Vec<_> = menus::all()
        .filter(|(menu, command)| {
            let name = format!("{menu} {}", command.label).to_lowercase();
            (command.enabled)(doc) && query.split_whitespace().all(|word| name.contains(word))
        })
        .collect();
    found.sort_by_key(|(_, command)| !command.label.to_lowercase().starts_with(query.trim()));
    found
}

#[component]
pub fn Palette(doc: Doc) -> impl IntoView {
    let query = RwSignal::new(String::new());
    let current = RwSignal::new(0usize);
    let found = move || query.with(|query| matches(doc, query));
    let perform = move |command: &'static Command| {
        doc.close_dialog();
        command.perform(doc);
    };
    let on_key = move |event: KeyboardEvent| {
        let all = untrack(found);
        let at = current.get_untracked();
        let length = all.len().max(1);
        match event.key().as_str() {
            "ArrowDown" => current.set((at + 1) % length),
            "ArrowUp" => current.set((at + length - 1) % length),
            "Enter" => all.get(at).into_iter().for_each(|(_, command)| perform(command)),
            _ => return,
        }
        event.prevent_default();
    };
    Effect::new(move || crate::browser::dom::reveal(&format!("#command-{}", current.get())));
    let row = move |(index, (menu, command)): (usize, (&'static str, &'static Command))| {
        view! {
            <li
                id=format!("command-{index}")
                role="option"
                aria-selected=move || (current.get() == index).to_string()
                on:click=move |_| perform(command)
            >
                <Icon name=command.icon />
                <span>{command.title(doc)}</span>
                <small>{menu}</small>
                <kbd>{command.shortcut()}</kbd>
            </li>
        }
    };
    view! {
        <Modal doc title="Command Palette" icon="search" class="palette">
            <input
                type="text"
                role="combobox"
                aria-label="Command"
                aria-expanded="true"
                aria-controls="commands"
                aria-activedescendant=move || format!("command-{}", current.get())
                placeholder="Type a command…"
                on:keydown=on_key
                on:input=move |event| {
                    query.set(event_target_value(&event));
                    current.set(0);
                }
            />
            <ul
                id="commands"
                role="listbox"
                aria-label="Commands"
                data-empty="No command has that name."
            >
                {move || found().into_iter().enumerate().map(row).collect_view()}
            </ul>
        </Modal>
    }
}
