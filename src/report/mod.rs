//! Results as files and as text for the terminal.

mod folder;
mod html;
mod index;
pub(crate) mod json;
mod page;

mod sentences;
mod summary;
mod tables;
mod temporary;

pub(crate) use folder::{Folder, Written};
pub(crate) use index::{Card, write_index};

pub(crate) use crate::summary::{center, comparison, has_ties, info, routes};
pub(crate) use sentences::{describe_limit, sentences};
pub(crate) use summary::{misses, run_summary, summary, verdict};
pub(crate) use tables::{VisitRows, VisitTables};
pub(crate) use temporary::{discard_unfinished_files, write_whole};

use crate::error::Result;
use crate::scenario::{Outcome, Rendering};
use crate::scene::ImageFormat;
use crate::text::portable;

/// Writes the tables, the figures as SVG and in `formats`, the page and `result.json`. Formats that
/// an earlier run left are written again, except over a file that the user has changed.
pub(crate) fn write_results(
    outcome: &Outcome,
    mut folder: Folder,
    formats: &[ImageFormat],
    rendering: Rendering,
    warnings: &mut Vec<String>,
) -> Result<Written> {
    let place = folder.path().to_owned();
    let exports = [ImageFormat::Png, ImageFormat::Pdf].map(|format| (format, folder.intact(&format.to_string())));
    let wanted = |figure: &str| {
        let is_wanted = |(format, intact): &&(ImageFormat, Vec<String>)| {
            let name = portable(&format!("{figure}.{format}"));
            formats.contains(format) || intact.contains(&name) || (!intact.is_empty() && !place.join(name).exists())
        };
        exports.iter().filter(is_wanted).map(|export| export.0).collect()
    };
    let (tabled, (drawn, mut result)) = rayon::join(
        || write_tables(outcome, &mut folder),
        || (draw(outcome, wanted, rendering, warnings), json::result(outcome)),
    );
    tabled?;
    drawn.iter().try_for_each(|(name, content)| folder.write(name, content))?;
    let written = folder.commit(&mut result);
    rayon::spawn(|| drop(result));
    written
}

fn write_tables(outcome: &Outcome, folder: &mut Folder) -> Result<()> {
    for result in outcome.results.iter().filter(|result| result.run.kind.has_path) {
        tables::write_path_table(result, folder)?;
    }
    for (result, table) in outcome.results.iter().filter_map(|result| Some((result, tables::history_table(result)?))) {
        folder.write(&format!("{}.history.csv", result.run.name), &table)?;
    }
    Ok(())
}

/// The names and contents of the figures' files and the page. A figure that cannot be drawn must not cost the results.
fn draw(
    outcome: &Outcome,
    formats: impl Fn(&str) -> Vec<ImageFormat>,
    rendering: Rendering,
    warnings: &mut Vec<String>,
) -> Vec<(String, Vec<u8>)> {
    let (mut files, mut figures) = (Vec::new(), Vec::new());
    for plan in outcome.figure_plans() {
        let name = plan.name.clone();
        let drawn = outcome.scene(plan, rendering).and_then(|scene| {
            let svg = scene.to_svg()?;
            files.push((format!("{name}.svg"), svg.clone().into_bytes()));
            figures.push(svg);
            for format in formats(&name) {
                warnings.extend(scene.missing_glyphs(format).filter(|warning| !warnings.contains(warning)));
                files.push((format!("{name}.{format}"), scene.to_image(format)?));
            }
            Ok(())
        });
        warnings.extend(drawn.err().map(|error| format!("the figure {name} is left out: {}", error.message())));
    }
    files.push((page::PAGE_FILE.to_owned(), page::page(outcome, &figures).into_bytes()));
    files
}
