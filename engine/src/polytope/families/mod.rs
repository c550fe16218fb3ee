//! The built-in polytopes.

mod classic;
mod transport;
mod winding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    KleeMinty { nu: f64 },
    Hypercube,
    Simplex,
    CrossPolytope,
    Random,
    Hilbert,
    LongAndWinding { t: f64 },
    Snake,
    Transport { sources: usize, sinks: usize },
}

impl Family {
    /// Whether inequalities 2j and 2j + 1 (from 0) are the lower and upper bound of coordinate j.
    pub fn is_cube(self) -> bool {
        matches!(self, Self::KleeMinty { .. } | Self::Hypercube)
    }

    /// Whether its vertices have labels of their own, and its edges are about a unit long.
    pub fn is_classic(self) -> bool {
        self.is_cube() || self == Self::Simplex
    }

    pub fn vertex_label(self, tight: &[usize]) -> Option<String> {
        if self.is_cube() {
            return Some(tight.iter().map(|index| if index % 2 == 0 { '0' } else { '1' }).collect());
        }
        let loose = tight.iter().enumerate().take_while(|&(position, &index)| position == index).count();
        (self == Self::Simplex).then(|| format!("e{}", loose + 1))
    }

    /// The inequalities that are tight at the vertex with this label, if it is one of the family's own.
    pub fn read_label(self, label: &str, inequalities: usize) -> Option<Vec<usize>> {
        if self.is_cube() {
            let bound = |(j, bit): (usize, char)| Some(2 * j + bit.to_digit(2)? as usize);
            return (2 * label.len() == inequalities).then(|| label.chars().enumerate().map(bound).collect())?;
        }
        let number: usize = label.strip_prefix(['e', 'E']).filter(|_| self == Self::Simplex)?.parse().ok()?;
        (1..=inequalities).contains(&number).then(|| (0..inequalities).filter(|index| index + 1 != number).collect())
    }

    /// The number of vertices, where it is known and JSON can hold it exactly.
    pub fn vertex_count(self, dimension: usize) -> Option<u64> {
        match self {
            Self::KleeMinty { .. } | Self::Hypercube => (dimension <= 53).then(|| 1 << dimension),
            Self::Simplex => Some(dimension as u64 + 1),
            Self::CrossPolytope => Some(2 * dimension as u64),
            Self::Random | Self::Hilbert | Self::LongAndWinding { .. } | Self::Snake | Self::Transport { .. } => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::KleeMinty { .. } => "Klee-Minty cube",
            Self::Hypercube => "hypercube",
            Self::Simplex => "simplex",
            Self::CrossPolytope => "cross-polytope",
            Self::Random => "random polytope",
            Self::Hilbert => "Hilbert set",
            Self::LongAndWinding { .. } => "long-and-winding polytope",
            Self::Snake => "snake",
            Self::Transport { .. } => "transport polytope",
        }
    }
}
