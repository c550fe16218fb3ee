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
pub(crate) mod theme;
mod ticks;

pub(crate) use axes::{Axis, Plot, draw_bottom_axis};
pub(crate) use chart::{Series, chart, chart_of_logs, linear_chart};
#[cfg(feature = "scenarios")]
pub use export::ImageFormat;
pub(crate) use export::hex;
pub(crate) use legend::Legend;
pub(crate) use page::page;
pub(crate) use plane::{Point, Rect, distance_to_segment, length, nearest_on_segment, part_where, simplified};
pub(crate) use shapes::{Item, Role, Scene, Shape};
pub(crate) use sheet::{AxisStyle, Sheet, Wording};
pub(crate) use size::{Length, Size};
pub(crate) use space::{DrawnPoints, Orthographic, Space};
pub(crate) use stroke::{Stroke, Symbol, Zero};
pub(crate) use text::{Align, Text, inequality, math, notation, row_name};
pub(crate) use theme::{
    DASH_DOTTED, DASHED, DOTTED, EDGE, FAINT, INK, MUTED, PAPER, SHADE, SMALL_SIZE, SOLID, STREAM, TEXT_SIZE, blend,
};
pub(crate) use ticks::Scale;
