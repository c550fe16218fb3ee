//! Geometry on the page: rectangles, clipping and simplifying lines. The y axis points down.

pub type Point = nalgebra::Vector2<f64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn around(center: Point, width: f64, height: f64) -> Self {
        Self {
            left: center.x - 0.5 * width,
            top: center.y - 0.5 * height,
            right: center.x + 0.5 * width,
            bottom: center.y + 0.5 * height,
        }
    }

    /// The smallest rectangle that holds `points`.
    pub fn bounding(points: impl IntoIterator<Item = Point>) -> Self {
        let empty =
            Self { left: f64::INFINITY, top: f64::INFINITY, right: f64::NEG_INFINITY, bottom: f64::NEG_INFINITY };
        points.into_iter().fold(empty, |rect, point| Self {
            left: rect.left.min(point.x),
            top: rect.top.min(point.y),
            right: rect.right.max(point.x),
            bottom: rect.bottom.max(point.y),
        })
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn center(self) -> Point {
        Point::new(0.5 * (self.left + self.right), 0.5 * (self.top + self.bottom))
    }

    pub fn corners(self) -> Vec<Point> {
        let Self { left, top, right, bottom } = self;
        vec![Point::new(left, top), Point::new(right, top), Point::new(right, bottom), Point::new(left, bottom)]
    }

    /// Smaller by `x` at left and right, and by `y` at top and bottom.
    pub fn inset(self, x: f64, y: f64) -> Self {
        Self { left: self.left + x, top: self.top + y, right: self.right - x, bottom: self.bottom - y }
    }

    pub fn contains(self, point: Point) -> bool {
        (self.left..=self.right).contains(&point.x) && (self.top..=self.bottom).contains(&point.y)
    }

    pub fn overlap(self, other: Self) -> f64 {
        let width = self.right.min(other.right) - self.left.max(other.left);
        let height = self.bottom.min(other.bottom) - self.top.max(other.top);
        width.max(0.0) * height.max(0.0)
    }

    /// The least move that brings `other` inside.
    pub fn shift_to_hold(self, other: Self) -> Point {
        let inward = |low: f64, high: f64| low.max(0.0) + high.min(0.0);
        Point::new(
            inward(self.left - other.left, self.right - other.right),
            inward(self.top - other.top, self.bottom - other.bottom),
        )
    }

    /// The part of a convex polygon that lies inside, by Sutherland and Hodgman's method.
    pub fn clip_polygon(self, mut polygon: Vec<Point>) -> Vec<Point> {
        for (axis, sign, bound) in
            [(0, 1.0, self.left), (0, -1.0, self.right), (1, 1.0, self.top), (1, -1.0, self.bottom)]
        {
            polygon = part_where(&polygon, |point| sign * (point[axis] - bound));
        }
        polygon
    }

    /// The cells of a grid, row by row, with `gap` between them.
    pub fn grid(self, columns: usize, rows: usize, gap: f64) -> impl Iterator<Item = Self> {
        let (width, height) = ((self.width() + gap) / columns as f64, (self.height() + gap) / rows as f64);
        (0..columns * rows).map(move |cell| {
            let (left, top) =
                (self.left + (cell % columns) as f64 * width, self.top + (cell / columns) as f64 * height);
            Self { left, top, right: left + width - gap, bottom: top + height - gap }
        })
    }

    /// The part of a segment that lies inside, by Liang and Barsky's method.
    pub fn clip_segment(self, from: Point, to: Point) -> Option<(Point, Point)> {
        let change = to - from;
        if !(change.x.is_finite() && change.y.is_finite() && self.left <= self.right && self.top <= self.bottom) {
            return None;
        }
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        let sides = [
            (-change.x, from.x - self.left),
            (change.x, self.right - from.x),
            (-change.y, from.y - self.top),
            (change.y, self.bottom - from.y),
        ];
        for (approach, room) in sides {
            if approach > 0.0 {
                leave = leave.min(room / approach);
            } else if approach < 0.0 {
                enter = enter.max(room / approach);
            } else if room < 0.0 {
                return None;
            }
        }
        let inside = |share: f64| {
            let point = if share == 1.0 { to } else { from + share * change };
            Point::new(point.x.clamp(self.left, self.right), point.y.clamp(self.top, self.bottom))
        };
        (enter <= leave).then(|| (inside(enter), inside(leave)))
    }

    /// The pieces of a line that lie inside. A point that is not finite breaks the line.
    pub fn clip_line(self, points: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for (from, to) in points.windows(2).filter_map(|pair| self.clip_segment(pair[0], pair[1])) {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }
}

/// The part of a convex polygon on which the affine function `depth` is not negative.
pub(crate) fn part_where(polygon: &[Point], depth: impl Fn(&Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        kept.extend((depth(from) >= 0.0).then_some(*from));
        kept.extend((depth(from) * depth(to) < 0.0).then(|| from.lerp(to, depth(from) / (depth(from) - depth(to)))));
    }
    kept
}

/// The vector turned a quarter turn.
pub(crate) fn across(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

pub(crate) fn nearest_on_segment(point: Point, from: Point, to: Point) -> Point {
    let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
    if share > 0.0 { from + share.min(1.0) * (to - from) } else { from }
}

pub(crate) fn distance_to_segment(point: Point, from: Point, to: Point) -> f64 {
    (point - nearest_on_segment(point, from, to)).norm()
}

pub(crate) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// The point at `distance` along a line that has points.
pub(crate) fn along(points: &[Point], mut distance: f64) -> Point {
    for pair in points.windows(2) {
        let piece = (pair[1] - pair[0]).norm();
        if distance < piece {
            return pair[0].lerp(&pair[1], distance.max(0.0) / piece);
        }
        distance -= piece;
    }
    points[points.len() - 1]
}

/// Leaves out the points that the line passes within `tolerance` anyway (Douglas and Peucker).
pub fn simplified(points: &[Point], tolerance: f64) -> Vec<Point> {
    let Some(last) = points.len().checked_sub(1) else { return Vec::new() };
    let mut kept = vec![points[0]];
    let mut spans = vec![(0, last)];
    while let Some((from, to)) = spans.pop() {
        let deviations = (from + 1..to).map(|at| (at, distance_to_segment(points[at], points[from], points[to])));
        match deviations.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((at, deviation)) if deviation > tolerance => spans.extend([(at, to), (from, at)]),
            _ => kept.push(points[to]),
        }
    }
    kept
}

/// Whether two convex polygons overlap, which they do unless the line of some side parts them.
pub(crate) fn do_overlap(first: &[Point], second: &[Point]) -> bool {
    let parts = |own: &[Point], other: &[Point]| {
        let middle = own.iter().sum::<Point>() / own.len() as f64;
        own.iter().zip(own.iter().cycle().skip(1)).any(|(from, to)| {
            let side = |point: &Point| (to - from).perp(&(point - from));
            other.iter().all(|point| side(point) * side(&middle) <= 0.0)
        })
    };
    !parts(first, second) && !parts(second, first)
}
