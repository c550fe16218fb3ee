//! The keys of `expect` that several kinds of run share. Most name a field of the result.

#[derive(Clone, Copy)]
pub(crate) enum Claim {
    Real,
    Whole,
    /// A vector with an entry for each variable, inequality or dimension.
    Coordinates,
    Slacks,
    Direction,
    Wholes,
    /// A vector with an entry for each equation.
    Equations,
    Status,
    CenterStatus,
    DecompositionStatus,
    /// A vector of any length.
    Vector,
    Verdict,
    /// A word, or a list of them.
    Text,

    Visits,
    Passes,
    Holds,
    Along,
}

/// The key, the place in the result, the kind of value, and the place of its prediction.
pub(crate) type Key = (&'static str, &'static str, Claim, Option<&'static str>);

pub(crate) const PATH_KEYS: &[Key] = &[
    ("visits", "", Claim::Visits, None),
    ("visit_count", "/visit_count", Claim::Whole, None),
    ("farthest_visit", "/farthest_visit", Claim::Real, None),
    ("status", "/status", Claim::Status, None),
    ("x", "/x", Claim::Coordinates, None),
    ("slacks", "/slacks", Claim::Slacks, None),
    ("log10_slacks", "/log10_slacks", Claim::Slacks, None),
    ("objective", "/objective", Claim::Real, None),
    ("visit_radius", "/visit_radius", Claim::Real, None),
    ("steps", "/steps", Claim::Whole, None),
    ("factorizations", "/factorizations", Claim::Whole, None),
    ("engine", "/engine", Claim::Text, None),
    ("fallback", "/fallback", Claim::Text, None),
    ("warnings", "/warnings", Claim::Text, None),
    ("passes", "", Claim::Passes, None),
    ("holds", "", Claim::Holds, None),
    ("along", "", Claim::Along, None),
];
pub(crate) const ARRIVAL_KEYS: &[Key] = &[
    ("tight", "/asymptotics/tight", Claim::Wholes, None),
    ("direction", "/asymptotics/direction", Claim::Vector, Some("/asymptotics/predicted_direction")),
    ("reduced_costs", "/asymptotics/reduced_costs", Claim::Vector, None),
    ("predicted_direction", "/asymptotics/predicted_direction", Claim::Vector, None),
    ("face_dimension", "/asymptotics/face_dimension", Claim::Whole, None),
    ("dual_dimension", "/asymptotics/dual_dimension", Claim::Whole, None),
];
pub(crate) const CENTRAL_KEYS: &[Key] =
    &[("mu", "/mu", Claim::Real, None), ("sonnevend_integral", "/sonnevend_integral", Claim::Real, None)];
pub(crate) const ITERATE_KEYS: &[Key] = &[
    ("iterations", "/iterations", Claim::Whole, None),
    ("rate", "/rate", Claim::Real, Some("/asymptotics/predicted_rate")),
    ("predicted_rate", "/asymptotics/predicted_rate", Claim::Real, None),
    ("period", "/period", Claim::Whole, None),
    ("lyapunov", "/asymptotics/lyapunov", Claim::Real, None),
    ("potential", "/potential", Claim::Real, None),
];

pub(crate) const PAIR_KEYS: &[Key] = &[
    ("infeasible_count", "/infeasible_count", Claim::Whole, None),
    ("active", "/active", Claim::Wholes, Some("/asymptotics/tight")),
    ("identified_at", "/identified_at", Claim::Whole, None),
    ("rotation", "/rotation", Claim::Real, Some("/asymptotics/predicted_rotation")),
    ("predicted_rotation", "/asymptotics/predicted_rotation", Claim::Real, None),
    ("primal_residual", "/residuals/primal", Claim::Real, None),
    ("dual_residual", "/residuals/dual", Claim::Real, None),
    ("duality_gap", "/residuals/duality_gap", Claim::Real, None),
    ("distance", "/residuals/distance", Claim::Real, None),
];
pub(crate) const DUAL_KEYS: &[Key] = &[
    ("inequality_duals", "/dual_estimate/inequalities", Claim::Slacks, None),
    ("equation_duals", "/dual_estimate/equations", Claim::Equations, None),
];
