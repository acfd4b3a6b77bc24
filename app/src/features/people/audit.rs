//! The audit log, a page at a time.

use beryl_folders::{EVENTS_A_PAGE, Event, EventFilter};
use leptos::prelude::*;

use crate::browser::clock;
use crate::browser::items::with_query;
use crate::ui::{Footer, Icon, Tasks};
use crate::workspace::App;

pub fn log(app: App) -> AnyView {
    // Where each page after the first began.
    let tasks = Tasks::new(app.server);
    let search = RwSignal::new(String::new());
    let pages = RwSignal::new(Vec::<i64>::new());
    let filter =
        move || EventFilter { before: pages.read().last().copied(), search: Some(search.get()) };
    let events = app.fetched::<Vec<Event>>(tasks, move || Some(with_query("audit", &filter())));
    let next = move || events.read().as_ref()?.get(EVENTS_A_PAGE - 1).map(|last| last.at);
    let row = |Event { at, who, address, action, subject, detail }| {
        let cells =
            [clock::in_full(clock::local(at / 1_000_000)), who, address, action, subject, detail];
        view! { <tr>{cells.map(|text| view! { <td title=text.clone()>{text.clone()}</td> })}</tr> }
    };
    view! {
        <div class="modal-body fields">
            <label class="search">
                <Icon name="search" />
                <input
                    type="search"
                    placeholder="Search the log"
                    aria-label="Search the log"
                    bind:value=search
                    on:input=move |_| pages.write().clear()
                />
            </label>
            <div class="listing">
                <table class="grid audit">
                    <thead>
                        <tr>
                            {["When", "Who", "From", "Action", "Subject", "Detail"]
                                .map(|name| view! { <th>{name}</th> })}
                        </tr>
                    </thead>
                    <tbody>
                        {move || events.get().into_iter().flatten().map(row).collect_view()}
                    </tbody>
                </table>
            </div>
        </div>
        <Footer tasks on_close=app.dialogs.closer()>
            <button
                type="button"
                class="button"
                disabled=move || pages.read().is_empty()
                on:click=move |_| _ = pages.write().pop()
            >
                "Newer"
            </button>
            <button
                type="button"
                class="button"
                disabled=move || next().is_none()
                on:click=move |_| pages.write().extend(next())
            >
                "Older"
            </button>
        </Footer>
    }
    .into_any()
}
