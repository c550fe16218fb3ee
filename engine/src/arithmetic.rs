//! Arithmetic as people type it. What its names and operations mean is left to an [`Algebra`].

use crate::error::{Error, Result};
use crate::text::check_range;

const DEEPEST_NESTING: usize = 64;

pub(crate) trait Algebra: Sized {
    type Value;
    /// What may stand where a factor is missing.
    const OPERANDS: &str;

    fn number(&mut self, digits: &str, value: f64) -> Self::Value;
    /// Reads the name at which `parser` stands, and what that applies to.
    fn named(parser: &mut Parser<'_, Self>) -> Result<Self::Value>;
    fn negated(value: Self::Value) -> Self::Value;
    fn sum(summands: Vec<Self::Value>) -> Result<Self::Value>;
    fn product(left: Self::Value, right: Self::Value) -> Result<Self::Value>;
    fn quotient(dividend: Self::Value, divisor: Self::Value) -> Result<Self::Value>;
    fn power(base: Self::Value, exponent: Self::Value) -> Result<Self::Value>;
}

pub(crate) struct Parser<'a, A> {
    /// The text that is still to be read. Its signs are plain.
    pub rest: &'a str,
    pub algebra: &'a mut A,
    nesting: usize,
}

impl<'a, A: Algebra> Parser<'a, A> {
    pub fn new(text: &'a str, algebra: &'a mut A) -> Self {
        Self { rest: text, algebra, nesting: 0 }
    }

    /// Reads all of the text by `rule`.
    pub fn whole<T>(&mut self, rule: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        let parsed = rule(self)?;
        if self.peek().is_none() { Ok(parsed) } else { Err(self.unexpected("an operator or the end")) }
    }

    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    pub fn take(&mut self, token: &str) -> bool {
        self.peek();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_bytes(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        match self.peek() {
            Some(',') => Error::new("unexpected `,`").help("write decimals with a point, and one constraint a string"),
            Some(found) => Error::new(format!("expected {wanted}, found `{found}`")),
            None => Error::new(format!("expected {wanted}, but the text ends")),
        }
    }

    pub fn sum(&mut self) -> Result<A::Value> {
        A::sum(self.summands()?)
    }

    pub fn summands(&mut self) -> Result<Vec<A::Value>> {
        let mut summands = vec![self.product()?];
        while matches!(self.peek(), Some('+' | '-')) {
            summands.push(self.product()?);
        }
        Ok(summands)
    }

    fn product(&mut self) -> Result<A::Value> {
        let mut value = self.signed_factor()?;
        loop {
            value = if self.take("/") {
                A::quotient(value, self.signed_factor()?)?
            } else if self.take("*") || self.peek().is_some_and(|next| next == '(' || starts_name(next)) {
                A::product(value, self.signed_factor()?)?
            } else {
                return Ok(value);
            };
        }
    }

    fn signed_factor(&mut self) -> Result<A::Value> {
        let mut is_negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            is_negative ^= sign == '-';
            self.take_bytes(1);
        }
        let mut value = self.factor()?;
        if self.take("^") || self.take("**") {
            value = A::power(value, self.nested(Self::signed_factor)?)?;
        }
        Ok(if is_negative { A::negated(value) } else { value })
    }

    pub fn nested(&mut self, rule: impl Fn(&mut Self) -> Result<A::Value>) -> Result<A::Value> {
        if self.nesting == DEEPEST_NESTING {
            return Err(Error::new("the parentheses or powers are nested too deeply"));
        }
        self.nesting += 1;
        let inner = rule(self);
        self.nesting -= 1;
        inner
    }

    pub fn factor(&mut self) -> Result<A::Value> {
        match self.peek() {
            Some(opening @ ('(' | '{')) => {
                self.take_bytes(1);
                let (inner, closing) = (self.nested(Self::sum)?, if opening == '(' { ")" } else { "}" });
                if self.take(closing) { Ok(inner) } else { Err(self.unexpected(&format!("`{closing}`"))) }
            }
            Some('0'..='9' | '.') => {
                let digits = self.take_bytes(number_length(self.rest));
                let constant = digits.parse().map_err(|_| Error::new(format!("`{digits}` is not a number")))?;
                Ok(self.algebra.number(digits, check_range(digits, constant)?))
            }
            Some(first) if starts_name(first) => A::named(self),
            _ => Err(self.unexpected(A::OPERANDS)),
        }
    }
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// The length of the unsigned number that `text` starts with. In `2e + 1`, the `e` is no exponent.
pub(crate) fn number_length(text: &str) -> usize {
    let run = |from: usize, extra: char| {
        text[from..].find(|c: char| !c.is_ascii_digit() && c != extra).map_or(text.len(), |length| from + length)
    };
    let mantissa = run(0, '.');
    match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => run(mantissa + 1, '0'),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2, '0'),
        _ => mantissa,
    }
}

/// Text with the signs that word processors and typeset pages use put into ASCII.
pub(crate) fn plain_signs(text: &str) -> String {
    let mut plain = String::new();
    for (at, sign) in text.char_indices() {
        match sign {
            '≤' | '⩽' | '≦' => plain.push_str("<="),
            '≥' | '⩾' | '≧' => plain.push_str(">="),
            '−' | '–' | '‐' | '‑' => plain.push('-'),
            '×' | '·' | '⋅' | '∗' => plain.push('*'),
            '⁄' | '∕' | '÷' => plain.push('/'),
            '\u{200b}' | '\u{feff}' => {}
            '₀'..='₉' => plain.extend(char::from_digit(sign as u32 - '₀' as u32, 10)),
            _ if let Some(raised) = lowered(sign) => {
                let is_first = !text[..at].ends_with(|before| lowered(before).is_some());
                plain.extend(is_first.then_some('^').into_iter().chain([raised]));
            }
            _ => plain.push(sign),
        }
    }
    plain
}

/// The digit or sign for which a superscript stands.
fn lowered(raised: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|pair| pair.0 == raised).map(|pair| pair.1)
}
