//! Plans of transport between given masses.

use super::Family;
use crate::algebra::{Affine, OBSERVED, ROUNDING, Tally};
use crate::error::{Error, Result, require};
use crate::limits::TRANSPORT_ROUTES;
use crate::polytope::{Polytope, Relation};
use crate::text::{counted, exact, grouped, rounded};

fn total(masses: &[f64], key: &str) -> Result<f64> {
    require!(!masses.is_empty(), key, "`{key}` has no entries");
    if let Some(position) = masses.iter().position(|mass| !(mass.is_finite() && *mass >= 0.0)) {
        let cause =
            format!("entry {} of `{key}` is {}, but a mass is a number from 0 up", position + 1, masses[position]);
        return Err(Error::new(cause).in_key(position).in_key(key));
    }
    let mut sum = Tally::starting_at(0.0);
    masses.iter().for_each(|&mass| sum.add_product(1.0, mass));
    require!(sum.value().is_finite(), key, "the sum of `{key}` is beyond the range of f64");
    Ok(sum.value())
}

fn check_costs(costs: &[impl AsRef<[f64]>], sources: usize, sinks: usize) -> Result<()> {
    let (rows, entries) = (counted(costs.len(), "row"), counted(sources, "entry"));
    let is_transposed = costs.len() == sinks && costs.iter().all(|row| row.as_ref().len() == sources);
    if costs.len() != sources {
        let hint = is_transposed.then(|| "it seems to be transposed: a row belongs to a source".to_owned());
        return Err(Error::new(format!("`costs` has {rows}, but `supply` has {entries}")).with_note(hint));
    }
    for (source, row) in costs.iter().map(AsRef::as_ref).enumerate() {
        let fault = |cause: String| Err(Error::new(format!("row {} of `costs` {cause}", source + 1)).in_key(source));
        if row.len() != sinks {
            return fault(format!("has {}, but `demand` has {sinks}", counted(row.len(), "entry")));
        }
        if let Some(cost) = row.iter().find(|cost| cost.is_nan() || **cost == f64::NEG_INFINITY) {
            return fault(format!("holds {cost}, but a cost is a number, or inf for a route that is forbidden"));
        }
    }
    Ok(())
}

impl Polytope {
    /// The plans whose rows add up to `supply` and whose columns add up to `demand`, on which `costs` is minimized.
    ///
    /// The variables `x1_1`, `x1_2`, ... are the plan's entries row by row, and the inequalities say that none is
    /// negative. The equations are those of the rows, of the columns, and then one that closes each route of infinite cost.
    /// If the two sums differ by under 1e-6 of themselves, `demand` is scaled to make them equal.
    pub fn transport(supply: &[f64], demand: &[f64], costs: &[impl AsRef<[f64]>]) -> Result<Self> {
        let (sources, sinks) = (supply.len(), demand.len());
        let (supplied, demanded) = (total(supply, "supply")?, total(demand, "demand")?);
        require!(
            sources.saturating_mul(sinks) <= TRANSPORT_ROUTES,
            "supply",
            "a plan of {sources} by {sinks} is too large: the limit is {} entries",
            grouped(TRANSPORT_ROUTES as u64)
        );
        check_costs(costs, sources, sinks).map_err(|error| error.in_key("costs"))?;
        let difference = (supplied - demanded).abs();
        if difference > OBSERVED * supplied.max(demanded) {
            let (share, supplied, demanded) =
                (rounded(difference / supplied.max(demanded), 2), exact(supplied), exact(demanded));
            let cause = format!(
                "`supply` adds up to {supplied} and `demand` to {demanded}, which differ by {share} of themselves"
            );
            return Err(Error::new(cause)
                .help("scale one of them, or add a source or sink for the rest")
                .in_key("demand"));
        }
        // A difference that is only rounding leaves masses that are equal as they are.
        let factor = if difference <= 0.25 * ROUNDING * supplied { 1.0 } else { supplied / demanded };

        let names = (1..=sources).flat_map(|source| (1..=sinks).map(move |sink| format!("x{source}_{sink}")));
        let mut plans = Self { family: Some(Family::Transport { sources, sinks }), ..Self::over(names.collect()) };
        plans.make_nonnegative();
        for (source, mass) in supply.iter().enumerate() {
            let sent = Affine::new((0..sinks).map(|sink| (source * sinks + sink, 1.0)), -mass);
            plans.constrain(sent, Relation::Equal, format!("supply {}", source + 1));
        }
        for (sink, mass) in demand.iter().enumerate() {
            let received = Affine::new((0..sources).map(|source| (source * sinks + sink, 1.0)), -mass * factor);
            plans.constrain(received, Relation::Equal, format!("demand {}", sink + 1));
        }
        let mut costs: Vec<f64> = costs.iter().flat_map(AsRef::as_ref).copied().collect();
        for (route, cost) in costs.iter_mut().enumerate().filter(|pair| pair.1.is_infinite()) {
            plans.bound(route, Relation::Equal, 0.0);
            *cost = 0.0;
        }
        plans.minimize(&costs)
    }
}
