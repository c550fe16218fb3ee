//! How paths arrive at the optimal vertex, on the sphere of directions.

use std::f64::consts::LN_10;

use super::zoom::{dual_face, predictions};
use crate::algebra::unit_of_logs;
use crate::error::Result;
use crate::figure::camera::camera;
use crate::figure::hull::Point3;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::Trajectory;
use crate::scene::{EDGE, MUTED, Point, Role, SMALL_SIZE, SOLID, Scene, Stroke, Symbol, Text, Zero, page};

/// Section 5 of Megiddo and Shub: the unit vector of reduced cost times slack, on an octant.
pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let face = dual_face(subject.problem, 3)?;
    let (vertex, predicted) = (&face.vanishing[..3], predictions(subject, &face));
    // Only where the multipliers are unique has the flow of directions a zero for each face.
    let is_simple = face.choices.is_none() && predicted.len() == 1;
    let mut legend = legend_of(&subject.tracks);
    let kinds = Zero::ALL.into_iter().filter(|&zero| is_simple || (zero == Zero::Attracting && !predicted.is_empty()));
    kinds.for_each(|zero| legend.add(Symbol::Zero(zero), zero.name()));
    let scales = predicted.first().cloned().unwrap_or_else(|| vec![1.0; 3]);
    let what = if predicted.is_empty() { "the slacks" } else { "each slack over its predicted share" };
    let numbers = crate::text::listed(vertex.iter().map(|index| index + 1), 3);
    let subtitle =
        format!("{}: the unit vector of {what}, for the optimum's inequalities {numbers}.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);

    let turn = camera([45.0, 0.5_f64.sqrt().atan().to_degrees()]);
    let scale = (body.height() - 64.0) / 1.4;
    let place = |direction: Point3| {
        body.center() + scale * ((turn * (direction / direction.amax()).normalize()).xy() + Point::new(0.0, 0.12))
    };
    let rim: Vec<Point> = (0..=180_usize)
        .map(|step| {
            let (sine, cosine) = (1.5 * (step % 60) as f64).to_radians().sin_cos();
            place(Point3::ith(step / 60 % 3, cosine) + Point3::ith((step / 60 + 1) % 3, sine))
        })
        .collect();
    scene.area(Role::Solid, rim.clone(), SOLID);
    scene.line(Role::Edge, rim, Stroke::solid(EDGE, 1.4));
    let trace = |run: &Trajectory| {
        run.path
            .iter()
            .map(|point| {
                place(Point3::from_vec(unit_of_logs(
                    (0..3).map(|axis| LN_10 * point.log10_slack(vertex[axis]) - scales[axis].ln()).collect(),
                )))
            })
            .collect()
    };
    subject.tracks.iter().for_each(|track| track.draw(&mut scene, body, trace));
    for direction in predicted.iter().filter(|_| !is_simple) {
        scene.symbol(
            Role::Vertex,
            Symbol::Zero(Zero::Attracting),
            place(Point3::from_fn(|axis, _| direction[axis] / scales[axis])),
        );
    }
    let zeros =
        (1..8_u8).filter(|_| is_simple).map(|code| (code, Point3::from_fn(|axis, _| f64::from(code >> axis & 1))));
    for (code, direction) in zeros.clone() {
        scene.symbol(
            Role::Vertex,
            Symbol::Zero([Zero::Repelling, Zero::Saddle, Zero::Attracting][code.count_ones() as usize - 1]),
            place(direction),
        );
    }
    for (code, direction) in zeros.filter(|&(code, _)| code < 7) {
        let length = if code.count_ones() == 2 { "/√2" } else { "" };
        let name = format!("({}, {}, {}){length}", direction.x, direction.y, direction.z);
        scene.label(Text::new(name, place(direction)).styled(SMALL_SIZE + 1.0, MUTED), body);
    }
    Ok(scene)
}
