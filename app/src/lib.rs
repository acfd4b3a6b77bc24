//! The designer and the viewer. They draw and listen; `beryl-editor` makes the edits and the worker
//! makes the pages.
//!
//! The folders are floors, and each imports only those before it: `browser`, `ui`, `workspace`,
//! `features`, `shells`.

mod browser;
mod features;
mod shells;
mod ui;
mod workspace;

use leptos::prelude::document;

pub fn designer() {
    prepare();
    leptos::mount::mount_to_body(shells::designer::Shell);
}

pub fn viewer() {
    prepare();
    leptos::mount::mount_to_body(shells::viewer::Viewer);
}

fn prepare() {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into());
        if let Some(notice) = document().get_element_by_id("stopped") {
            notice.remove_attribute("hidden").ok();
        }
    }));
    if let Some(splash) = document().get_element_by_id("loading") {
        splash.remove();
    }
}
