//! A run as figures see it, and the one way in which its paths are drawn.

use plotters::style::RGBColor;

use super::request::RunStyle;
use crate::center::Center;
use crate::decomposition::Decomposed;
use crate::fields::{Probe, VectorField};
use crate::observers::{Motion, PathPoint, Trajectory};
use crate::scene::{INK, Legend, PAPER, Point, Rect, Role, Scene, Shape, Stroke, Symbol, Wording, blend, math, theme};
use crate::text::{compact, counted, nearest};

/// Of a larger bundle or sweep, only about this many members are drawn, evenly spread from the first to the last.
pub const MOST_DRAWN: usize = 120;
/// Up to this many members of a sweep each have a legend entry.
const MOST_NAMED: usize = 7;
/// With more points outside the set, crosses would hide the path, so they are dots like the others.
pub(super) const MOST_CROSSES: usize = 24;

pub(super) fn outside_count(run: &Trajectory) -> usize {
    run.path.iter().filter(|point| point.is_outside()).count()
}

pub fn is_drawn(member: usize, count: usize) -> bool {
    member.is_multiple_of(count.div_ceil(MOST_DRAWN)) || member + 1 == count
}

/// A named run.
#[derive(Clone, Debug, Default)]
pub struct Track<'a> {
    pub name: &'a str,
    /// Its place in the scenario, which keeps its color the same in every figure.
    pub series: usize,
    pub members: Vec<&'a Trajectory>,
    /// For a probe, these stand in place of the members.
    pub probes: Vec<(VectorField, &'a Probe)>,
    /// For a center, the result and the weights asked for.
    pub center: Option<&'a Center>,
    pub weights: Option<&'a [f64]>,
    pub decomposed: Option<&'a Decomposed>,
    /// For a sweep, the parameter's name and each member's value.
    pub sweep: Option<(String, Vec<f64>)>,
    /// Its place among the runs that are drawn as lines of its sort, which picks its dashes.
    pub dashes: usize,
    /// The subtitle names its field, so its label need not.
    pub is_field_known: bool,
    pub hides_visits: bool,
    pub style: RunStyle,
}

impl<'a> Track<'a> {
    pub(super) fn field(&self) -> Option<VectorField> {
        self.probes.first().map(|probe| probe.0.clone()).or_else(|| self.members.first()?.kind.field())
    }

    /// Its field, or the simplex method's rule.
    pub(super) fn method(&self) -> String {
        let method = self
            .members
            .first()
            .map(|run| run.kind.name.clone())
            .or_else(|| Some(self.field()?.to_string()))
            .unwrap_or_default();
        let varies = self.sweep.as_ref().is_some_and(|sweep| sweep.0 == "mu");
        if varies { method.split(',').next().unwrap_or_default().to_owned() } else { method }
    }

    /// The user's label, or else the run's name as it was written, and its method unless the name or the subtitle tells that.
    pub(super) fn label(&self) -> String {
        let (name, method) = (self.name, math::notation(&self.method()));
        let first_word = method.to_lowercase().split([' ', '\'', '-']).next().unwrap_or_default().to_owned();
        let synonyms: &[&str] = match &first_word[..] {
            "linear" => &["affine", "dikin"],
            "projective" => &["karmarkar"],
            _ => &[],
        };
        let has_details = method.contains([',', '=']) || method.contains(" with ");
        let names_method =
            |word: &str| (word == first_word && !method.contains('=')) || (synonyms.contains(&word) && !has_details);
        let usual = match self.center.map_or(&method, |center| &center.variant) {
            longer if longer.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', ','])) => longer.clone(),
            _ if self.is_field_known || method.is_empty() => name.to_owned(),
            _ if name.to_lowercase().split([' ', '-', '_', '\'']).any(names_method) => name.to_owned(),
            _ => format!("{name} ({method})"),
        };
        self.style.label.or(&usual).to_owned()
    }

    /// How a note says which one member stands for a bundle or sweep.
    pub(super) fn note_member(&self, legend: &mut Legend, which: &str) {
        if self.members.len() > 1 {
            legend.note(format!("Of the {} paths of “{}”, {which} is shown.", self.members.len(), self.name));
        }
    }

    pub(super) fn color(&self) -> RGBColor {
        self.style.color.unwrap_or_else(|| theme::color(self.series))
    }

    pub(super) fn line(&self, width: f64) -> Stroke {
        let usual = theme::stroke(self.dashes, width);
        Stroke { color: self.color(), ..self.style.dashes.map_or(usual, |dashes| Stroke { width, dashes, ..usual }) }
    }

    /// The members to draw, each with its stroke.
    pub(super) fn strokes(&self) -> impl Iterator<Item = (&'a Trajectory, Stroke)> {
        let count = self.members.len();
        (0..count)
            .filter(move |&member| is_drawn(member, count))
            .map(|member| (self.members[member], self.stroke(member)))
    }

    pub(super) fn stroke(&self, member: usize) -> Stroke {
        let (count, color) = (self.members.len(), self.color());
        match self.members.get(member).map(|run| run.kind.motion) {
            Some(Motion::Edges) => {
                Stroke { opacity: 0.4, ..Stroke::solid(color, 9.0).dashed(self.style.dashes.unwrap_or_default()) }
            }
            _ if count > 1 && self.sweep.is_some() => {
                let share = member as f64 / (count - 1) as f64;
                let shade =
                    if share < 0.7 { blend(PAPER, color, 0.3 + share) } else { blend(color, INK, 2.0 * (share - 0.7)) };
                Stroke::solid(shade, if count <= MOST_NAMED { 2.6 } else { 1.3 })
                    .dashed(self.style.dashes.unwrap_or_default())
            }
            _ if count > 1 => Stroke { opacity: 0.85, ..self.line(if count <= 16 { 1.8 } else { 1.1 }) },
            Some(Motion::Iterates) if outside_count(self.members[member]) > MOST_CROSSES => self.line(1.2),
            Some(Motion::Iterates) => self.line(1.7),
            _ => self.line(2.8),
        }
    }

    fn symbol(&self, member: usize) -> Symbol {
        let is_dotted = self.members.get(member).is_some_and(|run| run.kind.is_discrete());
        if is_dotted { Symbol::DottedLine(self.stroke(member)) } else { Symbol::Line(self.stroke(member)) }
    }

    pub(super) fn add_to(&self, legend: &mut Legend, is_alone: bool) {
        let count = self.members.len();
        legend.note_part(self.strokes().count(), count, &format!("paths of “{}”, evenly spread,", self.name));
        if self.probes.len() > 1 {
            legend.note(format!("Of the {} probes of “{}”, the last is shown.", self.probes.len(), self.name));
        }
        match &self.sweep {
            _ if self.style.label == Wording::Removed => {}
            None if self.style.label != Wording::Usual && count > 0 => legend.add(self.symbol(0), self.label()),
            _ if count == 0 => legend.add(
                Symbol::Arrow(self.color()),
                if self.label().contains("velocity") { self.label() } else { format!("velocity: {}", self.label()) },
            ),
            Some((parameter, values)) => {
                let whose = if is_alone && self.style.label == Wording::Usual {
                    String::new()
                } else {
                    format!("{}, ", self.style.label.or(self.name))
                };
                for member in (0..count).filter(|&member| count <= MOST_NAMED || member == 0 || member + 1 == count) {
                    legend.add(
                        self.symbol(member),
                        whose.clone()
                            + &math::notation(&format!("{parameter} = {}", compact(nearest(values[member], 4)))),
                    );
                }
            }
            None if count > 1 => legend.add(self.symbol(0), format!("{}, {}", self.label(), counted(count, "start"))),
            None => legend.add(self.symbol(0), self.label()),
        }
    }

    /// Says so if a line between iterates that are not neighbors could be taken for a step of a spiral.
    pub(super) fn note_thinning(&self, legend: &mut Legend) {
        if let Some(run) =
            self.members.iter().find(|run| run.goes_outside() && (run.path.len() as u64) <= run.steps / 2)
        {
            legend.note_part(run.path.len(), run.steps as usize + 1, &format!("iterates of “{}”", self.name));
        }
    }

    /// Draws each path with its arrowheads or iterates, and its start.
    pub(super) fn draw(&self, scene: &mut Scene, window: Rect, place: impl Fn(&Trajectory) -> Vec<Point>) {
        for (trajectory, stroke) in self.strokes() {
            let points = place(trajectory);
            for piece in window.clip_line(&points) {
                scene.line(Role::Path, piece.clone(), stroke);
                if trajectory.kind.motion == Motion::Flow {
                    // Arrows show the field, so on a backward flow they point to its start.
                    let piece: Vec<Point> =
                        if trajectory.time < 0.0 { piece.into_iter().rev().collect() } else { piece };
                    scene.arrowheads(
                        &piece,
                        if self.members.len() > 1 { 1 } else { 40 },
                        5.5 + 2.7 * stroke.width,
                        stroke.color,
                    );
                }
            }
            if trajectory.kind.is_discrete() {
                let shown = points.iter().copied().enumerate().filter(|pair| window.contains(pair.1));
                let (outside, inside): (Vec<_>, Vec<_>) =
                    shown.partition(|pair| trajectory.path.get(pair.0).is_some_and(PathPoint::is_outside));
                let is_spiral = outside_count(trajectory) > MOST_CROSSES;
                let (crosses, radius) =
                    if is_spiral { (&[][..], 1.7) } else { (&outside[..], 1.2 + 1.2 * stroke.width) };
                let dots = inside.iter().chain(&outside[crosses.len()..]);
                scene.add(
                    Role::Mark,
                    Shape::Dots { centers: dots.map(|pair| pair.1).collect(), radius, fill: stroke.color },
                );
                crosses.iter().for_each(|&(_, at)| scene.symbol(Role::Mark, Symbol::Cross(stroke.color), at));
            }
            match points.first().filter(|&&start| window.contains(start)) {
                Some(&start) if self.members.len() <= 8 => scene.symbol(Role::Mark, Symbol::Ring(stroke.color), start),
                Some(&start) => scene.symbol(Role::Mark, Symbol::SmallRing(stroke.color), start),
                None => {}
            }
        }
    }
}

pub(super) fn legend_of(tracks: &[Track<'_>]) -> Legend {
    let mut legend = Legend::default();
    legend.is_worded = tracks.iter().any(|track| matches!(track.style.label, Wording::Given(_)));
    tracks.iter().for_each(|track| track.add_to(&mut legend, tracks.len() == 1));
    legend
}
