//! The row of the commands that are used most.

use beryl_model::Property;
use leptos::prelude::*;

use crate::features::commands::{
    Command, CommandButton, edit, format, has_text, insert, report, view,
};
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
            {group(&[(&view::EXPLORER, "")])}
            {group(&[(&edit::UNDO, ""), (&edit::REDO, "")])}
            {group(
                &[
                    (&insert::TEXT, ""),
                    (&insert::LINE, ""),
                    (&insert::BOX, ""),
                    (&insert::PICTURE, ""),
                    (&insert::CROSS_TAB, ""),
                    (&insert::CHART, ""),
                    (&insert::MAP, ""),
                ],
            )}
            <fieldset class="tool-group font-tools" disabled=move || !has_text(doc)>
                {object_control(doc, Property::Font)}
                {object_control(doc, Property::Size)}
            </fieldset>
            {group(
                &[
                    (&format::BOLD, ""),
                    (&format::ITALIC, ""),
                    (&format::UNDERLINE, ""),
                    (&format::PAINTER, ""),
                ],
            )}
            {group(
                &[(&format::TEXT_LEFT, ""), (&format::TEXT_CENTRE, ""), (&format::TEXT_RIGHT, "")],
            )}
            {group(
                &[
                    (&report::DATA_SOURCE, "Data"),
                    (&report::SELECT_EXPERT, "Select"),
                    (&report::GROUP_EXPERT, "Group"),
                    (&report::SORT_EXPERT, "Sort"),
                    (&insert::SUMMARY, "Summary"),
                    (&report::SECTION_EXPERT, "Section"),
                    (&report::WORKSHOP, "Formula"),
                ],
            )}
            <span class="spacer" />
            <CommandButton doc command=&view::INSPECTOR />
        </div>
    }
}
