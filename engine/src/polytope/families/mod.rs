//! The built-in polytopes.

mod classic;
mod permutations;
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
    Permutahedron { order: usize },
    Birkhoff { order: usize },
    Cyclic,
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
        match self {
            Self::KleeMinty { .. } | Self::Hypercube => {
                Some(tight.iter().map(|index| if index % 2 == 0 { '0' } else { '1' }).collect())
            }
            Self::Simplex => {
                let loose = tight.iter().enumerate().take_while(|&(position, &index)| position == index).count();
                Some(format!("e{}", loose + 1))
            }
            Self::Permutahedron { order } => {
                // The tight subsets form a chain, which each coordinate joins at its own value.
                let value = |j: usize| order - tight.iter().filter(|&&index| (index + 1) >> j & 1 == 1).count();
                Some(permutations::label((0..order).map(value), order))
            }
            Self::Birkhoff { order } => {
                let ones = (0..order * order).filter(|entry| tight.binary_search(entry).is_err());
                Some(permutations::label(ones.map(|entry| entry % order + 1), order))
            }
            _ => None,
        }
    }

    /// The inequalities that are tight at the vertex with this label, if it is one of the family's own.
    pub fn read_label(self, label: &str, inequalities: usize) -> Option<Vec<usize>> {
        if self.is_cube() {
            let bound = |(j, bit): (usize, char)| Some(2 * j + bit.to_digit(2)? as usize);
            return (2 * label.len() == inequalities).then(|| label.chars().enumerate().map(bound).collect())?;
        }
        if let Self::Permutahedron { order } = self {
            let values = permutations::read(label, order)?;
            let subset = |size: usize| (0..order).filter(|&j| values[j] <= size).map(|j| 1 << j).sum::<usize>();
            return Some((1..order).map(|size| subset(size) - 1).collect());
        }
        if let Self::Birkhoff { order } = self {
            let columns = permutations::read(label, order)?;
            return Some((0..inequalities).filter(|entry| columns[entry / order] != entry % order + 1).collect());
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
            Self::Permutahedron { order } | Self::Birkhoff { order } => {
                (order <= 18).then(|| (1..=order as u64).product())
            }
            _ => None,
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
            Self::Permutahedron { .. } => "permutahedron",
            Self::Birkhoff { .. } => "Birkhoff polytope",
            Self::Cyclic => "cyclic polytope",
            Self::Transport { .. } => "transport polytope",
        }
    }
}
