//! Linear expressions and constraints written as text.

use std::collections::HashMap;

use super::Relation;
use crate::algebra::Affine;
use crate::arithmetic::{Algebra, Parser, plain_signs, starts_name};
use crate::error::{Error, Result};
use crate::text::out_of_range;

/// Variable names in order of first appearance, or a closed list of them.
#[derive(Default)]
pub struct Variables {
    names: Vec<String>,
    indices: HashMap<String, usize>,
    closed: bool,
    /// The numbers read so far whose exponent could be or begin with a name, as in `3e1` and `4e+3`.
    numbers: Vec<String>,
}

impl Variables {
    /// Exactly these names; any other is an error.
    pub fn declared(names: &[String]) -> Result<Self> {
        let mut variables = Self::default();
        for (position, name) in names.iter().enumerate() {
            if name.trim().is_empty() {
                return Err(Error::new("a variable's name is empty").in_key(position));
            }
            if variables.intern(name) != position {
                return Err(Error::new(format!("the variable `{name}` is listed twice")).in_key(position));
            }
        }
        variables.closed = true;
        Ok(variables)
    }

    /// The index of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> usize {
        self.indices.get(name).copied().unwrap_or_else(|| {
            self.indices.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// The index of a name that must be known already.
    pub fn find(&self, name: &str) -> Result<usize> {
        self.indices.get(name).copied().ok_or_else(|| {
            Error::new(format!("unknown variable `{name}`")).suggest(name, self.names.iter().map(String::as_str))
        })
    }

    /// A warning if a number that has been read could be a multiple of a variable.
    pub fn doubt(&self) -> Option<String> {
        let mut parts = self.numbers.iter().filter_map(|number| Some(number.split_at(number.find(['e', 'E'])?)));
        let (factor, rest, name) = parts.find_map(|(factor, rest)| {
            rest.split(['+', '-']).next().filter(|name| self.contains(name)).map(|name| (factor, rest, name))
        })?;
        Some(format!(
            "`{factor}{rest}` is read as a number; for a multiple of the variable `{name}`, write `{factor} {rest}`"
        ))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.indices.contains_key(name)
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn into_names(self) -> Vec<String> {
        self.names
    }
}

/// It puts x2 before x10. Words have no order that anyone expects, so they all tie.
pub fn natural_key(name: &str) -> (&str, u64) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let letters = stem.trim_end_matches('_');
    if letters.chars().count() > 1 { ("", 0) } else { (letters, name[stem.len()..].parse().unwrap_or(0)) }
}

/// One link of a chain such as `0 <= y <= 1`.
pub struct Comparison {
    /// The left side minus the right.
    pub difference: Affine,
    pub relation: Relation,
    pub text: String,
}

/// A name and a colon may come first.
pub fn parse_constraint(text: &str, variables: &mut Variables) -> Result<Vec<Comparison>> {
    let (name, formula) = text.rsplit_once(':').map_or(("", text), |(name, formula)| (name.trim(), formula.trim()));
    refuse_numbering(formula)?;
    let mut links = parse(formula, variables, chain)?;
    match &mut links[..] {
        _ if name.is_empty() => {}
        [only] => only.text = name.to_owned(),
        several => several.iter_mut().for_each(|link| link.text = format!("{name}: {}", link.text)),
    }
    Ok(links)
}

/// In `(2) y <= 6`, `2. y <= 6` and `y <= 6 (2)`, the 2 more likely numbers the constraint than multiplies anything.
fn refuse_numbering(formula: &str) -> Result<()> {
    let is_tag = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '.');
    let is_operand = |rest: &str| !rest.trim_start().starts_with(['*', '/', '^', '<', '>', '=', '≤', '≥', '·', '×']);
    let formula = formula.trim();
    // Where other factors are written so too, it is a program's way to print them.
    let bracketed = formula.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let bracketed = bracketed.filter(|(_, rest)| !rest.contains("+ (") && !rest.contains("- ("));
    let dotted = formula.split_once(". ").filter(|(tag, rest)| !tag.contains('.') && !rest.contains(". "));
    let leading = bracketed
        .or(dotted)
        .filter(|(tag, rest)| is_tag(tag) && is_operand(rest))
        .map(|(tag, rest)| (tag, rest.trim()));
    let trailing = formula.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    let trailing = trailing.filter(|(rest, tag)| is_tag(tag) && rest.trim_end().ends_with(char::is_alphanumeric));
    match leading.or(trailing.map(|(rest, tag)| (tag, rest.trim()))) {
        None => Ok(()),
        Some((tag, rest)) => {
            Err(Error::new(format!("in \"{formula}\", `{tag}` could number the constraint or be a part of it"))
                .help(format!("write a number or name before a colon, as in \"{tag}: {rest}\", and a factor with `*`")))
        }
    }
}

pub fn parse_expression(text: &str, variables: &mut Variables) -> Result<Affine> {
    parse(text, variables, |parser| parser.sum())
}

/// A number written as a decimal or a fraction.
pub fn parse_number(text: &str) -> Result<f64> {
    let mut variables = Variables::default();
    match parse_expression(text, &mut variables) {
        Ok(form) if variables.names.is_empty() => Ok(form.constant),
        Err(error) if ["finite", "f64"].iter().any(|word| error.message().contains(word)) => Err(error),
        _ => Err(Error::new(format!("`{text}` is not a number")).help("write it like 2, 0.25, 1e-9 or \"2/3\"")),
    }
}

fn parse<T>(
    text: &str,
    variables: &mut Variables,
    rule: impl Fn(&mut Parser<'_, Variables>) -> Result<T>,
) -> Result<T> {
    let parsed = Parser::new(&plain_signs(text), variables).whole(rule);
    parsed.map_err(|error| error.prefixed(format!("in \"{}\"", text.chars().take(80).collect::<String>())))
}

fn chain(parser: &mut Parser<'_, Variables>) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    let mut from = parser.rest;
    let mut left = parser.summands()?;
    while let Some(relation) = relation(parser) {
        let right_text = parser.rest;
        let right = parser.summands()?;
        let text = from[..from.len() - parser.rest.len()].trim().to_owned();
        left.extend(right.iter().map(|summand| summand.clone().scaled(-1.0)));
        comparisons.push(Comparison { difference: added(&left)?, relation, text });
        (from, left) = (right_text, right);
    }
    if comparisons.is_empty() { Err(parser.unexpected("<=, >= or =")) } else { Ok(comparisons) }
}

fn relation(parser: &mut Parser<'_, Variables>) -> Option<Relation> {
    use Relation::{AtLeast, AtMost, Equal};
    let signs = [
        ("<=", AtMost),
        ("=<", AtMost),
        (">=", AtLeast),
        ("=>", AtLeast),
        ("==", Equal),
        ("=", Equal),
        ("<", AtMost),
        (">", AtLeast),
    ];
    signs.into_iter().find(|(sign, _)| parser.take(sign)).map(|(_, relation)| relation)
}

impl Algebra for Variables {
    type Value = Affine;
    const OPERANDS: &str = "a number or a variable";

    fn number(&mut self, digits: &str, constant: f64) -> Affine {
        self.numbers.extend(digits.contains(['e', 'E']).then(|| digits.to_owned()));
        Affine { terms: Vec::new(), constant }
    }

    fn named(parser: &mut Parser<'_, Self>) -> Result<Affine> {
        let in_name = |c: char| starts_name(c) || c.is_ascii_digit() || matches!(c, '.' | '[' | ']' | '\'');
        let name = parser.take_bytes(parser.rest.find(|c| !in_name(c)).unwrap_or(parser.rest.len()));
        if !parser.algebra.closed && ["inf", "infinity", "nan"].contains(&name.to_lowercase().as_str()) {
            return Err(Error::new(format!("`{name}` is not a finite number")).help("leave an infinite bound out"));
        }
        let index = if parser.algebra.closed { parser.algebra.find(name)? } else { parser.algebra.intern(name) };
        Ok(Affine::new([(index, 1.0)], 0.0))
    }

    fn negated(form: Affine) -> Affine {
        form.scaled(-1.0)
    }

    fn sum(summands: Vec<Affine>) -> Result<Affine> {
        added(&summands)
    }

    fn product(left: Affine, right: Affine) -> Result<Affine> {
        let (form, factor) = if right.is_constant() { (left, right) } else { (right, left) };
        match factor.constant {
            _ if !factor.is_constant() => Err(not_linear("a product or function of variables")),
            0.0 => Ok(form.scaled(0.0)),
            factor => mapped(form, |number| number * factor),
        }
    }

    fn quotient(form: Affine, divisor: Affine) -> Result<Affine> {
        if !divisor.is_constant() {
            return Err(not_linear("a division by a variable"));
        }
        mapped(form, |number| number / divisor.constant)
    }

    fn power(base: Affine, exponent: Affine) -> Result<Affine> {
        if !base.is_constant() || !exponent.is_constant() {
            return Err(not_linear("a power of or to a variable"));
        }
        // 10^-23 must be the same number as 1e-23.
        let as_decimal = format!("1e{}", exponent.constant).parse().ok().filter(|_| base.constant == 10.0);
        let power = as_decimal.unwrap_or(base.constant.powf(exponent.constant));
        if base.constant == 0.0 {
            finite(Affine { terms: Vec::new(), constant: power })
        } else {
            mapped(base, |_| power)
        }
    }
}

fn not_linear(what: &str) -> Error {
    Error::new(format!("{what} is not linear")).help("each term must be a number, or a number times one variable")
}

fn added(summands: &[Affine]) -> Result<Affine> {
    let terms = summands.iter().flat_map(|summand| summand.terms.iter().copied()).collect();
    finite(Affine::of_written(terms, summands.iter().map(|summand| summand.constant)))
}

/// Applies to each number an operation whose true result is zero only for zero.
fn mapped(mut form: Affine, operation: impl Fn(f64) -> f64) -> Result<Affine> {
    for number in form.terms.iter_mut().map(|term| &mut term.1).chain([&mut form.constant]) {
        if std::mem::replace(number, operation(*number)) != 0.0 && *number == 0.0 {
            return Err(out_of_range("a product, quotient or power", 0.0));
        }
    }
    finite(form)
}

fn finite(form: Affine) -> Result<Affine> {
    if form.is_finite() { Ok(form) } else { Err(Error::new("a coefficient is not a finite number")) }
}
