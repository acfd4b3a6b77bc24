//! The row of the commands that are used most.

use beryl_model::Property;
use leptos::prelude::*;

use crate::features::commands::table::*;
use crate::features::commands::{Command, CommandButton};
use crate::features::inspector::object_control;
use crate::workspace::doc::Doc;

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
