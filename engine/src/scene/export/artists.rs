//! A scene as JSON, with its shapes in the data's coordinates. The Python package draws that with matplotlib.

use std::collections::HashMap;

use nalgebra::Vector3;
use serde_json::{Value, json};

use super::svg::hex;
use crate::limits::SMALLEST_SLACK;
use crate::scene::plane::{Point, Rect};
use crate::scene::shapes::{Item, Role, Scene, Shape};
use crate::scene::space::{AxisRange, Orthographic, Space};
use crate::scene::stroke::{Stroke, Symbol, Zero};
use crate::scene::text::{Align, pieces, with_sources};
use crate::scene::theme::{GOLD, GRID, INK, SERIES};
use crate::scene::ticks::Scale;

/// A mark no wider than this keeps its size on the page, whatever the axes do.
const SYMBOL: f64 = 24.0;

type Locate<'a> = &'a dyn Fn(Point) -> Vec<f64>;

impl Scene {
    pub fn to_artists(&self) -> Value {
        let body = &self.items[self.captions.items..];
        let panels: Vec<Value> = match &self.spaces[..] {
            [] => vec![page(body)],
            spaces => (0..spaces.len()).map(|at| self.panel(at, body)).collect(),
        };
        let entry = |(symbol, label): &(Symbol, String)| json!({ "label": words(label), "sample": sample(*symbol) });
        json!({
            "panels": panels,
            "palette": SERIES.map(hex),
            "given_colors": self.captions.given_colors.iter().copied().map(hex).collect::<Vec<_>>(),
            "ink": hex(INK),
            "is_legend_shown": self.captions.is_legend_shown,
            "legend": self.captions.legend.iter().map(entry).collect::<Vec<_>>(),
            "notes": self.captions.notes.iter().filter(|_| !self.spaces.is_empty()).map(|note| words(note)).collect::<Vec<_>>(),
        })
    }

    fn panel(&self, position: usize, body: &[Item]) -> Value {
        let (space, area) = (&self.spaces[position], self.spaces[position].area());
        let is_own = |item: &&Item| {
            let middle = item.shape.bounds().center();
            let away = |&at: &usize| self.spaces[at].area().shift_to_hold(Rect::around(middle, 0.0, 0.0)).norm();
            let is_furniture = match (&item.shape, space) {
                (Shape::Line { stroke, .. }, _) if stroke.color == GRID => true,
                (Shape::Text(text), Space::Projected(view)) if view.names.contains(&text.content) => true,
                (_, Space::Projected(_)) => item.role == Role::Frame,
                _ => item.role == Role::Frame && !area.inset(3.0, 3.0).contains(middle),
            };
            !is_furniture && (0..self.spaces.len()).min_by(|a, b| away(a).total_cmp(&away(b))) == Some(position)
        };
        let items = body.iter().filter(is_own);
        let mut panel = match space {
            Space::Plot { rect, axes, keeps_shape } => plot(*rect, axes, *keeps_shape, items),
            Space::Projected(projection) => projected(projection, items),
        };
        panel["area"] = json!([area.left, area.top, area.width(), area.height()]);
        panel["heading"] =
            json!(self.captions.headings.iter().find(|pair| pair.0.contains(area.center())).map(|pair| words(&pair.1)));
        panel
    }
}

/// A figure that has no axes of its own keeps the page's.
fn page(body: &[Item]) -> Value {
    let boxes = body.iter().map(|item| item.shape.bounds()).filter(|bounds| bounds.width().is_finite());
    let area =
        Rect::bounding(boxes.flat_map(Rect::corners).chain(body.is_empty().then(Point::zeros))).inset(-4.0, -4.0);
    json!({
        "area": [area.left, area.top, area.width(), area.height()],
        "axes": [{ "ends": [area.left, area.right] }, { "ends": [-area.bottom, -area.top] }],
        "aspect": 1.0,
        "shapes": shapes(body.iter(), &|at| vec![at.x, -at.y]),
    })
}

impl AxisRange {
    fn is_of_logs(&self) -> bool {
        self.scale == Scale::Deep || (self.scale == Scale::Decades && self.ends[0] < SMALLEST_SLACK.log10())
    }

    fn value(&self, share: f64) -> f64 {
        let position = self.ends[0] + share * (self.ends[1] - self.ends[0]);
        match self.scale {
            Scale::Signed(power) => 10.0_f64.powi(power) * (position * std::f64::consts::LN_10).sinh(),
            Scale::Deep => (10.0_f64.powf(position.abs()) - 1.0).copysign(position),
            Scale::Log | Scale::Decades if !self.is_of_logs() => {
                10.0_f64.powf(position).clamp(f64::MIN_POSITIVE, f64::MAX)
            }
            _ => position,
        }
    }

    fn to_json(&self) -> Value {
        let scale = match self.scale {
            Scale::Deep => "symlog",
            Scale::Signed(_) => "asinh",
            Scale::Log | Scale::Decades if !self.is_of_logs() => "log",
            Scale::Count => "count",
            _ => "linear",
        };
        let label = if self.is_of_logs() { format!("log₁₀ of {}", self.label) } else { self.label.clone() };
        let unit = if let Scale::Signed(power) = self.scale { 10.0_f64.powi(power) } else { 1.0 };
        json!({ "label": words(&label), "scale": scale, "unit": unit, "ends": [self.value(0.0), self.value(1.0)] })
    }
}

fn plot<'a>(rect: Rect, [x, y]: &[AxisRange; 2], keeps_shape: bool, items: impl Iterator<Item = &'a Item>) -> Value {
    let aspect = (rect.height() / (y.ends[1] - y.ends[0])) / (rect.width() / (x.ends[1] - x.ends[0]));
    let locate =
        |at: Point| vec![x.value((at.x - rect.left) / rect.width()), y.value((rect.bottom - at.y) / rect.height())];
    json!({ "axes": [x.to_json(), y.to_json()], "aspect": keeps_shape.then_some(aspect), "shapes": shapes(items, &locate) })
}

/// A point that was not placed itself, like a label or an arrowhead, takes the depth of the nearest that was.
fn projected<'a>(view: &Orthographic, items: impl Iterator<Item = &'a Item>) -> Value {
    let on_page = |point: &Vector3<f64>| (view.turn * point).xy() + view.shift;
    let bits = |at: Point| [at.x.to_bits(), at.y.to_bits()];
    let placed: Vec<(Point, Vector3<f64>)> = view
        .placed
        .all()
        .into_iter()
        .map(|point| (on_page(&point), point))
        .filter(|pair| pair.0.norm().is_finite())
        .collect();
    let known: HashMap<_, _> = placed.iter().map(|&(at, point)| (bits(at), point)).collect();
    let (back, count) = (view.turn.try_inverse().unwrap_or_default(), 2 + usize::from(view.viewpoint.is_some()));
    let locate = |at: Point| {
        let point = known.get(&bits(at)).copied().unwrap_or_else(|| {
            let nearest = placed.iter().min_by(|a, b| (a.0 - at).norm_squared().total_cmp(&(b.0 - at).norm_squared()));
            back * (at - view.shift).push(nearest.map_or(0.0, |pair| (view.turn * pair.1).z))
        });
        point.as_slice()[..count].to_vec()
    };
    let [low, high] = view.bounds;
    let axis = |at: usize| {
        let margin = if count == 2 { 0.12 } else { 0.04 }
            * if high[at] > low[at] { high[at] - low[at] } else { (high - low).max() };
        json!({ "label": view.names.get(at).map(|name| words(name)), "ends": [low[at] - margin, high[at] + margin] })
    };
    json!({
        "axes": (0..count).map(axis).collect::<Vec<_>>(),
        "units": view.turn.column_iter().map(|column| column.norm()).collect::<Vec<_>>(),
        "aspect": view.turn.column(1).norm() / view.turn.column(0).norm(),
        "viewpoint": view.viewpoint,
        "shapes": shapes(items, &locate),
    })
}

fn shapes<'a>(items: impl Iterator<Item = &'a Item>, locate: Locate<'_>) -> Vec<Value> {
    items.map(|item| shape(item, locate)).collect()
}

fn shape(item: &Item, locate: Locate<'_>) -> Value {
    let all = |points: &[Point]| points.iter().map(|&at| locate(at)).collect::<Vec<_>>();
    let bounds = item.shape.bounds();
    let is_symbol = bounds.width().max(bounds.height()) <= SYMBOL
        && (matches!(item.role, Role::Mark | Role::Vertex)
            || (item.role == Role::Edge && matches!(item.shape, Shape::Area { .. })));
    let outline = |points: &[Point]| {
        points.iter().map(|at| [at.x - bounds.center().x, bounds.center().y - at.y]).collect::<Vec<_>>()
    };
    let mut shape = match &item.shape {
        Shape::Line { points, stroke } if is_symbol => {
            json!({ "kind": "symbol", "points": all(&[bounds.center()]), "outline": outline(points), "stroke": line(*stroke) })
        }
        Shape::Area { points, fill } if is_symbol => {
            json!({ "kind": "symbol", "points": all(&[bounds.center()]), "outline": outline(points), "fill": hex(*fill) })
        }
        Shape::Line { points, stroke } => json!({ "kind": "line", "points": all(points), "stroke": line(*stroke) }),
        Shape::Area { points, fill } => json!({ "kind": "areas", "areas": [all(points)], "fill": hex(*fill) }),
        Shape::Cells { cells, fill } => {
            json!({ "kind": "areas", "areas": cells.iter().map(|cell| all(&cell.corners())).collect::<Vec<_>>(), "fill": hex(*fill) })
        }
        Shape::Disc { center, radius, fill } => {
            json!({ "kind": "dots", "points": all(&[*center]), "radius": radius, "fill": hex(*fill) })
        }
        Shape::Dots { centers, radius, fill } => {
            json!({ "kind": "dots", "points": all(centers), "radius": radius, "fill": hex(*fill) })
        }
        Shape::Text(text) => json!({
            "kind": "text",
            "points": all(&[text.at]),
            "words": words(&text.content),
            "size": text.size,
            "fill": hex(text.color),
            "align": match text.align { Align::Start => "left", Align::Middle => "center", Align::End => "right" },
            "bold": text.is_bold,
            "tilt": text.tilt,
        }),
    };
    shape["role"] = json!(format!("{:?}", item.role).to_lowercase());
    shape
}

fn line(stroke: Stroke) -> Value {
    json!({ "color": hex(stroke.color), "width": stroke.width, "opacity": stroke.opacity, "dashes": stroke.dashes })
}

/// A formula of the user's is `$`, its source, and its pieces.
fn words(text: &str) -> Vec<Value> {
    let part = |(text, source): (&str, Option<String>)| match source {
        Some(source) => vec![json!(["$", source, marked_pieces(text)])],
        None => marked_pieces(text).into_iter().map(|piece| json!(piece)).collect(),
    };
    with_sources(text).into_iter().flat_map(part).collect()
}

/// Each piece, after a mark for a subscript or a superscript.
fn marked_pieces(text: &str) -> Vec<(&'static str, String)> {
    let mark = |shift: f64| {
        if shift > 0.0 {
            "_"
        } else if shift < 0.0 {
            "^"
        } else {
            ""
        }
    };
    pieces(text).into_iter().map(|piece| (mark(piece.shift_and_size(1.0, 0.0).0), piece.text)).collect()
}

/// In matplotlib's names for markers and their fills.
fn sample(symbol: Symbol) -> Value {
    let (marker, color, fill) = match symbol {
        Symbol::Line(stroke) => return json!({ "stroke": line(stroke) }),
        Symbol::DottedLine(stroke) => return json!({ "stroke": line(stroke), "marker": "." }),
        Symbol::Arrow(color) => (">", color, "full"),
        Symbol::Dot(color) => ("o", color, "full"),
        Symbol::Ring(color) | Symbol::SmallRing(color) => ("o", color, "none"),
        Symbol::Zero(Zero::Attracting) => ("o", INK, "full"),
        Symbol::Zero(Zero::Saddle) => ("o", INK, "right"),
        Symbol::Zero(Zero::Repelling) => ("o", INK, "none"),
        Symbol::Square(color) => ("s", color, "full"),
        Symbol::Diamond(color) => ("D", color, "full"),
        Symbol::Cross(color) => ("x", color, "full"),
        Symbol::Star => ("*", GOLD, "full"),
    };
    json!({ "marker": marker, "color": hex(color), "fillstyle": fill })
}
