//! The program of `index.html`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn run() {
    beryl_app::designer();
    load_soon("designer", wasm_bindgen::exports());
}

#[wasm_bindgen]
extern "C" {
    /// In `public/parts.js`.
    #[wasm_bindgen(js_name = loadPart)]
    fn load(program: &str, index: u32, core: JsValue);
    #[wasm_bindgen(js_name = loadPartsSoon)]
    fn load_soon(program: &str, core: JsValue);
}

/// Called by the stubs that `scripts/wasm/split.js` leaves in the place of rarely used functions.
#[wasm_bindgen]
pub fn load_part(index: u32) {
    load("designer", index, wasm_bindgen::exports());
}
