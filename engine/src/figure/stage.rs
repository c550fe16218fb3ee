//! A polygon or a solid drawn in a panel, and where its points fall on the page.

use nalgebra::{DMatrix, DVector, Matrix2, Matrix3};

use super::camera::{FROM_ABOVE, camera, clearest_viewpoint};
use super::hull;
use super::hull::Point3;
use super::lens::{logs, shares_along};
use super::outline::{Outline, bounds};
use super::view::View;
use crate::algebra::{Affine, add_scaled, largest_magnitude};
use crate::fields::Probe;
use crate::observers::PathPoint;
use crate::observers::{Motion, Trajectory};
use crate::polytope::Tableau;
use crate::problem::Problem;
use crate::scene::{
    Axis, DrawnPoints, INK, MUTED, Orthographic, Plot, Point, Rect, Role, SMALL_SIZE, Scale, Scene, Space, Stroke,
    Text, Wording,
};

/// Axes are scaled separately once the set is this many times longer one way than another.
const LONGEST_SHAPE: f64 = 1.7;
/// A panel this narrow gives its room to the shape, not to axes.
const NARROW: f64 = 340.0;
const TALLEST: f64 = 1.4;
/// Room for labels round a shape that has no axes.
const LABEL_ROOM: (f64, f64) = (64.0, 30.0);
/// Pixels to the unit box's side. They stay finite in an empty area, and for a set that is a point.
const SCALES: [f64; 2] = [1e-3, 1e4];
/// A direction that the view shrinks to this share of the others is not seen.
const UNSEEN: f64 = 1e-10;
/// The view shows all of a form's change if it misses less than this share.
const EXPLAINED: f64 = 1e-8;
/// Through the lens, a segment is traced to within this share of its ends, and in so many pieces between.
const NEAREST_END: f64 = 1e-9;
const EVEN_PIECES: u32 = 40;
/// An arrow is aimed through the lens by a step that changes no slack by more than this share.
const LOOK_AHEAD: f64 = 0.05;

pub(super) struct Stage<'a> {
    pub view: &'a View,
    pub outline: &'a Outline,
    /// The whole panel.
    pub area: Rect,
    /// Where paths and their labels may go.
    pub window: Rect,
    pub viewpoint: [f64; 2],
    /// Takes a point of the view to page coordinates and depth toward the viewer.
    pub turn: Matrix3<f64>,
    shift: Point,
    pub plot: Option<Plot>,
    placed: DrawnPoints,
}

impl<'a> Stage<'a> {
    pub fn new(view: &'a View, outline: &'a Outline, area: Rect, viewpoint: Option<[f64; 2]>) -> Self {
        let [low, high] = bounds(outline.extent());
        let spans = (high - low).map(|span| if span > 0.0 { span } else { (high - low).max().max(f64::MIN_POSITIVE) });
        let is_true_shape = view.names.is_none() || spans.max() <= LONGEST_SHAPE * spans.min();
        let has_ranges = view.styles.iter().any(|style| style.range.is_some());
        let has_labels = view.styles.iter().any(|style| matches!(style.label, Wording::Given(_)));
        if let Some([x_name, y_name]) =
            view.names.as_deref().filter(|_| area.width() > NARROW || view.is_log || has_ranges || has_labels)
        {
            let axis = |name: &String, axis: usize| match view.is_log {
                true => Axis::spanning(name, Scale::Log, [low[axis], high[axis]].map(|power| 10.0_f64.powf(power))),
                false => Axis::exactly(name, low[axis], high[axis]),
            };
            let origin = f64::from(view.is_log);
            let has_room = outline.pinned.is_none() && (outline.cut.is_some() || !outline.frame.is_empty());
            let padding = |pixels: f64, room: f64| (pixels / room).min(if has_room { 0.05 } else { 0.14 });
            let side = area.width().min(area.height());
            // Labels need as much room beside a narrow shape as beside a wide one.
            let margin =
                |axis: usize| if is_true_shape { outline.margin * spans.max() / spans[axis] } else { outline.margin };
            let plot = Plot::within(
                area,
                axis(x_name, 0).padded(padding(66.0, side) + 1.3 * margin(0)).styled(&view.styles[0]),
                axis(y_name, 1).padded(padding(40.0, side) + margin(1)).styled(&view.styles[1]),
            );
            let plot = if is_true_shape && !has_ranges { plot.with_equal_units() } else { plot.no_wider_than(1.25) };
            let scales = Point3::new(
                plot.rect.width() / (plot.x.high - plot.x.low),
                -plot.rect.height() / (plot.y.high - plot.y.low),
                1.0,
            );
            return Self {
                view,
                outline,
                area,
                window: plot.rect,
                viewpoint: FROM_ABOVE,
                turn: Matrix3::from_diagonal(&scales),
                shift: plot.place(origin, origin),
                plot: Some(plot),
                placed: DrawnPoints::default(),
            };
        }
        let stretch = if is_true_shape { Point3::repeat(spans.max().recip()) } else { spans.map(f64::recip) };
        let stretched: Vec<Point3> = outline.corners.iter().map(|corner| corner.component_mul(&stretch)).collect();
        let viewpoint = if view.forms.len() == 3 {
            viewpoint.unwrap_or_else(|| clearest_viewpoint(&stretched))
        } else {
            FROM_ABOVE
        };
        let turn = camera(viewpoint) * Matrix3::from_diagonal(&stretch);
        let extent = Rect::bounding(outline.extent().map(|corner| (turn * corner).xy()));
        let across =
            if area.width() > NARROW { LABEL_ROOM.0.min(0.12 * area.width()) } else { (0.08 * area.width()).min(18.0) };
        let room = area.inset(across, LABEL_ROOM.1.min(0.085 * area.height()));
        let scale = (room.width() / extent.width()).min(room.height() / extent.height()).clamp(SCALES[0], SCALES[1]);
        // The fields are the same in any affine picture, so a polygon without axes may fill a tall panel.
        let is_in_row = view.forms.len() == 2 && area.width() <= NARROW;
        let tallness = if is_in_row { (room.height() / (scale * extent.height())).clamp(1.0, TALLEST) } else { 1.0 };
        let scales = Point3::new(scale, scale * tallness, scale);
        Self {
            view,
            outline,
            area,
            window: area,
            viewpoint,
            turn: Matrix3::from_diagonal(&scales) * turn,
            shift: room.center() - extent.center().component_mul(&scales.xy()),
            plot: None,
            placed: DrawnPoints::default(),
        }
    }

    fn place_viewed(&self, point: &Point3) -> Point {
        if self.view.forms.len() == 3 {
            self.placed.add(*point);
        }
        (self.turn * point).xy() + self.shift
    }

    /// What the page's points stand for in it.
    pub fn space(&self) -> Space {
        let name = |(axis, name): (usize, &String)| {
            self.view.styles.get(axis).map_or(&name[..], |style| style.label.or(name)).to_owned()
        };
        match &self.plot {
            Some(plot) => plot.space(!self.view.is_log),
            None => Space::Projected(Orthographic {
                area: self.area,
                turn: self.turn,
                shift: self.shift,
                bounds: bounds(self.outline.extent()),
                names: self.view.names.iter().flatten().enumerate().map(name).collect(),
                viewpoint: (self.view.forms.len() == 3).then_some(self.viewpoint),
                placed: self.placed.clone(),
            }),
        }
    }

    pub fn place(&self, x: &[f64]) -> Point {
        self.place_viewed(&self.view.project(x))
    }

    /// Where a point inside is shown, which a lens changes.
    pub fn show(&self, x: &[f64]) -> Point {
        let seen = self.view.lens.as_ref().and_then(|lens| lens.show(lens.slacks_at(x)).pop());
        self.place(seen.as_deref().unwrap_or(x))
    }

    /// The same for a point of a path, whose slacks may be too small for its coordinates to tell.
    pub fn show_point(&self, point: &PathPoint) -> Point {
        let lens = self.view.lens.as_ref().filter(|_| !point.is_outside());
        self.place_path([lens.and_then(|lens| lens.show_logs([point.logs()]).pop()).as_deref().unwrap_or(&point.x)])[0]
    }

    /// A line of points with these slacks in the chart's polytope, as it is shown.
    pub fn show_slacks(&self, chart: &Tableau, line: &[Vec<f64>]) -> Vec<Point> {
        let plain = || line.iter().map(|slacks| chart.coordinates(slacks)).collect();
        let points: Vec<Vec<f64>> = self.view.lens.as_ref().map_or_else(plain, |lens| lens.show(line));
        self.place_path(points.iter().map(Vec::as_slice))
    }

    /// A run's path as it is shown. A lens needs the slacks, which coordinates lose.
    pub fn show_run(&self, run: &Trajectory) -> Vec<Point> {
        let Some(lens) = &self.view.lens else { return self.place_path(run.coordinates()) };
        let slacks = run.points().filter(|point| !point.is_outside()).map(PathPoint::logs);
        // The lens would show a gap between a flow's last point and its limit.
        let limit = run.limit_slacks().filter(|_| run.kind.motion == Motion::Flow).map(|slacks| logs(&slacks));
        let mut shown = lens.show_logs(slacks.chain(limit));
        // It moves nothing outside the set.
        run.path
            .iter()
            .enumerate()
            .filter(|pair| pair.1.is_outside())
            .for_each(|(at, point)| shown.insert(at.min(shown.len()), point.x.clone()));
        self.place_path(shown.iter().map(Vec::as_slice))
    }

    /// The segment between two points, which a lens bends where it is inside.
    pub fn show_segment(&self, from: &[f64], to: &[f64]) -> Vec<Point> {
        let shares = if self.view.lens.is_some() { shares_along(NEAREST_END) } else { vec![[1.0, 0.0], [0.0, 1.0]] };
        let point =
            |[first, second]: [f64; 2]| from.iter().zip(to).map(|(a, b)| first * a + second * b).collect::<Vec<_>>();
        let even =
            (1..EVEN_PIECES).filter(|_| self.view.lens.is_some()).map(|step| f64::from(step) / f64::from(EVEN_PIECES));
        let mut shares: Vec<[f64; 2]> = shares.into_iter().chain(even.map(|share| [1.0 - share, share])).collect();
        shares.sort_by(|a, b| a[1].total_cmp(&b[1]).then(b[0].total_cmp(&a[0])));
        shares.into_iter().map(|shares| self.show(&point(shares))).collect()
    }

    /// The unit vector along which a point with these slacks is seen to move at these log rates.
    pub fn heading(&self, probe: &Probe) -> Point {
        let Some(lens) = &self.view.lens else { return self.direction(&probe.velocity) };
        let moving = || probe.slacks.iter().zip(&probe.log_rates);
        let fastest = largest_magnitude(moving().filter(|pair| *pair.0 > 0.0).map(|pair| *pair.1));
        let ahead =
            moving().map(|(slack, rate)| slack * (1.0 + LOOK_AHEAD * (rate / fastest).clamp(-1.0, 1.0))).collect();
        let shown = (fastest > 0.0)
            .then(|| self.place_path(lens.show([probe.slacks.clone(), ahead]).iter().map(Vec::as_slice)));
        shown.and_then(|ends| (ends[1] - ends[0]).try_normalize(0.0)).unwrap_or_default()
    }

    /// The point of `polygon`'s plane that is drawn at `at`; `None` in any other dimension.
    pub fn under(&self, polygon: &Problem, at: Point) -> Option<Vec<f64>> {
        let tableau = &polygon.across().geometry().ok()?.tableau;
        let (mut x, edges) = (tableau.origin(), <[Vec<f64>; 2]>::try_from(polygon.spanning_edges().ok()?).ok()?);
        let on_page = edges.each_ref().map(|edge| self.place(edge) - self.place(&vec![0.0; edge.len()]));
        let slacks = Matrix2::from_columns(&on_page).try_inverse()? * (at - self.place(&x));
        slacks.iter().zip(&edges).for_each(|(&slack, edge)| add_scaled(&mut x, slack, edge));
        Some(x)
    }

    /// The unit vector on the page along a change of coordinates, or zero.
    pub fn direction(&self, change: &[f64]) -> Point {
        if self.view.is_log {
            return Point::zeros();
        }
        let change = crate::algebra::unit(change.to_vec());
        let viewed = self.view.project(&change) - self.view.project(&vec![0.0; change.len()]);
        (self.turn * viewed).xy().try_normalize(0.0).unwrap_or_default()
    }

    /// A path on the page. Beyond the box that cuts off a solid, its points are not finite.
    pub fn place_path<'x>(&self, path: impl IntoIterator<Item = &'x [f64]>) -> Vec<Point> {
        let cut = self.outline.cut.filter(|_| self.plot.is_none());
        let place = |x: &[f64]| match (self.view.project(x), cut) {
            (point, Some([low, high])) if point.sup(&low).inf(&high) != point => Point::repeat(f64::NAN),
            (point, _) => self.place_viewed(&point),
        };
        path.into_iter().map(place).collect()
    }

    /// The part of the window that the shape takes.
    pub fn shape_window(&self) -> Rect {
        Rect::bounding(self.window.clip_polygon(self.silhouette()))
    }

    /// The corners of the shape's silhouette, in order.
    pub fn silhouette(&self) -> Vec<Point> {
        let corners = self.corners();
        hull::polygon(&corners).into_iter().map(|at| corners[at]).collect()
    }

    pub fn corners(&self) -> Vec<Point> {
        self.outline.corners.iter().map(|corner| self.place_viewed(corner)).collect()
    }

    /// An arrow along which the objective improves, if the view shows all of the objective.
    pub fn draw_objective(&self, scene: &mut Scene, problem: &Problem) {
        let is_wanted = self.area.width() > 600.0 && self.area.height() > 200.0 && !scene.sheet.hides_legend;
        let Some(direction) = self.improving_direction(problem).filter(|_| is_wanted) else { return };
        let shape = Rect::bounding(self.silhouette());
        let right = self.plot.as_ref().map_or(shape.right + 70.0, |plot| plot.rect.right);
        if self.area.right - right < 90.0 {
            return;
        }
        let middle = Point::new((right + 70.0).min(self.area.right - 42.0), self.window.center().y);
        scene.arrow(Role::Frame, middle - 28.0 * direction, middle + 28.0 * direction, Stroke::solid(INK, 2.2));
        for (line, words) in ["objective", "improves"].into_iter().enumerate() {
            scene.text(
                Role::Frame,
                Text::new(words, middle + Point::new(0.0, 50.0 + 17.0 * line as f64)).styled(SMALL_SIZE, MUTED),
            );
        }
    }

    pub fn improving_direction(&self, problem: &Problem) -> Option<Point> {
        let gradient = self.gradient(&problem.polytope.cost(), problem)?;
        (gradient.xy().norm() > 0.1 * gradient.norm()).then(|| -gradient.xy().normalize())
    }

    /// What must be added to the cost for it to improve in this direction on the page, with its slope in depth kept.
    pub fn turn_of_cost(&self, problem: &Problem, direction: Point) -> Option<Vec<f64>> {
        let across = self.gradient(&problem.polytope.cost(), problem)?.xy();
        let factors = self.turn.transpose() * (-across.norm() * direction - across).push(0.0);
        let mut change = vec![0.0; problem.polytope.variables.len()];
        for (form, &factor) in self.view.forms.iter().zip(&factors) {
            form.terms.iter().for_each(|&(variable, value)| change[variable] += factor * value);
        }
        Some(change)
    }

    /// Whether the facet on which this slack is zero is seen from outside.
    pub fn faces_viewer(&self, slack: &Affine, problem: &Problem) -> bool {
        self.gradient(slack, problem).is_none_or(|gradient| gradient.z <= 0.0)
    }

    /// That of `form` in page coordinates and depth, if the view shows all of its change on the set.
    fn gradient(&self, form: &Affine, problem: &Problem) -> Option<Point3> {
        let edges = problem.spanning_edges().ok().filter(|_| !self.view.is_log)?;
        // Edges are scaled to one length on the page, since their slacks may have any units.
        let scaled = |edge: Vec<f64>| {
            let shown =
                self.turn * Point3::from_fn(|axis, _| self.view.forms.get(axis).map_or(0.0, |form| form.slope(&edge)));
            let length = Some(shown.norm()).filter(|&length| length > 0.0).unwrap_or(1.0);
            (shown / length, form.slope(&edge) / length)
        };
        let (edges, slopes): (Vec<Point3>, Vec<f64>) = edges.into_iter().map(scaled).unzip();
        let slopes = DVector::from(slopes);
        let edges = DMatrix::from_fn(edges.len(), 3, |edge, axis| edges[edge][axis]);
        // On numbers that are not finite, the decomposition would never end.
        (!edges.is_empty() && edges.norm().is_finite()).then_some(())?;
        let gradient = edges.clone().svd(true, true).solve(&slopes, UNSEEN * edges.norm()).ok()?;
        ((&edges * &gradient - &slopes).norm() <= EXPLAINED * slopes.norm())
            .then(|| Point3::from_column_slice(gradient.as_slice()))
    }
}
