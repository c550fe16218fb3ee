//! Constraints and the objective as text, whatever they were read from.

use super::expression::{Variables, parse_constraint};
use super::{Constraint, Polytope, Relation, Sense};
use crate::algebra::Affine;
use crate::error::{Error, Result};
use crate::text::exact;

/// A constraint as one would write it on paper.
pub struct Statement {
    /// Empty if it has none of its own.
    pub name: String,
    pub formula: String,
}

pub struct Writer<'a> {
    polytope: &'a Polytope,
    variables: Variables,
}

impl std::fmt::Display for Statement {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.name.is_empty() { out.write_str(&self.formula) } else { write!(out, "{}: {}", self.name, self.formula) }
    }
}

impl<'a> Writer<'a> {
    pub fn new(polytope: &'a Polytope) -> Self {
        Self { polytope, variables: Variables::declared(&polytope.variables).unwrap_or_default() }
    }

    /// It reads back exactly, if the variables' names can be read.
    pub fn sum(&self, form: &Affine) -> String {
        let term = |&(variable, factor): &(usize, f64)| {
            let (name, number) = (&self.polytope.variables[variable], exact(factor.abs()));
            let is_compact = name.trim_end_matches(|c: char| c.is_ascii_digit()).chars().count() == 1
                && !(number.contains('e') || name.starts_with(['e', 'E']));
            let shown =
                if number == "1" { name.clone() } else { [&number[..], name].join(if is_compact { "" } else { " " }) };
            (factor, shown)
        };
        let constant =
            (form.constant != 0.0 || form.is_constant()).then(|| (form.constant, exact(form.constant.abs())));
        let mut sum = String::new();
        for (value, shown) in form.terms.iter().map(term).chain(constant) {
            sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())][usize::from(value < 0.0)];
            sum += &shown;
        }
        sum
    }

    /// The constraint whose slack, or for an equation whose miss, is `form`.
    pub fn formula(&self, form: &Affine, relation: Relation) -> String {
        let left = form.clone().scaled(if relation == Relation::AtMost { -1.0 } else { 1.0 });
        format!("{} {relation} {}", self.sum(&Affine { constant: 0.0, ..left }), exact(-left.constant))
    }

    /// One that was typed keeps its spelling.
    pub fn statement(&mut self, row: &Constraint) -> Statement {
        let formula = self.formula(&row.form, row.relation);
        let says_the_same = |links: Vec<super::expression::Comparison>| matches!(&links[..], [only] if only.difference.terms.len() == row.form.terms.len());
        if row.name.contains(['<', '>', '='])
            && parse_constraint(&row.name, &mut self.variables).is_ok_and(says_the_same)
        {
            let (name, formula) = row.name.rsplit_once(": ").unwrap_or(("", &row.name));
            return Statement { name: name.to_owned(), formula: formula.to_owned() };
        }
        let is_ours = row.name == formula || [" of a_ub", " of a_eq"].iter().any(|end| row.name.ends_with(end));
        Statement { name: if is_ours { String::new() } else { row.name.clone() }, formula }
    }

    /// Like "maximize 3x + 5y".
    pub fn goal(&self) -> Option<String> {
        let objective = self.polytope.objective.as_ref()?;
        Some(format!("{} {}", objective.sense.keyword(), self.sum(&objective.form)))
    }

    /// If inequality `index` is a slack variable's bound, what it says of the other variables.
    pub fn without_slack(&self, index: usize) -> Option<String> {
        let bound = &self.polytope.inequalities[index].form;
        let (variable, equation) =
            self.polytope.slack_variables().into_iter().find(|pair| bound.terms == [(pair.0, 1.0)])?;
        let form = &self.polytope.equations[equation].form;
        let factor = form.terms.iter().find(|term| term.0 == variable)?.1;
        let rest = Affine::new(form.terms.iter().copied().filter(|term| term.0 != variable), form.constant);
        Some(
            self.formula(
                &rest.scaled(-factor.signum()),
                if factor > 0.0 { Relation::AtMost } else { Relation::AtLeast },
            ),
        )
    }
}

impl Sense {
    pub fn keyword(self) -> &'static str {
        if self == Self::Maximize { "maximize" } else { "minimize" }
    }
}

impl Polytope {
    /// The variables that only make an equation of an inequality, each with that equation: they have no
    /// cost and just the bound `>= 0`. Of several in one equation, the last counts.
    pub(crate) fn slack_variables(&self) -> Vec<(usize, usize)> {
        let (mut uses, mut is_bounded) = (vec![0; self.variables.len()], vec![false; self.variables.len()]);
        let rows = self.inequalities.iter().chain(&self.equations).map(|row| &row.form);
        for form in rows.chain(self.objective.as_ref().map(|objective| &objective.form)) {
            form.terms.iter().for_each(|term| uses[term.0] += 1);
        }
        for row in self.inequalities.iter().filter(|row| row.form.constant == 0.0) {
            if let [(variable, 1.0)] = row.form.terms[..] {
                is_bounded[variable] = true;
            }
        }
        let slack = |(equation, row): (usize, &Constraint)| {
            let mut variables = row.form.terms.iter().map(|term| term.0);
            Some((variables.rfind(|&variable| uses[variable] == 2 && is_bounded[variable])?, equation))
        };
        self.equations.iter().enumerate().filter_map(slack).collect()
    }
}

impl Polytope {
    /// In `x + 2y <= 4 hours`, a name that stands nowhere else is more likely a unit than a variable. The `constraints` are
    /// those that the set was read from.
    #[doc(hidden)]
    pub fn refuse_units(&self, constraints: &[String]) -> Result<()> {
        let (mut used, mut suspects) = (Variables::default(), Vec::new());
        for (position, text) in constraints.iter().enumerate() {
            let (rest, unit) = split_unit(text).unwrap_or((text, ""));
            parse_constraint(rest, &mut used)?;
            suspects.push((position, unit));
        }
        for &(variable, _) in &self.cost().terms {
            used.intern(&self.variables[variable]);
        }
        let Some((position, unit)) = suspects.into_iter().find(|(_, unit)| !unit.is_empty() && !used.contains(unit))
        else {
            return Ok(());
        };
        Err(Error::new(format!("`{unit}` would be a variable of its own: it stands only after right sides"))
            .help("leave a unit out; if it is a variable, write `*` before it")
            .in_key(position))
    }
}

/// The constraint up to a right side that is a number, and the word after that. A line may be given as `x = 2 t`.
fn split_unit(text: &str) -> Option<(&str, &str)> {
    let (rest, word) = text.trim_end().rsplit_once(' ')?;
    let (_, number) = rest.rsplit_once(['<', '>', '=', '≤', '≥'])?;
    let is_parameter = word.len() == 1 && !rest.contains(['<', '>', '≤', '≥']);
    (number.trim().parse::<f64>().is_ok()
        && word.starts_with(char::is_alphabetic)
        && word.chars().all(char::is_alphanumeric)
        && !is_parameter)
        .then_some((rest, word))
}
