//! Points from elsewhere as a run.

use nalgebra::{DMatrix, DVector};
use polyflow::{Field, Iterates, Orbit, Polytope, Problem, Start};

use crate::support::{Program, Sandbox, assert_close, assert_relatively_close, numbers, run_scenario};

const SQUARE: &str = "[polytope]\nconstraints = ['0 <= time <= 1', '0 <= y <= 1']\n[objective]\nmaximize = [1, 2]\n";

#[test]
fn the_proximity_is_the_least_newton_decrement() {
    for seed in 0..20 {
        let program = Program::random(seed, 2 + seed as usize % 4);
        let x = program.point(seed, 0.9).0;
        let scaled = DMatrix::from_diagonal(&program.slacks(&x).map(f64::recip)) * &program.a;
        let (inverse, push) = ((scaled.transpose() * &scaled).try_inverse().unwrap(), scaled.row_sum_tr());
        let product = |a: &DVector<f64>, b: &DVector<f64>| a.dot(&(&inverse * b));
        let gradient = &push + &program.c * (-product(&program.c, &push) / product(&program.c, &program.c)).max(0.0);
        let run = Iterates::of_points(vec![x.as_slice().to_vec()]).run(&program.problem()).unwrap();
        assert_relatively_close(
            &[run.orbit.unwrap().proximity.unwrap()],
            &[product(&gradient, &gradient).sqrt()],
            1e-8,
        );
    }
}

#[test]
fn slacks_tell_the_arrival_to_any_depth_and_coordinates_say_where_they_stop() {
    let cube = Problem::new(Polytope::klee_minty(3, 0.25).unwrap()).unwrap();
    let orbit = Orbit::new(Field::LinearRescaling).start(Start::Tour).iterations(380).run(&cube).unwrap();
    assert_eq!(orbit.path.len(), 381);
    let deep = Iterates::of_slacks(orbit.path.iter().map(|point| point.slacks.clone()).collect()).run(&cube).unwrap();
    let plain = Iterates::of_points(orbit.path.iter().map(|point| point.x.clone()).collect()).run(&cube).unwrap();
    assert!(deep.warnings.is_empty() && plain.warnings[0].contains("rounding"), "{:?}", deep.warnings);
    assert_eq!(deep.orbit.as_ref().unwrap().period, Some(1));
    for run in [deep, plain] {
        let arrival = run.asymptotics.unwrap();
        assert_eq!((run.visit_count, run.time), (8, 380.0));
        assert_close(&arrival.direction, &arrival.predicted_direction, 1e-5);
        assert_close(&[arrival.rate.unwrap()], &[(1.0 - 0.5 / 3.0_f64.sqrt()).ln()], 1e-5);
    }
}

#[test]
fn our_own_path_file_reads_back_by_coordinates_and_by_slacks() {
    let sandbox =
        Sandbox::new().with("a.toml", format!("{SQUARE}[[orbit]]\nname = 'o'\nfield = 'affine'\nstart = [0.1, 0.01]"));
    let orbit = &sandbox.run("run a.toml --json").json()["orbits"][0];
    let again =
        format!("{SQUARE}[[iterates]]\nx = 'output/a/o.path.csv'\n[[iterates]]\nslacks = 'output/a/o.path.csv'");
    let result = sandbox.with("b.toml", again).run("run b.toml --json").expect_status(0).json();
    assert_eq!(result["iterates"].as_array().unwrap().len(), 2);
    for run in result["iterates"].as_array().unwrap() {
        assert_eq!((&run["iterations"], &run["visit_count"]), (&orbit["iterations"], &orbit["visit_count"]));
        assert_close(&numbers(&run["x"]), &numbers(&orbit["x"]), 1e-15);
    }
}

#[test]
fn a_header_chooses_the_columns_in_any_order_and_case() {
    let sandbox = Sandbox::new()
        .with("p.csv", "note;Y;Time\nfirst;0,5;0,25\n")
        .with("a.toml", format!("{SQUARE}[[iterates]]\nx = 'p.csv'"));
    assert_eq!(numbers(&sandbox.run("run a.toml --json").json()["iterates"][0]["x"]), [0.25, 0.5]);
}

#[test]
fn points_outside_are_counted_and_drawn_in_every_figure() {
    let kinds =
        ["paths", "visits", "slacks", "convergence", "proximity", "duals", "zoom", "arrival", "return-map", "portrait"];
    let figures: String = kinds.map(|kind| format!("[[figure]]\nkind = '{kind}'\n")).concat();
    let lens = "[[figure]]\nkind = 'paths'\nlens = true\nlayers = ['ellipsoids']";
    for (rows, count) in [("[[-1, 0.5], [900, 0], [0.5, 0.5], [0.9, 1.1]]", 3), ("[[2, 2]]", 1)] {
        let text =
            format!("{SQUARE}[[iterates]]\nx = {rows}\nexpect = {{ infeasible_count = {count} }}\n{figures}{lens}");
        let sandbox = Sandbox::new().with("a.toml", text);
        sandbox.run("run a.toml").expect_status(0);
        let picture = sandbox.read("output/a/paths.svg");
        assert!(picture.contains("outside the set") && picture.contains("1 point far outside") == (count == 3));
    }
}

#[test]
fn a_bad_row_is_named() {
    for (keys, words) in [
        ("x = [[0.1, 0.2], [0.1]]", &["row 2", "1 number", "2 variables"][..]),
        ("x = [[0.1, 0.2], [nan, 0], [0.1, 0.2]]", &["case.toml:", "row 2"]),
        ("slacks = [[0.5, 0.5, 0.5, 0.5], [0.1, 0.7, 0.5, 0.5]]", &["row 2", "slacks of no point"]),
        ("x = []", &["no rows"]),
        ("", &["`x`, `slacks` and"]),
    ] {
        run_scenario(&format!("{SQUARE}[[iterates]]\n{keys}")).expect_status(2).expect_message(words);
    }
    for (table, words) in [
        ("y,time\n1,1\n0.5,\n1,1\n", "p.csv:3"),
        ("y,z\n1,1\n", "no column `time`"),
        ("member,time,y\n1,0,0\n2,1,1\n", "member"),
    ] {
        let sandbox = Sandbox::new().with("p.csv", table).with("a.toml", format!("{SQUARE}[[iterates]]\nx = 'p.csv'"));
        sandbox.run("run a.toml").expect_status(2).expect_message(&[words]);
    }
}

#[test]
fn the_numbered_visits_can_be_left_out() {
    for (key, is_numbered) in [("true", true), ("false", false)] {
        let text =
            format!("{SQUARE}[[iterates]]\nx = [[0, 0], [1, 0], [1, 1]]\n[[figure]]\nkind = 'paths'\nvisits = {key}");
        let sandbox = Sandbox::new().with("a.toml", text);
        sandbox.run("run a.toml").expect_status(0);
        assert_eq!(sandbox.read("output/a/paths.svg").contains("Numbers give the order"), is_numbered);
    }
}

#[test]
fn slacks_that_were_subtracted_and_single_precision_tell_no_more_than_their_digits() {
    let square = Problem::new(Polytope::hypercube(2).unwrap().maximize(&[1.0, 2.0]).unwrap()).unwrap();
    let rooms = |count: i32| (0..count).map(|step| [0.3, 0.15].map(|room| room * 0.4_f64.powi(step)));
    let by = |room: fn(f64) -> f64| {
        let rows = rooms(39).map(|[x, y]| vec![1.0 - x, room(x), 1.0 - y, room(y)]);
        Iterates::of_slacks(rows.collect()).run(&square).unwrap()
    };
    let (kept, subtracted) = (by(|room| room), by(|room| 1.0 - (1.0 - room)));
    assert!(kept.warnings.is_empty() && subtracted.warnings[0].contains("under 6 digits"));
    for run in [kept, subtracted] {
        assert_close(&run.asymptotics.unwrap().direction, &[2.0, 1.0].map(|part| part / 5.0_f64.sqrt()), 1e-6);
    }
    let single = rooms(18).map(|point| point.map(|room| f64::from((1.0 - room) as f32)).to_vec());
    let run = Iterates::of_points(single.collect()).run(&square).unwrap();
    assert!(run.warnings[0].contains("under 4 digits"), "{:?}", run.warnings);
    assert_close(&[run.orbit.unwrap().rate.unwrap()], &[0.4_f64.ln()], 1e-4);
}

#[test]
fn printed_numbers_tell_no_more_than_their_digits_and_meet_equations_as_well_as_they_can() {
    let triangle = Problem::new(Polytope::simplex(2).unwrap()).unwrap();
    let prints: [fn(f64) -> String; 3] = [|x| format!("{x:.8}"), |x| format!("{x:.6e}"), |x| format!("{x:e}")];
    for print in prints {
        let point = |step: i32| {
            let [x, y] = [0.31, 0.17].map(|room| room * 0.61_f64.powi(step) / 3.0);
            [x, y, 1.0 - x - y].map(|part| print(part).parse().unwrap()).to_vec()
        };
        let end = Iterates::of_points((0..36).map(point).collect()).run(&triangle).unwrap().orbit.unwrap();
        assert_eq!((end.infeasible_count, end.period), (Some(0), Some(1)), "{}", print(0.1));
        assert_close(&[end.rate.unwrap()], &[0.61_f64.ln()], 2e-5);
    }
}

#[test]
fn four_printed_digits_still_tell_a_rate_and_every_vanishing_slack_counts_for_the_period() {
    let square = Problem::new(Polytope::hypercube(2).unwrap().minimize(&[1.0, 2.0]).unwrap()).unwrap();
    let rows = (1..13).map(|k| [1.234, 6.171].map(|digits| format!("{digits}e-{k}").parse().unwrap()).to_vec());
    let end = Iterates::of_points(rows.collect()).run(&square).unwrap().orbit.unwrap();
    assert_close(&[end.rate.unwrap()], &[0.1_f64.ln()], 1e-12);

    let faces = ["x + z <= 1", "y + z <= 1", "z - x <= 1", "z - y <= 1", "z >= 0"];
    let pyramid = Problem::new(Polytope::from_constraints(faces).unwrap().maximize(&[0.0, 1.0, 0.0]).unwrap()).unwrap();
    for [x, y] in [[0.5, 0.0], [0.0, 0.5]] {
        let point = |k: i32| vec![x * (-0.8_f64).powi(k), 1.0 - 0.8_f64.powi(k), y * (-0.8_f64).powi(k)];
        assert_eq!(
            Iterates::of_points((1..50).map(point).collect()).run(&pyramid).unwrap().orbit.unwrap().period,
            Some(2)
        );
    }
}

#[test]
fn a_thinned_path_that_is_read_back_has_the_rate_of_its_steps() {
    let orbit = "[polytope]\nfamily = 'cube'\ndimension = 2\n[[orbit]]\nname = 'o'\nfield = 'affine'\nstep = 0.002\n";
    let sandbox = Sandbox::new().with("a.toml", orbit);
    let own = sandbox.run("run a.toml --json").expect_status(0).json()["orbits"][0].clone();
    assert!(sandbox.read("output/a/o.path.csv").lines().count() * 8 < own["iterations"].as_u64().unwrap() as usize);
    let sandbox = sandbox
        .with("b.toml", "[polytope]\nfamily = 'cube'\ndimension = 2\n[[iterates]]\nslacks = 'output/a/o.path.csv'");
    let read = sandbox.run("run b.toml --json").expect_status(0).json()["iterates"][0].clone();
    assert_eq!(read["iterations"], own["iterations"]);
    assert_relatively_close(&[read["rate"].as_f64().unwrap()], &[(1.0 - 0.002 / 2.0_f64.sqrt()).ln()], 1e-6);
}

#[test]
fn a_header_that_numpy_wrote_as_a_comment_chooses_the_columns() {
    for text in
        ["# y,time\n0.25,0.5\n0.5,0.75\n", "# k y time\n0 0.25 0.5\n1 0.5 0.75\n", "# time flies\n0.5 0.25\n0.75 0.5\n"]
    {
        let sandbox = Sandbox::new().with("x.csv", text).with("s.toml", format!("{SQUARE}[[iterates]]\nx = 'x.csv'"));
        let result = sandbox.run("run s.toml --json").expect_status(0).json();
        assert_eq!(numbers(&result["iterates"][0]["x"]), [0.75, 0.5], "{text}");
    }
}
