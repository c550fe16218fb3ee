//! The pictures of the explorer's page, and the way between their pixels and the polytope.

use serde::Serialize;

use super::hull::Point3;
use super::kinds::{
    add_ends, before_the_plunge, draw_ellipsoids, draw_panel, ellipsoid_strokes, make_room, outline_for, slack_stroke,
    subtitle,
};
use super::layers::Layers;
use super::outline::{Outline, bounds};
use super::request::Request;
use super::stage::Stage;
use super::subject::Subject;
use super::track::legend_of;
use super::view::View;
use crate::algebra::{ALIKE, SUM_ROUNDING, add_scaled, unit};
use crate::center::Ellipsoids;
use crate::error::Result;
use crate::fields::VectorField;
use crate::observers::{PathPoint, Trajectory};
use crate::problem::{Problem, Start};
use crate::scene::{
    INK, Legend, Point, Rect, Role, STREAM, Scale, Scene, Series, Sheet, Stroke, Symbol, chart_of_logs, hex,
    nearest_on_segment, page,
};

/// The parts of the canvas that the page shows. The polytope's part stays the same whatever the legend holds.
const PICTURE: Rect = Rect { left: 0.0, top: 0.0, right: 680.0, bottom: 490.0 };
const POLYTOPE: Rect = Rect { left: 4.0, top: 8.0, right: 676.0, bottom: 426.0 };
const CHART: Rect = Rect { left: 0.0, top: 0.0, right: 680.0, bottom: 200.0 };
/// A start this many pixels from an edge or a vertex snaps onto it. Under a lens, deep slacks lie that close.
const SNAP: f64 = 8.0;
const SNAP_UNDER_LENS: f64 = 1.0;
const ARROW_SPACING: f64 = 28.0;
/// An arrow is aimed through the lens by a step of this share of the picture.
const LOOK_AHEAD: f64 = 1e-5;

/// The least and the greatest of the view's coordinates that a picture shows.
pub type Viewport = [[f64; 3]; 2];
pub type Pixel = [f64; 2];
type Swatch = (String, &'static [f64]);

/// A set of one point has no scale, and so no place in the picture.
fn pixel(point: Point) -> Pixel {
    [point.x, point.y].map(|part| if part.is_finite() { (part * 10.0).round() / 10.0 } else { -PICTURE.right })
}

fn titled(title: &str) -> Sheet {
    Sheet { title: title.to_owned(), ..Sheet::default() }
}

#[derive(Serialize)]
pub struct Drawing {
    svg: String,
    /// The width and height of the part to show, from the top left.
    size: Pixel,
    /// And those of the whole.
    canvas: Pixel,
}

impl Drawing {
    pub fn whole(scene: &Scene) -> Result<Self> {
        Self::part(scene, Rect { right: scene.page.width(), bottom: scene.page.height(), ..scene.page })
    }

    fn part(scene: &Scene, area: Rect) -> Result<Self> {
        let canvas = [scene.page.width(), scene.page.height()];
        Ok(Self { svg: scene.to_svg()?, size: [area.right, area.bottom], canvas })
    }
}

/// What the page can add to a figure of paths.
#[derive(Default)]
pub struct Extras {
    pub arrows: Option<VectorField>,
    pub ellipsoids: Option<Ellipsoids>,

    pub shows_outer: bool,
    /// A direction in which the objective improves without end.
    pub ray: Option<Vec<f64>>,
}

/// Where a click puts a start.
pub enum Pick {
    /// It is on the boundary, to rounding, if the click is near that or outside.
    Point(Vec<f64>),
    /// Under a lens it may be deeper than coordinates can tell.
    Slacks(Vec<f64>),
}

/// The paths in their polytope, placed so that it stands still while they change.
pub struct Live<'a> {
    subject: Subject<'a>,
    request: Request,
    extras: Extras,
    view: View,
    outline: Outline,
}

impl<'a> Live<'a> {
    /// With a `frame`, the picture does not depend on the paths, nor move when the polygon does.
    pub fn new(
        mut subject: Subject<'a>,
        mut request: Request,
        extras: Extras,
        frame: Option<Viewport>,
    ) -> Result<Self> {
        subject.style(&request);
        request.is_deep |= frame.is_none() && subject.is_deep();
        let view = View::default_for(&subject)?.adapted(subject.problem, &request)?;
        let mut outline = match frame {
            Some(frame) => Outline::pinned_to(subject.problem, &view, frame.map(Point3::from))?,
            None => outline_for(&subject, &view)?,
        };
        Layers::new(subject.problem, &request, &[]).make_room(&mut outline, &view);
        extras.ellipsoids.iter().filter(|_| extras.shows_outer).for_each(|pair| make_room(&mut outline, &view, pair));
        if view.forms.len() == 2 {
            outline.pinned = Some(bounds(outline.extent()));
        }
        let mut live = Self { subject, request, extras, view, outline };
        live.request.viewpoint = Some(live.stage().viewpoint).filter(|_| live.view.forms.len() == 3);
        Ok(live)
    }

    pub fn frame(&self) -> Viewport {
        bounds(self.outline.extent()).map(Into::into)
    }

    pub fn is_deep(&self) -> bool {
        self.request.is_deep
    }

    /// `None` unless it shows a solid.
    pub fn viewpoint(&self) -> Option<[f64; 2]> {
        self.request.viewpoint
    }

    fn stage(&self) -> Stage<'_> {
        Stage::new(&self.view, &self.outline, POLYTOPE, self.request.viewpoint)
    }

    /// Where points of the boundary are.
    pub fn places<'x>(&self, points: impl IntoIterator<Item = &'x [f64]>) -> Vec<Pixel> {
        let stage = self.stage();
        points.into_iter().map(|x| pixel(stage.place(x))).collect()
    }

    /// Where points of a path are shown.
    pub fn path_places<'x>(&self, points: impl IntoIterator<Item = &'x PathPoint>) -> Vec<Pixel> {
        match &self.view.lens {
            Some(lens) => {
                // It moves no point outside the set.
                let points: Vec<&PathPoint> = points.into_iter().collect();
                let is_inside = |point: &PathPoint| point.slacks.iter().all(|&slack| slack >= 0.0);
                let shown = lens.show_logs(points.iter().filter(|point| is_inside(point)).map(|point| point.logs()));
                let mut shown = shown.iter();
                self.places(
                    points
                        .iter()
                        .map(|point| &is_inside(point).then(|| shown.next()).flatten().unwrap_or(&point.x)[..]),
                )
            }
            None => self.places(points.into_iter().map(|point| &point.x[..])),
        }
    }

    /// The point of a polygon's plane that lies under a pixel, if the lens is left aside.
    pub fn under(&self, at: Pixel) -> Option<Vec<f64>> {
        self.stage().under(self.subject.problem, at.into())
    }

    /// The ends of what is in sight of the segment between two points.
    pub fn in_sight(&self, ends: [&[f64]; 2]) -> Option<[Pixel; 2]> {
        let stage = self.stage();
        let (from, to) = stage.window.clip_segment(stage.place(ends[0]), stage.place(ends[1]))?;
        Some([pixel(from), pixel(to)])
    }

    /// A dual picture has a note in place of a legend, since the primal's serves both.
    pub fn draw_dual(&self) -> Result<Drawing> {
        let remark = self.view.remark.as_ref().map_or_else(String::new, |remark| format!(", {remark}"));
        let mut scene = Scene::blank(&titled("The multipliers in the dual program"), &self.subject.setting());
        let note =
            format!("The dual program{remark}. Its slacks are the multipliers, so a negative estimate lies outside.");
        scene.footnote(PICTURE.inset(8.0, 4.0), &note);
        self.paint(&mut scene, &self.stage())?;
        Drawing::part(&scene.finish(), PICTURE)
    }

    /// It grows downward to hold its legend.
    pub fn draw(&self) -> Result<Drawing> {
        let footed = |area: Rect| {
            let mut scene = Scene::blank(&titled("The paths in the polytope"), &self.subject.setting());
            let top = self.legend().draw(&mut scene, area.inset(8.0, 0.0));
            let body = self.layers().note(&mut scene, Rect { bottom: top, ..area.inset(8.0, 0.0) });
            (scene, body.bottom)
        };
        let (mut scene, top) = footed(PICTURE);
        let area =
            Rect { bottom: (PICTURE.bottom + (POLYTOPE.bottom - top).max(0.0)).min(scene.page.height()), ..PICTURE };
        if area.bottom > PICTURE.bottom {
            scene = footed(area).0;
        }
        self.paint(&mut scene, &self.stage())?;
        Drawing::part(&scene.finish(), area)
    }

    /// The same picture as a figure that can stand alone.
    pub fn figure(&self) -> Result<String> {
        let sheet = Sheet { title: self.request.sheet.title.clone(), ..Sheet::default() };
        let (mut scene, body) =
            page(&sheet, &subtitle(&self.subject, &self.view, &[&self.subject.tracks]), self.legend());
        let body = self.layers().note(&mut scene, body);
        let stage = Stage::new(&self.view, &self.outline, body, self.request.viewpoint);
        self.paint(&mut scene, &stage)?;
        stage.draw_objective(&mut scene, self.subject.problem);
        scene.finish().to_svg()
    }

    fn layers(&self) -> Layers<'_> {
        Layers::new(self.subject.problem, &self.request, &self.subject.tracks)
    }

    fn ellipsoid_count(&self) -> usize {
        1 + usize::from(self.extras.shows_outer)
    }

    fn legend(&self) -> Legend {
        let mut legend = legend_of(&self.subject.tracks);
        self.layers().add_to(&mut legend);
        if self.extras.ellipsoids.is_some() {
            legend.add(Symbol::Diamond(INK), "center");
            for (stroke, name) in
                ellipsoid_strokes().into_iter().zip(["inner ellipsoid", "outer ellipsoid"]).take(self.ellipsoid_count())
            {
                legend.add(Symbol::Line(stroke), name);
            }
        }
        self.extras.ray.iter().for_each(|_| legend.add(Symbol::Arrow(INK), "improving ray"));
        add_ends(&mut legend, &self.subject, &self.view, &self.outline);
        legend
    }

    fn paint(&self, scene: &mut Scene, stage: &Stage<'_>) -> Result<()> {
        let (layers, Subject { problem, tracks }) = (self.layers(), &self.subject);
        stage.draw_shape(scene);
        self.extras.arrows.iter().for_each(|field| self.draw_arrows(scene, stage, field));
        layers.draw_lines(scene, stage, tracks);
        self.extras.ellipsoids.iter().for_each(|pair| draw_ellipsoids(scene, stage, pair, self.ellipsoid_count()));
        draw_panel(scene, stage, problem, tracks, &self.request)?;
        if let Some(ray) = &self.extras.ray {
            let inside = stage.place(&problem.survey.interior_point());
            let far = inside + stage.window.width() * stage.direction(ray);
            let ends = stage.window.inset(10.0, 10.0).clip_segment(inside, far);
            ends.into_iter().for_each(|(from, to)| scene.arrow(Role::Mark, from, to, Stroke::solid(INK, 2.2)));
        }
        layers.draw_labels(scene, stage);
        Ok(())
    }

    /// On a grid over a polygon, and else on the way from the center to each vertex.
    fn draw_arrows(&self, scene: &mut Scene, stage: &Stage<'_>, field: &VectorField) {
        let problem = self.subject.problem;
        let along =
            |length: f64| (0..(length / ARROW_SPACING) as u32).map(|step| (f64::from(step) + 0.5) * ARROW_SPACING);
        let grid = along(stage.area.right).flat_map(|x| along(stage.area.bottom).map(move |y| Point::new(x, y)));
        let mut points: Vec<Vec<f64>> =
            grid.filter(|&at| stage.window.contains(at)).filter_map(|at| stage.under(problem, at)).collect();
        let vertices = problem.generators().filter(|all| points.is_empty() && all.vertices.len() <= 64);
        let inside = problem.survey.interior_point();
        for (vertex, share) in vertices
            .iter()
            .flat_map(|all| &all.vertices)
            .flat_map(|vertex| [0.3, 0.55, 0.8].map(|share| (vertex, share)))
        {
            points.push(inside.iter().zip(&vertex.x).map(|(from, to)| from + share * (to - from)).collect());
        }
        for x in points {
            let Ok(chart) = field.chart_at(problem, &Start::Point(x.clone())) else { continue };
            let (at, mut ahead) = (stage.show(&x), x.clone());
            let direction = if self.view.lens.is_some() {
                add_scaled(&mut ahead, LOOK_AHEAD * self.outline.diameter(), &unit(chart.velocity()));
                (stage.show(&ahead) - at).try_normalize(0.0).unwrap_or_default()
            } else {
                stage.direction(&chart.velocity())
            };
            let half = 7.0 * direction;
            scene.arrow(Role::Backdrop, at - half, at + half, Stroke::solid(STREAM, 1.0));
        }
    }

    /// The point of a polygon that a click means.
    pub fn pick(&self, click: Pixel) -> Option<Pick> {
        let snap = if self.view.lens.is_some() { SNAP_UNDER_LENS } else { SNAP };
        let (stage, at) = (self.stage(), Point::from(click));
        let ring = stage.silhouette();
        let nearest = |a: &Point, b: &Point| (a - at).norm().total_cmp(&(b - at).norm());
        let on_edges =
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| nearest_on_segment(at, from, to));
        let on_edge = on_edges.min_by(nearest)?;
        let on_boundary = ring.iter().copied().filter(|corner| (corner - on_edge).norm() <= SNAP).min_by(nearest);
        let is_inside = |x: &Vec<f64>| {
            self.subject
                .problem
                .polytope
                .inequalities
                .iter()
                .all(|row| row.form.at(x) >= -SUM_ROUNDING * row.form.magnitude(x))
        };
        let free = stage.under(self.subject.problem, at).filter(|x| (on_edge - at).norm() > snap && is_inside(x));
        match (free, &self.view.lens) {
            (Some(x), Some(lens)) => lens.slacks_shown_at(&x).map(Pick::Slacks),
            (free, _) => {
                free.or_else(|| stage.under(self.subject.problem, on_boundary.unwrap_or(on_edge))).map(Pick::Point)
            }
        }
    }

    /// The angle in degrees, counterclockwise on the page, at which the objective improves.
    pub fn objective_angle(&self) -> Option<f64> {
        let direction = self.stage().improving_direction(self.subject.problem)?;
        Some((-direction.y).atan2(direction.x).to_degrees().rem_euclid(360.0))
    }

    /// The cost, turned about the line of sight until it improves at this angle. It keeps its length on the page.
    pub fn cost_at(&self, angle: f64) -> Option<Vec<f64>> {
        let (problem, (sine, cosine)) = (self.subject.problem, angle.to_radians().sin_cos());
        let (old, change) = (
            problem.polytope.cost().to_dense(problem.polytope.variables.len()),
            self.stage().turn_of_cost(problem, Point::new(cosine, -sine))?,
        );
        let sum =
            |(old, change): (&f64, f64)| Some(old + change).filter(|sum| sum.abs() > ALIKE * old.abs()).unwrap_or(0.0);
        Some(old.iter().zip(change).map(sum).collect())
    }
}

/// The chart of a path's slacks, each slack's color and dashes, and how far across each point of the path lies.
pub fn slack_chart(problem: &Problem, run: &Trajectory, shown: &[usize]) -> Result<(Drawing, Vec<Swatch>, Vec<f64>)> {
    let curve = |(position, &index): (usize, &usize)| Series {
        points: before_the_plunge(run).iter().map(|point| (point.arc_length, point.log10_slack(index))).collect(),
        stroke: slack_stroke(problem, position, index),
    };
    let curves: Vec<Series> = shown.iter().enumerate().map(curve).collect();
    let mut scene = Scene::blank(
        &titled("The slacks along the path"),
        "Each inequality's slack on a log scale, against arc length.",
    );
    let plot = chart_of_logs(&mut scene, CHART.inset(8.0, 4.0), ("arc length", Scale::Linear), "slack", [&curves; 2]);
    let colors = curves.iter().map(|curve| (hex(curve.stroke.color), curve.stroke.dashes)).collect();
    let across =
        run.path.iter().map(|point| pixel(plot.place(point.arc_length, 1.0))[0].min(plot.rect.right)).collect();
    Ok((Drawing::part(&scene, CHART)?, colors, across))
}
