//! From `start`, `at` and `starts` to points.

use super::tables::{BundleTable, refuse_keys};
use super::values::{Count, Label, ListOrText, POINT_FORMS, PointTable, PointValue, plain};
use crate::error::{Error, Result, require};
use crate::fields::Barrier;
use crate::problem::{Bundle, Problem, Start};
use crate::routes::{Route, RouteStart};
use crate::text::out_of_range;

/// The depth at which a start on a cube is laid out, before `log10_depth` moves it.
const LAYOUT_DEPTH: f64 = 1e-3;

/// What a written point is read with.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    pub problem: &'a Problem,
    pub barrier: &'a Barrier,
    pub depth: Option<f64>,
    pub log10_depth: Option<f64>,
    pub visit_radius: Option<f64>,
}

/// A start, and what it means for the run.
pub(crate) struct PlacedStart {
    pub start: Start,
    pub visit_radius: Option<f64>,
    /// The labels that it is to visit first.
    pub route: Vec<String>,
}

impl Placement<'_> {
    /// Errors about the point name the setting `key`.
    pub fn place(self, value: Option<&PointValue>, key: &str) -> Result<PlacedStart> {
        require!(self.depth.is_none_or(|depth| depth >= 0.0), "depth", "the depth cannot be negative");
        if self.log10_depth.is_some() {
            refuse_keys("a run that has a `depth`", &[("log10_depth", self.depth.is_some())])?;
            let has_depth =
                matches!(value, Some(PointValue::Tour | PointValue::Table(PointTable { mu: None, route: None, .. })));
            require!(
                has_depth,
                "log10_depth",
                "it applies to \"tour\", {{ slacks = ... }}, {{ log10_slacks = ... }} and {{ order = ... }}"
            );
            return Ok(self.at(Self { depth: Some(LAYOUT_DEPTH), ..self }.start(value, key)?));
        }
        match value {
            Some(PointValue::Table(PointTable {
                route: Some(labels),
                slacks: None,
                log10_slacks: None,
                order: None,
                toward: None,
                mu: None,
            })) => self.route(&self.labels(labels).map_err(|error| error.in_key("route").in_key(key))?, key),
            _ => Ok(self.at(self.start(value, key)?)),
        }
    }

    pub fn at(self, start: Start) -> PlacedStart {
        PlacedStart { start, visit_radius: self.visit_radius, route: Vec::new() }
    }

    fn labels(self, route: &ListOrText<Label>) -> Result<Vec<String>> {
        match route {
            ListOrText::List(labels) => Ok(labels.iter().map(|label| label.0.clone()).collect()),
            ListOrText::Text(rule) => {
                let hint = "a route is a pivot rule, or a list of labels like [\"00\", \"10\"]".to_owned();
                let rule = rule.parse().map_err(|error: Error| error.with_note(Some(hint)))?;
                self.problem.require_objective()?;
                self.problem.route_of(rule)
            }
        }
    }

    fn route(self, labels: &[String], key: &str) -> Result<PlacedStart> {
        let (radius, depth) = (self.problem.visit_radius(self.visit_radius)?, self.depth.unwrap_or(1.0));
        require!(depth > 0.0, "depth", "the depth of a route must be positive");
        self.problem.geometry()?;
        let found = Route::new(self.problem, labels, radius).and_then(|route| route.with(self.barrier).start(depth));
        let RouteStart { start, visit_radius, labels } = found.map_err(|error| error.in_key("route").in_key(key))?;
        // A start that is asked to be shallow may well skip vertices.
        let route = if depth <= 1.0 { labels } else { Vec::new() };
        Ok(PlacedStart { start, visit_radius: self.visit_radius.or(Some(visit_radius)), route })
    }

    fn start(self, value: Option<&PointValue>, key: &str) -> Result<Start> {
        let start = match (value, self.depth) {
            (None | Some(PointValue::Center), None) => Ok(Start::Center),
            (Some(PointValue::Coordinates(x)), None) => Ok(Start::Point(plain(x))),
            (Some(PointValue::Vertex(label)), None) => labeled_vertex(self.problem, label),
            (Some(PointValue::Interior), None) => Ok(Start::Interior),
            (Some(PointValue::Outside), None) => Ok(Start::Outside),
            (Some(PointValue::Tour), None) => Ok(Start::Tour),
            (Some(PointValue::Tour), Some(depth)) => {
                Start::tour(self.problem, depth).and_then(|start| self.on_cube(start, depth, 1.0))
            }
            (
                Some(PointValue::Table(PointTable {
                    mu: Some(mu),
                    slacks: None,
                    log10_slacks: None,
                    order: None,
                    toward: None,
                    route: None,
                })),
                None,
            ) => Ok(Start::Central(mu.0)),
            (Some(PointValue::Table(table)), None)
            | (Some(PointValue::Table(table @ PointTable { mu: None, .. })), _) => self.read_table(table),
            (_, Some(_)) => {
                return Err(Error::new("this point has no depth to set")
                    .help("a depth applies to \"tour\", { slacks = ... }, { order = ... } and { route = ... }")
                    .in_key("depth"));
            }
        };
        start.map_err(|error| error.in_key(key))
    }

    /// For this barrier, the log barrier's `start` at `depth`, whose slacks at each vertex are about `times` that.
    fn on_cube(self, start: Start, depth: f64, times: f64) -> Result<Start> {
        match self.log10_depth {
            Some(power) => self.barrier.deeper(self.problem, start, times * depth, power + times.log10()),
            None => self.barrier.like(self.problem, start, times * depth),
        }
    }

    fn read_table(self, table: &PointTable) -> Result<Start> {
        let sizes = |counts: &[Count]| counts.iter().map(|count| count.size()).collect::<Vec<_>>();
        refuse_keys(
            "a point that has `log10_slacks`",
            &[("slacks", table.slacks.is_some() && table.log10_slacks.is_some())],
        )?;
        let plain =
            table.slacks.as_ref().map(|slacks| slacks.iter().map(|(key, slack)| (key, slack.0)).collect::<Vec<_>>());
        let logs = table.log10_slacks.as_ref().map(|logs| logs.iter().map(|(key, log)| (key, log.0)).collect());
        let (is_by_logs, name) = (logs.is_some(), if logs.is_some() { "log10_slacks" } else { "slacks" });
        let slacks = match (plain.or(logs), &table.order, &table.route) {
            _ if table.mu.is_some() => {
                return Err(Error::new("`mu` fixes a point by itself, so it takes no other key"));
            }
            (Some(slacks), None, None) => slacks,
            (None, None, Some(_)) => return Err(Error::new("`toward` does not apply to a route").in_key("toward")),
            (None, Some(order), None) => {
                refuse_keys("an order of coordinates", &[("toward", table.toward.is_some())])?;
                let radius = self.problem.visit_radius(self.visit_radius)?;
                let depth = self.depth.unwrap_or_else(|| Start::default_depth(self.problem, radius));
                return self.on_cube(Start::in_order(self.problem, &sizes(order), depth)?, depth, 2.0);
            }
            _ => {
                return Err(Error::new(
                    "a point's table needs exactly one of `slacks`, `log10_slacks`, `mu`, `order` and `route`",
                ));
            }
        };
        let toward = table.toward.as_deref().map(sizes);
        let takes_logs = !is_by_logs && self.log10_depth.is_some();
        require!(!takes_logs || slacks.iter().all(|pair| pair.1 >= 0.0), "slacks", "a slack cannot be negative");
        let slacks = slacks.into_iter().map(|(key, slack)| (key, if takes_logs { slack.log10() } else { slack }));
        let (is_by_logs, power) =
            (is_by_logs || takes_logs, self.log10_depth.unwrap_or(self.depth.unwrap_or(1.0).log10()));
        let scaled = |(key, slack): (&String, f64)| match key.parse() {
            Ok(number) if toward.as_ref().is_some_and(|toward| !toward.contains(&number)) => Ok((number, slack)),
            Ok(number) if is_by_logs => Ok((number, slack + power)),
            Ok(number) => match (slack, self.depth.unwrap_or(1.0)) {
                (slack, depth) if slack != 0.0 && depth != 0.0 && slack * depth == 0.0 => {
                    Err(out_of_range(&format!("the slack of inequality {number} times the depth"), 0.0))
                }
                (slack, depth) => Ok((number, slack * depth)),
            },
            Err(_) => Err(Error::new(format!("`{key}` is not the number of an inequality"))
                .help("inequalities are numbered from 1")
                .in_key(key)
                .in_key(name)),
        };
        let given: Vec<(usize, f64)> = slacks.map(scaled).collect::<Result<_>>()?;
        let is_given = |number: &usize| given.iter().any(|pair| pair.0 == *number);
        require!(
            toward.iter().flatten().all(is_given),
            "toward",
            "`toward` may name only inequalities whose slacks are given"
        );
        Ok(if is_by_logs { Start::Log10Slacks(given) } else { Start::Slacks(given) })
    }
}

impl BundleTable {
    pub fn starts(&self, problem: &Problem) -> Result<Vec<Start>> {
        let (is_random, is_ring) = (self.random.is_some(), self.ring.is_some());
        refuse_keys(
            "this kind of bundle",
            &[
                ("seed", self.seed.is_some() && !is_random),
                ("vertex", self.vertex.is_some() && !is_ring),
                ("radius", self.radius.is_some() && !is_ring),
            ],
        )?;
        let bundle = match (self.grid, self.random, self.ring) {
            (Some(side), None, None) => Bundle::Grid(side.size()),
            (None, Some(count), None) => Bundle::Random { count: count.size(), seed: self.seed.unwrap_or(0) },
            (None, None, Some(count)) => Bundle::Ring {
                count: count.size(),
                vertex: self.vertex(problem).map_err(|error| error.in_key("vertex"))?,
                radius: self.radius.map_or_else(|| problem.default_visit_radius(), |radius| Ok(radius.0))?,
            },
            _ => return Err(Error::new("a bundle needs exactly one of `grid`, `random` and `ring`")),
        };
        bundle.starts(problem)
    }

    fn vertex(&self, problem: &Problem) -> Result<Start> {
        match &self.vertex {
            Some(ListOrText::List(x)) => Ok(Start::Point(plain(x))),
            Some(ListOrText::Text(label)) => labeled_vertex(problem, label),
            None => Err(Error::new("a ring needs a `vertex`").help("give its label, like \"00\", or its coordinates")),
        }
    }
}

fn labeled_vertex(problem: &Problem, label: &str) -> Result<Start> {
    let polytope = &problem.polytope;
    if let Some(mut tight) = polytope.read_label(label) {
        if Some(tight.len()) > problem.dimension() {
            tight = problem.geometry()?.tableau.clone().tighten_in_order(&tight);
        }
        return Ok(Start::Slacks(tight.into_iter().map(|index| (index + 1, 0.0)).collect()));
    }
    if polytope.vertex_names.are_given() {
        return Err(
            Error::new(format!("no vertex has the label `{label}`")).suggest(label, polytope.vertex_names.all())
        );
    }
    if !label.trim_start_matches(['e', 'E']).starts_with(|c: char| c.is_ascii_digit()) {
        return Err(Error::new(format!("unknown point `{label}`")).help(format!("write {POINT_FORMS}")));
    }
    let too_many =
        || Error::new("there are too many vertices to look one up by its label").help("give its coordinates");
    let vertices = &problem.generators().ok_or_else(too_many)?.vertices;
    let labels: Vec<String> = vertices.iter().map(|vertex| polytope.vertex_label(&vertex.tight())).collect();
    match labels.iter().position(|known| known.eq_ignore_ascii_case(label)) {
        Some(position) => Ok(Start::Point(vertices[position].x.clone())),
        None => {
            Err(Error::new(format!("no vertex has the label `{label}`"))
                .suggest(label, labels.iter().map(String::as_str)))
        }
    }
}
