//! One field's streamlines on a polygon, and its zeros.

use std::ops::ControlFlow;

use crate::algebra::{ALIKE, OBSERVED};
use crate::fields::{Field, VectorField};
use crate::figure::stage::Stage;
use crate::observers::{Trajectory, Watch};
use crate::paths::{Flow, Status, Step};
use crate::polytope::{Generator, Generators, balance};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::scene::{INK, MUTED, Point, Role, STREAM, Scene, Stroke, Zero, distance_to_segment, length, simplified};
use crate::survey::Extent;

/// A streamline is not followed to infinity, but to so many times the panel's width.
const OUT_OF_SIGHT: f64 = 30.0;
/// Numbers kept of a streamline, for each variable and inequality.
const POINTS_PER_LINE: usize = 600;
/// Under a lens, streamlines also start at these shares of the way from the boundary to the center.
const DEEP_SEEDS: [f64; 5] = [1e-2, 1e-3, 1e-5, 1e-8, 1e-14];

pub(super) struct Portrait<'a> {
    pub problem: &'a Problem,
    pub polygon: &'a Problem,
    pub field: &'a VectorField,
    pub stage: &'a Stage<'a>,
}

impl Portrait<'_> {
    /// `None` for a point that is outside.
    fn follow(&self, start: Start, time: f64) -> Option<Trajectory> {
        let flow = Flow::new(self.field.kind)
            .barrier(self.field.barrier.clone())
            .start(start)
            .time(time)
            .tolerance(OBSERVED)
            .curvature(false)
            .max_steps(3_000);
        let numbers =
            POINTS_PER_LINE * (self.problem.polytope.variables.len() + self.problem.polytope.inequalities.len());
        let (middle, far) = (self.stage.area.center(), OUT_OF_SIGHT * self.stage.area.width());
        let is_unbounded = self.problem.extent() == Extent::Unbounded;
        let mut until_out_of_sight =
            Watch(|step: &Step<'_>| match is_unbounded && (self.stage.place(&step.x()) - middle).norm() > far {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            });
        flow.without_multipliers().trace(self.problem, numbers, &mut until_out_of_sight).ok()
    }

    /// The end of `run`, if it is a zero of the field on a face of this dimension.
    fn zero_at_end(&self, run: &Trajectory, dimension: usize) -> Option<Point> {
        let geometry = self.polygon.geometry().ok()?;
        let sides = run
            .slacks
            .iter()
            .zip(&geometry.interior_slacks)
            .filter(|&(slack, usual)| *usual > 0.0 && *slack <= ALIKE * usual)
            .count();
        (run.status == Status::Converged && run.log_gaps.is_none() && sides + dimension == 2)
            .then(|| self.stage.show(&run.x))
    }

    /// Starts that coordinates could not hold, and where the lens shows them.
    fn deep_seeds(&self) -> Vec<(Point, Start)> {
        let (Some(lens), Ok(geometry)) = (&self.stage.view.lens, self.problem.geometry()) else { return Vec::new() };
        let lines =
            DEEP_SEEDS.into_iter().flat_map(|share| lens.copies_of_edges(share.ln(), self.stage.outline.diameter()));
        let mut tableau = geometry.tableau.clone();
        let seed = |logs: Vec<f64>| {
            let slacks: Vec<f64> = logs.into_iter().map(f64::exp).collect();
            balance(&mut tableau, &slacks, |_, _, _| {});
            let start = Start::Slacks(tableau.tight().iter().map(|&index| (index + 1, slacks[index])).collect());
            (self.stage.show_slacks(&tableau, &[slacks])[0], start)
        };
        lines.flatten().map(seed).collect()
    }

    /// Evenly spaced lines, each cut off where it runs into an earlier one (Jobard and Lefer's rule).
    pub fn draw_streamlines(&self, scene: &mut Scene) -> Vec<(Zero, Point)> {
        let shape = self.stage.shape_window();
        let spacing = (shape.width().max(shape.height()) / 15.0).clamp(16.0, 30.0);
        let grid = |length: f64| {
            (0..=(3.0 * length / spacing) as u32).map(move |step| (f64::from(step) + 0.5) * spacing / 3.0)
        };
        let on_grid = grid(shape.width())
            .flat_map(|x| grid(shape.height()).map(move |y| Point::new(shape.left + x, shape.top + y)));
        let on_grid =
            on_grid.filter_map(|at| self.stage.under(self.polygon, at)).map(|x| (self.stage.show(&x), Start::Point(x)));
        let mut seeds: Vec<(Point, Start)> =
            on_grid.chain(self.deep_seeds()).filter(|seed| shape.contains(seed.0)).collect();
        seeds.sort_by(|a, b| (a.0 - shape.center()).norm().total_cmp(&(b.0 - shape.center()).norm()));

        let mut walls = vec![self.stage.silhouette()];
        let first = walls[0][0];
        walls[0].push(first);
        let clearance = |lines: &[Vec<Point>], point: Point| {
            lines
                .iter()
                .flat_map(|line| line.windows(2))
                .map(|pair| distance_to_segment(point, pair[0], pair[1]))
                .fold(f64::INFINITY, f64::min)
        };
        let (mut lines, mut zero): (Vec<Vec<Point>>, _) = (Vec::new(), None);
        for (seed, start) in seeds {
            if clearance(&walls, seed) < 0.45 * spacing || clearance(&lines, seed) < spacing {
                continue;
            }
            let Some((ahead, behind)) =
                self.follow(start.clone(), f64::INFINITY).zip(self.follow(start, f64::NEG_INFINITY))
            else {
                continue;
            };
            zero = zero.or_else(|| self.zero_at_end(&ahead, 2));
            let free = |run: &Trajectory| -> Vec<Point> {
                let points = self.stage.show_run(run).into_iter();
                points.take_while(|&point| clearance(&lines, point) > 0.16 * spacing).collect()
            };
            let line: Vec<Point> = free(&behind).into_iter().rev().chain(free(&ahead)).collect();
            let pieces = shape.clip_line(&line).into_iter().map(|piece| simplified(&piece, 0.05));
            lines.extend(pieces.filter(|piece| length(piece) > 1.5 * spacing));
        }
        lines.iter().for_each(|line| scene.line(Role::Stream, line.clone(), Stroke::solid(STREAM, 1.2)));
        lines.iter().for_each(|line| scene.arrowheads(line, 1, 8.0, MUTED));
        zero.map(|at| (Zero::Attracting, at)).into_iter().collect()
    }

    /// Draws arrows along the edges, and returns the zeros on them and at the vertices.
    pub fn draw_boundary(&self, scene: &mut Scene, generators: &Generators) -> Vec<(Zero, Point)> {
        let vertices = &generators.vertices;
        let size = self.stage.outline.diameter();
        let between = |vertex: &Generator, toward: &[f64], share: f64| -> Vec<f64> {
            vertex.x.iter().zip(toward).map(|(a, b)| a + share * (b - a)).collect()
        };
        let mut sides: Vec<(usize, Option<usize>, Vec<f64>)> =
            generators.edges(2).into_iter().map(|(a, b)| (a, Some(b), vertices[b].x.clone())).collect();
        for (vertex, ray) in generators.unbounded_edges() {
            let position = vertices.iter().position(|other| std::ptr::eq(other, vertex)).unwrap_or(0);
            sides.push((
                position,
                None,
                vertex.x.iter().zip(&ray.x).map(|(x, along)| x + 0.5 * size * along).collect(),
            ));
        }
        let (mut zeros, cost) = (Vec::new(), self.problem.polytope.cost());
        let mut downhill = vec![0; vertices.len()];
        for (from, to, far) in &sides {
            let vertex = &vertices[*from];
            let resting = self
                .follow(Start::Point(between(vertex, far, 0.5)), f64::INFINITY)
                .and_then(|run| self.zero_at_end(&run, 1));
            zeros.extend(resting.map(|at| (Zero::Saddle, at)));
            let (start, end) = (self.stage.place(&vertex.x), self.stage.place(far));
            let shares = resting
                .map(|at| (at - start).norm() / (end - start).norm())
                .map_or(vec![0.5], |share| vec![0.5 * share, 0.5 + 0.5 * share]);
            for x in shares.into_iter().map(|share| between(vertex, far, share)) {
                let at = self.stage.show(&x);
                let is_clear = self.stage.window.contains(at) && (at - start).norm().min((at - end).norm()) > 14.0;
                if let Some(chart) = self.field.chart_at(self.problem, &Start::Point(x)).ok().filter(|_| is_clear) {
                    scene.arrowhead(Role::Mark, at, self.stage.direction(&chart.velocity()), 11.0, INK);
                }
            }
            // Linear rescaling tells the way down even where the ends' costs differ by less than rounding.
            let descent = VectorField::from(Field::LinearRescaling)
                .chart_at(self.problem, &Start::Point(between(vertex, far, 0.5)));
            let fall = descent.map_or_else(
                |_| cost.at(&vertex.x) - cost.at(far),
                |chart| self.stage.direction(&chart.velocity()).dot(&(end - start)),
            );
            downhill[*from] += usize::from(fall > 0.0);
            to.iter().for_each(|&to| downhill[to] += usize::from(fall < 0.0));
        }
        for (vertex, downhill) in vertices.iter().zip(downhill) {
            // A positive mu repels from every vertex; without one, the edges that descend tell.
            let mu =
                self.field.chart_at(self.problem, &Start::Point(vertex.x.clone())).map_or(0.0, |chart| chart.state.mu);
            let leaving = if mu == 0.0 { downhill.min(2) } else { 2 * usize::from(mu > 0.0) };
            zeros.push(([Zero::Attracting, Zero::Saddle, Zero::Repelling][leaving], self.stage.place(&vertex.x)));
        }
        zeros
    }
}
