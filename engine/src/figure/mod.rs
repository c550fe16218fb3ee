//! How a polytope and the results on it become a scene.

mod camera;
mod dual_side;
mod hull;
mod kinds;
mod layers;
pub mod lens;
mod live;
mod outline;
mod request;
mod shape;
mod stage;
mod subject;
mod track;
mod view;

pub use dual_side::DualSide;
pub use kinds::{dual_face, polygon};
pub use layers::Layers;
pub use lens::Lens;
pub use live::{Drawing, Extras, Live, Pick, Pixel, Viewport, slack_chart};
pub use request::{Across, Kind, Layer, Mark, Quantity, Request, RunStyle};
pub use subject::Subject;
pub use track::{MOST_DRAWN, Track, is_drawn};
pub use view::has_two_axes;

use crate::error::Result;
use crate::observers::Trajectory;
use crate::problem::Problem;
use crate::scene::math;

/// An SVG image of named paths in their polytope, with the visited vertices numbered.
///
/// Above three dimensions it shows a shadow, or for a cube the vertices laid out on a grid.
pub fn draw_paths(problem: &Problem, title: &str, runs: &[(&str, &Trajectory)]) -> Result<String> {
    draw_runs(problem, runs, &Request::new(Kind::Paths, &math::typeset(title)))
}

/// An SVG image of the order in which named paths visit vertices, in any dimension.
pub fn draw_visits(problem: &Problem, title: &str, runs: &[(&str, &Trajectory)]) -> Result<String> {
    draw_runs(problem, runs, &Request::new(Kind::Visits, &math::typeset(title)))
}

fn draw_runs(problem: &Problem, runs: &[(&str, &Trajectory)], request: &Request) -> Result<String> {
    let (variables, inequalities) = (problem.polytope.variables.len(), problem.polytope.inequalities.len());
    if let Some((name, _)) = runs.iter().find(|(_, run)| run.x.len() != variables || run.slacks.len() != inequalities) {
        return Err(crate::error::Error::new(format!("the path `{name}` belongs to another polytope")));
    }
    Subject::of_runs(problem, runs).draw(request)?.to_svg()
}
