//! Packs the explorer's page and its engine into one HTML file. `web/build` runs it in the project's root.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Map, json};
use wasm_bindgen_cli_support::Bindgen;

const PAGE: &str = "src/explore/page";
/// It allows nothing that could make a request.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' data: blob:; \
    style-src 'unsafe-inline'; img-src data:; worker-src blob:; form-action 'none'; base-uri 'none'";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, target] = &arguments[..] else { bail!("give the engine's module, and the file to write") };
    let mut bound = Bindgen::new().input_path(module).no_modules(true)?.remove_name_section(true).generate_output()?;
    let worker = format!("{}\nself.engine = wasm_bindgen;\n{}", bound.js(), read("web/worker.js")?);
    let mut packed = GzEncoder::new(Vec::new(), Compression::best());
    packed.write_all(&bound.wasm_mut().emit_wasm())?;
    let data = |id: &str, bytes: &[u8]| {
        format!("<script type=\"text/plain\" id=\"{id}\">{}</script>\n", BASE64_STANDARD.encode(bytes))
    };

    let (style, imports) = (read(format!("{PAGE}/page.css"))?, import_map()?);
    let mut page = read(format!("{PAGE}/index.html"))?;
    for (old, new) in [
        ("<title>", format!("<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<title>")),
        ("<link rel=\"stylesheet\" href=\"page.css\">", format!("<style>\n{style}</style>")),
        (
            "<script type=\"module\" src=\"main.js\"></script>",
            format!(
                "<script type=\"importmap\">{imports}</script>\n<script type=\"module\">import \"main.js\";</script>"
            ),
        ),
        (
            "</body>",
            [
                data("saved", b"{}"),
                data("worker", worker.as_bytes()),
                data("engine", &packed.finish()?),
                "</body>".into(),
            ]
            .concat(),
        ),
    ] {
        ensure!(page.matches(old).count() == 1, "index.html must have `{old}` once");
        page = page.replace(old, &new);
    }
    let unfinished = format!("{target}.unfinished");
    std::fs::write(&unfinished, page)
        .and_then(|()| std::fs::rename(&unfinished, target))
        .with_context(|| format!("cannot write {target}"))
}

fn read(path: impl AsRef<Path>) -> Result<String> {
    std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.as_ref().display()))
}

/// The page's modules as data, with the link to a worker in place of that to the server.
fn import_map() -> Result<String> {
    let mut imports = Map::new();
    for entry in std::fs::read_dir(PAGE)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".js") {
            // Data has no folder for an address to be relative to.
            let code = read(Path::new(if name == "link.js" { "web" } else { PAGE }).join(&name))?
                .replace("from \"./", "from \"");
            imports.insert(name, format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(code)).into());
        }
    }
    imports.sort_keys();
    Ok(json!({ "imports": imports }).to_string())
}
