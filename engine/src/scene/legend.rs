//! The legend, in rows at the foot of the page.

use super::plane::{Point, Rect};
use super::shapes::{Role, Scene};
use super::stroke::Symbol;
use super::text::{Align, Text};
use super::theme::{INK, SMALL_SIZE};
use crate::text::grouped;

/// The share of the page's height that it may take.
const GREATEST_SHARE: f64 = 0.28;

#[derive(Default)]
pub(crate) struct Legend {
    entries: Vec<(Symbol, String)>,
    /// The user has worded an entry, so it is shown even if it is the only one.
    pub is_worded: bool,
    /// What the figure leaves out. It is said even where the legend is hidden.
    notes: Vec<String>,
}

/// A symbol, the x of its middle, and its text.
type LegendEntry = (Symbol, f64, Text);

impl Legend {
    /// An empty label adds nothing.
    pub fn add(&mut self, symbol: Symbol, label: impl Into<String>) {
        let entry = (symbol, label.into());
        if !entry.1.is_empty() && !self.entries.contains(&entry) {
            self.entries.push(entry);
        }
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Says so, if only `shown` of these `count` things are.
    pub fn note_part(&mut self, shown: usize, count: usize, things: &str) {
        if shown < count {
            self.note(format!(
                "{} of the {} {things} {} shown.",
                grouped(shown as u64),
                grouped(count as u64),
                if shown == 1 { "is" } else { "are" }
            ));
        }
    }

    pub fn clear_entries(&mut self) {
        self.entries.clear();
    }

    /// Draws it and its notes at the bottom of `room`, and returns their top.
    pub fn draw(self, scene: &mut Scene, room: Rect) -> f64 {
        let room = if self.notes.is_empty() { room } else { scene.footnote(room, &self.notes.join(" ")) };
        if scene.sheet.hides_legend {
            return room.bottom;
        }
        scene.captions.legend.clone_from(&self.entries);
        scene.captions.is_legend_shown = self.entries.len() != 1 || self.is_worded;
        if !scene.captions.is_legend_shown {
            return room.bottom;
        }
        let notes = scene.captions.notes.len();
        let (height, count) = (if scene.is_compact() { 18.0 } else { 24.0 }, self.entries.len());
        let most = ((GREATEST_SHARE * scene.page.height() / height) as usize).max(1);
        let mut rows = self.rows(room, scene.is_compact());
        let mut bottom = room.bottom;
        if rows.len() > most {
            rows.truncate(most - 1);
            let named: usize = rows.iter().map(Vec::len).sum();
            let note = format!("The legend has room for {named} of its {count} entries.");
            bottom = scene.footnote(room, &note).bottom;
            scene.captions.notes.truncate(notes);
        }
        let top = bottom - height * rows.len() as f64;
        for (position, row) in rows.into_iter().enumerate() {
            let y = top + height * (position as f64 + 0.55);
            for (symbol, middle, text) in row {
                scene.symbol(Role::Frame, symbol, Point::new(middle, y));
                scene.text(Role::Frame, Text { at: Point::new(text.at.x, y), ..text });
            }
        }
        top
    }

    fn rows(self, room: Rect, is_compact: bool) -> Vec<Vec<LegendEntry>> {
        let (size, gap) = if is_compact { (SMALL_SIZE, 12.0) } else { (SMALL_SIZE + 1.0, 22.0) };
        let (mut rows, mut left): (Vec<Vec<LegendEntry>>, f64) = (Vec::new(), f64::INFINITY);
        for (symbol, label) in self.entries {
            let sample =
                if matches!(symbol, Symbol::Line(_) | Symbol::DottedLine(_) | Symbol::Arrow(_)) { 32.0 } else { 18.0 };
            let text = Text::new(label, Point::zeros()).styled(size, INK).aligned(Align::Start);
            let mut text = text.within(room.width() - sample - 6.0);
            if left + sample + 6.0 + text.width() > room.right {
                rows.push(Vec::new());
                left = room.left;
            }
            text.at.x = left + sample + 6.0;
            let middle = left + 0.5 * sample;
            left = text.bounds().right + gap;
            rows.last_mut().into_iter().for_each(|row| row.push((symbol, middle, text.clone())));
        }
        rows
    }
}
