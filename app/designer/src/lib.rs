//! The program of `index.html`.

#[wasm_bindgen::prelude::wasm_bindgen(start)]
fn run() {
    beryl_app::designer();
}
