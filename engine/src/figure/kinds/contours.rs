//! The Lagrangian method's marginal function, and the ways to its minimum.

use nalgebra::DVector;

use super::centers::draw_iterates;
use crate::center::Iterate;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::scene::{Axis, FAINT, INK, Legend, MUTED, Point, Role, Scale, Scene, Stroke, Symbol, page};

const CONTOURS: u32 = 14;

/// Level curves of the Lagrangian method's marginal function, with each minimizer's iterates.
pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let path = |history: &[Iterate]| -> Vec<(f64, f64)> {
        history.iter().filter_map(|iterate| Some((*iterate.values.get("y1")?, *iterate.values.get("y2")?))).collect()
    };
    let paths: Vec<_> = subject
        .centers()
        .map(|(track, center)| (track, path(&center.history)))
        .filter(|(_, path)| !path.is_empty())
        .collect();
    let mut legend = Legend::default();
    paths.iter().for_each(|(track, _)| legend.add(Symbol::DottedLine(track.line(1.8)), track.label()));
    legend.add(Symbol::Ring(MUTED), "start");
    legend.add(Symbol::Diamond(INK), "minimum");
    let (mut scene, body) = page(
        &request.sheet,
        &format!(
            "{}: level curves of the marginal function, whose minimum gives the center.",
            subject.capitalized_problem()
        ),
        legend,
    );
    let best = subject.centers().filter_map(|(_, center)| {
        Some((center.marginal.as_ref()?, *path(&center.history).last()?, center.newton_decrement?))
    });
    let Some((marginal, lowest, _)) = best.min_by(|a, b| a.2.total_cmp(&b.2)) else {
        scene.remark(body, "No run has a marginal function of two variables.");
        return scene;
    };
    let points = || paths.iter().flat_map(|(_, path)| path);
    let axis =
        |name: &str, part: fn(&(f64, f64)) -> f64| Axis::spanning(name, Scale::Linear, points().map(part)).padded(0.25);
    let plot =
        scene.plot(body, axis("multiplier y₁", |y| y.0), axis("multiplier y₂", |y| y.1)).widened_to_equal_units();
    plot.draw_axes(&mut scene);

    // The function is convex, so each ray from its minimum crosses each level once.
    let value = |direction: Point, reach: f64| {
        marginal.at(DVector::from(vec![lowest.0 + reach * direction.x, lowest.1 + reach * direction.y])).value
    };
    let far = (plot.x.high - plot.x.low).hypot(plot.y.high - plot.y.low);
    let (floor, start) = (value(Point::x(), 0.0), marginal.at(DVector::zeros(2)).value);
    for contour in 1..=CONTOURS {
        let level = floor + (start - floor) * (f64::from(contour) / 8.0).powi(2);
        let crossing = |step: u32| {
            let (sine, cosine) = f64::from(step).to_radians().sin_cos();
            let (mut low, mut high) = (0.0, 4.0 * far);
            for _ in 0..24 {
                let middle = 0.5 * (low + high);
                *(if value(Point::new(cosine, sine), middle) < level { &mut low } else { &mut high }) = middle;
            }
            plot.place(lowest.0 + low * cosine, lowest.1 + low * sine)
        };
        scene.clipped_line(
            Role::Backdrop,
            &(0..=360).map(crossing).collect::<Vec<_>>(),
            Stroke::solid(FAINT, 1.0),
            plot.rect,
        );
    }
    for (track, path) in &paths {
        draw_iterates(&mut scene, path.iter().map(|&(x, y)| plot.place(x, y)).collect(), track.line(1.8), plot.rect);
    }
    scene.symbol(Role::Mark, Symbol::Ring(MUTED), plot.place(0.0, 0.0));
    scene.symbol(Role::Mark, Symbol::Diamond(INK), plot.place(lowest.0, lowest.1));
    scene
}
