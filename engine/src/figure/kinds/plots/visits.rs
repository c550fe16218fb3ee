//! The order of visits as a strip: a column for each visit, a row for each coordinate or inequality.

use crate::figure::request::Request;
use crate::figure::subject::{Subject, vertex_text};
use crate::observers::{Trajectory, VisitPattern};
use crate::polytope::{Family, Polytope};
use crate::scene::{
    Align, Axis, INK, Legend, MUTED, Point, Rect, Role, SMALL_SIZE, SOLID, Scale, Scene, Shape, Symbol, TEXT_SIZE,
    Text, blend, draw_bottom_axis, inequality, notation, page, theme,
};
use crate::text::counted;

const MOST_STRIPS: usize = 3;
const MOST_ROWS: usize = 48;
/// The height of a line of text.
const LINE: f64 = 16.0;
/// Up to this many visits each has its label and number.
const MOST_LABELED: u64 = 40;
/// Shades for a bin in which an inequality is tight at only some of the visits.
const SHADES: u8 = 4;
/// Beyond this many cells a strip would be too large a file, and bins are merged.
const MOST_CELLS: usize = 4_000;

/// One row of the strip.
struct Strip {
    name: String,
    /// For when rows are too thin for a name each.
    short_name: String,
    inequality: usize,
    /// Filled where the inequality is loose, not where it is tight.
    is_inverted: bool,
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let polytope = &subject.problem.polytope;
    let busiest = subject
        .tracks
        .iter()
        .filter_map(|track| Some((track, *track.members.iter().max_by_key(|run| run.visit_count)?)));
    let mut strips: Vec<_> = busiest.collect();
    strips.sort_by_key(|(_, run)| std::cmp::Reverse(run.visit_count));
    strips.truncate(MOST_STRIPS);
    strips.sort_by_key(|(track, _)| track.series);

    let (filled, empty) = match polytope.family {
        Some(family) if family.is_cube() => ("at its upper bound (1)", "at its lower bound (0)"),
        Some(Family::Simplex) => ("1", "0"),
        _ => ("tight", "loose"),
    };
    let color = if let [(track, _)] = strips[..] { track.color() } else { MUTED };
    let mut legend = Legend::default();
    legend.add(Symbol::Square(color), filled);
    legend.add(Symbol::Square(theme::GRID), empty);
    if let Some((_, run)) = strips.iter().find(|(_, run)| run.pattern.visits_per_bin > 1) {
        legend.add(
            Symbol::Square(blend(SOLID, color, 0.5)),
            format!("both, within a column of {}", counted(run.pattern.visits_per_bin, "visit")),
        );
    }
    let summary = if let [(_, run)] = strips[..] { format!(": {}", summarize(polytope, run)) } else { String::new() };
    let is_cut = strips.iter().any(|(_, run)| rows(polytope, &run.pattern).len() > MOST_ROWS);
    legend.note_part(strips.len(), subject.tracks.len(), "runs, those with the most visits,");
    strips.iter().for_each(|(track, _)| track.note_member(&mut legend, "the one with the most visits"));
    if is_cut {
        legend.note(format!("Only {MOST_ROWS} of the rows are shown."));
    }
    let (mut scene, body) = page(&request.sheet, &format!("{}{summary}.", subject.setting()), legend);
    let headings: Vec<String> =
        strips.iter().map(|(track, run)| format!("{}: {}", track.name, counted(run.visit_count, "visit"))).collect();
    for ((track, run), area) in strips.iter().zip(scene.panels(body, &headings, 1)) {
        if run.visit_count == 0 {
            scene.remark(area, "The path comes near no vertex.");
        } else {
            let rows = shown(rows(polytope, &run.pattern), &run.pattern);
            draw_strip(&mut scene, area, &rows, (polytope, run), track.color());
        }
    }
    scene
}

fn summarize(polytope: &Polytope, run: &Trajectory) -> String {
    let count = counted(run.visit_count, "visit");
    if run.visit_count <= MOST_LABELED {
        return format!("{count}, in order");
    }
    let first: Vec<String> = run.visits.iter().take(3).map(|visit| vertex_text(polytope, &visit.label)).collect();
    if first[0].len() > 12 { count } else { format!("{count}, beginning {}", first.join(", ")) }
}

fn rows(polytope: &Polytope, pattern: &VisitPattern) -> Vec<Strip> {
    let variables = polytope.variables.iter().enumerate();
    match polytope.family {
        Some(family) if family.is_cube() => variables
            .map(|(j, name)| Strip {
                name: notation(name),
                short_name: notation(name),
                inequality: 2 * j + 1,
                is_inverted: false,
            })
            .collect(),
        Some(Family::Simplex) => variables
            .map(|(j, name)| Strip {
                name: notation(name),
                short_name: notation(name),
                inequality: j,
                is_inverted: true,
            })
            .collect(),
        _ => {
            let row = |(index, row): (usize, &crate::polytope::Constraint)| Strip {
                name: match (index + 1).to_string() {
                    number if row.name == format!("facet {number}") => row.name.clone(),
                    number => format!("{} ({number})", inequality(&row.name)),
                },
                short_name: (index + 1).to_string(),
                inequality: index,
                is_inverted: false,
            };
            let is_ever_tight = |row: &Strip| pattern.bins.iter().any(|bin| bin.tight_counts[row.inequality] > 0);
            polytope.inequalities.iter().enumerate().map(row).filter(is_ever_tight).collect()
        }
    }
}

/// Of too many rows, those that change come first.
fn shown(mut rows: Vec<Strip>, pattern: &VisitPattern) -> Vec<Strip> {
    if rows.len() > MOST_ROWS {
        let changes = |row: &Strip| {
            pattern
                .bins
                .windows(2)
                .any(|pair| pair[0].tight_counts[row.inequality] != pair[1].tight_counts[row.inequality])
        };
        rows.sort_by_key(|row| !changes(row));
        rows.truncate(MOST_ROWS);
        rows.sort_by_key(|row| row.inequality);
    }
    rows
}

fn draw_strip(
    scene: &mut Scene,
    area: Rect,
    rows: &[Strip],
    (polytope, run): (&Polytope, &Trajectory),
    color: plotters::style::RGBColor,
) {
    let is_crowded = (area.height() - 70.0) / (rows.len() as f64) < LINE;
    let name_size = if area.height() > 300.0 && rows.len() <= 16 { TEXT_SIZE } else { SMALL_SIZE };
    let name = |row: &Strip| {
        Text::new(if is_crowded { &row.short_name } else { &row.name }, Point::zeros()).styled(name_size, INK)
    };
    let names: Vec<Text> =
        rows.iter().map(|row| name(row).aligned(Align::End).within((0.3 * area.width()).min(190.0))).collect();
    // The names of thin rows stand in several columns by turns.
    let columns = (LINE * rows.len() as f64 / (area.height() - 70.0).max(LINE)).ceil().max(1.0) as usize;
    let name_width = names.iter().map(Text::width).fold(0.0, f64::max) + 5.0;
    let left = area.left + (columns as f64 * name_width + 5.0).min(0.6 * area.width());
    let column_width = ((area.right - 8.0 - left) / run.visit_count as f64).min(120.0);

    let is_labeled = run.visit_count <= MOST_LABELED && column_width >= LINE + 2.0 && area.height() > 120.0;
    let room =
        if is_crowded { 36.0 } else { (area.height() - 32.0 - LINE * rows.len() as f64).min(0.3 * area.height()) };
    let label = |label: &str| {
        Text::new(vertex_text(polytope, label), Point::zeros())
            .styled(name_size, INK)
            .within(room.max(column_width - 8.0))
    };
    let labels: Vec<Text> = run.visits.iter().filter(|_| is_labeled).map(|visit| label(&visit.label)).collect();
    let widest = labels.iter().map(Text::width).fold(0.0, f64::max);
    let is_turned = widest + 8.0 > column_width;
    let (above, below) = if is_labeled { (22.0, if is_turned { widest + 10.0 } else { 28.0 }) } else { (4.0, 50.0) };
    let height = (area.height() - above - below).clamp(LINE, 90.0 * rows.len().max(1) as f64);
    let top = area.top + above + 0.5 * (area.height() - above - below - height).max(0.0);
    let strip = Rect { left, top, right: left + column_width * run.visit_count as f64, bottom: top + height };

    let row_height = height / rows.len().max(1) as f64;
    let mut shaded = vec![Vec::new(); usize::from(SHADES) + 1];
    let merged = (1..).map(|power| 1 << (power - 1)).find(|&merged| {
        rows.iter().map(|row| runs(row, &run.pattern, merged, false).len()).sum::<usize>() <= MOST_CELLS
    });
    for (position, (row, name)) in rows.iter().zip(names).enumerate() {
        let band =
            Rect { top: top + position as f64 * row_height, bottom: top + (position + 1) as f64 * row_height, ..strip }
                .inset(0.0, (0.07 * row_height).min(2.0));
        let name =
            Text { at: Point::new(left - 8.0 - (position % columns) as f64 * name_width, band.center().y), ..name };
        if scene.is_free(name.bounds()) {
            scene.text(Role::Frame, name);
        }
        for (shade, visits) in runs(row, &run.pattern, merged.unwrap_or(1), is_labeled) {
            let cell = Rect {
                left: left + visits.start as f64 * column_width,
                right: left + visits.end as f64 * column_width,
                ..band
            };
            shaded[usize::from(shade)].push(cell.inset(if is_labeled { 2.0 } else { 0.0 }, 0.0));
        }
    }
    for (shade, cells) in shaded.into_iter().enumerate().filter(|(_, cells)| !cells.is_empty()) {
        scene.add(
            Role::Solid,
            Shape::Cells { cells, fill: blend(theme::GRID, color, shade as f64 / f64::from(SHADES)) },
        );
    }
    for (position, label) in labels.into_iter().enumerate() {
        let x = left + (position as f64 + 0.5) * column_width;
        scene.text(
            Role::Number,
            Text::new((position + 1).to_string(), Point::new(x, top - 11.0)).styled(SMALL_SIZE, MUTED),
        );
        let label = if is_turned {
            Text { at: Point::new(x, strip.bottom + 6.0), ..label }.upward().aligned(Align::End)
        } else {
            Text { at: Point::new(x, strip.bottom + 15.0), ..label }
        };
        scene.text(Role::Label, label);
    }
    if !is_labeled {
        let axis = Axis::spanning("visit", Scale::Count, [0.0, run.visit_count as f64]).styled(&scene.sheet.axes[0]);
        draw_bottom_axis(scene, &axis, Rect { bottom: strip.bottom + 3.0, ..strip }, area.width());
    }
}

/// The row as stretches of visits of one shade, taking `merged` bins at a time.
fn runs(row: &Strip, pattern: &VisitPattern, merged: usize, keep_apart: bool) -> Vec<(u8, std::ops::Range<u64>)> {
    let mut runs: Vec<(u8, std::ops::Range<u64>)> = Vec::new();
    for bins in pattern.bins.chunks(merged) {
        let visits: u64 = bins.iter().map(|bin| bin.visits).sum();
        let tight = bins.iter().map(|bin| f64::from(bin.tight_counts[row.inequality])).sum::<f64>() / visits as f64;
        let shade = (f64::from(SHADES) * if row.is_inverted { 1.0 - tight } else { tight }).round() as u8;
        let start = runs.last().map_or(0, |last| last.1.end);
        match runs.last_mut() {
            Some(last) if last.0 == shade && !keep_apart => last.1.end += visits,
            _ => runs.push((shade, start..start + visits)),
        }
    }
    runs
}
