//! Polytopes from their vertices, their names, and the families of permutations.

use nalgebra::{Rotation3, Vector3};
use polyflow::{Extent, Flow, Polytope, Problem};
use polyflow_engine::algebra::Random;
use serde_json::json;

use crate::support::{Program, Sandbox, assert_close, run_scenario};

fn facets(points: &[Vec<f64>]) -> Vec<String> {
    Problem::new(Polytope::from_vertices(points).unwrap()).unwrap().info().unwrap().inequalities
}

fn corners(polytope: Polytope) -> Vec<(String, Vec<f64>)> {
    let vertices = Problem::new(polytope).unwrap().vertices().unwrap();
    vertices.into_iter().map(|vertex| (vertex.label, vertex.x)).collect()
}

#[test]
fn the_hull_of_a_polytopes_vertices_and_inner_points_is_that_polytope() {
    for seed in 0..20 {
        let program = Program::random(seed, 2 + seed as usize % 3);
        let vertices: Vec<Vec<f64>> = program.vertices().iter().map(|vertex| vertex.as_slice().to_vec()).collect();
        let inner = (0..5).map(|other| program.point(seed + other, 0.9).0.as_slice().to_vec());
        let points: Vec<Vec<f64>> = vertices.iter().cloned().chain(inner).collect();
        let names: Vec<String> = (0..points.len()).map(|row| row.to_string()).collect();
        let hull = Polytope::from_named_vertices(&points, &names).unwrap();
        assert!(hull.warnings()[0].contains("dropped 5 points"), "{:?}", hull.warnings());
        let found = corners(hull);
        assert_eq!(found.len(), vertices.len(), "{seed}");
        found.iter().for_each(|(label, x)| assert_close(x, &vertices[label.parse::<usize>().unwrap()], 1e-9));
    }
}

#[test]
fn a_turned_cube_has_six_facets_in_any_place_and_units() {
    let mut random = Random::new(1);
    for (shift, unit) in [(0.0, 1.0), (1e6, 1.0), (0.0, 1e-60), (3.0, 1e15)].repeat(5) {
        let turn = Rotation3::new(Vector3::from_vec(random.direction(3)));
        let point = |code: u32| turn * Vector3::new(f64::from(code % 3), f64::from(code / 3 % 3), f64::from(code / 9));
        let scaled = |x: Vector3<f64>| vec![unit * (x[0] + shift), x[1] + shift, x[2]];
        let cube: Vec<Vec<f64>> = (0..27).map(point).map(scaled).collect();
        let info = Problem::new(Polytope::from_vertices(&cube).unwrap()).unwrap().info().unwrap();
        assert_eq!((info.inequalities.len(), info.vertex_count), (6, Some(8)), "{shift} {unit}");
    }
}

#[test]
fn facets_are_written_plainly_in_an_order_of_their_own() {
    let mut points = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [2.0, 6.0], [0.0, 6.0]].map(Vec::from);
    let written = ["x1 >= 0", "x1 <= 4", "x2 >= 0", "x2 <= 6", "3x1 + 2x2 <= 18"];
    assert_eq!(facets(&points), written);
    points.reverse();
    assert_eq!(facets(&points), written);
    let triangle = [[0.1, 0.1, 0.4], [0.1, 0.4, 0.1], [0.4, 0.1, 0.1]].map(Vec::from);
    assert_eq!(facets(&triangle), ["x1 >= 0.1", "x2 >= 0.1", "x3 >= 0.1"]);
    assert_eq!(facets(&[vec![2.0, 3.0]]).len(), 0);
}

#[test]
fn the_families_have_their_labels_and_are_the_hulls_of_their_vertices() {
    for (label, x) in corners(Polytope::permutahedron(5).unwrap()) {
        assert_eq!(label, x.iter().map(|value| format!("{value:.0}")).collect::<String>());
    }
    for (label, x) in corners(Polytope::birkhoff(4).unwrap()) {
        assert!(label.bytes().zip(x.chunks(4)).all(|(digit, row)| row[usize::from(digit - b'1')] == 1.0));
    }
    let cyclic = Polytope::cyclic(4, 9).unwrap();
    corners(cyclic.clone()).iter().for_each(|(label, x)| assert_close(&x[..1], &[label.parse().unwrap()], 1e-12));
    for (family, count) in
        [(Polytope::permutahedron(5).unwrap(), 30), (Polytope::birkhoff(4).unwrap(), 16), (cyclic, 27)]
    {
        assert_eq!(facets(&corners(family).into_iter().map(|corner| corner.1).collect::<Vec<_>>()).len(), count);
    }
}

#[test]
fn names_are_labels_everywhere_and_stay_text() {
    let sandbox = Sandbox::new().with("p.csv", "name,u,v\n\"=a,b\",0,0\n<B1>,4,0\nin,1,1\nÜ,4,3\nD,0,6\n").with(
        "a.toml",
        "[polytope]\nvertices = 'p.csv'\n[objective]\nmaximize = '3u + 5v'\n[[flow]]\nname = 'p'\nfield = 'affine'\nstart = { route = ['=a,b', '<B1>', 'Ü'] }\nexpect = { visits = ['=a,b', '<B1>', 'Ü', 'D'] }\n[[simplex_path]]\nstart = 'Ü'\nexpect = { visits = ['Ü', 'D'] }",
    );
    sandbox.run("run a.toml").expect_status(0).expect_message(&["dropped 1 point", "`in`"]);
    assert!(sandbox.read("output/a/p.visits.csv").contains("1,\"'=a,b\","));
    assert!(sandbox.read("output/a/paths.svg").contains("&lt;B1&gt;"));
    sandbox
        .run("run a.toml --set simplex_path.start=in")
        .expect_status(2)
        .expect_message(&["no vertex has the label `in`"]);
}

#[test]
fn a_v_representation_has_rays_and_lines() {
    for (rows, extent, dimension, inequalities) in [
        (
            "begin\n4 3 rational\n1 0 1/2\n1 2 0\n0 1 0\n0 0 1",
            Extent::Unbounded,
            2,
            &["x1 >= 0", "x2 >= 0", "x1 + 4x2 >= 2"][..],
        ),
        ("begin\n2 3 integer\n0 1 1\n0 1 -1", Extent::Unbounded, 2, &["x1 + x2 >= 0", "x1 - x2 >= 0"]),
        (
            "linearity 1 3\nbegin\n3 3 integer\n1 0 0\n1 0 1\n0 1 1",
            Extent::Unbounded,
            2,
            &["x1 - x2 >= -1", "x1 - x2 <= 0"],
        ),
        ("begin\n2 4 real\n1 0 0 1\n1 1 2 1", Extent::Bounded, 1, &["x1 >= 0", "x1 <= 1"]),
    ] {
        let sandbox = Sandbox::new().with("t.ext", format!("V-representation\n{rows}\nend"));
        let said = sandbox.run("info t.ext --json").expect_status(0).json();
        assert_eq!(
            json!([said["status"], said["dimension"], said["inequalities"]]),
            json!([extent, dimension, inequalities])
        );
    }
    let unmarked = Sandbox::new().with("t.ext", "begin\n1 2 real\n1 0\nend");
    unmarked.run("info t.ext").expect_status(2).expect_message(&["`V-representation`"]);
}

#[test]
fn faults_of_a_hull_are_named() {
    for (keys, words) in [
        ("vertices = []", "no point"),
        ("vertices = [[0, 0], [1]]", "point 2 has 1 coordinate"),
        ("vertices = [[0], [1]]\nvertex_names = ['a']", "1 name cannot name 2 points"),
        ("vertices = [[0], [1]]\nvertex_names = ['a', 'a']", "both are named `a`"),
        ("vertices = [[0], [1]]\nvertex_names = ['a', 'center']", "a start of its own"),
        ("vertices = [[0], [1]]\nnonnegative = true", "nonnegative"),
        ("family = 'hypercube'\ndimension = 1\nvertex_names = ['a', 'b']", "without `vertices`"),
        ("family = 'birkhoff'\ndimension = 4", "needs an `order`"),
        ("family = 'cyclic'\ndimension = 4\npoints = 4", "more than 4 points"),
    ] {
        run_scenario(&format!("[polytope]\n{keys}")).expect_status(2).expect_message(&[words]);
    }
}

#[test]
fn a_repeated_inequality_is_pointed_out() {
    let text = "[polytope]\nconstraints = ['0 <= x <= 1', '0 <= y <= 1', '0.3 x <= 0.3']\n[[center]]";
    run_scenario(text).expect_status(0).expect_message(&["inequality 5", "repeats inequality 2", "counts twice"]);
}

#[test]
fn a_pivot_rule_gives_the_route_of_the_textbooks_cube() {
    let cube = "[polytope]\na_ub = [[1, 0, 0, 0], [4, 1, 0, 0], [8, 4, 1, 0], [16, 8, 4, 1]]\nb_ub = [5, 25, 125, 625]\nnonnegative = true\n[objective]\nmaximize = [8, 4, 2, 1]\n[[flow]]\nfield = 'affine'\n";
    run_scenario(&format!("{cube}start = {{ route = 'dantzig' }}\nexpect = {{ visit_count = 16 }}")).expect_status(0);
    run_scenario(&format!("{cube}start = {{ route = 'fastest' }}")).expect_status(2).expect_message(&["pivot rule"]);
}

#[test]
fn too_many_routes_are_counted_and_sampled() {
    // A hypercube has one for each order of its coordinates, and a trajectory follows each.
    let cube = Problem::new(Polytope::hypercube(8).unwrap()).unwrap();
    let listing = cube.routes().unwrap();
    assert_eq!((listing.monotone_count, listing.followed_count, listing.sample_seed), (40_320, 1_000, Some(0)));
    assert!(listing.warnings[0].contains("sample"));
    let first_steps = listing.routes.iter().filter(|route| route.labels[1] == "10000000").count();
    assert!((90..160).contains(&first_steps), "{first_steps}");
    let labels = &listing.routes[500].labels;
    let run = Flow::along_route(&cube, labels).unwrap().run(&cube).unwrap();
    assert!(run.visits.iter().map(|visit| &visit.label).eq(labels));
}
