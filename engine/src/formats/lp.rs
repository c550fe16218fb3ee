//! CPLEX LP files.

use std::collections::BTreeMap;

use super::decode::TextFile;
use super::lp_headings;
use super::lp_headings::{Context, LpSection, Reading};
use super::lp_slips::refuse_slips;
use super::lp_tokens::{Token, TokenKind, infinity_as_name, tokens};
use super::model::{CUTS_DROPPED, Model, Row, check_side};
use super::number;
use crate::algebra::{Affine, written_sum};
use crate::error::{Error, Result};
use crate::polytope::{Objective, Polytope, Relation, Sense};

/// The terms of a row, and each relation that they bear to a number.
type LpComparison = (Vec<(usize, f64)>, Vec<(Relation, f64)>);

pub(super) fn parse(file: &TextFile) -> Result<Polytope> {
    let tokens = tokens(file)?;
    let misnamed = infinity_as_name(&tokens).map(|name| {
        let error = Error::new(format!("`{name}` stands for infinity, so it cannot name a variable"));
        file.blame(name, error.help("rename the variable, or write the model as MPS"))
    });
    parse_tokens(file, tokens).map_err(|error| misnamed.unwrap_or(error))
}

fn parse_tokens<'a>(file: &'a TextFile, tokens: Vec<Token<'a>>) -> Result<Polytope> {
    let mut parser = LpParser {
        file,
        section: LpSection::Objective,
        heading: tokens[0],
        tokens,
        position: 0,
        model: Model::default(),
        on_right: BTreeMap::new(),
    };
    parser.objective()?;
    while parser.section != LpSection::End {
        if parser.enter_section()? {
            continue;
        }
        match parser.section {
            _ if parser.peek(0).kind == TokenKind::End => {
                return Err(parser.fault(Error::new("the file ends without End, so it may have been cut short")));
            }
            _ if parser.is_at_objective() => return Err(parser.several_objectives()),
            LpSection::Objective if parser.peek(1).kind == TokenKind::Colon => {
                return Err(parser.fault(Error::new("this is a second objective, or Subject To is missing before it")));
            }
            LpSection::Objective => return Err(parser.expected("a sign, or Subject To")),
            LpSection::Constraints => parser.constraint().map(|row| parser.model.rows.push(row))?,
            LpSection::Cuts => parser.constraint().map(drop)?,
            LpSection::Bounds => parser.bound()?,
            LpSection::Sos => parser.position += 1,
            section => parser.declaration(section)?,
        }
    }
    if parser.peek(0).kind != TokenKind::End {
        let line = file.line_of(parser.peek(0).text);
        parser.model.warnings.push(format!("there is text after End, from line {line} on, and it is not read"));
    }
    // glpsol writes the objective's constant only as a comment.
    let comment = file.text.split_once("\\* constant term =").and_then(|(_, rest)| rest.split_once("*\\"));
    if let (Some((constant, _)), Some(objective)) = (comment, &mut parser.model.objective) {
        objective.form.constant += number::finite(constant.trim()).map_err(|error| file.blame(constant, error))?;
    }
    refuse_slips(file, &parser.tokens[..parser.position], &parser.model, &parser.on_right)?;
    let why = "a negative upper bound has no lower bound beside it; solvers disagree, and the lower bound is kept at 0";
    parser.model.settle(|column| column.has_only_a_negative_upper_bound(), why, |_| {});
    parser.model.into_polytope(&file.name)
}

struct LpParser<'a> {
    file: &'a TextFile,
    tokens: Vec<Token<'a>>,
    position: usize,
    section: LpSection,
    heading: Token<'a>,
    model: Model,
    /// How often each name follows a number in a row's right side.
    on_right: BTreeMap<&'a str, usize>,
}

/// One side of a comparison. Its terms may include zeros.
#[derive(Default)]
struct LpSide {
    terms: Vec<(usize, f64)>,
    constants: Vec<f64>,
}

impl LpSide {
    fn constant_less(&self, other: &Self) -> f64 {
        written_sum(self.constants.iter().copied().chain(other.constants.iter().map(|constant| -constant)))
    }
}

impl<'a> LpParser<'a> {
    fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn fault(&self, error: Error) -> Error {
        self.file.blame(self.peek(0).text, error)
    }

    fn expected(&self, wanted: &str) -> Error {
        let token = self.peek(0);
        let found = if token.kind == TokenKind::End {
            "the end of the file, which may have been cut short".to_owned()
        } else {
            format!("`{}`", token.text)
        };
        self.fault(Error::new(format!("expected {wanted}, found {found}")))
    }

    fn reading(&self) -> Reading {
        let is_variable = self.peek(0).starts_line && self.model.has_column(self.peek(0).text);
        let context = Context { section: self.section, heading: self.heading, is_variable };
        lp_headings::read(&self.tokens[self.position.min(self.tokens.len() - 1)..], &context)
    }

    fn is_at_heading(&self) -> bool {
        !matches!(self.reading(), Reading::Name)
    }

    /// Passes a heading, if one is next.
    fn enter_section(&mut self) -> Result<bool> {
        let word = self.peek(0);
        let (section, length) = match self.reading() {
            Reading::Name => return Ok(false),
            Reading::Heading(section, length) => (section, length),
            Reading::Doubtful(section) => {
                let (text, line) = (word.text, self.file.line_of(word.text));
                self.model
                    .warnings
                    .push(format!("`{text}` on line {line} is indented like a name, but is taken for a heading"));
                (section, 1)
            }
            Reading::Ambiguous => {
                let error =
                    Error::new(format!("`{}` could be the variable of that name or a section's heading", word.text));
                return Err(self.fault(error.help("indent the variables under their headings, or rename this one")));
            }
        };
        self.position += length;
        self.position += usize::from(self.peek(0).kind == TokenKind::Colon);
        (self.section, self.heading) = (section, word);
        match section {
            LpSection::Sos => self.model.warnings.push("special ordered sets are dropped".to_owned()),
            LpSection::Cuts => self.model.warnings.push(CUTS_DROPPED.to_owned()),
            _ => {}
        }
        Ok(true)
    }

    fn label(&mut self) -> Option<&'a str> {
        let name =
            (self.peek(0).kind == TokenKind::Name && self.peek(1).kind == TokenKind::Colon && !self.is_at_heading())
                .then(|| self.peek(0).text)?;
        self.position += 2;
        Some(name)
    }

    fn sense(&self) -> Option<Sense> {
        let is_least = self.peek(0).is_word(&["minimize", "minimise", "minimum", "min"]);
        let is_greatest = self.peek(0).is_word(&["maximize", "maximise", "maximum", "max"]);
        is_least.then_some(Sense::Minimize).or(is_greatest.then_some(Sense::Maximize))
    }

    /// Whether a sense begins a line, and is neither a variable nor a row's label.
    fn is_at_objective(&self) -> bool {
        let (word, next) = (self.peek(0), self.peek(1).kind);
        let is_heading = self.section == LpSection::Objective
            || (self.section == LpSection::Constraints && matches!(next, TokenKind::Name | TokenKind::Number(_)));
        word.starts_line && self.sense().is_some() && is_heading && !self.model.has_column(word.text)
    }

    fn several_objectives(&self) -> Error {
        let error = Error::new("the file has several objectives, and a path follows only one");
        self.fault(error.help("keep one of them, or write their weighted sum"))
    }

    fn objective(&mut self) -> Result<()> {
        let sense = self.sense().ok_or_else(|| self.expected("Minimize or Maximize"))?;
        self.position += 1;
        if self.peek(0).is_word(&["multi"]) && self.peek(2).is_word(&["objectives", "objective"]) {
            return Err(self.several_objectives());
        }
        if self.peek(0).kind == TokenKind::Colon && self.tokens.iter().any(|token| token.text.ends_with(';')) {
            return Err(self
                .fault(Error::new("this looks like lp_solve's format, not CPLEX's"))
                .help("have lp_solve write the model as MPS"));
        }
        self.position += usize::from(self.peek(0).kind == TokenKind::Colon);
        self.refuse_semicolons()?;
        self.label();
        let start = self.peek(0).text;
        let LpSide { terms, constants } = if self.is_at_heading() { LpSide::default() } else { self.side(true)? };
        let form = Affine::of_written(terms, constants);
        if !form.constant.is_finite() {
            return Err(self.file.blame(start, Error::new("the objective's constant is not a finite number")));
        }
        self.model.objective = Some(Objective { sense, form });
        Ok(())
    }

    /// One after a number would be a variable, with that number as its coefficient.
    fn refuse_semicolons(&self) -> Result<()> {
        let rows = self.tokens.iter().take_while(|token| !(token.starts_line && token.is_word(&["end", "sos"])));
        let error = Error::new("the LP format has no semicolon or comma between its parts").help("remove it");
        let mut marks = rows.filter(|token| [";", ","].contains(&token.text));
        marks.next().map_or(Ok(()), |mark| Err(self.file.blame(mark.text, error)))
    }

    /// A sum of terms. Unless `may_wrap`, it ends with its line, where a new constraint may begin.
    fn side(&mut self, may_wrap: bool) -> Result<LpSide> {
        let mut side = LpSide::default();
        loop {
            let mut coefficient = 1.0;
            while let TokenKind::Sign(sign) = self.peek(0).kind {
                coefficient *= sign;
                self.position += 1;
            }
            let number = if let TokenKind::Number(number) = self.peek(0).kind { Some(number) } else { None };
            self.position += usize::from(number.is_some());
            let is_product = number.is_some() && self.peek(0).kind == TokenKind::Times;
            self.position += usize::from(is_product);
            let is_variable = self.peek(0).kind == TokenKind::Name
                && self.peek(1).kind != TokenKind::Colon
                && (number.is_none()
                    || is_product
                    || ((may_wrap || !self.peek(0).starts_line) && !self.is_at_heading()));
            match (coefficient * number.unwrap_or(1.0), is_variable) {
                (coefficient, true) if coefficient.is_finite() => {
                    side.terms.push((self.model.column(self.peek(0).text), coefficient))
                }
                (_, true) => return Err(self.fault(Error::new("this variable's coefficient is not a finite number"))),
                (constant, false) if number.is_some() && !is_product => side.constants.push(constant),
                _ => return Err(self.expected("a number or a variable")),
            }
            self.position += usize::from(is_variable);
            match self.peek(0) {
                Token { kind: TokenKind::Times, .. } => {
                    return Err(self.fault(Error::new("a product of variables is not linear")));
                }
                Token { kind: TokenKind::Sign(_), starts_line, .. } if may_wrap || !starts_line => {}
                _ => return Ok(side),
            }
        }
    }

    fn relation(&mut self) -> Option<Relation> {
        let TokenKind::Relation(relation) = self.peek(0).kind else { return None };
        self.position += 1;
        Some(relation)
    }

    /// `a <= b` or `a <= b <= c`, as the variable terms and what they are compared with.
    fn comparison(&mut self) -> Result<LpComparison> {
        // Solvers write a row without entries as its relation and right side alone.
        let (start, is_empty) = (self.peek(0).text, matches!(self.peek(0).kind, TokenKind::Relation(_)));
        let is_labeled = self.position > 0 && self.tokens[self.position - 1].kind == TokenKind::Colon;
        let left = if is_empty && is_labeled { LpSide::default() } else { self.side(true)? };
        let relation = self.relation().ok_or_else(|| self.expected("a sign, or <=, >= or ="))?;
        let is_constant_first = left.terms.is_empty() && !is_empty;
        let first_of_middle = self.position;
        let middle = self.side(is_constant_first && self.wraps_to_a_relation())?;
        let (mut terms, mut sides) = (middle.terms.clone(), vec![(relation.reversed(), left.constant_less(&middle))]);
        if !is_constant_first {
            for pair in self.tokens[first_of_middle..self.position].windows(2) {
                if let [TokenKind::Number(_), TokenKind::Name] = [pair[0].kind, pair[1].kind] {
                    *self.on_right.entry(pair[1].text).or_default() += 1;
                }
            }
            sides = vec![(relation, middle.constant_less(&left))];
            terms =
                left.terms.into_iter().chain(terms.into_iter().map(|(variable, value)| (variable, -value))).collect();
        } else if let Some(second) = self.relation() {
            let right = self.side(false)?;
            if second != relation || second == Relation::Equal || !right.terms.is_empty() {
                return Err(self.file.blame(start, Error::new("a range must have the form `lower <= terms <= upper`")));
            }
            sides.push((second, right.constant_less(&middle)));
        }
        for (relation, value) in &mut sides {
            *value = self.model.side(*value);
            let checked = if value.is_nan() {
                Err(Error::new("infinity less infinity is no number"))
            } else {
                check_side(*relation, *value)
            };
            checked.map_err(|error| self.file.blame(start, error))?;
        }
        Ok((terms, sides))
    }

    /// After `number relation`: whether the terms go on over the line's end, or a new constraint
    /// starts there with a sign. They go on unless a relation that points the other way follows.
    fn wraps_to_a_relation(&self) -> bool {
        let ahead = self.tokens[self.position..].iter().take_while(|token| token.kind != TokenKind::Colon);
        let mut previous = TokenKind::Sign(1.0);
        for token in ahead {
            match (previous, token.kind) {
                (_, TokenKind::Relation(_)) => {
                    return token.kind == self.tokens[self.position - 1].kind
                        && token.kind != TokenKind::Relation(Relation::Equal);
                }
                (TokenKind::Name, TokenKind::Name | TokenKind::Number(_)) => break,
                _ => previous = token.kind,
            }
        }
        true
    }

    fn constraint(&mut self) -> Result<Row> {
        let name = self.label().map_or_else(|| format!("c{}", self.model.rows.len() + 1), str::to_owned);
        let (terms, sides) = self.comparison()?;
        let side = |other: Relation| sides.iter().find(|side| side.0 != other).map(|side| side.1);
        let (lower, upper) =
            (side(Relation::AtMost).unwrap_or(f64::NEG_INFINITY), side(Relation::AtLeast).unwrap_or(f64::INFINITY));
        Ok(Row { name, terms, lower, upper })
    }

    fn bound(&mut self) -> Result<()> {
        let start = self.peek(0);
        if start.kind == TokenKind::Name && self.peek(1).is_word(&["free"]) {
            let index = self.model.column(start.text);
            (self.model.columns[index].lower, self.model.columns[index].upper) =
                (Some(f64::NEG_INFINITY), Some(f64::INFINITY));
            self.position += 2;
            return Ok(());
        }
        // A bound never wraps, so a sign that starts a line starts a new bound.
        let length = 1 + self.tokens[self.position + 1..].iter().take_while(|token| !token.starts_line).count();
        let mut line = LpParser {
            file: self.file,
            tokens: self.tokens[self.position..][..length].to_vec(),
            position: 0,
            section: self.section,
            heading: self.heading,
            model: std::mem::take(&mut self.model),
            on_right: BTreeMap::new(),
        };
        line.tokens.push(Token { kind: TokenKind::End, ..line.tokens[length - 1] });
        let compared = line.comparison().map_err(|_| {
            Error::new("this is not a bound").help("write it like `x <= 4`, `-inf <= x <= 4`, `x = 1` or `x free`")
        });
        (self.model, self.position) = (line.model, self.position + line.position);
        let applied = compared.and_then(|(terms, sides)| match terms[..] {
            [(index, 1.0)] => {
                sides.into_iter().try_for_each(|(relation, value)| self.model.columns[index].set_bound(relation, value))
            }
            _ => Err(Error::new("a bound must be on one variable, without a coefficient")
                .help("put anything else under Subject To")),
        });
        applied.map_err(|error| self.file.blame(start.text, error))
    }

    fn declaration(&mut self, section: LpSection) -> Result<()> {
        if self.peek(0).kind != TokenKind::Name {
            return Err(self.expected("a variable's name"));
        }
        let index = self.model.column(self.peek(0).text);
        let column = &mut self.model.columns[index];
        column.is_integer |= section != LpSection::Semicontinuous;
        column.is_semicontinuous |= section == LpSection::Semicontinuous;
        if section == LpSection::Binaries {
            (column.lower, column.upper) =
                (Some(column.lower.unwrap_or(0.0).max(0.0)), Some(column.upper.unwrap_or(1.0).min(1.0)));
        }
        self.position += 1;
        Ok(())
    }
}
