//! Measures what polyflow does not: a path's length in the barrier's own metric.
//!
//! A short step covers a fixed length of it, so it counts the steps needed to follow the path, after Nesterov and Todd.
//! For the log barrier it is the Euclidean length of the slacks' logarithms. It is taken until the gap is 1e-6.

use std::ops::ControlFlow;

use polyflow::{Field, Flow, Orbit, Polytope, Problem, Start, Step};

const NU: f64 = 0.25;

/// Adds up the length from the first step on, and stops the run near the optimum.
fn ruler(length: &mut f64) -> impl FnMut(&Step<'_>) -> ControlFlow<()> {
    let mut last: Vec<f64> = Vec::new();
    move |step| {
        *length += last.iter().zip(step.slacks()).map(|(from, to)| (to / from).ln().powi(2)).sum::<f64>().sqrt();
        last = step.slacks().to_vec();
        // The cube's objective is its last coordinate.
        let x = step.x();
        let gap = 1.0 - NU.powi(x.len() as i32) - x[x.len() - 1];
        if gap > 1e-6 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

fn main() -> polyflow::Result<()> {
    println!("dimension  central path  the tour  its steps of 0.1");
    for dimension in 2..=8 {
        let cube = Problem::new(Polytope::klee_minty(dimension, NU)?)?;
        let [mut central, mut tour, mut stepped] = [0.0; 3];
        Flow::new(Field::LinearRescaling).watch(&cube, ruler(&mut central))?;
        Flow::new(Field::LinearRescaling).start(Start::Tour).watch(&cube, ruler(&mut tour))?;
        Orbit::new(Field::LinearRescaling).start(Start::Tour).step(0.1).watch(&cube, ruler(&mut stepped))?;
        println!("{dimension:>9}  {central:>12.1}  {tour:>8.1}  {stepped:>16.1}");
    }
    Ok(())
}
