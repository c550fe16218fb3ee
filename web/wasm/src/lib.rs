//! The explorer's engine as WebAssembly.

use wasm_bindgen::prelude::*;

/// What the server would send for this route and body. A malformed request throws its message.
#[wasm_bindgen]
pub fn reply(route: &str, body: &[u8]) -> Result<String, String> {
    polyflow::reply_to_page(route, body)
}
