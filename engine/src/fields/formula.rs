//! A barrier's formula in `s`, and its two derivatives, on numbers whose exponent has no limit.

use std::ops::{Add, Mul};

use crate::error::{Error, Result};
use crate::polytope::{number_length, plain_signs};
use crate::text::{check_range, printable};

const LONGEST: usize = 200;
const DEEPEST: usize = 16;

/// `digits * exp(power)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    digits: f64,
    power: f64,
}

/// `g`, `s g'` and `s^2 g''`.
type Jet = [Wide; 3];

const ZERO: Wide = Wide::of(0.0);

impl Wide {
    const fn of(digits: f64) -> Self {
        Self { digits, power: 0.0 }
    }

    pub fn plain(self) -> f64 {
        self.over(Self::of(1.0))
    }

    /// A number with its sign.
    pub fn sign(self) -> f64 {
        self.digits
    }

    pub fn over(self, other: Self) -> f64 {
        let ratio = self.digits / other.digits;
        if self.power == other.power || ratio == 0.0 { ratio } else { ratio * (self.power - other.power).exp() }
    }

    /// The logarithm of it over `exp(power)`.
    pub fn log_over(self, power: f64) -> f64 {
        (self.power - power) + if self.digits == 1.0 { 0.0 } else { self.digits.ln() }
    }

    fn recip(self) -> Self {
        Self { digits: self.digits.recip(), power: -self.power }
    }

    fn powf(self, exponent: f64) -> Self {
        if self.digits > 0.0 {
            Self { digits: 1.0, power: exponent * self.log_over(0.0) }
        } else {
            Self { digits: self.digits.powf(exponent), power: exponent * self.power }
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { digits: self.digits * other.digits, power: self.power + other.power }
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (high, low) = if other.digits == 0.0 || (self.digits != 0.0 && self.power >= other.power) {
            (self, other)
        } else {
            (other, self)
        };
        Self { digits: high.digits + low.over(Self { digits: 1.0, ..high }), ..high }
    }
}

#[derive(Debug, PartialEq)]
enum Node {
    Slack,
    Number(f64),
    Sum(Box<[Node; 2]>),
    Product(Box<[Node; 2]>),
    Power(Box<Node>, f64),
    Log(Box<Node>),
    Exp(Box<Node>),
}

impl Node {
    fn times(self, other: Self) -> Self {
        Self::Product(Box::new([self, other]))
    }

    fn constant(&self) -> Option<f64> {
        match self {
            Self::Slack => None,
            Self::Number(value) => Some(*value),
            Self::Sum(parts) => Some(parts[0].constant()? + parts[1].constant()?),
            Self::Product(parts) => Some(parts[0].constant()? * parts[1].constant()?),
            Self::Power(base, exponent) => Some(base.constant()?.powf(*exponent)),
            Self::Log(inner) => Some(inner.constant()?.ln()),
            Self::Exp(inner) => Some(inner.constant()?.exp()),
        }
    }

    fn at(&self, log: f64) -> Jet {
        // An outer function's value, and its derivatives times the powers of `unit`.
        let chain = |[_, first, second]: Jet, unit: Wide, outer: Jet| {
            let (first, second) = (first * unit, second * unit);
            [outer[0], outer[1] * first, outer[2] * first * first + outer[1] * second]
        };
        match self {
            Self::Slack => [Wide { digits: 1.0, power: log }, Wide { digits: 1.0, power: log }, ZERO],
            Self::Number(value) => [Wide::of(*value), ZERO, ZERO],
            Self::Sum(parts) => {
                let (a, b) = (parts[0].at(log), parts[1].at(log));
                [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
            }
            Self::Product(parts) => match &**parts {
                [Self::Number(factor), other] => other.at(log).map(|part| part * Wide::of(*factor)),
                [a, b] => {
                    let (a, b) = (a.at(log), b.at(log));
                    [a[0] * b[0], a[1] * b[0] + a[0] * b[1], Wide::of(2.0) * a[1] * b[1] + a[0] * b[2] + a[2] * b[0]]
                }
            },
            Self::Power(base, exponent) => {
                let (base, factors) = (base.at(log), [1.0, *exponent, exponent * (exponent - 1.0)]);
                if base[0].digits == 0.0 {
                    return chain(
                        base,
                        Wide::of(1.0),
                        [0, 1, 2].map(|order| Wide::of(factors[order] * 0.0_f64.powf(exponent - order as f64))),
                    );
                }
                let value = base[0].powf(*exponent);
                chain(base, base[0].recip(), factors.map(|factor| value * Wide::of(factor)))
            }
            Self::Log(inner) => {
                let inner = inner.at(log);
                chain(inner, inner[0].recip(), [inner[0].log_over(0.0), 1.0, -1.0].map(Wide::of))
            }
            Self::Exp(inner) => {
                let inner = inner.at(log);
                chain(inner, Wide::of(1.0), [Wide { digits: 1.0, power: inner[0].plain() }; 3])
            }
        }
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Formula {
    pub text: String,
    root: Node,
}

impl Formula {
    /// At the slack with this logarithm.
    pub fn at(&self, log: f64) -> Jet {
        self.root.at(log)
    }
}

impl std::str::FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.chars().count() > LONGEST {
            return Err(Error::new(format!("the barrier's formula is too long: the limit is {LONGEST} characters")));
        }
        let plain = plain_signs(text).replace("**", "^");
        let mut parser = FormulaParser { rest: &plain, depth: 0 };
        let root = parser
            .sum()
            .and_then(|root| parser.peek().map_or(Ok(root), |_| Err(parser.unexpected("an operator or the end"))));
        let place = plain[..plain.len() - parser.rest.len()].chars().count() + 1;
        let text = printable(text.trim());
        Ok(Self {
            root: root.map_err(|error| error.prefixed(format!("at character {place} of the barrier {text}")))?,
            text,
        })
    }
}

struct FormulaParser<'a> {
    rest: &'a str,
    depth: usize,
}

impl FormulaParser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, sign: char) -> bool {
        self.peek();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        Error::new(self.peek().map_or_else(
            || format!("expected {wanted}, but the text ends"),
            |found| format!("expected {wanted}, found `{found}`"),
        ))
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        if self.depth == DEEPEST {
            return Err(Error::new(format!("it is nested too deeply: the limit is {DEEPEST} levels")));
        }
        self.depth += 1;
        rule(self).inspect(|_| self.depth -= 1)
    }

    fn sum(&mut self) -> Result<Node> {
        let mut sum = self.product()?;
        while matches!(self.peek(), Some('+' | '-')) {
            sum = Node::Sum(Box::new([sum, self.product()?]));
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Node> {
        let mut product = self.signed()?;
        loop {
            product = if self.take('/') {
                product.times(Node::Power(Box::new(self.signed()?), -1.0))
            } else if self.take('*') || self.peek().is_some_and(|next| next == '(' || next.is_alphabetic()) {
                product.times(self.signed()?)
            } else {
                return Ok(product);
            };
        }
    }

    fn signed(&mut self) -> Result<Node> {
        if self.take('-') {
            return Ok(Node::Number(-1.0).times(self.nested(Self::signed)?));
        }
        self.take('+');
        let base = self.factor()?;
        if !self.take('^') {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(match exponent.constant() {
            Some(1.0) => base,
            Some(exponent) => Node::Power(Box::new(base), exponent),
            None => Node::Exp(Box::new(exponent.times(Node::Log(Box::new(base))))),
        })
    }

    fn factor(&mut self) -> Result<Node> {
        if self.take('(') {
            let inner = self.nested(Self::sum)?;
            return if self.take(')') { Ok(inner) } else { Err(self.unexpected("`)`")) };
        }
        let (digits, after) = self.rest.split_at(number_length(self.rest));
        if !digits.is_empty() {
            let value =
                check_range(digits, digits.parse().map_err(|_| Error::new(format!("`{digits}` is not a number")))?)?;
            self.rest = after;
            return Ok(Node::Number(value));
        }
        let (name, after) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len()));
        let function: fn(Box<Node>) -> Node = match name {
            "" => return Err(self.unexpected("a number, s or a function")),
            "s" => |_| Node::Slack,
            "log" | "ln" => Node::Log,
            "exp" => Node::Exp,
            "sqrt" => |inner| Node::Power(inner, 0.5),
            _ => {
                return Err(Error::new(format!("unknown name `{name}`"))
                    .help("the one variable is s, and the functions are log, ln, exp and sqrt"));
            }
        };
        self.rest = after;
        Ok(function(Box::new(if name == "s" { Node::Slack } else { self.nested(Self::factor)? })))
    }
}
