//! What `polyflow routes` prints.

use super::paragraph::Paragraph;
use crate::problem::Problem;
use crate::routes::Routes;
use crate::text::{counted, exact};

pub fn routes(problem: &Problem, listing: &Routes) -> String {
    let mut block = Paragraph::default();
    block.heading(problem.describe());
    block.heading(format!(
        "{} from the worst vertex to the best; linear rescaling can follow {}",
        counted(listing.monotone_count, "improving edge path"),
        listing.followed_in_words()
    ));
    block.heading("");
    for route in &listing.routes {
        block.line(if route.followed { "followed" } else { "not followed" }, route.labels.join(" "));
        if let Some(start) = &route.start {
            let slacks: Vec<String> =
                start.slacks.iter().map(|(number, &slack)| format!("{number} = {}", exact(slack))).collect();
            block.line("", format!("start = {{ slacks = {{ {} }} }}", slacks.join(", ")));
        } else if route.followed {
            block.line("", "f64 can hold no start for it");
        }
        if let Some(radius) = route.visit_radius.filter(|&radius| radius != listing.visit_radius) {
            block.line("", format!("visit_radius = {}", exact(radius)));
        }
    }
    block.into_text()
}
