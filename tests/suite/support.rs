//! Seeded problems, comparisons, and a sandbox for running the command.

use std::path::{Path, PathBuf};
use std::process::Command;

use nalgebra::{DMatrix, DVector};
use polyflow::{Barrier, Field, Method, Polytope, Problem, Start};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const METHODS: [Method; 3] = [Method::Dopri5, Method::Dop853, Method::Continuation];
pub const PROJECTIVE: Field = Field::ProjectiveRescaling { level: None };
pub const FIELDS: [(Field, Barrier); 4] = [
    (Field::LinearRescaling, Barrier::LOG),
    (PROJECTIVE, Barrier::LOG),
    (Field::LogBarrier { mu: 0.3 }, Barrier::LOG),
    (Field::LogBarrier { mu: 0.3 }, Barrier::INVERSE),
];

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn uniform(random: &mut ChaCha8Rng, length: usize, low: f64, high: f64) -> DVector<f64> {
    DVector::from_fn(length, |_, _| random.random_range(low..high))
}

pub fn rows(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

pub fn at(x: &DVector<f64>) -> Start {
    Start::Point(x.as_slice().to_vec())
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_close =
        actual.len() == expected.len() && actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= tolerance);
    assert!(is_close, "{actual:?} is not within {tolerance:e} of {expected:?}");
}

#[track_caller]
pub fn assert_relatively_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = actual.len() == expected.len()
        && actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= tolerance * e.abs());
    assert!(is_close, "{actual:?} is not within a relative {tolerance:e} of {expected:?}");
}

/// Minimize `c x` on `a x <= b`: bounded, with the origin inside.
#[derive(Clone)]
pub struct Program {
    pub a: DMatrix<f64>,
    pub b: DVector<f64>,
    pub c: DVector<f64>,
}

impl Program {
    pub fn random(seed: u64, dimension: usize) -> Self {
        let random = &mut seeded(seed);
        let count = 2 * dimension + random.random_range(1..4);
        let mut a = DMatrix::from_fn(count, dimension, |_, _| random.random_range(-1.0..1.0));
        // Rows that sum to zero leave no direction unbounded.
        let others = -a.rows(1, count - 1).row_sum();
        a.set_row(0, &others);
        Self { a, b: uniform(random, count, 0.5, 1.5), c: uniform(random, dimension, -1.0, 1.0) }
    }

    /// Small whole numbers, which make degenerate vertices and ties in the objective common.
    pub fn degenerate(seed: u64, dimension: usize) -> Self {
        let random = &mut seeded(seed);
        let mut whole = || f64::from(random.random_range(-1..=1));
        let a = DMatrix::from_fn(4 * dimension, dimension, |row, column| match row / dimension {
            0 => f64::from(row == column),
            1 => -f64::from(row - dimension == column),
            _ => whole(),
        });
        Self { a, b: DVector::repeat(4 * dimension, 1.0), c: DVector::from_fn(dimension, |_, _| whole() + whole()) }
    }

    pub fn polytope(&self) -> Polytope {
        Polytope::from_inequalities(&rows(&self.a), self.b.as_slice()).unwrap().minimize(self.c.as_slice()).unwrap()
    }

    pub fn problem(&self) -> Problem {
        Problem::new(self.polytope()).unwrap()
    }

    /// The same beside 150 fixed variables, which make it large and sparse.
    pub fn padded(&self) -> Problem {
        let row = |(row, side): (&Vec<f64>, &f64)| {
            let terms: Vec<String> = row.iter().enumerate().map(|(j, entry)| format!("{entry:+e} x{j}")).collect();
            format!("{} <= {side:e}", terms.join(" "))
        };
        padded(&rows(&self.a).iter().zip(&self.b).map(row).collect::<Vec<_>>(), self.c.as_slice(), 150)
    }

    pub fn slacks(&self, x: &DVector<f64>) -> DVector<f64> {
        &self.b - &self.a * x
    }

    /// This share of the way from the origin to the boundary in a random direction, and the
    /// inequality that is met there.
    pub fn point(&self, seed: u64, share: f64) -> (DVector<f64>, usize) {
        let direction = uniform(&mut seeded(seed ^ 0xabcd), self.c.len(), -1.0, 1.0);
        let (blocking, steepest) = (&self.a * &direction).component_div(&self.b).argmax();
        (direction * share / steepest, blocking)
    }

    /// Every vertex, by trying every choice of inequalities.
    pub fn vertices(&self) -> Vec<DVector<f64>> {
        let mut found: Vec<DVector<f64>> = Vec::new();
        for choice in (0_u32..1 << self.b.len()).filter(|choice| choice.count_ones() as usize == self.c.len()) {
            let chosen: Vec<usize> = (0..self.b.len()).filter(|row| choice >> row & 1 == 1).collect();
            let basis = self.a.select_rows(&chosen);
            let corner =
                (basis.determinant().abs() > 1e-9).then(|| basis.lu().solve(&self.b.select_rows(&chosen))).flatten();
            found.extend(
                corner.filter(|x| self.slacks(x).min() > -1e-9 && found.iter().all(|known| (known - x).norm() > 1e-8)),
            );
        }
        found
    }

    pub fn to_toml(&self) -> String {
        format!(
            "[polytope]\na_ub = {:?}\nb_ub = {:?}\n[objective]\nminimize = {:?}\n",
            rows(&self.a),
            self.b.as_slice(),
            self.c.as_slice()
        )
    }
}

/// Minimizes `costs` on `constraints`, beside `count` variables that are fixed at 1.
pub fn padded(constraints: &[impl ToString], costs: &[f64], count: usize) -> Problem {
    let all = constraints.iter().map(ToString::to_string).chain((0..count).map(|j| format!("p{j} = 1")));
    Problem::new(Polytope::from_constraints(all).unwrap().minimize(&[costs, &vec![0.0; count]].concat()).unwrap())
        .unwrap()
}

/// An empty folder in which the command runs.
pub struct Sandbox(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn expect_status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn expect_message(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        }
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|_| panic!("{name} is missing"))
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        file_names(&self.path(folder))
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polyflow"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.command(arguments))
    }
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn file_names(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Runs one scenario given as text, printing JSON.
pub fn run_scenario(text: &str) -> Ran {
    Sandbox::new().with("case.toml", text).run("run case.toml --json")
}

pub fn numbers(value: &serde_json::Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap_or_else(|_| panic!("{value} is not a vector"))
}

/// An SVG without the markup that slants its variables.
pub fn upright(svg: &str) -> String {
    let mut parts = svg.split("<tspan font-style=\"italic\">");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + &part.replacen("</tspan>", "", 1))
}
