//! The runs that a problem file gets when it is run by itself.

use crate::fields::Field;
use crate::paths::Flow;
use crate::problem::Problem;
use crate::survey::Extent;
use crate::text::exact;

/// The runs as TOML, and why there are fewer than usual, if there are.
pub(crate) fn default_runs(problem: &Problem) -> (String, Option<String>) {
    let flow = |name: &str, keys: &str| format!("\n[[flow]]\nname = \"{name}\"\n{keys}\n");
    let has_paths_across = problem.section().is_some() && problem.polytope.objective.is_some();
    let (problem, center) = if has_paths_across {
        (problem.across(), String::new())
    } else {
        (problem, "\n[[center]]\nname = \"center\"\n".to_owned())
    };
    let linear = |start: &str| {
        flow("linear", &format!("field = \"linear-rescaling\"\nmethod = \"continuation\"\nstart = \"{start}\""))
    };
    match (problem.require_objective().and_then(|()| problem.usual_mu()), problem.extent()) {
        (_, Extent::Empty) => (center, None),
        (Err(why), _) => (center, Some(format!("only the center is sought: {}", why.message()))),
        (Ok(_), Extent::Unbounded) => (
            linear("interior"),
            Some(
                "the set is unbounded and has no center, so the flow named linear starts from a point inside"
                    .to_owned(),
            ),
        ),
        (Ok(_), _) if problem.survey.center.is_none() => (
            linear("interior") + &center,
            Some("no center was found, so the flow named linear starts from a point inside".to_owned()),
        ),
        (Ok(mu), _) => {
            let is_sparse =
                Flow::new(Field::ProjectiveRescaling { level: None }).sparse(problem).is_ok_and(|flow| flow.is_some());
            let method = if is_sparse { "" } else { "\nmethod = \"dop853\"\ntolerance = 1e-7" };
            let projective = flow("projective", &format!("field = \"projective-rescaling\"{method}"));
            let barrier =
                flow("barrier", &format!("field = \"barrier\"\nmu = {}\nmethod = \"continuation\"", exact(mu)));
            (linear("center") + &projective + &barrier + &center, None)
        }
    }
}
