//! The analytic center. The survey finds it for everyday use, and the papers' methods have a file each.

mod centering;
mod ellipsoids;
mod freund;
mod iip_mty;
pub mod lagrangian;
mod method;
mod newton;
mod outcome;
mod search;
pub mod standard_form;
mod transformation;

pub use centering::Centering;
pub use ellipsoids::Ellipsoids;
pub use lagrangian::Minimizer;
pub use method::CenterMethod;
pub(crate) use newton::FULL_STEP;
pub use outcome::{Center, CenterStatus};
pub use search::Iterate;
pub(crate) use transformation::Transformation;
