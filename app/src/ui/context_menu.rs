//! Lets a view ask for a context menu without knowing its commands.

use leptos::prelude::*;
use web_sys::MouseEvent;

/// What the pointer is on.
#[derive(Clone, Copy)]
pub enum MenuKind {
    Object,
    Section,
    /// An object in the preview.
    Printed,
    /// A printed chart or map.
    Figure,
    /// A label of a printed OLAP grid.
    Grid,
}

/// A context menu, and where in the window it opens.
#[derive(Clone, Copy)]
pub struct MenuAt {
    pub kind: MenuKind,
    pub x: f64,
    pub y: f64,
}

/// Gives a handler that opens a context menu at the pointer, if the shell has such menus.
pub fn use_context_menu() -> impl Fn(&MouseEvent, MenuKind) + Copy + Send + Sync + use<> {
    let menu = use_context::<RwSignal<Option<MenuAt>>>();
    move |event, kind| {
        event.prevent_default();
        let at = MenuAt { kind, x: event.client_x().into(), y: event.client_y().into() };
        menu.into_iter().for_each(|menu| menu.set(Some(at)));
    }
}
