//! The row of the commands that are used most.

use beryl_model::Property;
use leptos::prelude::*;

use crate::commands::Command;
use crate::commands::table::*;
use crate::doc::Doc;
use crate::inspector::object_control;
use crate::ui::Icon;

/// A command as an icon, with `text` beside it if there is room.
#[component]
pub fn CommandButton(
    doc: Doc,
    command: &'static Command,
    #[prop(optional)] text: &'static str,
) -> impl IntoView {
    let name = command.label.trim_end_matches('…');
    let tip = move || {
        let title = command.title(doc);
        let title = title.trim_end_matches('…');
        if command.keys.is_empty() {
            title.to_owned()
        } else {
            format!("{title} ({})", command.shortcut())
        }
    };
    view! {
        <button
            type="button"
            class="icon-button"
            aria-label=name
            title=tip
            aria-pressed=move || command.checked.map(|checked| checked(doc).to_string())
            disabled=move || !(command.enabled)(doc)
            on:mousedown=|event| event.prevent_default()
            on:click=move |_| {
                crate::browser::dom::leave_text_control();
                command.perform(doc);
            }
        >
            <Icon name=command.icon />
            {(!text.is_empty()).then(|| view! { <span>{text}</span> })}
        </button>
    }
}

#[component]
pub fn Toolbar(doc: Doc) -> impl IntoView {
    let group = move |commands: &[(&'static Command, &'static str)]| {
        let buttons = commands
            .iter()
            .map(|&(command, text)| view! { <CommandButton doc command text /> })
            .collect_view();
        view! { <div class="tool-group">{buttons}</div> }
    };
    view! {
        <div class="toolbar" role="toolbar" aria-label="Tools">
            {group(&[(&EXPLORER, "")])}
            {group(&[(&UNDO, ""), (&REDO, "")])}
            {group(
                &[
                    (&TEXT, ""),
                    (&LINE, ""),
                    (&BOX, ""),
                    (&PICTURE, ""),
                    (&CROSS_TAB, ""),
                    (&CHART, ""),
                    (&MAP, ""),
                ],
            )}
            <fieldset class="tool-group font-tools" disabled=move || !has_text(doc)>
                {object_control(doc, Property::Font)}
                {object_control(doc, Property::Size)}
            </fieldset>
            {group(&[(&BOLD, ""), (&ITALIC, ""), (&UNDERLINE, ""), (&PAINTER, "")])}
            {group(&[(&TEXT_LEFT, ""), (&TEXT_CENTRE, ""), (&TEXT_RIGHT, "")])}
            {group(
                &[
                    (&DATA_SOURCE, "Data"),
                    (&SELECT_EXPERT, "Select"),
                    (&GROUP_EXPERT, "Group"),
                    (&SORT_EXPERT, "Sort"),
                    (&SUMMARY, "Summary"),
                    (&SECTION_EXPERT, "Section"),
                    (&WORKSHOP, "Formula"),
                ],
            )}
            <span class="spacer" />
            <CommandButton doc command=&INSPECTOR />
        </div>
    }
}
