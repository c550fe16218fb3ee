//! The plane of a solid's trajectories, colored by their measured visits, beside the routes.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

use plotters::style::RGBColor;
use rayon::prelude::*;

use crate::algebra::distance;
use crate::error::Result;
use crate::figure::outline::Outline;
use crate::figure::request::Request;
use crate::figure::stage::Stage;
use crate::figure::subject::{Subject, vertex_text};
use crate::routes::{Atlas, EdgePath, Paths, Sector};
use crate::scene::{
    Align, DASHED, EDGE, FAINT, INK, Legend, MUTED, PAPER, Point, Rect, Role, SMALL_SIZE, Scene, Shape, Stroke, Symbol,
    Text, blend, math, page,
};
use crate::text::rounded;

/// The plane has so many cells along a side. It is first measured in blocks of `BLOCK` cells, and
/// a block is divided if its corners differ.
const CELLS: usize = 256;
const BLOCK: usize = 8;
/// If a sector is narrower than this, half of the turn is shared out evenly.
const NARROW: f64 = 0.2;
/// Paths that no trajectory follows are shown too, if that makes no more pictures than this.
const MOST_PICTURES: usize = 16;
/// Okabe and Ito's colors without black, which the borders have, and then six more.
const COLORS: [RGBColor; 12] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(140, 95, 190),
    RGBColor(153, 153, 51),
    RGBColor(175, 55, 95),
    RGBColor(95, 200, 185),
    RGBColor(160, 115, 75),
    RGBColor(215, 200, 60),
];
const ENDS_ONLY: RGBColor = RGBColor(230, 234, 240);
const BORDER: Stroke = Stroke { color: INK, width: 1.4, opacity: 1.0, dashes: DASHED };

/// The height of a line in a route's list of names.
const LIST_LINE: f64 = 11.5;

type Corners<'a> = Vec<&'a [f64]>;

/// Where the points of the plane are drawn.
struct Map<'a> {
    atlas: &'a Atlas<'a>,
    square: Rect,
    decades: i32,
    /// Where each sector begins on the page, and its angle there.
    turns: Vec<(f64, f64)>,
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let atlas = Atlas::new(subject.problem, request.visit_radius)?;
    let is_evened = atlas.sectors.iter().any(|sector| sector.angle < NARROW);
    // The colors decide the legend, and the legend the room, so the plane is measured in a unit square.
    let unit = Rect::around(Point::zeros(), 2.0, 2.0);
    let map = Map { atlas: &atlas, square: unit, decades: atlas.decades(), turns: turns(&atlas.sectors, is_evened) };
    let colors = map.measure_cells();
    let mut legend = Legend::default();
    legend.add(Symbol::Line(BORDER), "predicted border");
    legend.add(Symbol::Diamond(INK), "central path");
    legend.add(Symbol::Square(COLORS[0]), "a whole route");
    let is_partial = |color: &RGBColor| !COLORS.contains(color) && ![ENDS_ONLY, FAINT].contains(color);
    let kinds = [
        (colors.iter().any(is_partial), paled(COLORS[0], 0.5), "part of one"),
        (colors.contains(&ENDS_ONLY), ENDS_ONLY, "no vertex on the way"),
        (colors.contains(&FAINT), FAINT, "other visits"),
    ];
    kinds.into_iter().filter(|kind| kind.0).for_each(|(_, color, label)| legend.add(Symbol::Square(color), label));
    let subtitle = format!(
        "{}. Each point is a linear-rescaling trajectory, colored by the vertices that it passes within {}. Distance from the central path is on a log scale, up to {}{}.",
        subject.capitalized_problem(),
        rounded(atlas.visit_radius, 2),
        math::notation(&format!("1e{}", map.decades)),
        if is_evened { "; narrow sectors are widened" } else { "" }
    );
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let side = body.height().min(0.52 * body.width());
    let map = Map { square: Rect::around(Point::new(body.left + 0.5 * side, body.center().y), side, side), ..map };
    let scene_gap = scene.panel_gap();
    map.draw_cells(&mut scene, &colors);
    map.draw_guides(&mut scene);
    draw_routes(&mut scene, subject, request, &atlas, Rect { left: map.square.right + scene_gap, ..body })?;
    Ok(scene)
}

fn turns(sectors: &[Sector], is_evened: bool) -> Vec<(f64, f64)> {
    let shown =
        |sector: &Sector| if is_evened { 0.5 * (sector.angle + TAU / sectors.len() as f64) } else { sector.angle };
    sectors.iter().map(shown).scan(0.0, |from, angle| Some((std::mem::replace(from, *from + angle), angle))).collect()
}

/// Neighbors differ, the last and the first too.
fn color(sector: usize, atlas: &Atlas<'_>) -> RGBColor {
    let is_beside_first = sector > 0 && sector + 1 == atlas.sectors.len() && sector.is_multiple_of(COLORS.len());
    COLORS[if is_beside_first { 2 } else { sector % COLORS.len() }]
}

fn paled(color: RGBColor, share: f64) -> RGBColor {
    blend(ENDS_ONLY, color, 0.8 * share)
}

/// A whole route has its own color. A part has the mean color of the routes that hold it, paler
/// the more it skips.
fn color_of(visits: &[Vec<usize>], atlas: &Atlas<'_>) -> RGBColor {
    let holds = |(_, sector): &(usize, &Sector)| {
        let mut route = sector.route.iter();
        visits.iter().all(|tight| route.any(|stay| stay.tight == *tight))
    };
    let holders: Vec<(usize, &Sector)> = atlas.sectors.iter().enumerate().filter(holds).collect();
    if let Some((position, _)) = holders.iter().find(|(_, sector)| sector.route.len() == visits.len()) {
        return color(*position, atlas);
    }
    let part = |(position, sector): &(usize, &Sector)| {
        paled(
            color(*position, atlas),
            visits.len().saturating_sub(2) as f64 / sector.route.len().saturating_sub(2).max(1) as f64,
        )
    };
    let mean = |mean: RGBColor, (count, next): (usize, RGBColor)| blend(mean, next, 1.0 / (count + 1) as f64);
    holders.iter().map(part).enumerate().fold(FAINT, mean)
}

impl Map<'_> {
    /// The point at this angle on the page, and this share of the way to the middle of a side.
    fn place(&self, turn: f64, share: f64) -> Point {
        self.square.center() + 0.5 * share * self.square.width() * Point::new(turn.cos(), -turn.sin())
    }

    /// The color at the middle of a cell.
    fn measure(&self, (column, row): (usize, usize)) -> RGBColor {
        let (x, y) = (2.0 * (column as f64 + 0.5) / CELLS as f64 - 1.0, 1.0 - 2.0 * (row as f64 + 0.5) / CELLS as f64);
        let turn = y.atan2(x).rem_euclid(TAU);
        let position = self.turns.partition_point(|&(from, _)| from <= turn).max(1) - 1;
        let (sector, (from, angle)) = (&self.atlas.sectors[position], self.turns[position]);
        let distance = 10.0_f64.powf(f64::from(self.decades) * x.hypot(y)) - 1.0;
        let visits = self.atlas.measure(sector.from + sector.angle * (turn - from) / angle, distance);
        visits.map_or(FAINT, |visits| color_of(&visits, self.atlas))
    }

    /// Each cell's color, row by row.
    fn measure_cells(&self) -> Vec<RGBColor> {
        let (mut colors, mut known) = (vec![PAPER; CELLS * CELLS], HashMap::new());
        let starts = || (0..CELLS).step_by(BLOCK);
        let (mut blocks, mut side): (Vec<(usize, usize)>, usize) =
            (starts().flat_map(|x| starts().map(move |y| (x, y))).collect(), BLOCK);
        while side > 0 {
            let corners =
                |(x, y): (usize, usize), side: usize| [(x, y), (x + side, y), (x, y + side), (x + side, y + side)];
            let reach = if side > 1 { side } else { 0 };
            let mut wanted: Vec<_> =
                blocks.iter().flat_map(|&block| corners(block, reach)).filter(|at| !known.contains_key(at)).collect();
            wanted.sort_unstable();
            wanted.dedup();
            known.extend(wanted.into_par_iter().map(|at| (at, self.measure(at))).collect::<Vec<_>>());
            for &(x, y) in &blocks {
                (y..y + side).for_each(|row| colors[row * CELLS + x..][..side].fill(known[&(x, y)]));
            }
            blocks.retain(|&block| corners(block, reach).iter().any(|corner| known[corner] != known[&block]));
            side /= 2;
            blocks = blocks.into_iter().flat_map(|block| corners(block, side)).collect();
        }
        colors
    }

    fn draw_cells(&self, scene: &mut Scene, colors: &[RGBColor]) {
        let (Rect { left, top, right, bottom }, size) = (self.square, self.square.width() / CELLS as f64);
        let mut runs: BTreeMap<(u8, u8, u8), Vec<Rect>> = BTreeMap::new();
        for (row, colors) in colors.chunks(CELLS).enumerate() {
            let (mut left, top) = (left, top + size * row as f64);
            for run in colors.chunk_by(|a, b| a == b) {
                // A little overlap leaves no seams between the colors.
                let (end, RGBColor(red, green, blue)) = (left + size * run.len() as f64, run[0]);
                let cell = Rect { left, top, right: right.min(end + 0.5), bottom: bottom.min(top + size + 0.5) };
                runs.entry((red, green, blue)).or_default().push(cell);
                left = end;
            }
        }
        for ((red, green, blue), cells) in runs {
            scene.add(Role::Solid, Shape::Cells { cells, fill: RGBColor(red, green, blue) });
        }
    }

    /// The predicted borders, and the sectors' numbers.
    fn draw_guides(&self, scene: &mut Scene) {
        let (center, corners) = (self.square.center(), self.square.corners());
        for (position, &(from, angle)) in self.turns.iter().enumerate() {
            scene.clipped_line(Role::Edge, &[center, self.place(from, 2.0)], BORDER, self.square);
            let at = self.place(from + 0.5 * angle, 1.0 - 30.0 / self.square.width());
            let number = Text::new((position + 1).to_string(), at).styled(SMALL_SIZE, INK).bold();
            if scene.is_free(number.bounds()) {
                scene.disc(Role::Number, at, 11.0, PAPER);
                scene.text(Role::Number, number);
            }
        }
        scene.line(Role::Frame, [&corners[..], &corners[..1]].concat(), Stroke::solid(EDGE, 1.0));
        scene.symbol(Role::Mark, Symbol::Diamond(INK), center);
    }
}

/// The improving edge paths that no sector has, each with the reason, if there is room to show them all.
fn without_sector<'a>(subject: &Subject<'a>, atlas: &Atlas<'_>) -> Option<Vec<(Corners<'a>, &'static str)>> {
    let all = Paths::of(subject.problem, 0).ok().filter(|all| all.paths.len() <= MOST_PICTURES)?;
    let (vertices, listing) = (&subject.problem.generators()?.vertices, all.try_each(subject.problem).ok()?);
    let has_sector = |path: &[usize]| {
        let tight = || path.iter().map(|&vertex| vertices[vertex].tight());
        atlas.sectors.iter().any(|sector| tight().eq(sector.route.iter().map(|stay| stay.tight.clone())))
    };
    let others = all.paths.iter().zip(&listing.routes).filter(|(path, _)| !has_sector(path));
    let picture = |(path, route): (&Vec<usize>, &EdgePath)| {
        (
            path.iter().map(|&vertex| &vertices[vertex].x[..]).collect(),
            if route.followed { "too narrow to map" } else { "no trajectory" },
        )
    };
    Some(others.map(picture).collect())
}

fn draw_routes(
    scene: &mut Scene,
    subject: &Subject<'_>,
    request: &Request,
    atlas: &Atlas<'_>,
    area: Rect,
) -> Result<()> {
    let followed = atlas.sectors.iter().enumerate().map(|(position, sector)| {
        (sector.route.iter().map(|stay| &stay.x[..]).collect(), (position + 1).to_string(), color(position, atlas))
    });
    let others = without_sector(subject, atlas).into_iter().flatten().map(|(path, why)| (path, why.to_owned(), MUTED));
    let pictures: Vec<(Corners<'_>, String, RGBColor)> = followed.chain(others).collect();
    let (view, polytope) = (subject.view(request)?, &subject.problem.polytope);
    let vertices = subject.problem.generators().map_or(&[][..], |all| &all.vertices);
    let (outline, columns) =
        (Outline::new(subject.problem, &view, &[], &[])?, (pictures.len() as f64).sqrt().ceil() as usize);
    let (mut viewpoint, cells) =
        (request.viewpoint, area.grid(columns, pictures.len().div_ceil(columns), 8.0).collect::<Vec<_>>());
    let label_at = |x: &[f64]| {
        let nearest = vertices.iter().min_by(|a, b| distance(&a.x, x).total_cmp(&distance(&b.x, x)));
        nearest.map_or_else(String::new, |vertex| vertex_text(polytope, &polytope.vertex_label(&vertex.tight())))
    };
    // In so small a picture, a name beside its vertex would seem to be another's. So each route is listed in order.
    let longest = pictures.iter().map(|picture| picture.0.len()).max().unwrap_or(0);
    let has_room = |cell: &&Rect| {
        cell.width() > 80.0 && 16.0 + LIST_LINE * longest as f64 <= cell.height().min(1.3 * cell.width())
    };
    let list_width = cells
        .first()
        .filter(has_room)
        .filter(|_| polytope.has_named_vertices())
        .map_or(0.0, |cell| 0.28 * cell.width());
    for ((path, name, color), cell) in pictures.into_iter().zip(cells) {
        let cell = Rect::around(cell.center(), cell.width(), cell.height().min(1.3 * cell.width()));
        let stage = Stage::new(
            &view,
            &outline,
            Rect { top: cell.top + 14.0, right: cell.right - 1.25 * list_width, ..cell }
                .inset(-0.05 * cell.width(), -0.03 * cell.height()),
            viewpoint,
        );
        viewpoint = Some(stage.viewpoint);
        stage.draw_shape(scene);
        let points = stage.place_path(path.iter().copied());
        scene.line(Role::Path, points.clone(), Stroke::solid(color, 3.4));
        points.iter().for_each(|&at| scene.disc(Role::Vertex, at, 3.0, color));
        if cell.width() > 80.0 {
            scene.symbol(Role::Mark, Symbol::Ring(color), points[0]);
            scene.symbol(Role::Mark, Symbol::Star, points[points.len() - 1]);
        }
        for (position, label) in path.iter().filter(|_| list_width > 0.0).map(|x| label_at(x)).enumerate() {
            let at = Point::new(cell.right - list_width, cell.top + 22.0 + LIST_LINE * position as f64);
            let text = Text::new(label, at).styled(LIST_LINE - 1.5, INK).aligned(Align::Start);
            scene.text(Role::Label, text.within(list_width));
        }
        let name = if cell.width() < 100.0 {
            name.replace("no trajectory", "none").replace("too narrow to map", "narrow")
        } else {
            name
        };
        let name = Text::new(name, Point::new(cell.left, cell.top + 6.0));
        scene.text(Role::Label, name.styled(SMALL_SIZE, INK).aligned(Align::Start).within(cell.width()));
    }
    Ok(())
}
