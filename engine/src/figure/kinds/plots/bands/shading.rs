//! A band for each inequality, with its name beside it.

use plotters::style::RGBColor;

use crate::polytope::Polytope;
use crate::scene::{
    Align, Axis, MUTED, Point, Rect, Role, SMALL_SIZE, Scene, Shape, Text, draw_bottom_axis, inequality,
};

/// Of more inequalities, so many are shown, evenly spread.
pub(super) const MOST_BANDS: usize = 200;
const COLUMNS: u32 = 320;
const LINE: f64 = 20.0;

/// Draws the inequalities of `order`, and returns the area that their bands fill. `level` picks one of the `shades`
/// for a position in that order and a place on the axis.
pub(super) fn draw_bands(
    scene: &mut Scene,
    body: Rect,
    (polytope, order): (&Polytope, &[usize]),
    (axis, shades): (&Axis, &[RGBColor]),
    level: impl Fn(usize, f64) -> usize,
) -> Rect {
    let names = (0.22 * body.width()).min(170.0);
    let area = Rect { left: body.left + names + 6.0, right: body.right - 14.0, bottom: body.bottom - 46.0, ..body };
    let bands = order.len().min(MOST_BANDS);
    let position = |band: usize| (2 * band + 1) * order.len() / (2 * bands);
    let parting = if area.height() > LINE * bands as f64 { 1.0 } else { 0.0 };
    let mut cells = vec![Vec::new(); shades.len()];
    for band in 0..bands {
        let place = |column: u32| axis.low + (axis.high - axis.low) * (f64::from(column) + 0.5) / f64::from(COLUMNS);
        let levels: Vec<usize> = (0..COLUMNS).map(|column| level(position(band), place(column))).collect();
        let [top, bottom] = [band, band + 1].map(|edge| area.top + area.height() * edge as f64 / bands as f64);
        let mut left = area.left;
        for run in levels.chunk_by(|a, b| a == b) {
            let right = left + area.width() * run.len() as f64 / f64::from(COLUMNS);
            cells[run[0]].push(Rect { left, top: top + parting, right, bottom: bottom - parting });
            left = right;
        }
    }
    for (cells, &fill) in cells.into_iter().zip(shades) {
        scene.add(Role::Solid, Shape::Cells { cells, fill });
    }
    let bands_to_a_line = (LINE * bands as f64 / area.height()).ceil() as usize;
    for band in (bands_to_a_line / 2..bands).step_by(bands_to_a_line) {
        let index = order[position(band)];
        let at = Point::new(area.left - 6.0, area.top + area.height() * (band as f64 + 0.5) / bands as f64);
        let name = Text::new(inequality(&polytope.inequalities[index].name), at).styled(SMALL_SIZE, MUTED);
        let number = Text { content: format!("({})", index + 1), ..name.clone() };
        scene.text(Role::Frame, if name.width() <= names { name } else { number }.aligned(Align::End));
    }
    draw_bottom_axis(scene, axis, area, area.width());
    area
}
