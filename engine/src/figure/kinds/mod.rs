//! One file for each kind of figure.

mod atlas;
mod centers;
mod conflict;
mod contours;
mod directions;
mod duality;
mod ellipsoids;
mod gaps;
mod paths;
mod plots;
mod portrait;
mod streamlines;
mod transformation;
mod tropical;
mod unfolded;
mod zoom;

pub(crate) use ellipsoids::{draw_ellipsoids, ellipsoid_strokes, make_room};
pub(crate) use paths::{add_ends, draw_panel, outline_for, subtitle};
pub(crate) use plots::{before_the_plunge, slack_stroke};
pub use portrait::polygon;
pub use zoom::dual_face;

use super::request::{Kind, Request};
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::scene::Scene;
use plots::bands::{active, vanishing};
use plots::{
    arrival, convergence, curvature, duals, history, multiplier_axes, multipliers, plan, products, proximity,
    residuals, return_map, slacks, sweep, visits,
};

impl Subject<'_> {
    /// Whether the explorer's own picture can stand in for this figure.
    pub fn can_be_live(&self, request: &Request) -> bool {
        request.kind == Kind::Paths && request.is_log != Some(true) && request.axes.is_none() && !unfolded::suits(self)
    }

    pub fn draw(mut self, request: &Request) -> Result<Scene> {
        self.style(request);
        let draw = || {
            let mut scene = self.draw_kind(&Request { is_deep: self.is_deep(), ..request.clone() })?;
            scene.captions.given_colors = request.styles.values().filter_map(|style| style.color).collect();
            Ok(scene.finish())
        };
        // A fault in drawing must not take a long run's results with it.
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(draw))
            .unwrap_or_else(|_| Err(Error::new("drawing it met a fault in polyflow").help("please report this")))
    }

    pub(super) fn style(&mut self, request: &Request) {
        let is_field_known = self.common_method().is_some();
        for track in &mut self.tracks {
            track.is_field_known = is_field_known;
            track.hides_visits = request.hides_visits;
            track.style = request.styles.get(track.name).cloned().unwrap_or_default();
        }
    }

    fn draw_kind(&self, request: &Request) -> Result<Scene> {
        match request.kind {
            Kind::Paths if self.problem.shows_conflict() => Ok(conflict::draw(self.problem, request)),
            Kind::Paths => match request.axes_name(self.problem.polytope.variables.len()) {
                [_, false] => paths::draw(self, request),
                [false, true] => duality::draw_dual_alone(self, request),
                [true, true] => Ok(multiplier_axes::draw(self, request)),
            },
            Kind::Visits => Ok(visits::draw(self, request)),
            Kind::Slacks => Ok(slacks::draw(self, request)),
            Kind::Vanishing => Ok(vanishing::draw(self, request)),
            Kind::Plan => Ok(plan::draw(self, request)),
            Kind::Active => Ok(active::draw(self, request)),
            Kind::Residuals => Ok(residuals::draw(self, request)),
            Kind::Convergence => convergence::draw(self, request),
            Kind::Portrait => portrait::draw(self, request),
            Kind::Zoom => zoom::draw(self, request),
            Kind::Directions => directions::draw(self, request),
            Kind::Arrival => Ok(arrival::draw(self, request)),
            Kind::ReturnMap => Ok(return_map::draw(self, request)),
            Kind::Proximity => Ok(proximity::draw(self, request)),
            Kind::Sweep => Ok(sweep::draw(self, request)),
            Kind::Curvature => Ok(curvature::draw(self, request)),
            Kind::Duals => Ok(duals::draw(self, request)),
            Kind::Duality => duality::draw(self, request),
            Kind::Products => Ok(products::draw(self, request)),
            // Its small solids are no panels of their own.
            Kind::Atlas => atlas::draw(self, request).map(|scene| Scene { spaces: Vec::new(), ..scene }),
            Kind::Centers => centers::draw(self, request),
            Kind::History => Ok(history::draw(self, request)),
            Kind::Ellipsoids => ellipsoids::draw(self, request),
            Kind::Transformation => transformation::draw(self, request),
            Kind::Contours => Ok(contours::draw(self, request)),
            Kind::Multipliers => Ok(multipliers::draw(self, request)),
        }
    }
}
