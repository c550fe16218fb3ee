//! The route that a pivot rule walks.

use crate::error::{Error, Result};
use crate::limits::ROUTE_ENTRIES;
use crate::paths::{SimplexPath, SimplexRule, Status};
use crate::problem::Problem;
use crate::text::counted;

impl Problem {
    /// The labels of the vertices that `rule` visits, from the worst one.
    #[doc(hidden)]
    pub fn route_of(&self, rule: SimplexRule) -> Result<Vec<String>> {
        let (mut launch, guide) = SimplexPath { start: None, rule }.launch(self)?;
        let most = ROUTE_ENTRIES / launch.chart.tableau.dimension().pow(2).max(1);
        let mut labels = vec![self.polytope.vertex_label(&launch.chart.tableau.tight_at_origin())];
        let status = guide.follow(&mut launch.chart.tableau, &mut launch.chart.state, &mut |step| {
            labels.extend(step.tableau.map(|tableau| self.polytope.vertex_label(&tableau.tight_at_origin())));
            (labels.len() > most).then_some(Status::StepLimit)
        });
        match status {
            Status::Converged | Status::Unbounded => Ok(labels),
            Status::StepLimit => {
                Err(Error::new(format!("the rule's route is too long: here the limit is {}", counted(most, "vertex"))))
            }
            _ => Err(Error::new(format!("the rule stalls at the vertex {}", labels[labels.len() - 1]))),
        }
    }
}
