//! Marks the code that the designer does not need in order to start.

use leptos::prelude::AnyView;

/// A release leaves what only `build` reaches out of the first download. `scripts/wasm/parts.js`
/// knows it by this name.
#[inline(never)]
pub fn on_demand(build: impl FnOnce() -> AnyView) -> AnyView {
    build()
}
