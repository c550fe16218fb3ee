//! Checking the figures that a scenario asks for.

use std::collections::BTreeMap;

use super::figure_axes::{find_row, parse_axes};
use super::planned::{FigurePlan, Plan};
use super::run::Run;
use crate::problem::Problem;
use crate::survey::Extent;

use crate::center::{CenterMethod, Centering};
use crate::decomposition::Decomposition;
use crate::error::{Error, Result, require};
use crate::figure::{Kind, Layer, Layers, Mark, Quantity, Request, RunStyle, dual_face, has_two_axes, polygon};
use crate::paths::{Flow, Iterates, PrimalDual};
use crate::polytope::{Family, Polytope};
use crate::routes::Atlas;
use crate::scenario::runs::Probing;
use crate::scenario::schema::appearance::{StyleTable, WordingValue};
use crate::scenario::schema::names::check_name;
use crate::scenario::schema::tables::{FigureTable, MarkTable, Parameter, Spacing, refuse_keys};
use crate::scenario::schema::values::{Count, Number, plain};
use crate::scene::{AxisStyle, Sheet, Wording, math};

pub(crate) fn plan(tables: &[FigureTable], scenario: &mut Plan) -> Result<Vec<FigurePlan>> {
    let mut plans: Vec<FigurePlan> = Vec::new();
    for (position, table) in tables.iter().enumerate() {
        let plan = table.plan(scenario, &plans).map_err(|error| error.in_key(position).in_key("figure"))?;
        // No error, so that a scenario can be run in another dimension.
        scenario.warnings.extend(table.lost_keys(&plan).map(|key| {
            format!("the figure `{}` is drawn without `{key}`, which needs a polygon or a solid", plan.name)
        }));
        plans.push(plan);
    }
    Ok(plans)
}

impl FigureTable {
    /// Those that it asks for, and this set cannot have.
    pub(crate) fn lost_keys(&self, plan: &FigurePlan) -> impl Iterator<Item = &'static str> + use<> {
        let has_layers = self.layers.as_ref().is_some_and(|layers| !layers.is_empty());
        let lost = [
            ("lens", self.lens == Some(true) && !plan.request.has_lens),
            ("layers", has_layers && plan.request.layers.is_empty()),
        ];
        lost.into_iter().filter(|key| key.1).map(|key| key.0)
    }

    pub(crate) fn plan(&self, scenario: &Plan, earlier: &[FigurePlan]) -> Result<FigurePlan> {
        let name = self.name.clone().unwrap_or_else(|| {
            match earlier.iter().filter(|plan| plan.request.kind == self.kind).count() {
                0 => self.kind.to_string(),
                before => format!("{}-{}", self.kind, before + 1),
            }
        });
        check_name(&name, earlier.iter().map(|plan| &plan.name[..]))?;
        let only = |kind: Kind, is_present: bool| is_present && self.kind != kind;
        let foreign = [
            ("axes", self.axes.is_some() && !self.kind.has_stage()),
            ("view", self.view.is_some() && !self.kind.has_stage() && self.kind != Kind::Duality),
            ("visits", only(Kind::Paths, self.visits.is_some())),
            ("panels", only(Kind::Paths, self.panels.is_some())),
            ("animate", only(Kind::Paths, self.animate.is_some())),
            ("marks", only(Kind::Paths, self.marks.is_some()) && self.kind != Kind::Centers),
            ("series", only(Kind::History, self.series.is_some())),
            ("visit_radius", only(Kind::Atlas, self.visit_radius.is_some())),
            ("runs", self.runs.is_some() && self.kind == Kind::Atlas),
            ("lens", self.lens.is_some() && !matches!(self.kind, Kind::Paths | Kind::Portrait | Kind::Duality)),
            (
                "layers",
                self.layers.is_some()
                    && !matches!(self.kind, Kind::Paths | Kind::Portrait | Kind::Centers | Kind::Duality),
            ),
            ("styles", self.styles.is_some() && matches!(self.kind, Kind::Ellipsoids | Kind::Transformation)),
            ("x_label", self.x_label.is_some() && matches!(self.kind, Kind::Atlas | Kind::Directions | Kind::Duality)),
            ("y_label", self.y_label.is_some() && matches!(self.kind, Kind::Atlas | Kind::Directions | Kind::Duality)),
            ("face", only(Kind::Portrait, self.face.is_some())),
            ("quantity", only(Kind::Sweep, self.quantity.is_some())),
            (
                "component",
                only(Kind::Sweep, self.component.is_some()) && !matches!(self.kind, Kind::Duals | Kind::ReturnMap),
            ),
            ("scale", only(Kind::Paths, self.scale.is_some()) && !matches!(self.kind, Kind::Sweep | Kind::Convergence)),
            ("across", only(Kind::Convergence, self.across.is_some())),
        ];
        refuse_keys(&format!("a figure of kind \"{}\"", self.kind), &foreign)?;
        let (problem, runs) = (&scenario.problem, self.runs(scenario).map_err(|error| error.in_key("runs"))?);
        let needs_run = !matches!(self.kind, Kind::Paths | Kind::Portrait | Kind::Atlas | Kind::Duality);
        let wanted = match self.kind {
            Kind::Sweep => "a sweep",
            Kind::Centers | Kind::History | Kind::Ellipsoids => "a center",
            Kind::Transformation => "a center by the method newton or projective",
            Kind::Contours => "a center by the method lagrangian",
            Kind::Multipliers => "a decomposition",
            Kind::Proximity => "iterates",
            Kind::Curvature => "a flow",
            Kind::Active => "a primal-dual run, or iterates with `inequality_duals`,",
            Kind::Residuals => "a primal-dual run or iterates",
            Kind::ReturnMap => "an orbit, iterates or an interior-point method",
            Kind::Products => "a primal-dual run of an interior-point method",
            _ => "a flow or an orbit",
        };
        require!(!needs_run || !runs.is_empty(), "kind", "a figure of kind \"{}\" needs {wanted} to draw", self.kind);
        let numbers = |key: &str, numbers: &[Count], count: usize| {
            require!(
                numbers.iter().all(|number| (1..=count).contains(&number.size())),
                key,
                "`{key}` takes numbers from 1 to {count}"
            );
            Ok(numbers.iter().map(|number| number.size() - 1).collect::<Vec<_>>())
        };
        let quantity =
            self.quantity.or_else(|| Some(usual_quantity(&scenario.runs[*runs.first()?]))).unwrap_or(Quantity::Visits);
        let (inequalities, (component, multipliers)) =
            (problem.polytope.inequalities.len(), self.rows(&problem.polytope, quantity)?);
        let is_face = self.kind == Kind::Portrait;
        let request = Request {
            axes: self
                .axes
                .as_deref()
                .map(|axes| {
                    parse_axes(axes, &problem.polytope, self.kind == Kind::Paths).map_err(|error| error.in_key("axes"))
                })
                .transpose()?,
            viewpoint: self.view.map(|angles| angles.map(|angle| angle.0)),
            is_log: self.scale.map(|scale| scale == Spacing::Log),
            across: self.across,
            hides_visits: self.visits == Some(false),
            panels: self.panels.unwrap_or(false),
            animate: self.animate.unwrap_or(false),
            face: numbers("face", self.face.as_deref().unwrap_or_default(), inequalities)?,
            component,
            multipliers,
            quantity,
            visit_radius: self.visit_radius.map(|radius| radius.0),
            series: self.series.clone().unwrap_or_default(),
            marks: self
                .marks
                .iter()
                .flatten()
                .enumerate()
                .map(|(position, mark)| {
                    mark.read(&problem.polytope).map_err(|error| error.in_key(position).in_key("marks"))
                })
                .collect::<Result<_>>()?,
            sheet: self.sheet(scenario)?,
            has_own_title: matches!(WordingValue::of(self.title.as_ref()), Wording::Given(_)),
            styles: self.styles(scenario, &runs).map_err(|error| error.in_key("styles"))?,
            has_lens: self.lens == Some(true) && (is_face || problem.suits_a_lens()),
            layers: self.layers.clone().filter(|_| is_face || problem.is_drawn_whole()).unwrap_or_default(),
            ..Request::new(self.kind, "")
        };
        if !matches!(
            self.kind,
            Kind::History
                | Kind::Multipliers
                | Kind::Visits
                | Kind::Slacks
                | Kind::Vanishing
                | Kind::Active
                | Kind::Plan
                | Kind::Residuals
                | Kind::Convergence
                | Kind::Curvature
                | Kind::Arrival
                | Kind::ReturnMap
                | Kind::Duals
                | Kind::Products
                | Kind::Sweep
        ) {
            match self.kind {
                Kind::Paths if problem.shows_conflict() => return Ok(FigurePlan { name, request, runs }),
                Kind::Paths => problem.across().geometry()?,
                _ => problem.geometry()?,
            };
        }
        let has_iterates = runs.iter().any(|&run| scenario.runs[run].kind.has_iterates);
        require!(
            has_iterates || !request.layers.contains(&Layer::Ellipsoids),
            "layers",
            "Dikin ellipsoids need an orbit or a primal-dual run to draw"
        );
        self.check_multiplier_axes(scenario, &request, &runs)?;
        if self.kind != Kind::Portrait {
            Layers::check(problem, &request)?;
        }
        match self.kind {
            Kind::History => {
                check_series(&request.series, runs.iter().filter_map(|&run| center_method(&scenario.runs[run])))?
            }
            Kind::Centers | Kind::Ellipsoids | Kind::Transformation => {
                require!(
                    problem.polytope.variables.len() <= 100,
                    "kind",
                    "this figure takes at most 100 variables; use the kind \"history\""
                );
            }
            Kind::Contours => {
                let surplus = problem.survey.open.len().saturating_sub(problem.dimension().unwrap_or(0));
                require!(
                    surplus == 3,
                    "kind",
                    "contours need a marginal function of two variables, so three more inequalities than the dimension, but the surplus is {surplus}"
                );
            }
            Kind::Portrait => problem
                .require_objective()
                .and_then(|()| polygon(problem, &request.face))
                .and_then(|face| Layers::check(&face, &request))?,
            Kind::Paths if request.is_log == Some(true) => {
                let axes = request.axes.as_ref().map_or(problem.polytope.variables.len(), Vec::len);
                require!(axes == 2, "scale", "log scales need two `axes`, like axes = [\"x1\", \"x2\"]");
            }
            Kind::Plan => {
                let is_plan = matches!(problem.polytope.family, Some(Family::Transport { .. }));
                require!(is_plan, "kind", "a figure of kind \"plan\" needs the family \"transport\"");
            }
            Kind::Duality => require_dual(problem).map_err(|error| error.in_key("kind"))?,
            Kind::Atlas => Atlas::new(problem, request.visit_radius).map(drop)?,
            Kind::Zoom => dual_face(problem, 2).map(drop)?,
            Kind::Directions => dual_face(problem, 3).map(drop)?,
            Kind::Sweep => check_sweeps(runs.iter().map(|&run| &scenario.runs[run]).collect(), quantity)?,
            _ => {}
        }
        Ok(FigurePlan { name, request, runs })
    }

    /// The `component` of a sweep or a return map, and the multipliers of `duals`.
    fn rows(&self, polytope: &Polytope, quantity: Quantity) -> Result<(Option<usize>, Vec<usize>)> {
        let is_of_equation = (quantity == Quantity::Dual || self.kind == Kind::Duals) && !polytope.equations.is_empty();
        let given = self.component.iter().flat_map(|rows| &rows.0);
        let rows = given.map(|row| find_row(row, polytope, is_of_equation)).collect::<Result<Vec<_>>>()?;
        if self.kind == Kind::Duals || rows.is_empty() {
            return Ok((None, rows));
        }
        let equation = rows[0].checked_sub(polytope.inequalities.len());
        let noun = if is_of_equation { "equation" } else { "inequality" };
        require!(rows.len() == 1 && equation.is_some() == is_of_equation, "component", "this figure plots one {noun}");
        Ok((equation.or(Some(rows[0])), Vec::new()))
    }

    fn check_multiplier_axes(&self, scenario: &Plan, request: &Request, runs: &[usize]) -> Result<()> {
        let [is_mixed, true] = request.axes_name(scenario.problem.polytope.variables.len()) else { return Ok(()) };
        if let Some(run) = runs.iter().map(|&run| &scenario.runs[run]).find(|run| !run.kind.has_multipliers) {
            let cause = format!("the {} `{}` has no multipliers to plot", run.kind, run.name);
            return Err(Error::new(cause).help("choose others with `runs`").in_key("axes"));
        }
        refuse_keys("a figure whose axes are multipliers", &[("marks", self.marks.is_some())])?;
        if !is_mixed {
            return require_dual(&scenario.problem).map_err(|error| error.in_key("axes"));
        }
        require!(
            self.axes.as_ref().is_some_and(|axes| axes.len() == 2),
            "axes",
            "coordinates and multipliers mix only on two axes"
        );
        let keys = [
            ("lens", request.has_lens),
            ("layers", self.layers.is_some()),
            ("panels", request.panels),
            ("animate", request.animate),
        ];
        refuse_keys("a figure whose axes mix coordinates and multipliers", &keys)
    }

    fn sheet(&self, scenario: &Plan) -> Result<Sheet> {
        let has_plane = || self.axes.as_ref().map_or_else(|| has_two_axes(&scenario.problem), |axes| axes.len() == 2);
        let has_ranges = match self.kind {
            Kind::Visits
            | Kind::Vanishing
            | Kind::Active
            | Kind::Plan
            | Kind::Atlas
            | Kind::Directions
            | Kind::Zoom
            | Kind::Duality => false,
            kind => !kind.has_stage() || (self.x_range.or(self.y_range).is_some() && has_plane()),
        };
        let axis = |key: &str, label: &Option<WordingValue>, range: Option<[Number; 2]>| {
            refuse_keys("this figure, which has no axis to set", &[(key, range.is_some() && !has_ranges)])?;
            let range = range.map(|ends| ends.map(|end| end.0));
            require!(
                range.is_none_or(|[low, high]| low < high && (high - low).is_normal()),
                key,
                "a range runs from its lower end to its upper one"
            );
            let is_log = match (self.kind, key) {
                (Kind::Slacks | Kind::Convergence | Kind::Residuals | Kind::History | Kind::Sweep, "x_range") => false,
                (Kind::Slacks | Kind::Convergence | Kind::Residuals | Kind::History | Kind::Arrival, _) => true,
                _ => self.scale == Some(Spacing::Log),
            };
            require!(
                !is_log || range.is_none_or(|[low, _]| low > 0.0),
                key,
                "this axis is logarithmic, so its range must be positive"
            );
            Ok(AxisStyle { label: WordingValue::of(label.as_ref()), range })
        };
        let title = WordingValue::of(self.title.as_ref());
        Ok(Sheet {
            size: self.size.map(|size| size.0).unwrap_or_default(),
            hides_title: title == Wording::Removed,
            title: if let Wording::Given(title) = title { title } else { scenario.heading.clone() },
            subtitle: WordingValue::of(self.subtitle.as_ref()),
            hides_legend: self.legend == Some(false),
            is_cropped: self.crop.unwrap_or(false),
            axes: [axis("x_range", &self.x_label, self.x_range)?, axis("y_range", &self.y_label, self.y_range)?],
        })
    }

    fn styles(&self, scenario: &Plan, runs: &[usize]) -> Result<BTreeMap<String, RunStyle>> {
        let names = || runs.iter().map(|&run| &scenario.runs[run].name[..]);
        let read = |(name, table): (&String, &StyleTable)| {
            if !names().any(|known| known == name) {
                return Err(Error::new(format!("this figure draws no run named `{name}`"))
                    .suggest(name, names())
                    .in_key(name));
            }
            Ok((name.clone(), table.read().map_err(|error| error.in_key(name))?))
        };
        self.styles.iter().flatten().map(read).collect()
    }

    fn runs(&self, scenario: &Plan) -> Result<Vec<usize>> {
        let drawable = drawable_runs(scenario, self.kind);
        let Some(names) = &self.runs else { return Ok(drawable) };
        let find = |(position, name): (usize, &String)| {
            drawable.iter().copied().find(|&run| scenario.runs[run].name == *name).ok_or_else(|| {
                let known = drawable.iter().map(|&run| &scenario.runs[run].name[..]);
                Error::new(format!("no run that this figure can draw is named `{name}`"))
                    .suggest(name, known)
                    .in_key(position)
            })
        };
        names.iter().enumerate().map(find).collect()
    }
}

impl MarkTable {
    fn read(&self, polytope: &Polytope) -> Result<Mark> {
        let point = |numbers: &[Number]| polytope.check_vector(&plain(numbers), "the mark").map(|()| plain(numbers));
        Ok(Mark {
            at: point(&self.at)?,
            to: self.to.as_deref().map(point).transpose()?,
            label: math::typeset(self.label.as_deref().unwrap_or_default()),
        })
    }
}

pub(crate) fn drawable_runs(scenario: &Plan, kind: Kind) -> Vec<usize> {
    let is_drawable = |run: &Run| match kind {
        Kind::Atlas => false,
        Kind::Sweep => run.parameter.is_some(),
        Kind::Curvature => run.is::<Flow>(),
        _ if run.parameter.is_some_and(Parameter::is_of_size) => false,
        Kind::Vanishing => run.kind.has_multipliers,
        Kind::Active => {
            run.is::<PrimalDual>() || run.settings().is_some_and(|given: &Iterates| given.inequality_duals.is_some())
        }
        Kind::Residuals => run.is::<PrimalDual>() || run.is::<Iterates>(),
        Kind::ReturnMap => run.kind.has_iterates && !run.is_pdhg(),
        Kind::Duals => run.kind.has_multipliers,
        Kind::Products => run.is::<PrimalDual>() && !run.is_pdhg(),
        Kind::Visits | Kind::Slacks | Kind::Convergence | Kind::Arrival | Kind::Plan => run.kind.has_path,
        Kind::Centers | Kind::History | Kind::Ellipsoids => run.is::<Centering>(),
        Kind::Transformation => matches!(center_method(run), Some(CenterMethod::Newton | CenterMethod::Projective)),
        Kind::Contours => center_method(run) == Some(CenterMethod::Lagrangian),
        Kind::Proximity => run.is::<Iterates>(),
        Kind::Multipliers => run.is::<Decomposition>(),
        _ if run.parameter.is_some_and(Parameter::is_of_polytope) => false,
        Kind::Paths | Kind::Portrait => run.kind.has_path || run.is::<Probing>(),
        Kind::Zoom | Kind::Directions => run.kind.has_path,
        Kind::Duality => run.kind.has_multipliers,
    };
    (0..scenario.runs.len()).filter(|&run| is_drawable(&scenario.runs[run])).collect()
}

fn center_method(run: &Run) -> Option<CenterMethod> {
    run.settings().map(|centering: &Centering| centering.method)
}

fn check_series(names: &[String], methods: impl Iterator<Item = CenterMethod>) -> Result<()> {
    let mut known: Vec<&str> = methods.flat_map(CenterMethod::quantities).copied().chain(["error"]).collect();
    known.sort_unstable();
    known.dedup();
    match names.iter().find(|name| !known.contains(&name.as_str())) {
        Some(name) => {
            Err(Error::new(format!("none of these runs records `{name}`")).suggest(name, known).in_key("series"))
        }
        None => Ok(()),
    }
}

pub(crate) fn usual_quantity(run: &Run) -> Quantity {
    match run.parameter {
        _ if run.is::<Probing>() => Quantity::Velocity,
        Some(Parameter::Neighborhood) => Quantity::ScaledIterations,
        _ if run.is::<PrimalDual>() => Quantity::Steps,
        _ if run.is_central() => Quantity::TotalCurvature,
        Some(Parameter::Step) => Quantity::Direction,
        _ => Quantity::Visits,
    }
}

fn check_sweeps(runs: Vec<&Run>, quantity: Quantity) -> Result<()> {
    require!(
        runs.iter().all(|run| run.parameter == runs[0].parameter),
        "runs",
        "these sweeps vary different parameters; choose some with `runs`"
    );
    let has_quantity = |run: &&&Run| match quantity {
        Quantity::Velocity => run.is::<Probing>(),
        Quantity::Rate | Quantity::Rotation | Quantity::IdentifiedAt if run.is::<PrimalDual>() => true,
        Quantity::Rotation | Quantity::IdentifiedAt => false,
        Quantity::Rate | Quantity::Lyapunov | Quantity::Period | Quantity::Direction | Quantity::Dual => {
            run.kind.has_iterates && !run.is_pdhg()
        }
        Quantity::TotalCurvature => run.is::<Flow>(),
        Quantity::SonnevendIntegral => run.is_central() || run.is::<PrimalDual>(),
        Quantity::ScaledIterations => run.is::<PrimalDual>(),
        _ => run.kind.has_path,
    };
    match runs.iter().find(|run| !has_quantity(run)) {
        Some(run) => {
            Err(Error::new(format!("the {} `{}` has no quantity \"{quantity}\"", run.kind, run.name))
                .in_key("quantity"))
        }
        None => Ok(()),
    }
}

fn require_dual(problem: &Problem) -> Result<()> {
    let dual = problem.dual()?;
    if dual.extent() == Extent::Empty {
        return Err(Error::new("the dual program is empty, since the objective has no optimum"));
    }
    dual.across().geometry().map(drop)
}
