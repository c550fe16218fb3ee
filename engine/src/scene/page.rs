//! The parts around every figure: title, subtitle, legend, and the division into panels.

use super::legend::Legend;
use super::plane::{Point, Rect};
use super::shapes::{Role, Scene, Shape};
use super::sheet::{Sheet, Wording};
use super::text::{Align, Text};
use super::theme::{INK, MUTED, SMALL_SIZE, TEXT_SIZE, TITLE_SIZE};

/// What a cropped page keeps round its contents.
const TRIM: f64 = 3.0;

/// A scene with its title and legend drawn, and the room that is left. On a compact page our own
/// subtitle is left to the caption.
pub(crate) fn page(sheet: &Sheet, subtitle: &str, legend: Legend) -> (Scene, Rect) {
    let mut scene = Scene::blank(sheet, subtitle);
    let is_compact = scene.is_compact();
    let room = if is_compact { scene.page.inset(6.0, 5.0) } else { Rect { top: 22.0, ..scene.page.inset(30.0, 16.0) } };
    let has_subtitle = !(sheet.hides_title || is_compact) || matches!(sheet.subtitle, Wording::Given(_));
    let [title_size, subtitle_size] = if is_compact { [TEXT_SIZE, SMALL_SIZE] } else { [TITLE_SIZE, TEXT_SIZE - 1.0] };
    let paragraphs = [
        (!sheet.hides_title).then(|| Text::new(&sheet.title, Point::zeros()).styled(title_size, INK).bold()),
        has_subtitle.then(|| Text::new(sheet.subtitle.or(subtitle), Point::zeros()).styled(subtitle_size, MUTED)),
    ];
    let (mut top, most_lines) = (room.top, if scene.page.height() < 250.0 { 1 } else { 2 });
    for (position, paragraph) in paragraphs.iter().enumerate() {
        for line in paragraph
            .iter()
            .flat_map(|paragraph| paragraph.wrapped(room.width(), most_lines + position * (most_lines - 1)))
        {
            let height = 1.32 * line.size;
            scene
                .text(Role::Frame, Text { at: Point::new(room.left, top + 0.5 * height), align: Align::Start, ..line });
            top += height;
        }
    }
    let gap = if is_compact || top == room.top { 4.0 } else { 14.0 };
    let bottom = legend.draw(&mut scene, room) - if is_compact { 3.0 } else { 6.0 };
    scene.captions.items = scene.items.len();
    (scene, Rect { top: top + gap, bottom, ..room })
}

impl Scene {
    pub fn panel_gap(&self) -> f64 {
        if self.is_compact() { 10.0 } else { 22.0 }
    }

    /// Divides `body` into a panel for each heading, at most `columns` in a row. A single panel has
    /// no heading.
    pub fn panels(&mut self, body: Rect, headings: &[String], columns: usize) -> Vec<Rect> {
        if headings.len() <= 1 {
            return vec![body];
        }
        let (rows, size) = (headings.len().div_ceil(columns), if self.is_compact() { SMALL_SIZE } else { TEXT_SIZE });
        let cells: Vec<Rect> =
            body.grid(headings.len().div_ceil(rows), rows, self.panel_gap()).take(headings.len()).collect();
        self.captions.headings.extend(cells.iter().copied().zip(headings.iter().cloned()));
        let most_lines = if cells[0].height() > 110.0 { 2 } else { 1 };
        let wrapped = |heading: &String| {
            Text::new(heading, Point::zeros()).styled(size, INK).bold().wrapped(cells[0].width(), most_lines)
        };
        let headings: Vec<Vec<Text>> = headings.iter().map(wrapped).collect();
        let height = 1.2 * size * headings.iter().map(Vec::len).max().unwrap_or(0) as f64 + 5.0;
        for (cell, lines) in cells.iter().zip(headings) {
            for (position, line) in lines.into_iter().enumerate() {
                let at = Point::new(cell.center().x, cell.top + 1.2 * size * (position as f64 + 0.5));
                self.text(Role::Frame, Text { at, ..line });
            }
        }
        cells.into_iter().map(|cell| Rect { top: cell.top + height, ..cell }).collect()
    }

    /// Panels for a shape that is `aspect` times as tall as wide, in the rows that show it largest.
    pub fn panels_of_shape(&mut self, body: Rect, headings: &[String], aspect: f64) -> Vec<Rect> {
        let (count, aspect) = (headings.len().max(1), aspect.clamp(0.7, 1.5));
        let shown = |columns: &usize| {
            (body.width() / *columns as f64).min((body.height() / count.div_ceil(*columns) as f64 - 30.0) / aspect)
        };
        let columns = (1..=count).max_by(|a, b| shown(a).total_cmp(&shown(b))).unwrap_or(1);
        let needed = count.div_ceil(columns) as f64 * (1.45 * aspect * body.width() / columns as f64 + 40.0);
        let height = if count > 1 { needed.min(body.height()) } else { body.height() };
        self.panels(Rect::around(body.center(), body.width(), height), headings, columns)
    }

    /// Says in the middle of `area` why nothing is drawn there.
    pub fn remark(&mut self, area: Rect, remark: &str) {
        let lines = Text::new(remark, area.center()).styled(TEXT_SIZE, MUTED).wrapped(area.width(), 2);
        for (position, line) in lines.into_iter().enumerate() {
            self.text(Role::Frame, Text { at: line.at + Point::new(0.0, 20.0 * position as f64), ..line });
        }
    }

    /// Writes a note at the foot of `body`, and returns what is left above it.
    pub fn footnote(&mut self, body: Rect, note: &str) -> Rect {
        let lines =
            Text::new(note, Point::zeros()).styled(SMALL_SIZE, MUTED).aligned(Align::Start).wrapped(body.width(), 4);
        self.captions.notes.push(note.to_owned());
        let top = body.bottom - 17.0 * lines.len() as f64;
        for (position, line) in lines.into_iter().enumerate() {
            self.text(Role::Frame, Text { at: Point::new(body.left, top + 17.0 * (position as f64 + 0.6)), ..line });
        }
        Rect { bottom: top, ..body }
    }

    /// What is done once everything is drawn.
    pub fn finish(mut self) -> Self {
        self.reveal_hidden_lines();
        self.note_lost_labels();
        for item in &mut self.items {
            if let Shape::Text(text) = &mut item.shape {
                text.at += self.page.shift_to_hold(text.bounds());
            }
        }
        let boxes = self.items.iter().map(|item| item.shape.bounds()).filter(|bounds| bounds.width().is_finite());
        let shown = Rect::bounding(boxes.flat_map(Rect::corners)).inset(-TRIM, -TRIM);
        if self.sheet.is_cropped && shown.width().is_finite() {
            let page = self.page;
            let (left, top) = (shown.left.max(page.left), shown.top.max(page.top));
            self.page = Rect { left, top, right: shown.right.min(page.right), bottom: shown.bottom.min(page.bottom) };
        }
        self
    }
}
