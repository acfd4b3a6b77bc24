//! A list of commands, under the menu bar or at the pointer.

use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

use crate::browser::dom::{closest, listen, restore_focus, step_focus};
use crate::features::commands::{Command, Groups, context_menu};
use crate::ui::{Icon, MenuAt};
use crate::workspace::doc::Doc;

#[component]
pub fn Menu(
    doc: Doc,
    label: &'static str,
    groups: Groups,
    #[prop(into)] on_close: Callback<()>,
) -> impl IntoView {
    let node = NodeRef::<Div>::new();
    Effect::new(move |_| node.get().map(|menu| menu.focus().ok()));
    listen(&window(), "pointerdown", move |event: &PointerEvent| {
        if closest(event, ".menu, .menu-bar").is_none() {
            on_close.try_run(());
        }
    });
    let close = move || {
        on_close.run(());
        request_animation_frame(|| restore_focus(None));
    };
    let on_key = move |event: KeyboardEvent| {
        if !step_focus(&event, ".menu", "button:enabled")
            && matches!(event.key().as_str(), "Escape" | "Tab")
        {
            event.prevent_default();
            close();
        }
    };
    let item = move |command: &'static Command| {
        let checked = command.checked.map(|checked| untrack(|| checked(doc)));
        view! {
            <button
                type="button"
                role=if checked.is_some() { "menuitemcheckbox" } else { "menuitem" }
                aria-checked=checked.map(|checked| checked.to_string())
                tabindex="-1"
                disabled=move || !(command.enabled)(doc)
                on:click=move |_| {
                    close();
                    command.perform(doc);
                }
            >
                <Icon name=if checked == Some(true) { "check" } else { command.icon } />
                <span>{move || command.title(doc)}</span>
                <kbd aria-hidden="true">{command.shortcut()}</kbd>
            </button>
        }
    };
    let group = move |commands: &&'static [&'static Command]| {
        let offered = commands.iter().copied().filter(|command| command.is_offered());
        let items: Vec<_> = offered.map(item).collect();
        (!items.is_empty()).then(|| view! { <div role="group">{items}</div> })
    };
    view! {
        <div
            node_ref=node
            class="menu"
            role="menu"
            aria-label=label
            tabindex="-1"
            on:keydown=on_key
        >
            {groups.iter().filter_map(group).collect_view()}
        </div>
    }
}

/// Shows the menu that `at` holds, kept inside the window.
#[component]
pub fn ContextMenu(doc: Doc, at: RwSignal<Option<MenuAt>>) -> impl IntoView {
    move || {
        at.get().map(|MenuAt { kind, x, y }| {
            let groups = context_menu(doc, kind);
            let shift =
                format!("min({x}px, 100vw - 100% - 8px) max(8px, min({y}px, 100vh - 100% - 8px))");
            view! {
                <div
                    class="context-menu"
                    style:translate=shift
                    on:contextmenu=|event| event.prevent_default()
                >
                    <Menu doc label="Context" groups on_close=move || at.set(None) />
                </div>
            }
        })
    }
}
