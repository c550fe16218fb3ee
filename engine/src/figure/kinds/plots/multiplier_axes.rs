//! Paths on axes that mix coordinates and multipliers, and so show neither program.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::{PathPoint, Trajectory};
use crate::scene::{Axis, MUTED, Scale, Scene, Symbol, math, page};

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let axes = request.axes.as_deref().unwrap_or_default();
    let project = |point: &PathPoint| {
        let duals = point.dual_estimate.as_ref()?;
        let all = [&point.x[..], &duals.inequalities, &duals.equations].concat();
        Some([0, 1].map(|axis| axes[axis].1.at(&all)))
    };
    let points = |run: &Trajectory| run.path.iter().filter_map(project).collect::<Vec<_>>();
    let all: Vec<[f64; 2]> = subject.trajectories().flat_map(points).collect();
    let scale = if request.is_log == Some(true) { Scale::Log } else { Scale::Linear };
    let [x, y] = [0, 1]
        .map(|at| Axis::spanning(math::notation(&axes[at].0), scale, all.iter().map(|point| point[at])).padded(0.05));
    let mut legend = legend_of(&subject.tracks);
    legend.add(Symbol::Ring(MUTED), "start");
    let (mut scene, body) = page(&request.sheet, &format!("{}, with its multipliers.", subject.setting()), legend);
    let plot = scene.plot(body, x, y);
    plot.draw_grid(&mut scene);
    plot.draw_axes(&mut scene);
    for track in &subject.tracks {
        track.draw(&mut scene, plot.rect, |run| points(run).into_iter().map(|[x, y]| plot.place(x, y)).collect());
    }
    scene
}
