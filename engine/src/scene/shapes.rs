//! A figure as shapes on a page, in the units of its [`super::Size`], before any file format.

use plotters::style::RGBColor;

use super::plane::{Point, Rect};
use super::sheet::Sheet;
use super::space::Space;
use super::stroke::{Stroke, Symbol};
use super::text::Text;

#[derive(Clone, Debug)]
pub struct Scene {
    pub sheet: Sheet,
    /// The part of the plane that the page shows.
    pub page: Rect,
    /// For screen readers.
    pub description: String,
    pub items: Vec<Item>,
    pub journeys: Vec<Journey>,
    pub spaces: Vec<Space>,
    pub captions: Captions,
}

/// The words round the picture, for a program that sets them in its own way.
#[derive(Clone, Debug, Default)]
pub struct Captions {
    /// How many of the first items draw the title and the legend.
    pub items: usize,
    pub legend: Vec<(Symbol, String)>,
    /// A legend of one entry is not, unless the user has worded it.
    pub is_legend_shown: bool,
    pub given_colors: Vec<RGBColor>,
    pub lost_labels: usize,
    pub notes: Vec<String>,
    pub headings: Vec<(Rect, String)>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub role: Role,
    pub shape: Shape,
}

/// What an item is for. It becomes the class of its group in the SVG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Titles, legends and axes.
    Frame,
    /// Grid lines and the like, which a label may cover.
    Backdrop,
    Solid,
    Edge,
    Stream,
    Path,
    Mark,
    Vertex,
    Number,
    Label,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Line {
        points: Vec<Point>,
        stroke: Stroke,
    },
    Area {
        points: Vec<Point>,
        fill: RGBColor,
    },
    Disc {
        center: Point,
        radius: f64,
        fill: RGBColor,
    },
    /// Very many equal discs.
    Dots {
        centers: Vec<Point>,
        radius: f64,
        fill: RGBColor,
    },
    /// Very many rectangles.
    Cells {
        cells: Vec<Rect>,
        fill: RGBColor,
    },
    Text(Text),
}

impl Shape {
    /// The box that it covers.
    pub fn bounds(&self) -> Rect {
        let padded = |points: &[Point], reach: f64| Rect::bounding(points.iter().copied()).inset(-reach, -reach);
        match self {
            Self::Line { points, stroke } => padded(points, 0.5 * stroke.width),
            Self::Area { points, .. } => padded(points, 0.0),
            Self::Disc { center, radius, .. } => padded(&[*center], *radius),
            Self::Dots { centers, radius, .. } => padded(centers, *radius),
            Self::Cells { cells, .. } => Rect::bounding(cells.iter().flat_map(|cell| cell.corners())),
            Self::Text(text) => text.bounds(),
        }
    }
}

impl Scene {
    pub fn blank(sheet: &Sheet, description: &str) -> Self {
        let extent = sheet.size.extent();
        let page = Rect { left: 0.0, top: 0.0, right: extent.x, bottom: extent.y };
        Self {
            sheet: sheet.clone(),
            page,
            description: description.to_owned(),
            items: Vec::new(),
            journeys: Vec::new(),
            spaces: Vec::new(),
            captions: Captions::default(),
        }
    }

    /// Whether the page is so small, like a paper's column, that only the essentials fit.
    pub fn is_compact(&self) -> bool {
        self.page.width() < 640.0 || self.page.height() < 340.0
    }

    pub fn add(&mut self, role: Role, shape: Shape) {
        self.items.push(Item { role, shape });
    }

    pub fn line(&mut self, role: Role, points: Vec<Point>, stroke: Stroke) {
        self.add(role, Shape::Line { points, stroke });
    }

    /// The parts of a line that lie in `window`.
    pub fn clipped_line(&mut self, role: Role, points: &[Point], stroke: Stroke, window: Rect) {
        window.clip_line(points).into_iter().for_each(|piece| self.line(role, piece, stroke));
    }

    pub fn area(&mut self, role: Role, points: Vec<Point>, fill: RGBColor) {
        self.add(role, Shape::Area { points, fill });
    }

    pub fn disc(&mut self, role: Role, center: Point, radius: f64, fill: RGBColor) {
        self.add(role, Shape::Disc { center, radius, fill });
    }

    pub fn text(&mut self, role: Role, text: Text) {
        self.add(role, Shape::Text(text));
    }
}

/// The way of an animated point.
#[derive(Clone, Debug)]
pub struct Journey {
    pub points: Vec<Point>,
    pub color: RGBColor,
    /// Each vertex, and how far along the path it is passed.
    pub stops: Vec<(Point, f64)>,
}
