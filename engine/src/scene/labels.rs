//! Putting labels where they cover nothing.

use nalgebra::Rotation2;

use super::plane::{Point, Rect, do_overlap};
use super::shapes::{Item, Role, Scene, Shape};
use super::stroke::Stroke;
use super::text::{Align, Text};
use super::theme::{INK, MUTED, PAPER, SMALL_SIZE};
use crate::text::counted;

const DIRECTIONS: u8 = 24;
/// Gaps between a label and its point that are tried, in pixels.
const GAPS: [f64; 3] = [9.0, 16.0, 26.0];
/// And if all of those would cover other text.
const WIDE_GAPS: [f64; 3] = [38.0, 52.0, 70.0];
/// A label that is further from its point needs a line to it.
const BESIDE: f64 = 20.0;
const LEADER: Stroke = Stroke { color: MUTED, width: 0.9, opacity: 1.0, dashes: &[] };
const BADGE_RADIUS: f64 = 11.0;

impl Scene {
    /// How much of what is drawn a box would hide, roughly in square pixels.
    fn hidden_by(&self, cover: Rect) -> f64 {
        let hidden = |shape: &Shape, weight: f64| match shape {
            Shape::Line { points, .. } => {
                let is_beside = |a: Point, b: Point| {
                    (a.x < cover.left && b.x < cover.left)
                        || (a.x > cover.right && b.x > cover.right)
                        || (a.y < cover.top && b.y < cover.top)
                        || (a.y > cover.bottom && b.y > cover.bottom)
                };
                let crossings = points
                    .windows(2)
                    .filter(|pair| !is_beside(pair[0], pair[1]))
                    .filter_map(|pair| cover.clip_segment(pair[0], pair[1]));
                weight * crossings.map(|(from, to)| (to - from).norm()).sum::<f64>()
            }
            Shape::Area { points, .. } => 3.0 * cover.overlap(Rect::bounding(points.iter().copied())),
            Shape::Disc { center, radius, .. } => {
                5.0 * cover.overlap(Rect::around(*center, 2.0 * radius, 2.0 * radius))
            }
            Shape::Text(text) => 20.0 * cover.overlap(text.bounds()),
            Shape::Dots { centers, .. } => 60.0 * centers.iter().filter(|&&at| cover.contains(at)).count() as f64,
            Shape::Cells { .. } => 0.0,
        };
        let obstacles = self.items.iter().filter(|item| !matches!(item.role, Role::Backdrop | Role::Solid));
        obstacles.map(|item| hidden(&item.shape, if item.role == Role::Edge { 4.0 } else { 8.0 })).sum()
    }

    /// Whether a box is on the page and covers no text.
    pub fn is_free(&self, cover: Rect) -> bool {
        self.page.shift_to_hold(cover) == Point::zeros() && !self.has_text_in(&cover.inset(-1.0, 0.0).corners())
    }

    fn has_text_in(&self, polygon: &[Point]) -> bool {
        let is_covered =
            |item: &Item| matches!(&item.shape, Shape::Text(text) if do_overlap(&text.corners(0.0), polygon));
        self.items.iter().any(is_covered)
    }

    /// Writes `text` along a line, at the clearest of `spots`: each a point of the line and the unit normal
    /// on the text's side, the preferred ones first. Returns whether any had room.
    pub fn label_along(&mut self, text: &Text, spots: impl IntoIterator<Item = (Point, Point)>, room: Rect) -> bool {
        self.label_clearest(spots.into_iter().map(|(at, normal)| text.beside_line(at, normal)), room)
    }

    /// Writes the clearest of the `placed` texts that lies across no line of these `roles`. Returns whether there was one.
    pub fn label_clear_of(&mut self, placed: impl IntoIterator<Item = Text>, roles: &[Role], room: Rect) -> bool {
        let is_crossed = |text: &Text, item: &Item| match &item.shape {
            Shape::Line { points, .. } if roles.contains(&item.role) => {
                // In the text's own frame its box is upright.
                let (turn, cover) =
                    (Rotation2::new(text.tilt.to_radians()), Text { tilt: 0.0, ..text.clone() }.bounds());
                let turned = |at: Point| text.at + turn * (at - text.at);
                points
                    .windows(2)
                    .any(|pair| cover.inset(0.0, 2.0).clip_segment(turned(pair[0]), turned(pair[1])).is_some())
            }
            _ => false,
        };
        let clear: Vec<Text> =
            placed.into_iter().filter(|text| !self.items.iter().any(|item| is_crossed(text, item))).collect();
        self.label_clearest(clear.into_iter(), room)
    }

    pub fn leader(&mut self, from: Point, to: Point) {
        self.line(Role::Label, vec![from, to], LEADER);
    }

    /// Draws a line from a label's box to its point, if the label could be taken for another's.
    fn tie(&mut self, anchor: Point, cover: Rect, is_needed: bool) {
        let gap = |at: Point| cover.shift_to_hold(Rect::around(at, 0.0, 0.0));
        let is_rival = |at: &Point| (at - anchor).norm() > 3.0 && gap(*at).norm() < gap(anchor).norm() + 3.0;
        let has_rival = |item: &Item| match &item.shape {
            Shape::Disc { center, .. } => item.role != Role::Number && is_rival(center),
            Shape::Dots { centers, .. } => centers.iter().any(is_rival),
            _ => false,
        };
        if is_needed || gap(anchor).norm() > BESIDE || self.items.iter().any(has_rival) {
            self.leader(anchor, anchor + gap(anchor));
        }
    }

    /// Writes `text` wherever there is room, with a line to the point at which it is set.
    pub fn label_with_leader(&mut self, text: Text, side: Point, room: Rect) {
        self.label_beside(text, side, room, true);
    }

    /// Says at the foot of the page how many labels found no room.
    pub(super) fn note_lost_labels(&mut self) {
        if self.captions.lost_labels > 0 {
            let note = format!("No room for {}.", counted(self.captions.lost_labels, "label"));
            let corner = Point::new(self.page.right - 6.0, self.page.bottom - 0.7 * SMALL_SIZE);
            self.text(Role::Frame, Text::new(&note, corner).styled(SMALL_SIZE, MUTED).aligned(Align::End));
            self.captions.notes.push(note);
        }
    }

    fn label_clearest(&mut self, placed: impl Iterator<Item = Text>, room: Rect) -> bool {
        let is_free = |text: &Text| {
            text.corners(0.0).into_iter().all(|corner| room.contains(corner)) && !self.has_text_in(&text.corners(2.0))
        };
        let rated = placed.filter(is_free).enumerate().map(|(rank, text)| {
            let [first, _, last, _] = text.corners(0.0);
            let ahead = Point::new(text.tilt.to_radians().cos(), -text.tilt.to_radians().sin());
            let squares = (0..=(text.width() / text.size) as u32).map(|step| {
                let middle =
                    first.lerp(&last, 0.5) + ((f64::from(step) + 0.3) * text.size - 0.5 * text.width()) * ahead;
                Rect::around(middle, 0.7 * text.size, 0.7 * text.size)
            });
            (squares.map(|square| self.hidden_by(square)).sum::<f64>() + 6.0 * rank as f64, text)
        });
        let best = rated.min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, text)| self.text(Role::Label, text)).is_some()
    }

    /// The best free box of this size beside `anchor` and within `room`, by preference on `side`.
    fn free_box(&mut self, anchor: Point, side: Point, width: f64, height: f64, room: Rect) -> Option<Rect> {
        let outward = side.try_normalize(f64::EPSILON).unwrap_or_else(Point::x);
        let best = |gaps: [f64; 3]| {
            let mut best: Option<(Rect, f64)> = None;
            for (gap, step) in gaps.into_iter().flat_map(|gap| (0..DIRECTIONS).map(move |step| (gap, step))) {
                let (sine, cosine) = (std::f64::consts::TAU * f64::from(step) / f64::from(DIRECTIONS)).sin_cos();
                let reach = (0.5 * width / cosine.abs()).min(0.5 * height / sine.abs());
                let cover = Rect::around(anchor + Point::new(cosine, sine) * (gap + reach), width, height);
                let outside = width * height - cover.overlap(room);
                let cost =
                    |hidden: f64| hidden + 50.0 * outside + 2.0 * gap - 8.0 * outward.dot(&Point::new(cosine, sine));
                let is_better = |cost: f64| best.is_none_or(|(_, least)| cost < least);
                // What a box hides takes long to find, and most would lose even if they hid nothing.
                let full_cost = is_better(cost(0.0)).then(|| cost(self.hidden_by(cover.inset(-2.0, -1.0))));
                if let Some(cost) = full_cost.filter(|&cost| is_better(cost) && self.is_free(cover)) {
                    best = Some((cover, cost));
                }
            }
            best.map(|(cover, _)| cover)
        };
        let found = best(GAPS).or_else(|| best(WIDE_GAPS));
        self.captions.lost_labels += usize::from(found.is_none());
        found
    }

    /// Writes `text` beside the point at which it is set, unless there is no room for it.
    pub fn label(&mut self, text: Text, room: Rect) {
        let side = text.at - room.center();
        self.label_toward(text, side, room);
    }

    pub fn label_toward(&mut self, text: Text, side: Point, room: Rect) {
        self.label_beside(text, side, room, false);
    }

    fn label_beside(&mut self, text: Text, side: Point, room: Rect, needs_leader: bool) {
        let Some(cover) = self.free_box(text.at, side, text.width(), 1.1 * text.size, room) else { return };
        self.tie(text.at, cover, needs_leader);
        self.text(Role::Label, Text { at: cover.center(), ..text });
    }

    /// Puts `number` in a badge beside `anchor`, with `name` on its far side.
    pub fn numbered_label(
        &mut self,
        anchor: Point,
        number: usize,
        name: &str,
        color: plotters::style::RGBColor,
        room: Rect,
    ) {
        let name = Text::new(name, anchor).styled(SMALL_SIZE + 1.0, INK).within(110.0);
        let name_width = if name.content.is_empty() { 0.0 } else { name.width() + 5.0 };
        let cover =
            self.free_box(anchor, anchor - room.center(), 2.0 * BADGE_RADIUS + name_width, 2.0 * BADGE_RADIUS, room);
        let Some(cover) = cover else { return };
        let (badge_x, name_x, align) = if cover.center().x < anchor.x {
            (cover.right - BADGE_RADIUS, cover.right - 2.0 * BADGE_RADIUS - 5.0, Align::End)
        } else {
            (cover.left + BADGE_RADIUS, cover.left + 2.0 * BADGE_RADIUS + 5.0, Align::Start)
        };
        let badge = Point::new(badge_x, cover.center().y);
        self.tie(anchor, Rect::around(badge, 1.4 * BADGE_RADIUS, 1.4 * BADGE_RADIUS), false);
        self.disc(Role::Number, badge, BADGE_RADIUS, color);
        self.text(Role::Number, Text::new(number.to_string(), badge).styled(SMALL_SIZE, PAPER).bold());
        if name_width > 0.0 {
            self.text(Role::Label, Text { at: Point::new(name_x, badge.y), align, ..name });
        }
    }
}
