//! The conditions for a proper field (Megiddo and Shub, section 3), on seeded random polytopes.

use nalgebra::{DMatrix, DVector};
use polyflow::{Barrier, Field, Flow, Start, Status};

use crate::support::*;

fn programs() -> impl Iterator<Item = (u64, Program)> {
    (0..40).map(|seed| {
        (seed, if seed % 2 == 0 { Program::random } else { Program::degenerate }(seed, 2 + seed as usize % 3))
    })
}

fn velocity((field, barrier): &(Field, Barrier), program: &Program, point: &Start) -> DVector<f64> {
    field.probe_with(barrier.clone(), &program.problem(), point).unwrap().velocity.into()
}

#[test]
fn linear_rescaling_is_reversible() {
    for (seed, program) in programs() {
        let reversed = Program { c: -&program.c, ..program.clone() };
        for share in [0.5, 1.0] {
            let point = at(&program.point(seed, share).0);
            let [forward, backward] =
                [&program, &reversed].map(|program| velocity(&(Field::LinearRescaling, Barrier::LOG), program, &point));
            assert_close(forward.as_slice(), (-backward).as_slice(), 1e-14);
        }
    }
}

#[test]
fn fields_do_not_depend_on_the_representation() {
    for (seed, program) in programs() {
        let (random, (count, dimension)) = (&mut seeded(seed), program.a.shape());
        let map = DMatrix::from_column_slice(
            dimension,
            dimension,
            uniform(random, dimension * dimension, -0.3, 0.3).as_slice(),
        ) + DMatrix::from_diagonal(&uniform(random, dimension, 1.0, 5.0));
        let (inverse, shift) = (map.clone().try_inverse().unwrap(), uniform(random, dimension, -3.0, 3.0));
        let (x, _) = program.point(seed, 0.8);
        for field in &FIELDS {
            // The inverse barrier is the one field that feels the scale of a row.
            let spread = if field.1 == Barrier::INVERSE { 1e-300 } else { 9.0 };
            let scales = uniform(random, count, -spread, spread).map(f64::exp);
            let shuffle = DMatrix::from_fn(
                count,
                count,
                |row, column| if (row + 3) % count == column { scales[row] } else { 0.0 },
            );
            let a = &shuffle * &program.a * &inverse;
            let disguised = Program { b: &shuffle * &program.b + &a * &shift, a, c: inverse.transpose() * &program.c };
            let expected = &map * velocity(field, &program, &at(&x));
            assert_close(
                velocity(field, &disguised, &at(&(&map * &x + &shift))).as_slice(),
                expected.as_slice(),
                1e-11,
            );
        }
    }
}

#[test]
fn fields_are_continuous_up_to_every_face() {
    for (seed, program) in programs() {
        let (problem, vertices) = (program.problem(), program.vertices());
        let vertex = &vertices[seed as usize % vertices.len()];
        let tight: Vec<usize> = (0..program.b.len()).filter(|&row| program.slacks(vertex)[row] < 1e-9).collect();
        let mut basis: Vec<usize> = Vec::new();
        for row in tight {
            let wider = [&basis[..], &[row]].concat();
            if program.a.select_rows(&wider).rank(1e-9) == wider.len() {
                basis = wider;
            }
        }
        // Points between the origin and each of the vertex, an edge or face through it, and their slacks.
        for target in [
            vertex.clone(),
            0.5 * (vertex
                + vertices
                    .iter()
                    .filter(|&other| other != vertex)
                    .max_by_key(|other| basis.iter().filter(|&&row| program.slacks(other)[row] < 1e-9).count())
                    .unwrap()),
        ] {
            let on_face = program.slacks(&target).map(|slack| if slack < 1e-9 { 0.0 } else { slack });
            if (0..on_face.len())
                .any(|row| on_face[row] == 0.0 && !basis.contains(&row) && program.slacks(vertex)[row] > 1e-9)
            {
                continue;
            }
            let start = |depth: f64| {
                Start::Slacks(
                    basis.iter().map(|&row| (row + 1, (1.0 - depth) * on_face[row] + depth * program.b[row])).collect(),
                )
            };
            for (field, barrier) in FIELDS {
                let limit = field.probe_with(barrier.clone(), &problem, &start(0.0)).unwrap();
                for depth in [1e-8, 1e-40, 1e-299] {
                    let near = field.probe_with(barrier.clone(), &problem, &start(depth)).unwrap();
                    assert_close(&near.velocity, &limit.velocity, 1e3 * depth + 1e-12);
                    assert_close(&near.log_rates, &limit.log_rates, 1e4 * depth + 1e-12);
                }
            }
        }
    }
}

#[test]
fn on_a_face_each_field_is_that_of_the_restricted_problem() {
    for seed in 0..30 {
        let program = Program::random(seed, 3 + seed as usize % 3);
        let (x, facet) = program.point(seed, 1.0);
        let normal = program.a.row(facet).transpose();
        let within = normal.clone().insert_columns(1, x.len() - 1, 0.0)
            + DMatrix::identity(x.len(), x.len())
                .map_with_location(|_, column, one: f64| if column == 0 { 0.0 } else { one });
        let within = within.qr().q().remove_column(0);
        let restricted = Program {
            a: program.a.clone().remove_row(facet) * &within,
            b: program.slacks(&x).remove_row(facet),
            c: within.transpose() * &program.c,
        };
        let origin = at(&DVector::zeros(x.len() - 1));
        let level = |offset: f64| Field::ProjectiveRescaling { level: Some(-50.0 - offset) };
        let pairs = [0, 2, 3]
            .map(|at| (FIELDS[at].clone(), FIELDS[at].clone()))
            .into_iter()
            .chain([((level(0.0), Barrier::LOG), (level(program.c.dot(&x)), Barrier::LOG))]);
        for (field, own) in &pairs.collect::<Vec<_>>() {
            let expected = &within * velocity(own, &restricted, &origin);
            assert_close(
                velocity(field, &program, &at(&x)).as_slice(),
                expected.as_slice(),
                1e-10 * (1.0 + expected.norm()),
            );
        }
    }
}

#[test]
fn linear_rescaling_converges_to_the_best_of_the_starting_face() {
    for (seed, program) in programs() {
        let (problem, vertices) = (program.problem(), program.vertices());
        for (share, direction) in [(0.7, 1.0), (1.0, 1.0), (0.7, -1.0), (1.0, -1.0)] {
            let (x, facet) = program.point(seed, share);
            let on_face = vertices.iter().filter(|vertex| share < 1.0 || program.slacks(vertex)[facet] < 1e-9);
            let best = on_face.map(|vertex| direction * program.c.dot(vertex)).fold(f64::INFINITY, f64::min);
            for method in METHODS {
                let path = Flow::new(Field::LinearRescaling)
                    .start(at(&x))
                    .time(direction * f64::INFINITY)
                    .method(method)
                    .run(&problem)
                    .unwrap();
                assert_eq!(path.status, Status::Converged, "seed {seed}, {method}");
                assert_close(&[direction * path.objective], &[best], 1e-9);
                assert_eq!(path.slacks[facet] == 0.0, share == 1.0);
            }
        }
    }
}
