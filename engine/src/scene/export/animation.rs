//! A point that travels along a path, and the vertices that light up as it passes.
//!
//! It moves at an even speed on the page: in its own time a path would stand at one vertex nearly
//! all the while.

use std::fmt::Write;

use plotters::style::RGBColor;

use super::svg::{hex, place, units};
use crate::scene::plane::{Point, Rect, length, simplified};
use crate::scene::shapes::{Journey, Scene};
use crate::scene::theme::{GOLD, PAPER};

const MOST_JOURNEYS: usize = 24;
/// Past this many vertices on the page, none lights up: they would take half the file.
const MOST_STOPS: usize = 256;
const PIXELS_A_SECOND: f64 = 260.0;
/// The share of each loop spent moving. For the rest the point waits at its end.
const MOVING: f64 = 0.88;

impl Scene {
    /// Sends a point along the first part of `points` that lies in `window`. Each of `stops` is a
    /// vertex and the index of the point that is next to it.
    pub fn add_journey(&mut self, points: &[Point], stops: Vec<(Point, usize)>, color: RGBColor, window: Rect) {
        let Some(visible) = window.clip_line(points).into_iter().next().filter(|piece| length(piece) > 1.0) else {
            return;
        };
        let lit: usize = self.journeys.iter().map(|journey| journey.stops.len()).sum();
        let can_light = lit + stops.len() <= MOST_STOPS && visible.first() == points.first();
        let stops = stops.into_iter().filter(|&(at, _)| can_light && window.contains(at));
        let stops = stops.map(|(at, index)| (at, length(&points[..points.len().min(index + 1)]))).collect();
        if self.journeys.len() < MOST_JOURNEYS {
            self.journeys.push(Journey { points: visible, color, stops });
        }
    }

    /// SMIL, which plays in an `<img>` too and needs no script. Other viewers show the still figure.
    pub fn motion(&self, detail: f64) -> String {
        let Some(longest) = self.journeys.iter().map(|journey| length(&journey.points)).reduce(f64::max) else {
            return String::new();
        };
        let timing = format!("dur=\"{:.1}s\" repeatCount=\"indefinite\"", (longest / PIXELS_A_SECOND).clamp(4.0, 40.0));
        let mut svg = "<style>@media (prefers-reduced-motion: reduce) { .motion { display: none } }</style>\n\
             <g class=\"motion\">\n"
            .to_owned();
        for Journey { points, color, stops } in &self.journeys {
            let (total, radius) = (length(points), if stops.len() > 64 { 6.0 } else { 12.0 });
            for &(at, distance) in stops {
                let ((x, y), moment) = (place(at), MOVING * (distance / total).min(1.0));
                _ = writeln!(
                    svg,
                    "<circle cx=\"{x}\" cy=\"{y}\" r=\"{}\" fill=\"{}\" opacity=\"0\"><animate attributeName=\"opacity\" \
                     values=\"0;0.7\" keyTimes=\"0;{moment:.4}\" calcMode=\"discrete\" {timing}/></circle>",
                    units(radius),
                    hex(GOLD)
                );
            }
            let corners: Vec<String> =
                simplified(points, detail).into_iter().map(place).map(|(x, y)| format!("{x},{y}")).collect();
            _ = writeln!(
                svg,
                "<circle r=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{}\" opacity=\"0\">\
                 <set attributeName=\"opacity\" to=\"1\"/><animateMotion path=\"M{}\" calcMode=\"linear\" \
                 keyPoints=\"0;1;1\" keyTimes=\"0;{MOVING};1\" {timing}/></circle>",
                units(8.0),
                hex(*color),
                hex(PAPER),
                units(2.0),
                corners.join(" ")
            );
        }
        svg + "</g>\n"
    }
}
