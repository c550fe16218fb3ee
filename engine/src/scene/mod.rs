//! A figure as shapes and text on a page, and that page as SVG, PNG or PDF. It knows no polytope.

mod axes;
mod chart;
mod coincidence;
mod export;
mod labels;
mod legend;
mod marks;
mod page;
mod plane;
mod shapes;
mod sheet;
mod size;
mod space;
mod stroke;
mod text;
pub mod theme;
mod ticks;

pub(crate) use axes::{Axis, Plot, draw_bottom_axis};
pub(crate) use chart::{Series, chart, chart_of_logs, dot_iterates, linear_chart, scaled_chart};
#[cfg(feature = "files")]
pub use export::ImageFormat;
pub(crate) use export::hex;
pub(crate) use legend::Legend;
pub(crate) use page::page;
pub use plane::{Point, Rect, simplified};
pub(crate) use plane::{distance_to_segment, length, nearest_on_segment, part_where};
pub use shapes::Scene;
pub(crate) use shapes::{Item, Role, Shape};
pub use sheet::{AxisStyle, Sheet, Wording};
pub use size::{Length, Size};
pub(crate) use space::{DrawnPoints, Orthographic, Space};
pub(crate) use stroke::{Stroke, Symbol, Zero};
pub use text::math;
pub(crate) use text::{Align, Text, inequality, notation, row_name};
pub use theme::{DASH_DOTTED, DASHED, DOTTED, MUTED};
pub(crate) use theme::{EDGE, FAINT, INK, PAPER, SHADE, SMALL_SIZE, SOLID, STREAM, TEXT_SIZE, blend};
pub use ticks::Scale;
