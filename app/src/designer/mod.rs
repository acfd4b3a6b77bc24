//! The designer's frame: bars above and below, panels at the sides, and the report in the middle.

mod banners;
mod menu_bar;
mod problems;
mod status_bar;
mod tabs;
mod toolbar;

use leptos::prelude::*;
pub use problems::accessibility_check;
pub use tabs::Breadcrumb;
pub use toolbar::CommandButton;

use crate::commands::{self, table};
use crate::design::Design;
use crate::doc::{Doc, View};
use crate::experts::Dialogs;
use crate::explorer::Explorer;
use crate::inspector::Inspector;
use crate::preview::{Find, Pager, Preview};
use crate::ui::{ContextMenu, MenuAt};

#[component]
pub fn Designer(doc: Doc) -> impl IntoView {
    let app = doc.app;
    let menu = RwSignal::new(None::<MenuAt>);
    provide_context(menu);
    commands::listen_for_keys(doc);
    doc.lend_fonts();
    Effect::new(move || {
        let grid = app.options.read().grid;
        doc.act(|editor| editor.grid = grid);
    });
    let shows_design = Memo::new(move |_| doc.view.get() != View::Preview);
    let shows_preview = Memo::new(move |_| doc.view.get() != View::Design);
    let [has_panes, has_toolbar, has_explorer, has_inspector] = one_by_one();

    view! {
        <div class="designer">
            <header>
                <tabs::OpenReports doc />
                <menu_bar::MenuBar doc />
                {move || {
                    if has_toolbar.get() {
                        view! { <toolbar::Toolbar doc /> }.into_any()
                    } else {
                        place_for("toolbar")
                    }
                }}
            </header>
            <div class="workspace">
                {move || {
                    app.show_explorer
                        .get()
                        .then(|| {
                            if has_explorer.get() {
                                view! { <Explorer doc /> }.into_any()
                            } else {
                                place_for("explorer")
                            }
                        })
                }} <main class="centre">
                    <div class="tab-strip">
                        <tabs::TabList doc />
                        <div class="tool-group">
                            {move || {
                                shows_preview
                                    .get()
                                    .then(|| {
                                        view! {
                                            <Find doc />
                                            <Pager doc />
                                        }
                                    })
                            }}
                            {move || {
                                (doc.view.get() == View::Split)
                                    .then(|| view! { <CommandButton doc command=&table::STACK /> })
                            }}
                        </div>
                    </div>
                    <Breadcrumb doc />
                    <banners::Banners doc />
                    <div class="panes" class:stacked=app.stacked>
                        <For
                            each=move || {
                                (has_panes.get() && shows_design.get()).then(|| doc.tabs.path.get())
                            }
                            key=Vec::clone
                            children=move |_| view! { <Design doc /> }
                        />
                        <For
                            each=move || {
                                (has_panes.get() && shows_preview.get())
                                    .then(|| doc.tabs.drills.get())
                            }
                            key=Vec::clone
                            children=move |_| view! { <Preview doc /> }
                        />
                    </div>
                    {move || doc.show_problems.get().then(|| view! { <problems::Problems doc /> })}
                </main>
                {move || {
                    app.show_inspector
                        .get()
                        .then(|| {
                            if has_inspector.get() {
                                view! { <Inspector doc /> }.into_any()
                            } else {
                                place_for("inspector")
                            }
                        })
                }}
            </div>
            <status_bar::StatusBar doc />
            <ContextMenu doc at=menu />
            <Dialogs doc />
        </div>
    }
}

/// Flags that rise in turn, each in a task of its own, so that building the panels never holds up
/// the page for long.
fn one_by_one<const N: usize>() -> [RwSignal<bool>; N] {
    let flags = [(); N].map(|()| RwSignal::new(false));
    leptos::task::spawn_local(async move {
        for flag in flags {
            gloo_timers::future::TimeoutFuture::new(0).await;
            flag.try_set(true);
        }
    });
    flags
}

fn place_for(class: &'static str) -> AnyView {
    view! { <div class=class /> }.into_any()
}

/// Gives a handler that opens a context menu at the pointer.
pub fn use_context_menu()
-> impl Fn(&web_sys::MouseEvent, commands::Groups) + Copy + Send + Sync + use<> {
    let menu = use_context::<RwSignal<Option<MenuAt>>>();
    move |event, groups| {
        event.prevent_default();
        let at = MenuAt { groups, x: event.client_x().into(), y: event.client_y().into() };
        menu.into_iter().for_each(|menu| menu.set(Some(at)));
    }
}
