//! Linear and logarithmic axes, and the plot between two of them.

use super::plane::{Point, Rect};
use super::shapes::{Role, Scene};
use super::sheet::AxisStyle;
use super::space::{AxisRange, Space};
use super::stroke::Stroke;
use super::text::{Align, Text};
use super::theme::{EDGE, GRID, INK, MUTED, SMALL_SIZE, TEXT_SIZE};
use super::ticks::Scale;
use crate::algebra::{ALIKE, SAFE_SQUARES};

/// The height of a line of an axis' label.
const LINE: f64 = 18.0;
/// A plot on a crowded page keeps this width and height.
const LEAST_SIDE: f64 = 20.0;
/// Past this, the axis's span could overflow.
const FARTHEST: f64 = 1e305;
/// Ticks cannot be told apart on a range below this share of its ends.
const NARROWEST: f64 = 1e-11;

#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    scale: Scale,
    /// Logarithms, on a log scale.
    pub low: f64,
    pub high: f64,
}

impl Axis {
    /// The axis that just spans those of `values` that the scale can show.
    pub fn spanning(label: impl Into<String>, scale: Scale, values: impl IntoIterator<Item = f64>) -> Self {
        let mut axis = Self { label: label.into(), scale, low: f64::INFINITY, high: f64::NEG_INFINITY };
        for value in values {
            let position = axis.position(value);
            if position.abs() < FARTHEST {
                (axis.low, axis.high) = (axis.low.min(position), axis.high.max(position));
            }
        }
        if axis.low > axis.high {
            (axis.low, axis.high) = (0.0, 1.0);
        }
        let size = axis.low.abs().max(axis.high.abs());
        let least_span = match scale {
            Scale::Log | Scale::Decades | Scale::Deep | Scale::Signed(_) | Scale::Count => 1.0,
            Scale::Linear if axis.high - axis.low > ALIKE * size => 0.0,
            Scale::Linear if size.is_normal() => size,
            Scale::Linear => 1.0,
        };
        let missing = (least_span - (axis.high - axis.low)).max(0.0);
        (axis.low, axis.high) = (axis.low - 0.5 * missing, axis.high + 0.5 * missing);
        axis
    }

    /// A linear axis that keeps a range so narrow that [`Self::spanning`] would take it for noise.
    pub fn exactly(label: &str, low: f64, high: f64) -> Self {
        let usual = Self::spanning(label, Scale::Linear, [low, high]);
        if high - low > NARROWEST * high.abs().max(SAFE_SQUARES.start) { Self { low, high, ..usual } } else { usual }
    }

    /// Longer by this share at each end.
    pub fn padded(self, share: f64) -> Self {
        let extra = share * (self.high - self.low);
        Self { low: self.low - extra, high: self.high + extra, ..self }
    }

    fn position(&self, value: f64) -> f64 {
        self.scale.position(value)
    }

    fn share(&self, position: f64) -> f64 {
        (position - self.low) / (self.high - self.low)
    }

    /// With the user's label and range. A range that the scale cannot show is passed over.
    pub fn styled(mut self, style: &AxisStyle) -> Self {
        self.label = style.label.or(&self.label).to_owned();
        let is_of_logs = matches!(self.scale, Scale::Decades | Scale::Deep);
        let ends = style.range.map(|range| range.map(|end| self.position(if is_of_logs { end.log10() } else { end })));
        if let Some([low, high]) = ends.filter(|[low, high]| (high - low).is_normal() && low < high) {
            (self.low, self.high) = (low, high);
        }
        self
    }

    /// About `most` ticks at round values: the share of the way along, and the text.
    fn ticks(&self, most: f64) -> Vec<(f64, Text)> {
        let tick = |(position, label): (f64, String)| {
            (self.share(position), Text::new(label, Point::zeros()).styled(SMALL_SIZE, MUTED))
        };
        self.scale.ticks(self.low, self.high, most).into_iter().map(tick).collect()
    }

    /// As many ticks as fit side by side along this length.
    fn ticks_across(&self, length: f64) -> Vec<(f64, Text)> {
        let widest = |ticks: &[(f64, Text)]| ticks.iter().map(|tick| tick.1.width()).fold(0.0, f64::max);
        let most = |ticks: &[(f64, Text)]| length / (widest(ticks) + if length > 400.0 { 36.0 } else { 18.0 });
        // Finer ticks have more digits, and so may not fit after all.
        let first = most(&self.ticks(8.0));
        let ticks = self.ticks(first.min(most(&self.ticks(first))));
        thinned(&ticks, (widest(&ticks) + 6.0) / length)
    }

    /// The label, on one line or two along this length.
    fn lines(&self, length: f64) -> Vec<Text> {
        let label = Text::new(&self.label, Point::zeros()).styled(TEXT_SIZE, INK);
        if label.width() <= length { label } else { label.styled(SMALL_SIZE, INK) }.wrapped(length, 2)
    }
}

/// Leaves out ticks until the rest are this share of the axis apart.
fn thinned(ticks: &[(f64, Text)], share: f64) -> Vec<(f64, Text)> {
    let closest = ticks.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(1.0, f64::min);
    ticks.iter().step_by(((share / closest).ceil() as usize).max(1)).cloned().collect()
}

impl Scene {
    /// A plot with the axes that the user may have restyled.
    pub fn plot(&self, area: Rect, x: Axis, y: Axis) -> Plot {
        Plot::within(area, x.styled(&self.sheet.axes[0]), y.styled(&self.sheet.axes[1]))
    }
}

/// A rectangle with two axes.
#[derive(Clone, Debug)]
pub struct Plot {
    pub rect: Rect,
    pub x: Axis,
    pub y: Axis,
    /// The room for the labels across and upward.
    room: Point,
}

impl Plot {
    /// The largest plot whose ticks and labels fit in `area`.
    pub fn within(area: Rect, x: Axis, y: Axis) -> Self {
        let room = Point::new(area.width() - 8.0, area.height() - 4.0);
        let below = 27.0 + LINE * x.lines(room.x).len() as f64;
        let bottom = (area.bottom - below).max(area.top + 8.0 + LEAST_SIDE);
        let mut plot = Self { rect: Rect { top: area.top + 8.0, right: area.right - 8.0, bottom, ..area }, x, y, room };
        plot.rect.left +=
            (plot.tick_width() + 16.0 + LINE * plot.y.lines(room.y).len() as f64).min(plot.rect.width() - LEAST_SIDE);
        // The last tick's text may stand out past the plot, but not past the area.
        let last = plot.x.ticks_across(plot.rect.width()).pop();
        let overhang = last.map_or(0.0, |(share, text)| 0.5 * text.width() - (1.0 - share) * plot.rect.width());
        plot.rect.right -= (overhang - 8.0).clamp(0.0, 0.2 * plot.rect.width());
        plot
    }

    /// Shrinks one side so that a unit has the same length on both axes.
    pub fn with_equal_units(mut self) -> Self {
        let (x_span, y_span) = (self.x.high - self.x.low, self.y.high - self.y.low);
        let unit = (self.rect.width() / x_span).min(self.rect.height() / y_span);
        self.rect = Rect::around(self.rect.center(), unit * x_span, unit * y_span);
        self
    }

    /// Extends one axis so that a unit has the same length on both.
    pub fn widened_to_equal_units(mut self) -> Self {
        let units = [self.rect.width() / (self.x.high - self.x.low), self.rect.height() / (self.y.high - self.y.low)];
        let padding = |unit: f64| 0.5 * (unit / units[0].min(units[1]) - 1.0);
        (self.x, self.y) = (self.x.padded(padding(units[0])), self.y.padded(padding(units[1])));
        self
    }

    /// Narrows it to at most this ratio of width to height.
    pub fn no_wider_than(mut self, ratio: f64) -> Self {
        self.rect =
            Rect::around(self.rect.center(), self.rect.width().min(ratio * self.rect.height()), self.rect.height());
        self
    }

    /// Where a pair of values goes. It is not finite if a scale cannot show them.
    pub fn place(&self, x: f64, y: f64) -> Point {
        let (x, y) = (self.x.share(self.x.position(x)), self.y.share(self.y.position(y)));
        Point::new(self.rect.left + x * self.rect.width(), self.rect.bottom - y * self.rect.height())
    }

    pub fn space(&self, keeps_shape: bool) -> Space {
        let span =
            |axis: &Axis| AxisRange { label: axis.label.clone(), scale: axis.scale, ends: [axis.low, axis.high] };
        Space::Plot { rect: self.rect, axes: [span(&self.x), span(&self.y)], keeps_shape }
    }

    fn y_ticks(&self) -> Vec<(f64, Text)> {
        let height = self.rect.height();
        thinned(&self.y.ticks(height / if height > 260.0 { 44.0 } else { 32.0 }), 17.0 / height)
    }

    fn tick_width(&self) -> f64 {
        self.y_ticks().iter().map(|tick| tick.1.width()).fold(0.0, f64::max)
    }

    pub fn draw_grid(&self, scene: &mut Scene) {
        for (share, _) in self.y_ticks() {
            let y = self.rect.bottom - share * self.rect.height();
            scene.line(
                Role::Backdrop,
                vec![Point::new(self.rect.left, y), Point::new(self.rect.right, y)],
                Stroke::solid(GRID, 1.0),
            );
        }
    }

    /// Its upward label must then fit in that.
    pub fn shorten_to(&mut self, rect: Rect) {
        (self.rect, self.room.y) = (rect, rect.height() + 16.0);
    }

    pub fn draw_axes(&self, scene: &mut Scene) {
        self.draw_upward_axis(scene);
        draw_bottom_axis(scene, &self.x, self.rect, self.room.x);
    }

    pub fn draw_upward_axis(&self, scene: &mut Scene) {
        scene.spaces.push(self.space(false));
        let Rect { left, top, bottom, .. } = self.rect;
        let stroke = Stroke::solid(EDGE, 1.0);
        scene.line(Role::Frame, vec![Point::new(left, top), Point::new(left, bottom)], stroke);
        for (share, label) in self.y_ticks() {
            let y = bottom - share * self.rect.height();
            scene.line(Role::Frame, vec![Point::new(left - 4.0, y), Point::new(left, y)], stroke);
            scene.text(Role::Frame, Text { at: Point::new(left - 8.0, y), ..label }.aligned(Align::End));
        }
        for (position, line) in self.y.lines(self.room.y).into_iter().rev().enumerate() {
            let x = left - self.tick_width() - 15.0 - LINE * (position as f64 + 0.5);
            // A label longer than the axis keeps below its top.
            let y = self.rect.center().y.max(top - 8.0 + 0.5 * line.width());
            scene.text(Role::Frame, Text { at: Point::new(x, y), ..line }.upward());
        }
    }
}

/// The label may be as long as `room`, and then reaches out to the left.
pub(crate) fn draw_bottom_axis(scene: &mut Scene, axis: &Axis, rect: Rect, room: f64) {
    let Rect { left, right, bottom, .. } = rect;
    let stroke = Stroke::solid(EDGE, 1.0);
    scene.line(Role::Frame, vec![Point::new(left, bottom), Point::new(right, bottom)], stroke);
    for (share, label) in axis.ticks_across(rect.width()) {
        let x = left + share * rect.width();
        scene.line(Role::Frame, vec![Point::new(x, bottom), Point::new(x, bottom + 4.0)], stroke);
        scene.text(Role::Frame, Text { at: Point::new(x, bottom + 16.0), ..label });
    }
    for (position, line) in axis.lines(room).into_iter().enumerate() {
        let x = rect.center().x.min(right + 8.0 - 0.5 * line.width());
        scene.text(Role::Frame, Text { at: Point::new(x, bottom + 26.0 + LINE * (position as f64 + 0.5)), ..line });
    }
}
