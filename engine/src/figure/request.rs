//! What a user can ask of a figure.

use std::collections::BTreeMap;

use plotters::style::RGBColor;

use crate::algebra::Affine;
use crate::keyword::keywords;
use crate::scene::{Sheet, Wording, math};

keywords! {
    /// What can be drawn under the paths.
    pub enum Layer as "layer" {
        Inequalities = "inequalities" | "names",
        Numbers = "numbers",
        Objective = "objective",
        Barrier = "barrier",
        Ellipsoids = "ellipsoids" | "dikin",
        CentralPath = "central-path",
    }
}

#[derive(Clone, Debug, Default)]
pub struct RunStyle {
    pub color: Option<RGBColor>,
    pub dashes: Option<&'static [f64]>,
    pub label: Wording,
}

keywords! {
    /// What convergence is drawn against.
    pub enum Across as "axis" {
        Iteration = "iteration" | "iterations",
        Time = "time",
        Mu = "mu",
        ArcLength = "arc-length",
    }
}

keywords! {
    /// What a sweep's figure plots.
    pub enum Quantity as "quantity" {
        Visits = "visits" | "visit-count",
        FarthestVisit = "farthest-visit",
        Objective = "objective",
        Steps = "steps" | "iterations",
        Rate = "rate",
        Rotation = "rotation",
        IdentifiedAt = "identified-at",
        Lyapunov = "lyapunov",
        Period = "period",
        Direction = "direction",
        Dual = "dual",
        Velocity = "velocity",
        TotalCurvature = "total-curvature" | "curvature",
        SonnevendIntegral = "sonnevend-integral",
        ScaledIterations = "scaled-iterations",
    }
}

keywords! {
    /// What a figure shows.
    pub enum Kind as "kind of figure" {
        Paths = "paths" | "path",
        Visits = "visits",
        Slacks = "slacks",
        Vanishing = "vanishing",
        Active = "active" | "active-set",
        Residuals = "residuals",
        Convergence = "convergence",
        Portrait = "portrait" | "phase-portrait",
        Zoom = "zoom",
        Directions = "directions",
        Arrival = "arrival",
        ReturnMap = "return-map",
        Proximity = "proximity",
        Sweep = "sweep" | "bifurcation",
        Curvature = "curvature",
        Duals = "duals",
        Duality = "duality" | "primal-dual",
        Products = "products",
        Plan = "plan",
        Atlas = "atlas",
        Centers = "centers",
        History = "history",
        Ellipsoids = "ellipsoids",
        Transformation = "transformation",
        Contours = "contours",
        Multipliers = "multipliers",
    }
}

impl Kind {
    /// Whether it shows the polytope from a view that the user may choose.
    pub fn has_stage(self) -> bool {
        matches!(self, Self::Paths | Self::Atlas | Self::Centers | Self::Ellipsoids | Self::Transformation)
    }
}

/// How to draw one figure.
#[derive(Clone, Debug)]
pub struct Request {
    pub kind: Kind,
    pub sheet: Sheet,
    /// The title is not the scenario's.
    pub has_own_title: bool,
    /// How runs are drawn, by their names.
    pub styles: BTreeMap<String, RunStyle>,
    /// The boundary is magnified.
    pub has_lens: bool,
    /// The lens is to show slacks far below the range of `f64`.
    pub is_deep: bool,
    pub layers: Vec<Layer>,
    /// Two or three named expressions to project on, in place of the default view. For paths, the variables are
    /// followed by the multipliers, those of the inequalities first.
    pub axes: Option<Vec<(String, Affine)>>,
    /// Azimuth and elevation of a solid, in degrees.
    pub viewpoint: Option<[f64; 2]>,
    /// Whether the axes of paths, the quantity of a sweep, or what convergence is drawn against, are logarithmic.
    pub is_log: Option<bool>,
    pub across: Option<Across>,
    /// The visits are not numbered.
    pub hides_visits: bool,
    /// Give each run its own panel.
    pub panels: bool,
    /// Send a point along each path.
    pub animate: bool,
    /// For a portrait, the indices of the inequalities that are tight on its face.
    pub face: Vec<usize>,
    pub marks: Vec<Mark>,
    /// For a history, the names of the recorded quantities to plot.
    pub series: Vec<String>,
    pub quantity: Quantity,
    /// The index of the inequality or equation whose quantity is plotted.
    pub component: Option<usize>,
    /// Those that `duals` plots, by index. The equations' follow the inequalities'.
    pub multipliers: Vec<usize>,
    /// For an atlas, the distance within which a vertex is visited.
    pub visit_radius: Option<f64>,
}

/// A point that the user wants shown, or a line from it.
#[derive(Clone, Debug)]
pub struct Mark {
    pub at: Vec<f64>,
    pub to: Option<Vec<f64>>,
    pub label: String,
}

impl Request {
    pub fn shows_curvature(&self) -> bool {
        self.kind == Kind::Curvature || (self.kind == Kind::Sweep && self.quantity == Quantity::TotalCurvature)
    }

    /// Whether its axes name any of so many `variables`, and any multiplier.
    pub fn axes_name(&self, variables: usize) -> [bool; 2] {
        let indices = || self.axes.iter().flatten().flat_map(|axis| &axis.1.terms).map(|term| term.0);
        [indices().any(|index| index < variables), indices().any(|index| index >= variables)]
    }

    /// Of the formulas that the user wrote for it.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let Sheet { title, subtitle, axes: [across, upward], .. } = &self.sheet;
        let wordings =
            [subtitle, &across.label, &upward.label].into_iter().chain(self.styles.values().map(|style| &style.label));
        let texts = wordings.map(|wording| wording.or("")).chain(self.marks.iter().map(|mark| &mark.label[..]));
        texts.chain(self.has_own_title.then_some(&title[..])).filter_map(math::unknown_command)
    }

    /// `title` is typeset already.
    pub fn new(kind: Kind, title: &str) -> Self {
        Self {
            kind,
            sheet: Sheet { title: title.to_owned(), ..Sheet::default() },
            has_own_title: false,
            styles: BTreeMap::new(),
            has_lens: false,
            is_deep: false,
            layers: Vec::new(),
            axes: None,
            viewpoint: None,
            is_log: None,
            across: None,
            hides_visits: false,
            panels: false,
            animate: false,
            face: Vec::new(),
            marks: Vec::new(),
            series: Vec::new(),
            quantity: Quantity::Visits,
            component: None,
            multipliers: Vec::new(),
            visit_radius: None,
        }
    }
}
