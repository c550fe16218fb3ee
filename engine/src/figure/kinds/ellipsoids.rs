//! The ellipsoids inside and round a polytope.

use std::f64::consts::TAU;

use nalgebra::Matrix2;

use crate::center::Ellipsoids;
use crate::error::Result;
use crate::figure::hull::Point3;
use crate::figure::outline::Outline;
use crate::figure::request::Request;
use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::figure::view::View;
use crate::scene::{DASHED, INK, Legend, MUTED, PAPER, Point, Role, Scene, Stroke, Symbol, blend, page, theme};

const MOST_PAIRS: usize = 6;

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let view = subject.view(request)?;
    let named = subject.centers().flat_map(|(track, center)| {
        let whose = if subject.tracks.len() > 1 { format!("{}: ", track.label()) } else { String::new() };
        let both = [(&center.ellipsoids, "at the center"), (&center.ellipsoids_near, "once γ ≤ 1/8")];
        both.into_iter().filter_map(move |(pair, place)| Some((format!("{whose}{place}"), pair.as_ref()?)))
    });
    let (mut pairs, mut legend): (Vec<(String, &Ellipsoids)>, _) = (named.collect(), Legend::default());
    legend.note_part(MOST_PAIRS, pairs.len(), "pairs of ellipsoids");
    pairs.truncate(MOST_PAIRS);
    pairs
        .iter()
        .enumerate()
        .for_each(|(position, (name, _))| legend.add(Symbol::Line(theme::stroke(position, 2.4)), name));
    legend.add(Symbol::Diamond(MUTED), "their centers");
    let subtitle = format!("{}: ellipsoids of the barrier's Hessian, each at two radii.", subject.polytope_name(&view));
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    if pairs.is_empty() {
        scene.remark(body, "No run found a center, so there are no ellipsoids.");
        return Ok(scene);
    }
    // The outer ones are so much larger that the inner ones need a panel of their own.
    for (area, is_outer) in
        scene.panels(body, &["inner".to_owned(), "outer".to_owned()], 2).into_iter().zip([false, true])
    {
        let mut outline = Outline::new(subject.problem, &view, &[], &[])?;
        pairs.iter().filter(|_| is_outer).for_each(|(_, pair)| make_room(&mut outline, &view, pair));
        let stage = Stage::new(&view, &outline, area, request.viewpoint);
        let rims: Vec<_> = pairs
            .iter()
            .map(|(_, pair)| rim(&stage, pair, if is_outer { pair.outer_radius } else { pair.inner_radius }))
            .collect();
        for (position, rim) in rims.iter().enumerate().rev().filter(|_| is_outer) {
            scene.area(Role::Solid, stage.window.clip_polygon(rim.clone()), blend(PAPER, theme::color(position), 0.12));
        }
        stage.draw_shape(&mut scene);
        for (position, (rim, (_, pair))) in rims.iter().zip(&pairs).enumerate() {
            scene.clipped_line(Role::Stream, rim, theme::stroke(position, 2.4), stage.window);
            scene.symbol(Role::Mark, Symbol::Diamond(theme::color(position)), stage.place(&pair.x));
        }
    }
    Ok(scene)
}

/// Widens the picture to hold the outer ellipsoid.
pub(crate) fn make_room(outline: &mut Outline, view: &View, pair: &Ellipsoids) {
    let origin = view.project(&vec![0.0; pair.x.len()]);
    let reach = pair
        .axes
        .iter()
        .map(|axis| (view.project(axis) - origin).map(|part| part * part))
        .sum::<Point3>()
        .map(f64::sqrt);
    let signs = (0..8_u8).map(|code| Point3::from_fn(|axis, _| if code >> axis & 1 == 1 { 1.0 } else { -1.0 }));
    outline.frame.extend(signs.map(|sign| view.project(&pair.x) + pair.outer_radius * reach.component_mul(&sign)));
}

/// The outline of an ellipsoid's shadow on the page.
fn rim(stage: &Stage<'_>, pair: &Ellipsoids, radius: f64) -> Vec<Point> {
    let (middle, origin) = (stage.place(&pair.x), stage.place(&vec![0.0; pair.x.len()]));
    let spread: Matrix2<f64> =
        pair.axes.iter().map(|axis| stage.place(axis) - origin).map(|axis| axis * axis.transpose()).sum();
    let shape = spread.symmetric_eigen();
    let lengths = shape.eigenvalues.map(|value| radius * value.max(0.0).sqrt());
    let point = |step: u32| {
        let (sine, cosine) = (TAU * f64::from(step) / 240.0).sin_cos();
        middle + shape.eigenvectors * Point::new(cosine, sine).component_mul(&lengths)
    };
    (0..=240).map(point).collect()
}

/// Those of the inner ellipsoid and the outer one, where they share a picture.
pub(crate) fn ellipsoid_strokes() -> [Stroke; 2] {
    [Stroke::solid(theme::color(2), 2.4), Stroke::solid(theme::color(1), 2.4).dashed(DASHED)]
}

/// The first `count` of them, and their center.
pub(crate) fn draw_ellipsoids(scene: &mut Scene, stage: &Stage<'_>, pair: &Ellipsoids, count: usize) {
    for (radius, stroke) in [pair.inner_radius, pair.outer_radius].into_iter().zip(ellipsoid_strokes()).take(count) {
        scene.clipped_line(Role::Path, &rim(stage, pair, radius), stroke, stage.window);
    }
    scene.symbol(Role::Mark, Symbol::Diamond(INK), stage.place(&pair.x));
}
