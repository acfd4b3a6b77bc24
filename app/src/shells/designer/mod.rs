//! The designer's frame: bars above and below, panels at the sides, and the report in the middle.

mod banners;
mod dialogs;
mod hosted;
mod menu;
mod menu_bar;
mod problems;
mod screen;
mod start;
mod status_bar;
mod tabs;
mod toolbar;
mod version;

use leptos::prelude::*;
use menu::ContextMenu;
pub use screen::Shell;

use crate::features::commands::{self, CommandButton, view};
use crate::features::design::Design;
use crate::features::explorer::Explorer;
use crate::features::inspector::Inspector;
use crate::features::preview::{Breadcrumb, Find, LanguagePicker, Pager, Preview};
use crate::ui::MenuAt;
use crate::workspace::doc::{Doc, View};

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
    let shows_design = Memo::new(move |_| doc.view().get() != View::Preview);
    let shows_preview = Memo::new(move |_| doc.view().get() != View::Design);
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
                                            <LanguagePicker doc />
                                            <Find doc />
                                            <Pager doc />
                                        }
                                    })
                            }}
                            {move || {
                                (doc.view().get() == View::Split)
                                    .then(|| view! { <CommandButton doc command=&view::STACK /> })
                            }}
                        </div>
                    </div>
                    <Breadcrumb doc />
                    <banners::Banners doc />
                    <div class="panes" class:stacked=app.stacked>
                        <For
                            each=move || {
                                (has_panes.get() && shows_design.get())
                                    .then(|| doc.tabs().path.get())
                            }
                            key=Vec::clone
                            children=move |_| view! { <Design doc /> }
                        />
                        <For
                            each=move || {
                                (has_panes.get() && shows_preview.get())
                                    .then(|| doc.tabs().drills.get())
                            }
                            key=Vec::clone
                            children=move |_| view! { <Preview doc /> }
                        />
                    </div>
                    {move || {
                        doc.show_problems().get().then(|| view! { <problems::Problems doc /> })
                    }}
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
