//! Reading a linear program as it is written on paper.

mod points;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::polytope::{Sense, Variables, parse_constraint, parse_expression};
use crate::text::listed;
use points::points_in;

const CONNECTIVES: [&str; 5] = ["subject to", "such that", "s.t.", "s. t.", "where"];
/// Lines of an LP file that say nothing.
const HEADINGS: [&str; 3] = ["st", "bounds", "end"];
const SIGNS: [char; 7] = ['<', '>', '=', '≤', '≥', '⩽', '⩾'];
/// Words that stand for a relation. A free variable needs none.
const BOUNDS: [(&str, &str); 7] = [
    ("nonnegative", ">= 0"),
    ("non-negative", ">= 0"),
    ("nonpositive", "<= 0"),
    ("non-positive", "<= 0"),
    ("free", ""),
    ("unrestricted", ""),
    ("unrestricted in sign", ""),
];

/// The objective or one constraint, with its comments.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Entry {
    /// The objective has one.
    pub sense: Option<Sense>,
    pub text: String,
    pub above: Vec<String>,
    pub beside: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct TypedProgram {
    pub entries: Vec<Entry>,
    /// The comments after the last entry.
    pub closing: Vec<String>,
    /// The text as typed, cut after each line that has entries, and how many those are.
    pub passages: Vec<(String, usize)>,
    /// The lines after the last of those.
    pub tail: String,
    /// Each variable, and the number of the line of each entry that has it.
    uses: Vec<(String, Vec<usize>)>,
    doubts: Vec<String>,
    /// Its entries, but for the objective, are the points of a hull.
    pub has_points: bool,
}

/// `x₁` is one too, though it is read as `x1`.
pub(super) fn is_variable(name: &str) -> bool {
    let mut found = Variables::default();
    parse_expression(name, &mut found).is_ok()
        && matches!(found.names(), [read] if read.chars().count() == name.chars().count())
}

/// Whether these constraints, one on each line, are read just as they stand.
pub(super) fn are_read_as_written(lines: &str) -> bool {
    let is_same = |program: TypedProgram| program.constraints().iter().map(|entry| &entry.text[..]).eq(lines.lines());
    TypedProgram::read(lines).is_ok_and(is_same)
}

fn is_number(text: &str) -> bool {
    parse_expression(text, &mut Variables::default()).is_ok_and(|form| form.is_constant())
}

impl TypedProgram {
    pub fn read(text: &str) -> Result<Self> {
        // "All variables" may come before some of them.
        let first = ProgramReader::new(text, Vec::new()).read()?;
        let (program, end) = (ProgramReader::new(text, first.variables()).read()?, text.trim_end().len());
        if program.constraints().is_empty() {
            let error = Error::new("there is no constraint yet")
                .help("write one like x + 2y <= 4, or points like (0, 0), (4, 0), (0, 3)");
            return Err(error.at("program", text, end..text.len()));
        }
        Ok(program)
    }

    /// In the order in which they first appear.
    pub fn variables(&self) -> Vec<String> {
        self.uses.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn goal(&self) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.sense.is_some())
    }

    pub fn constraints(&self) -> Vec<Entry> {
        self.entries.iter().filter(|entry| entry.sense.is_none()).cloned().collect()
    }

    /// What looks like a slip of the finger.
    pub fn slips(&self) -> Vec<String> {
        let slip = |(position, (name, lines)): (usize, &(String, Vec<usize>))| {
            let is_twin =
                |other: &(String, Vec<usize>)| other.0 != *name && other.0.to_lowercase() == name.to_lowercase();
            match self.uses.iter().position(is_twin).map(|at| (at, &self.uses[at])) {
                Some((at, (twin, more))) if (more.len(), position) > (lines.len(), at) => Some(format!(
                    "`{name}` on line {} differs from `{twin}` only in case, and is another variable.",
                    lines[0]
                )),
                _ => (lines.len() == 1 && !self.has_points)
                    .then(|| format!("The variable `{name}` appears only once, on line {}.", lines[0])),
            }
        };
        let mut variables = Variables::default();
        for Entry { sense, text, .. } in &self.entries {
            match sense {
                Some(_) => drop(parse_expression(text, &mut variables)),
                None => drop(parse_constraint(text, &mut variables)),
            }
        }
        let exponent = variables.doubt().map(|doubt| format!("{doubt}."));
        self.uses.iter().enumerate().filter_map(slip).chain(self.doubts.iter().cloned()).chain(exponent).collect()
    }
}

struct ProgramReader<'a> {
    text: &'a str,
    all: Vec<String>,
    program: TypedProgram,
    /// The objective's name, and the `=` after it.
    title: Option<(&'a str, &'a str)>,
}

impl<'a> ProgramReader<'a> {
    fn new(text: &'a str, all: Vec<String>) -> Self {
        Self { text, all, program: TypedProgram::default(), title: None }
    }

    /// Where a slice of the text stands in it.
    fn span(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn fault(&self, part: &str, error: Error) -> Error {
        error.at("program", self.text, self.span(part))
    }

    fn read(mut self) -> Result<TypedProgram> {
        let (mut waiting, mut passage) = (None, String::new());
        for line in self.text.lines() {
            let (code, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
            let first = self.program.entries.len();
            for part in clauses(code) {
                let (sense, rest) = waiting.take().map(|sense| (Some(sense), part)).unwrap_or_else(|| sense_of(part));
                match sense {
                    // An LP file has its sense on a line of its own.
                    Some(_) if rest.is_empty() => waiting = sense,
                    Some(sense) => self.objective(sense, rest)?,
                    None => self.constraints_or_points(part)?,
                }
            }
            let TypedProgram { entries, closing, passages, .. } = &mut self.program;
            let comment =
                Some(comment.trim_end().replace(|c: char| c.is_control(), " ")).filter(|text| !text.is_empty());
            passage += &format!("{line}\n");
            match entries.len() - first {
                0 => closing.extend(comment),
                count => {
                    entries[first].above = std::mem::take(closing);
                    entries[first + count - 1].beside = comment;
                    passages.push((std::mem::take(&mut passage), count));
                }
            }
        }
        if let Some((name, sign)) = self.title.filter(|(name, _)| self.program.uses.iter().any(|used| used.0 == *name))
        {
            return Err(
                self.fault(sign, Error::new(format!("`{name}` is a variable, so it cannot name the objective")))
            );
        }
        let end = &self.text[self.text.trim_end().len()..];
        match waiting {
            Some(_) => Err(self.fault(end, Error::new("the objective is missing").help("write it like max 3x + 5y"))),
            None => Ok(TypedProgram { tail: passage, ..self.program }),
        }
    }

    /// Like "z = 3x + 5y" or "profit: 3x + 5y".
    fn objective(&mut self, sense: Sense, text: &'a str) -> Result<()> {
        if self.program.goal().is_some() {
            return Err(self.fault(text, Error::new("this is a second objective").help("keep one of them")));
        }
        let (label, sum) = text.rsplit_once(':').unwrap_or(("", text));
        if label.contains(SIGNS) || label.contains(['+', ' ']) && !label.split_whitespace().all(is_variable) {
            return Err(self.swallowed(label));
        }
        let mut sum = sum.trim();
        if let Some((name, rest)) = sum.split_once('=') {
            let word = name.trim().strip_suffix(')').and_then(|call| call.split('(').next()).unwrap_or(name.trim());
            if is_variable(word) {
                (self.title, sum) = (Some((word, &sum[name.len()..=name.len()])), rest.trim());
            }
        }
        if let Some(sign) = sum.matches(SIGNS).next() {
            let error = Error::new(format!("an objective is a sum, and has no `{sign}`"));
            return Err(
                self.fault(sign, error.help("write it like max 3x + 5y, and each constraint on a line of its own"))
            );
        }
        self.add(Some(sense), sum.to_owned(), sum)
    }

    fn swallowed(&self, label: &str) -> Error {
        let error = Error::new(format!("`{}` stands before a colon, so it would be only a name", label.trim()));
        self.fault(label, error.help("put a comma or a new line between two constraints, and after the objective"))
    }

    fn constraints_or_points(&mut self, line: &'a str) -> Result<()> {
        let points = points_in(line);
        let is_first = self.program.entries.iter().all(|entry| entry.sense.is_some());
        if points.is_some() != self.program.has_points && !is_first {
            let error = match self.program.has_points {
                true => Error::new("this is no point").help("write one like (1, 2) or A = (1, 2)"),
                false => Error::new("a set is typed as constraints or as points, but not as both"),
            };
            return Err(self.fault(line, error));
        }
        let Some(points) = points else { return self.constraints(line) };
        self.program.has_points = true;
        self.program.entries.extend(points.iter().map(|point| Entry { text: point.to_string(), ..Entry::default() }));
        Ok(())
    }

    /// Like "x <= 4, y <= 6", "x, y >= 0" or "0 <= x, y <= 4".
    fn constraints(&mut self, line: &'a str) -> Result<()> {
        let digit = |text: Option<char>| text.is_some_and(|c| c.is_ascii_digit());
        let is_decimal =
            |&(at, _): &(usize, &str)| digit(line[..at].chars().next_back()) && digit(line[at + 1..].chars().next());
        if let Some((_, comma)) = line.match_indices(',').find(is_decimal) {
            let error = Error::new("is this comma part of a number, or between two constraints?");
            return Err(
                self.fault(comma, error.help("write a number like 0.5 or 1000, or put a space after the comma"))
            );
        }
        let mut parts = pieces(line).into_iter().peekable();
        while let Some(part) = parts.next() {
            let (label, formula) = part.split_at(part.rfind(':').map_or(0, |at| at + 1));
            if label.contains(SIGNS) {
                return Err(self.swallowed(label.trim_end_matches(':')));
            }
            let (mut formula, label) =
                (formula.trim(), if label.is_empty() { String::new() } else { format!("{label} ") });
            let (mut before, mut names) = ("", Vec::new());
            // After "and" or a semicolon, "y <= 3" is a constraint of its own.
            let follows_comma = |next: &str| self.text[self.span(part).end..self.span(next).start].trim() == ",";
            if let Some((bound, name)) = bound_before(formula)
                && parts.peek().is_some_and(|next| follows_comma(next) && goes_on(bound, next))
            {
                (before, formula) = (bound, name);
            }
            let is_listed =
                |next: &&str| if before.is_empty() { is_variable(subject(next).0) } else { goes_on(before, next) };
            while is_variable(formula) && parts.peek().is_some_and(is_listed) {
                names.push(formula.to_owned());
                formula = parts.next().unwrap_or_default();
            }
            let (last, after) = subject(formula);
            if ["integer", "int", "binary", "bin"]
                .iter()
                .any(|word| formula.split_whitespace().any(|each| each == *word))
                && !formula.contains(SIGNS)
            {
                return Err(
                    self.fault(formula, Error::new("variables here are continuous, and cannot be made whole numbers"))
                );
            }
            let is_all = ["all", "all variables", "variables"].contains(&&last.to_lowercase()[..])
                && !self.all.iter().any(|name| name == last);
            names.extend(if is_all { self.all.clone() } else { vec![last.to_owned()] });
            let whole = &self.text[self.span(part).start..self.span(formula).end];
            match after {
                Some("") => {}
                _ if names.len() == 1 && !is_all && formula.contains(SIGNS) => self.add(None, part.to_owned(), part)?,
                _ => {
                    for name in names {
                        let (after, space) =
                            (after.unwrap_or_default(), |text: &str| if text.contains(' ') { " " } else { "" });
                        self.add(
                            None,
                            format!("{label}{before}{}{name}{}{after}", space(before), space(after)),
                            whole,
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, sense: Option<Sense>, text: String, typed: &str) -> Result<()> {
        let (mut found, line) = (Variables::default(), self.text[..self.span(typed).start].matches('\n').count() + 1);
        let links = match sense {
            Some(_) => parse_expression(&text, &mut found).map(|_| Vec::new()),
            None => parse_constraint(&text, &mut found),
        };
        let links = links.map_err(|error| self.fault(typed, error))?;
        let TypedProgram { entries, uses, doubts, .. } = &mut self.program;
        let is_bound = |first: &str| is_number(first.rsplit(':').next().unwrap_or(first));
        if links.len() > 1 + usize::from(text.split(SIGNS).next().is_some_and(is_bound)) {
            doubts.push(format!("Line {line} is read as a chain: {}.", listed(links.iter().map(|link| &link.text), 4)));
        }
        for name in found.into_names() {
            match uses.iter_mut().find(|used| used.0 == name) {
                Some(used) => used.1.push(line),
                None => uses.push((name, vec![line])),
            }
        }
        entries.push(Entry { sense, text, ..Entry::default() });
        Ok(())
    }
}

/// The parts of a line before and after words like "subject to".
fn clauses(line: &str) -> impl Iterator<Item = &str> {
    let lower = line.to_ascii_lowercase();
    let is_apart = |c: Option<char>| c.is_none_or(|c| !c.is_alphanumeric() && c != '_');
    let around = |word: &&str| {
        let (before, after) = lower.find(word).map(|at| (&line[..at], &line[at + word.len()..]))?;
        let ends = word.ends_with('.') || is_apart(after.chars().next());
        (is_apart(before.chars().next_back()) && ends).then_some([before, after])
    };
    let parts = CONNECTIVES.iter().find_map(around).unwrap_or([line, ""]);
    let parts = parts.into_iter().map(|part| part.trim_matches(|c: char| c.is_whitespace() || ",;:".contains(c)));
    parts.filter(|part| !part.is_empty() && !HEADINGS.contains(&&part.to_lowercase()[..]))
}

/// The sense that a clause begins with, and the rest. In "max <= 3" the word is a variable.
fn sense_of(clause: &str) -> (Option<Sense>, &str) {
    let (word, rest) = clause.split_at(clause.find([' ', '\t', ':']).unwrap_or(clause.len()));
    let (word, rest) = (word.to_lowercase(), rest.trim_start_matches([' ', '\t', ':']));
    let is_constraint =
        word.len() == 3 && (rest.starts_with(SIGNS) || (rest.starts_with(['+', '-']) && rest.contains(SIGNS)));
    match &word[..] {
        _ if is_constraint => (None, clause),
        "max" | "max." | "maximize" | "maximise" => (Some(Sense::Maximize), rest),
        "min" | "min." | "minimize" | "minimise" => (Some(Sense::Minimize), rest),
        _ => (None, clause),
    }
}

/// The parts between commas, semicolons and the word "and".
fn pieces(line: &str) -> Vec<&str> {
    let parts = line.split([',', ';', '&']).flat_map(|part| part.split(" and ")).flat_map(|part| part.split(" AND "));
    parts.map(|part| part.trim().trim_start_matches("and ").trim_start()).filter(|part| !part.is_empty()).collect()
}

/// What a formula is about, and what it says of that.
fn subject(formula: &str) -> (&str, Option<&str>) {
    if let Some(at) = formula.find(SIGNS) {
        return (formula[..at].trim_end(), Some(&formula[at..]));
    }
    let lower = formula.to_ascii_lowercase();
    let worded = BOUNDS.iter().find_map(|&(words, relation)| {
        let head = lower.strip_suffix(words)?.strip_suffix(' ')?.trim_end();
        let head = [" is", " are"].iter().find_map(|verb| head.strip_suffix(verb)).unwrap_or(head);
        Some((formula[..head.len()].trim_end(), Some(relation)))
    });
    worded.unwrap_or((formula, None))
}

/// "0 <=" and "x" of "0 <= x".
fn bound_before(formula: &str) -> Option<(&str, &str)> {
    let name = formula.rsplit(SIGNS).next()?;
    let bound = &formula[..formula.len() - name.len()];
    (is_variable(name.trim()) && is_number(bound.trim_end_matches(SIGNS))).then(|| (bound, name.trim()))
}

/// Whether `next` carries on the list of variables that `bound` begins.
fn goes_on(bound: &str, next: &str) -> bool {
    let rises = |text: &str| text.contains(['<', '≤', '⩽']);
    let falls = |text: &str| text.contains(['>', '≥', '⩾']);
    let (name, after) = subject(next);
    let is_other_end = |after: &str| {
        is_number(after.trim_start_matches(SIGNS)) && ((rises(bound) && rises(after)) || (falls(bound) && falls(after)))
    };
    is_variable(name) && after.is_none_or(is_other_end)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(typed: &str) -> Vec<String> {
        TypedProgram::read(typed).unwrap().entries.into_iter().map(|entry| entry.text).collect()
    }

    #[test]
    fn a_program_is_read_as_on_paper() {
        let typed = "Max z = 3x + 5y subject to\n\n wood: x ≤ 4, 2y <= 12;\ns.t. min >= 1";
        assert_eq!(texts(typed), ["3x + 5y", "wood: x ≤ 4", "2y <= 12", "min >= 1"]);
        assert_eq!(texts("Maximize\n p: 3x + 5y # profit\nSubject To\n x <= 4\nEnd"), ["3x + 5y", "x <= 4"]);
        assert_eq!(texts("min f(x, y) = -x s.t. x + y <= 1, y free"), ["-x", "x + y <= 1"]);
        for signs in
            ["x, y >= 0", "x >= 0 and y >= 0", "x,y nonnegative", "x and y are non-negative", "all variables >= 0"]
        {
            assert_eq!(texts(&format!("{signs}\nx + y <= 1")), ["x >= 0", "y >= 0", "x + y <= 1"], "{signs}");
        }
        assert_eq!(texts("x>=0,y>=0"), ["x>=0", "y>=0"]);
        assert_eq!(texts("0 <= x, y <= 4"), ["0 <= x <= 4", "0 <= y <= 4"]);
        for apart in ["0 <= x and y <= 3", "0 <= x; y <= 3"] {
            assert_eq!(texts(apart), ["0 <= x", "y <= 3"]);
        }
        assert_eq!(texts("max net profit: all + b\nall <= 1"), ["all + b", "all <= 1"]);
        assert_eq!(texts("0 <= x, y, x <= y, y <= 4"), ["0 <= x", "0 <= y", "x <= y", "y <= 4"]);
    }

    #[test]
    fn a_fault_is_shown_where_it_was_typed() {
        for (typed, place, cause) in [
            ("maximize 3x = 5y\nx <= 1", "1:13", "has no `=`"),
            ("max x = 5y\nx <= 1", "1:7", "`x` is a variable"),
            ("max x <= 4", "1:7", "has no `<`"),
            ("max x\nmin y", "2:5", "second objective"),
            ("x <= 1\nx <= 1,5y <= 2", "2:7", "comma"),
            ("x <= 1, x y >= 0", "1:9", "not linear"),
            ("x <= 1\nx, 2y >= 0", "2:1", "expected <="),
            ("wood: x + 2y <= 4 labor: 3x + y <= 6", "1:1", "only a name"),
            ("max 3x wood: x + 2y\nx <= 1", "1:5", "only a name"),
            ("x <= 1\nx integer", "2:1", "continuous"),
        ] {
            let error = TypedProgram::read(typed).unwrap_err().to_string();
            assert!(error.contains(&format!("program:{place}")) && error.contains(cause), "{error}");
        }
    }

    #[test]
    fn slips_are_noticed() {
        let slips =
            |typed: &str| TypedProgram::read(&format!("max x + y\nx, y >= 0\n{typed}")).unwrap().slips().join(" ");
        assert_eq!(slips("x + y <= 12, 0 <= x <= 4"), "");
        assert_eq!(slips("x + y <= l2"), "The variable `l2` appears only once, on line 3.");
        assert!(slips("x + 2Y <= 4, Y <= 3").starts_with("`Y` on line 3 differs from `y`"));
        assert!(slips("0 <= x <= 4 -1 <= y <= 2").contains("read as a chain"));
        assert!(slips("x+4e+3y <= 1, e >= 0, e <= 1").contains("write `4 e+3`"));
        assert!(slips("x <= 4 y <= 6").contains("read as a chain"));
    }
}
