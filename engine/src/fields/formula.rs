//! A barrier's formula in `s`, and its two derivatives, on numbers whose exponent has no limit.

use std::ops::{Add, Mul};

use crate::arithmetic::{Algebra, Parser, plain_signs};
use crate::error::{Error, Result};
use crate::text::printable;

const LONGEST: usize = 200;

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
        let (plain, mut algebra) = (plain_signs(text), Nodes);
        let mut parser = Parser::new(&plain, &mut algebra);
        let root = parser.whole(Parser::sum);
        let place = plain[..plain.len() - parser.rest.len()].chars().count() + 1;
        let text = printable(text.trim());
        Ok(Self {
            root: root.map_err(|error| error.prefixed(format!("at character {place} of the barrier {text}")))?,
            text,
        })
    }
}

struct Nodes;

impl Algebra for Nodes {
    type Value = Node;
    const OPERANDS: &str = "a number, s or a function";

    fn number(&mut self, _: &str, value: f64) -> Node {
        Node::Number(value)
    }

    fn named(parser: &mut Parser<'_, Self>) -> Result<Node> {
        let length = parser.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(parser.rest.len());
        let function: fn(Box<Node>) -> Node = match &parser.rest[..length] {
            "" => return Err(parser.unexpected(Self::OPERANDS)),
            "s" => |_| Node::Slack,
            "log" | "ln" => Node::Log,
            "exp" => Node::Exp,
            "sqrt" => |inner| Node::Power(inner, 0.5),
            name => {
                return Err(Error::new(format!("unknown name `{name}`"))
                    .help("the one variable is s, and the functions are log, ln, exp and sqrt"));
            }
        };
        let argument = if parser.take_bytes(length) == "s" { Node::Slack } else { parser.nested(Parser::factor)? };
        Ok(function(Box::new(argument)))
    }

    fn negated(node: Node) -> Node {
        Node::Number(-1.0).times(node)
    }

    fn sum(summands: Vec<Node>) -> Result<Node> {
        Ok(summands.into_iter().reduce(|sum, next| Node::Sum(Box::new([sum, next]))).unwrap_or(Node::Number(0.0)))
    }

    fn product(left: Node, right: Node) -> Result<Node> {
        Ok(left.times(right))
    }

    fn quotient(dividend: Node, divisor: Node) -> Result<Node> {
        Ok(dividend.times(Node::Power(Box::new(divisor), -1.0)))
    }

    fn power(base: Node, exponent: Node) -> Result<Node> {
        Ok(match exponent.constant() {
            Some(1.0) => base,
            Some(exponent) => Node::Power(Box::new(base), exponent),
            None => Node::Exp(Box::new(exponent.times(Node::Log(Box::new(base))))),
        })
    }
}
