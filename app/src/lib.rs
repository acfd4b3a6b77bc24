//! The designer and the viewer. They draw and listen; `beryl-editor` makes the edits and the worker
//! makes the pages.

mod browser;
mod commands;
mod database;
mod design;
mod designer;
mod doc;
mod experts;
mod explorer;
mod folders;
mod import;
mod inspector;
mod olap;
mod opening;
mod options;
mod parameters;
mod people;
mod preview;
mod repository;
mod sharing;
mod shell;
mod start;
mod ui;
mod universes;
mod viewer;
mod wizards;
mod workbench;
mod workshop;

use leptos::prelude::document;

pub fn designer() {
    prepare();
    leptos::mount::mount_to_body(shell::Shell);
}

pub fn viewer() {
    prepare();
    leptos::mount::mount_to_body(viewer::Viewer);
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
