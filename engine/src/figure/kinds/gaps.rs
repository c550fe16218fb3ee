//! The gaps between the primal and the dual objective, at the foot of a figure of both.

use plotters::style::RGBColor;

use crate::algebra::{OBSERVED, dot};
use crate::observers::PathPoint;
use crate::problem::Problem;
use crate::scene::{
    Align, Axis, INK, MUTED, Point, Rect, Role, SMALL_SIZE, Scale, Scene, Stroke, Symbol, Text, draw_bottom_axis,
    notation, theme,
};
use crate::text::rounded;

/// The height of a row, and of the axis under them.
const ROW: f64 = 17.0;
const AXIS: f64 = 44.0;
/// The room on each side of the line above them.
const RULE: f64 = 4.0;
/// The room for the words on each side of a bar.
const WORDS: f64 = 84.0;
/// With less height than this, the gaps are told in two lines of words.
const ROOMY: f64 = 330.0;

/// A point and its multipliers.
pub(super) struct Pair {
    pub primal: PathPoint,
    pub dual: PathPoint,
    /// Its mu or its iteration.
    pub label: String,
}

impl Pair {
    pub fn points(&self) -> [&PathPoint; 2] {
        [&self.primal, &self.dual]
    }

    /// Where the objectives share their first digits, the products of the slacks and the multipliers have the rest.
    fn gap(&self, problem: &Problem) -> f64 {
        let [primal, dual] = self.points().map(|point| point.objective);
        match (primal - dual).abs() > OBSERVED * primal.abs().max(dual.abs()) {
            true => problem.polytope.sense().sign() * (primal - dual),
            false => dot(&self.primal.slacks, &self.dual.slacks),
        }
    }
}

/// The marked pairs of one path.
pub(super) struct Ladder {
    pub name: String,
    /// What their labels are values of.
    pub counter: &'static str,
    pub color: RGBColor,
    pub pairs: Vec<Pair>,
}

/// What is left of `body` for the pictures, and the room for so many `rows`.
pub(super) fn divide(scene: &Scene, body: Rect, rows: usize) -> (Rect, Rect) {
    let top =
        body.bottom - if scene.is_compact() || body.height() < ROOMY { 2.0 * ROW } else { AXIS + ROW * rows as f64 };
    (Rect { bottom: top - 2.0 * RULE, ..body }, Rect { top, ..body })
}

pub(super) fn draw(scene: &mut Scene, area: Rect, problem: &Problem, ladders: &[Ladder], rows: usize) {
    let ladders: Vec<&Ladder> = ladders.iter().filter(|ladder| !ladder.pairs.is_empty()).collect();
    let told = |ladder: &Ladder, pair: &Pair| {
        [format!("{} = {}", ladder.counter, pair.label), rounded(pair.gap(problem), 2)].map(|text| notation(&text))
    };
    if area.height() <= 2.0 * ROW + 1.0 {
        for (line, ladder) in ladders.iter().take(2).enumerate() {
            let gaps =
                ladder.pairs.iter().take(3).map(|pair| told(ladder, pair)).map(|[at, gap]| format!("{gap} at {at}"));
            let at = Point::new(area.left, area.top + ROW * (line as f64 + 0.6));
            let words = Text::new(format!("Gap {}", gaps.collect::<Vec<_>>().join(", ")), at);
            scene.text(Role::Frame, words.styled(SMALL_SIZE, ladder.color).aligned(Align::Start).within(area.width()));
        }
        return;
    }
    let rule = [area.left, area.right].map(|x| Point::new(x, area.top - RULE));
    scene.line(Role::Backdrop, rule.to_vec(), Stroke::solid(theme::FAINT, 1.0));
    let optimum = problem
        .geometry()
        .ok()
        .and_then(|geometry| Some(problem.polytope.objective.as_ref()?.form.at(&geometry.optimum.as_ref()?.x)));
    for (ladder, cell) in ladders.iter().zip(area.grid(ladders.len().max(1), 1, scene.panel_gap())) {
        let pairs = &ladder.pairs[..ladder.pairs.len().min(rows)];
        let values = pairs.iter().flat_map(Pair::points).map(|point| point.objective).chain(optimum);
        let axis = Axis::spanning(format!("both objectives, {}", ladder.name), Scale::Linear, values).padded(0.04);
        let bars = Rect { bottom: cell.bottom - AXIS, ..cell.inset(WORDS, 0.0) };
        let place =
            |value: f64, y: f64| Point::new(bars.left + bars.width() * (value - axis.low) / (axis.high - axis.low), y);
        if let Some(best) = optimum {
            scene.line(
                Role::Backdrop,
                vec![place(best, bars.top), place(best, bars.bottom)],
                Stroke::solid(theme::GOLD, 3.0),
            );
        }
        for (row, pair) in pairs.iter().enumerate() {
            let y = bars.top + ROW * (row as f64 + 0.5);
            let ([primal, dual], [at, gap]) =
                (pair.points().map(|point| place(point.objective, y)), told(ladder, pair));
            scene.line(Role::Frame, vec![primal, dual], Stroke::solid(ladder.color, 2.4));
            scene.disc(Role::Frame, primal, 3.6, ladder.color);
            // Multipliers outside the dual bound nothing.
            let symbol =
                if pair.dual.is_outside() { Symbol::Cross(ladder.color) } else { Symbol::SmallRing(ladder.color) };
            scene.symbol(Role::Frame, symbol, dual);
            scene.text(
                Role::Frame,
                Text::new(at, Point::new(bars.left - 8.0, y)).styled(SMALL_SIZE, INK).aligned(Align::End),
            );
            let gap = Text::new(format!("gap {gap}"), Point::new(bars.right + 8.0, y));
            scene.text(Role::Frame, gap.styled(SMALL_SIZE, MUTED).aligned(Align::Start));
        }
        draw_bottom_axis(scene, &axis, bars, cell.width());
    }
}
