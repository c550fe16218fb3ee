//! What the page asks, and how it wants the polytope shown.

use super::draft::{Draft, numbers};
use crate::figure::DualSide;
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml_edit::Value;

use crate::algebra::unit;
use crate::center::Centering;
use crate::error::Result;
use crate::fields::VectorField;
use crate::figure::{Extras, Kind, Layer, Layers, Live, Pixel, Request, Subject, Viewport};
use crate::problem::Problem;
use crate::survey::Extent;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub(super) struct Question {
    pub scenario: String,
    pub edits: Vec<Edit>,
    /// The scenario on the screen, if the edits are of an earlier one.
    pub latest: Option<String>,
    /// The text in the upper box.
    pub typed: String,
    /// The name of the path that the controls, the visit list and the slack chart are about.
    pub chosen: String,
    /// The name of one of the scenario's figures, or an empty one for the live picture. Without it, what suits.
    pub showing: Option<String>,
    /// Without these three, the scenario's own. With an edit, they are written into its figure.
    view: Option<[f64; 2]>,
    lens: Option<bool>,
    layers: Option<Vec<Layer>>,
    arrows: bool,
    center: bool,
    /// Adds the outer ellipsoid.
    outer: bool,
    /// Adds the picture of the dual program.
    pub dual: bool,
    /// That of the picture in which the edits were made, and that of the dual one beside it.
    frame: Option<Viewport>,
    dual_frame: Option<Viewport>,
    /// Whether its lens was a deep one.
    is_deep: bool,
    /// The pointer is down, so the new picture keeps that frame, and what cannot be looked at meanwhile is left out.
    pub is_held: bool,
    /// Adds the picture as a figure with a title and legend.
    pub figure: bool,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Edit {
    /// A click in the picture.
    Start(Pixel),
    /// The start is moved there, and keeps a depth that the picture cannot show.
    Slide(Pixel),
    /// Degrees, counterclockwise in the picture.
    Objective(f64),
    Depth(f64),
    Log10Depth(f64),
    Field(String),
    /// A name or a formula.
    Barrier(String),
    Orbit(bool),
    Mu(f64),
    Step(f64),
    Nu(f64),
    Dimension(u32),
    /// Adds a path, or removes the chosen one.
    Add(bool),
    Insert(Insertion),
    /// Pasted rows, and whether they are slacks.
    Iterates(String, bool),
    /// The whole linear program, as typed.
    Program(String),
    /// An inequality's number, and where its edge is dragged to.
    Edge(usize, Pixel),
    /// The same for a vertex, by its label.
    Vertex(String, Pixel),
    /// Adds an inequality.
    Cut(bool),
    /// Removes the inequality of this number.
    Drop(usize),
    /// The labels of vertices to visit.
    Route(Vec<String>),
    /// The question's `lens` or `layers` have changed.
    Look(IgnoredAny),
    /// Its `view` has.
    Turn(IgnoredAny),
}

impl Edit {
    pub fn is_look(&self) -> bool {
        matches!(self, Self::Look(_) | Self::Turn(_))
    }

    /// Whether it is about one path, and so is refused if it leaves that invalid. After any other, the paths are mended.
    pub fn is_narrow(&self) -> bool {
        matches!(
            self,
            Self::Start(_)
                | Self::Slide(_)
                | Self::Barrier(_)
                | Self::Depth(_)
                | Self::Log10Depth(_)
                | Self::Iterates(..)
                | Self::Mu(_)
                | Self::Step(_)
                | Self::Insert(_)
                | Self::Add(true)
        )
    }
}

/// The runs that the menu adds.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Insertion {
    Path,
    CentralPath,
    Simplex,
    PredictorCorrector,
    Mehrotra,
    Pdhg,
}

/// The layers that can be drawn on `problem`. Dikin ellipsoids need iterates.
pub(super) fn possible_layers(problem: &Problem, has_iterates: bool) -> Vec<Layer> {
    let all =
        [Layer::Inequalities, Layer::Numbers, Layer::Objective, Layer::Barrier, Layer::CentralPath, Layer::Ellipsoids];
    let is_possible = |&layer: &Layer| {
        let request = Request { layers: vec![layer], ..Request::new(Kind::Paths, "") };
        problem.is_drawn_whole()
            && (has_iterates || layer != Layer::Ellipsoids)
            && Layers::check(problem, &request).is_ok()
    };
    all.into_iter().filter(is_possible).collect()
}

impl Question {
    /// The scenario's figure of paths, as the page's switches change it.
    pub fn request(&self, problem: &Problem, usual: Request, possible: &[Layer]) -> Request {
        let mut layers = self.layers.clone().unwrap_or(usual.layers);
        layers.retain(|layer| possible.contains(layer));
        let mut plain = Request::new(Kind::Paths, "");
        plain.sheet.title = usual.sheet.title;
        Request {
            viewpoint: self.view.or(usual.viewpoint),
            has_lens: self.lens.unwrap_or(usual.has_lens) && problem.suits_a_lens(),
            layers,
            marks: usual.marks,
            styles: usual.styles,
            ..plain
        }
    }

    /// Writes into the scenario's figure where the picture, `shown`, has come to differ from it.
    pub fn keep_look(&self, draft: &mut Draft, usual: &Request, shown: &Request) {
        let has_turned = self.edits.iter().any(|edit| matches!(edit, Edit::Turn(_)));
        let is_same = |a: &[Layer], b: &[Layer]| a.len() == b.len() && a.iter().all(|layer| b.contains(layer));
        let changes = [
            ("lens", (shown.has_lens != usual.has_lens).then(|| shown.has_lens.into())),
            (
                "layers",
                (!is_same(&shown.layers, &usual.layers))
                    .then(|| Value::from_iter(shown.layers.iter().map(Layer::to_string))),
            ),
            ("view", self.view.filter(|_| has_turned).map(numbers)),
        ];
        if !self.edits.is_empty()
            && changes.iter().any(|change| change.1.is_some())
            && let Some(figure) = draft.live_figure()
        {
            // A figure that is new must also say what was there by default.
            let defaults = [
                ("lens", shown.has_lens.then(|| true.into())),
                (
                    "layers",
                    (!shown.layers.is_empty()).then(|| Value::from_iter(shown.layers.iter().map(Layer::to_string))),
                ),
            ];
            defaults
                .into_iter()
                .filter_map(|(key, value)| Some((key, value?)))
                .for_each(|(key, value): (_, Value)| _ = figure.entry(key).or_insert(value.into()));
            changes
                .into_iter()
                .filter_map(|(key, value)| Some((key, value?)))
                .for_each(|(key, value)| figure[key] = value.into());
        }
    }

    /// `field` is that of the chosen path.
    pub fn picture<'a>(&self, subject: Subject<'a>, request: Request, field: Option<VectorField>) -> Result<Live<'a>> {
        let problem = subject.problem;
        let has_center = (self.center || self.outer) && can_show_center(problem, &request);
        let center = has_center.then(|| Centering::new().run(problem)).transpose()?;
        let extras = Extras {
            arrows: field.filter(|_| self.arrows),
            ellipsoids: center.and_then(|center| center.ellipsoids),
            shows_outer: self.outer,
            ray: improving_ray(problem),
        };
        let frame = self.frame.filter(|_| self.is_held && problem.dimension() == Some(2));
        Live::new(subject, Request { is_deep: self.is_deep && frame.is_some(), ..request }, extras, frame)
    }

    pub fn dual_picture<'a>(&self, side: &'a DualSide<'_>, request: &Request) -> Result<Live<'a>> {
        let subject = side.subject();
        let frame = self.dual_frame.filter(|_| self.is_held && subject.problem.dimension() == Some(2));
        Live::new(subject, side.request(request), Extras::default(), frame)
    }

    /// The picture in which an edit was made. It needs no run.
    pub fn bare_picture<'a>(&self, problem: &'a Problem) -> Result<Live<'a>> {
        let request = self.request(problem, Request::new(Kind::Paths, ""), &[Layer::Inequalities, Layer::Numbers]);
        let subject = Subject { problem, tracks: Vec::new() };
        match self.frame {
            Some(frame) => {
                Live::new(subject, Request { is_deep: self.is_deep, ..request }, Extras::default(), Some(frame))
            }
            None => self.picture(subject, request, None),
        }
    }
}

/// If the objective improves without end, a direction in which it does.
pub(super) fn improving_ray(problem: &Problem) -> Option<Vec<f64>> {
    (problem.extent() == Extent::Unbounded
        && problem.polytope.objective.is_some()
        && problem.least().ok()?.answer.is_none())
    .then_some(())?;
    let edges = problem.generators().into_iter().flat_map(|all| &all.rays).map(|ray| unit(ray.x.clone()));
    let known =
        problem.survey.ray.iter().flat_map(|ray| {
            [Some(ray.clone()), problem.survey.holds_line.then(|| ray.iter().map(|part| -part).collect())]
        });
    let cost = problem.polytope.cost();
    edges
        .chain(known.flatten())
        .filter(|ray| cost.slope(ray) < 0.0)
        .min_by(|a, b| cost.slope(a).total_cmp(&cost.slope(b)))
}

/// A lens cannot show the outer ellipsoid, which leaves the polytope.
pub(super) fn can_show_center(problem: &Problem, request: &Request) -> bool {
    problem.extent() == Extent::Bounded && !request.has_lens
}
