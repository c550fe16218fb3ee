//! The choice of an algorithm for the center.

use crate::keyword::keywords;

keywords! {
    /// An algorithm for the analytic center.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum CenterMethod as "method" {
        /// A primal-dual Newton method that needs no starting point, and is sparse where the
        /// problem is. Use it unless you are studying the others.
        #[default]
        Auto = "auto",
        /// The damped Newton method.
        Newton = "newton",
        /// Algorithm WP of Freund, "Projective transformations for interior-point algorithms, and a
        /// superlinearly convergent algorithm for the w-center problem".
        Projective = "projective",
        /// Kojima, Megiddo and Mizuno, "A Lagrangian relaxation method for approximating the
        /// analytic center of a polytope". It takes no weights.
        Lagrangian = "lagrangian",
        /// Algorithms 3.2 and 3.3 of Wang, Dai and Xu, "A robust interior point method for computing
        /// the analytic center of an ill-conditioned polytope with errors". It takes no weights.
        IipMty = "iip-mty",
    }
}

impl CenterMethod {
    /// The names of the quantities that its iterates record.
    #[doc(hidden)]
    pub fn quantities(self) -> &'static [&'static str] {
        match self {
            Self::Auto | Self::Newton => &["decrement"],
            Self::Projective => &["gamma", "gap_bound", "value", "upper_bound"],
            Self::Lagrangian => &["gradient", "value"],
            Self::IipMty => &["mu", "infeasibility", "residual", "size"],
        }
    }
}
