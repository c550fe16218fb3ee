//! The sizes past which input is refused. `docs/limits.md` lists them for users.

/// The least positive slack of a start. It leaves room below for the path to settle.
pub const SMALLEST_SLACK: f64 = 1e-300;

/// The greatest weight of a barrier. Its square, times a slack's, must stay in range.
pub(crate) const LARGEST_SLOPE: f64 = 1e300;
pub(crate) const LARGEST_MU: f64 = 1e100;

/// The greatest mu of a central point, whose reciprocal is its time.
pub(crate) const LARGEST_CENTRAL_MU: f64 = 1e300;

/// The least relative tolerance, which is some fifty rounding errors.
pub(crate) const LEAST_TOLERANCE: f64 = 1e-14;

/// Dimension of a built-in family.
pub(crate) const FAMILY_DIMENSION: usize = 1_000;

/// Dimension of the Klee-Minty tour. Rounding errors in the last slack add up over 2^n vertices,
/// and must stay below one part in 2^n.
pub(crate) const TOUR_DIMENSION: usize = 32;

/// Variables of a polytope on which paths are followed: the charts are dense.
pub(crate) const CHART_VARIABLES: usize = 2_000;

/// Variables times inequalities of such a polytope.
pub(crate) const CHART_ENTRIES: usize = 20_000_000;

/// Steps of one flow, unless the flow sets its own limit.
pub(crate) const FLOW_STEPS: u64 = 10_000_000_000;

/// Megabytes of a scenario file.
pub const SCENARIO_MEGABYTES: u64 = 32;

/// Runs, and figures, in one scenario.
pub const RUNS: usize = 1_000;

/// Steps of one orbit, and edges of one simplex path.
pub(crate) const ORBIT_STEPS: u64 = 1_000_000_000;

/// Iterations of PDHG, unless it is given their number.
pub(crate) const PDHG_ITERATIONS: u64 = 1_000_000;

/// Coefficients of one route's linear program.
pub(crate) const ROUTE_ENTRIES: usize = 5_000_000;

/// Vertices of a polytope whose routes are listed, and those routes.
pub(crate) const LISTED_VERTICES: usize = 5_000;
pub(crate) const LISTED_ROUTES: u64 = 10_000;

/// Those of the sample that is listed if there are more.
pub(crate) const SAMPLED_ROUTES: usize = 1_000;

/// Routes in an atlas.
pub(crate) const ATLAS_ROUTES: usize = 24;

/// Members of one bundle or sweep.
pub const MEMBERS: usize = 20_000;

/// Members of all of a scenario's runs, times its variables and inequalities.
pub const MEMBER_ENTRIES: usize = 2_000_000;

/// Dimension of a cross-polytope, which has 2^n inequalities.
pub(crate) const CROSS_DIMENSION: usize = 14;

/// Entries of a plan of transport.
pub(crate) const TRANSPORT_ROUTES: usize = 1_000_000;

/// The points and rays of a hull, their coordinates, and its facets.
pub(crate) const HULL_POINTS: usize = 20_000;
pub(crate) const HULL_COORDINATES: usize = 200;
pub(crate) const HULL_FACETS: usize = 20_000;

/// The order of a permutahedron, which has 2^n - 2 inequalities, and of Birkhoff's polytope.
pub(crate) const PERMUTAHEDRON_ORDER: usize = 14;
pub(crate) const BIRKHOFF_ORDER: usize = 100;

/// Inequalities of a snake.
pub(crate) const SNAKE_INEQUALITIES: usize = 100;

/// Dimension times inequalities of a random polytope.
pub(crate) const RANDOM_ENTRIES: usize = 4_000_000;

/// Megabytes of a problem or CSV file, before and after decompression.
pub(crate) const DATA_MEGABYTES: u64 = 256;

/// Variables, inequalities and equations, each, of a polytope given to a dense center method; and
/// variables of one block of a decomposition.
pub(crate) const DENSE_CONSTRAINTS: usize = 4_000;

/// Iterations of a center method.
pub(crate) const CENTER_ITERATIONS: u64 = 100_000_000;

/// Bytes of a request to the explorer.
pub const EXPLORE_BYTES: usize = 1 << 19;

/// Megabytes of a file that its page opens.
pub const EXPLORE_MEGABYTES: u64 = 4;

/// Seconds after which the explorer stops following paths.
pub const EXPLORE_SECONDS: u64 = 5;

/// A family's dimension, order and inequalities, and a center's iterations, in the explorer. That work
/// cannot be cancelled.
pub const EXPLORE_DIMENSION: usize = 32;
pub const EXPLORE_ORDER: usize = 8;
pub const EXPLORE_INEQUALITIES: usize = 1_000;
pub const EXPLORE_ITERATIONS: usize = 100_000;

/// From this many variables on, a sparse set's flows are followed without a chart where they can be.
pub(crate) const LARGE_VARIABLES: usize = 150;

/// From this dimension on, the flows of any barrier but the logarithm are followed so on any set.
pub(crate) const WIDE_DIMENSION: usize = 40;

/// Entries of the sparse tableau of such a flow.
pub(crate) const TABLEAU_ENTRIES: usize = 40_000_000;

pub(crate) fn fits_chart(variables: usize, inequalities: usize) -> bool {
    variables <= CHART_VARIABLES && variables * inequalities <= CHART_ENTRIES
}

/// The most columns of a matrix that is written as its entries.
pub const SPARSE_SIDE: usize = 10_000_000;

/// The samples of one flow.
pub const SAMPLES: usize = 10_000;
