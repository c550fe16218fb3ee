//! The polytope as a view sees it. An unbounded set is cut off by a box round what matters.

use super::hull::Point3;
use super::view::View;
use crate::algebra::{ALIKE, Affine, SUM_ROUNDING};
use crate::error::{Error, Result};
use crate::polytope::Relation;
use crate::problem::Problem;
use crate::survey::Extent;

/// A shadow shows the edges behind it up to this many vertices.
const MOST_WIRED: usize = 64;
/// More vertices than this would make a solid's hull slow and its picture gray.
const MOST_CORNERS: usize = 1_000;
/// A path that escapes is followed this many times as far as the vertices and starts reach.
const FARTHEST: f64 = 3.0;
/// A point within this share of the box from its side was made by the cut.
const ON_CUT: f64 = 1e-7;

#[derive(Default)]
pub(super) struct Outline {
    /// Points whose hull is the picture of the set.
    pub corners: Vec<Point3>,
    /// For a shadow of few vertices, all edges, as pairs of positions in `corners`.
    pub wires: Vec<(usize, usize)>,
    /// Further points that the picture must have room for.
    pub frame: Vec<Point3>,
    /// The opposite corners of the box that cuts off an unbounded set.
    pub cut: Option<[Point3; 2]>,
    /// The vertices of the set or of what the box leaves of it, if they are few.
    pub vertices: Vec<Vec<f64>>,
    /// More room for labels round a polygon, as a share of its size.
    pub margin: f64,
    /// The box that the picture shows, whatever the set does.
    pub pinned: Option<[Point3; 2]>,
    /// The corners lie beyond the picture, so that an unbounded polygon fills it to its rim.
    pub overflows: bool,
}

impl Outline {
    /// The points `starts` must be in the picture, and `passed` should be unless they are very far.
    pub fn new(problem: &Problem, view: &View, starts: &[Point3], passed: &[Point3]) -> Result<Self> {
        if problem.extent() == Extent::Bounded {
            let corners = corners(problem, view)?;
            let dimension = problem.dimension().unwrap_or(0);
            let [low, high] = bounds(corners.iter().copied());
            if dimension > 0 && (high - low).max() <= SUM_ROUNDING * low.abs().max() {
                return Err(Error::new("on these axes the set is no larger than the rounding of its coordinates")
                    .help("choose `axes` that are small on the whole set, or draw the slacks"));
            }
            let wired =
                problem.generators().filter(|all| all.vertices.len() <= MOST_WIRED && dimension > view.forms.len());
            let wires = wired.map_or_else(Vec::new, |all| all.edges(dimension));
            return Ok(Self { corners, wires, vertices: few_vertices(problem), ..Self::default() });
        }
        let vertices = problem
            .across()
            .generators()
            .into_iter()
            .flat_map(|all| &all.vertices)
            .map(|vertex| view.project(&vertex.x));
        let inside = view.project(&problem.across().survey.interior_point());
        let ranges = view
            .styles
            .iter()
            .enumerate()
            .flat_map(|(axis, style)| style.range.into_iter().flatten().map(move |end| (axis, end)));
        let asked =
            ranges.map(|(axis, end)| Point3::from_fn(|other, _| if other == axis { end } else { inside[other] }));
        let [low, high] = bounds(vertices.chain(starts.iter().copied()).chain(asked).chain([inside]));
        let (span, position) = ((high - low).max(), low.abs().max().max(high.abs().max()));
        let size = if span > ALIKE * position { span } else { position.max(1.0) };
        let reach = Point3::repeat(FARTHEST * size);
        let [low, high] =
            bounds(passed.iter().map(|point| point.sup(&(low - reach)).inf(&(high + reach))).chain([low, high]));
        let margin = (high - low).map(|span| 0.25 * span.max(0.2 * size));
        Self::cut_by(problem, view, [low - margin, high + margin])
    }

    /// A picture that shows just this box.
    pub fn pinned_to(problem: &Problem, view: &View, corners: [Point3; 2]) -> Result<Self> {
        let is_bounded = problem.extent() == Extent::Bounded;
        let cut = (!is_bounded).then(|| Self::cut_by(problem, view, corners).ok()).flatten();
        Ok(Self { pinned: Some(corners), ..cut.map_or_else(|| Self::new(problem, view, &[], &[]), Ok)? })
    }

    fn cut_by(problem: &Problem, view: &View, [low, high]: [Point3; 2]) -> Result<Self> {
        let tight = Self::boxed(problem, view, [low, high])?;
        if view.forms.len() > 2 || view.names.is_none() {
            return Ok(tight);
        }
        let wide = Self::boxed(problem, view, [low - 0.4 * (high - low), high + 0.4 * (high - low)])?;
        Ok(Self { frame: tight.corners, overflows: true, ..wide })
    }

    fn boxed(problem: &Problem, view: &View, cut: [Point3; 2]) -> Result<Self> {
        let mut boxed = problem.polytope.clone();
        for (axis, form) in view.forms.iter().enumerate().filter(|(_, form)| !form.is_constant()) {
            for (side, relation) in cut.iter().zip([Relation::AtLeast, Relation::AtMost]) {
                boxed.constrain(
                    Affine { constant: form.constant - side[axis], ..form.clone() },
                    relation,
                    String::new(),
                );
            }
        }
        let boxed = Problem::new(boxed)?;
        boxed.dimension().ok_or_else(|| Error::new("the set lies outside the picture"))?;
        // A box only adds to vertices that were too many to list.
        if problem.across().generators().is_none() && problem.dimension() > Some(view.forms.len()) {
            return Ok(Self { corners: extreme_points(&boxed, view)?, cut: Some(cut), ..Self::default() });
        }
        Ok(Self { corners: corners(&boxed, view)?, vertices: few_vertices(&boxed), cut: Some(cut), ..Self::default() })
    }

    /// On log scales the set is no polygon, so there is only a frame round those `points` that they can show.
    pub fn around(points: impl IntoIterator<Item = Point3>) -> Self {
        let mut frame: Vec<Point3> =
            points.into_iter().filter(|point| point.iter().all(|part| part.is_finite())).collect();
        frame.extend(frame.is_empty().then(Point3::zeros));
        let [low, high] = bounds(frame);
        let least = (high - low).map(|span| 0.5 * (1.0 - span).max(0.0)).component_mul(&Point3::new(1.0, 1.0, 0.0));
        Self { frame: vec![low - least, high + least], ..Self::default() }
    }

    /// The points that the picture must hold.
    pub fn extent(&self) -> impl Iterator<Item = Point3> {
        let own = self.corners.iter().filter(|_| !self.overflows).chain(&self.frame).filter(|_| self.pinned.is_none());
        own.chain(self.pinned.iter().flatten()).copied()
    }

    /// Makes room for those of `points` that are at most so many times as far out as the picture is wide.
    pub fn include(&mut self, points: impl IntoIterator<Item = Point3>, reach: f64) {
        let [low, high] = bounds(self.extent());
        let is_near =
            |point: &Point3| point.sup(&(low - reach * (high - low))).inf(&(high + reach * (high - low))) == *point;
        self.frame.extend(points.into_iter().filter(|point| point.sup(&low).inf(&high) != *point).filter(is_near));
    }

    pub fn diameter(&self) -> f64 {
        let [low, high] = bounds(self.corners.iter().copied());
        (high - low).norm()
    }

    /// Roughly how many times taller than wide the picture is.
    pub fn height_for_width(&self) -> f64 {
        let [low, high] = bounds(self.extent());
        if high.z > low.z || high.x == low.x { 1.2 } else { (high.y - low.y) / (high.x - low.x) }
    }

    /// Whether these corners all lie on one side of the cutting box, and so bound nothing.
    pub fn is_cut(&self, corners: &[usize]) -> bool {
        self.is_on_cut(&corners.iter().map(|&at| self.corners[at]).collect::<Vec<_>>())
    }

    pub fn is_on_cut(&self, points: &[Point3]) -> bool {
        self.cut.is_some_and(|[low, high]| {
            let on = |side: Point3, axis: usize| {
                points.iter().all(|point| (point[axis] - side[axis]).abs() <= ON_CUT * (high - low)[axis])
            };
            (0..3).any(|axis| on(low, axis) || on(high, axis))
        })
    }
}

/// The least and the greatest of each coordinate.
pub(super) fn bounds(points: impl IntoIterator<Item = Point3>) -> [Point3; 2] {
    let empty = [Point3::repeat(f64::INFINITY), Point3::repeat(f64::NEG_INFINITY)];
    points.into_iter().fold(empty, |[low, high], point| [low.inf(&point), high.sup(&point)])
}

fn few_vertices(problem: &Problem) -> Vec<Vec<f64>> {
    let all = problem.generators().filter(|all| all.vertices.len() <= MOST_CORNERS);
    all.iter().flat_map(|all| &all.vertices).map(|vertex| vertex.x.clone()).collect()
}

fn corners(problem: &Problem, view: &View) -> Result<Vec<Point3>> {
    match problem.generators().filter(|all| view.forms.len() == 2 || all.vertices.len() <= MOST_CORNERS) {
        Some(all) => Ok(all.vertices.iter().map(|vertex| view.project(&vertex.x)).collect()),
        None => extreme_points(problem, view),
    }
}

/// The points that reach farthest in many directions, found by linear programs.
fn extreme_points(problem: &Problem, view: &View) -> Result<Vec<Point3>> {
    let farthest = |direction: Point3| -> Result<Option<Point3>> {
        let cost =
            view.forms.iter().zip(&direction).fold(Affine::default(), |sum, (form, weight)| sum.plus(-weight, form));
        Ok(problem.survey.minimizer(&cost)?.map(|x| view.project(&x)))
    };
    let mut points = vec![view.project(&problem.survey.interior_point())];
    for (axis, sign) in (0..view.forms.len()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        points.extend(farthest(Point3::ith(axis, sign))?);
    }
    let [low, high] = bounds(points.iter().copied());
    let spans = (high - low).map(|span| if span > 0.0 { span } else { 1.0 });
    let (count, is_flat) = if view.forms.len() == 2 { (48, true) } else { (96, false) };
    for step in 0..count {
        // Turning by the golden angle spreads the directions evenly, on the circle or the sphere.
        let (sine, cosine) = (f64::from(step) * std::f64::consts::PI * (3.0 - 5.0_f64.sqrt())).sin_cos();
        let height = if is_flat { 0.0 } else { (2.0 * f64::from(step) + 1.0) / f64::from(count) - 1.0 };
        let ring = (1.0 - height * height).sqrt();
        points.extend(farthest(Point3::new(ring * cosine, ring * sine, height).component_div(&spans))?);
    }
    Ok(points)
}
