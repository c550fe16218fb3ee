//! From `[polytope]` and `[objective]` to a polytope.

use super::matrices::{masses_and_costs, points, system};
use super::source::Source;
use crate::error::{Error, Result, require};
use crate::formats::Table;
use crate::polytope::{Hull, Objective, Polytope, Relation, Sense, Variables, numbered_variables, parse_expression};
use crate::scenario::schema::tables::{FamilyName, ObjectiveTable, Parameter, PolytopeTable, refuse_keys};
use crate::scenario::schema::values::{Count, ListOrFile, ListOrText, Number, plain};
use crate::text::{counted, listed};

const DEFAULT_NU: f64 = 0.25;
const DEFAULT_SNAKE: usize = 8;

impl PolytopeTable {
    pub fn build(&self, objective: Option<&ObjectiveTable>, source: &Source) -> Result<Polytope> {
        let polytope =
            self.set(objective.and_then(ObjectiveTable::length), source).and_then(|set| match &self.weights {
                Some(weights) => set.with_weights(&plain(weights)),
                None => Ok(set),
            });
        let polytope = polytope.map_err(|error| error.in_key("polytope"))?;
        let polytope = match objective {
            Some(objective) => objective.apply(polytope).map_err(|error| error.in_key("objective"))?,
            None => polytope,
        };
        if let (Some(constraints), None) = (&self.constraints, &self.variables) {
            polytope.refuse_units(constraints).map_err(|error| error.in_key("constraints").in_key("polytope"))?;
        }
        if self.dual == Some(true) {
            return polytope.dual().map_err(|error| error.in_key("dual").in_key("polytope"));
        }
        Ok(polytope)
    }

    /// The table with the key that a sweep varies set to `value`.
    pub fn with(&self, parameter: Parameter, value: f64) -> Result<Self> {
        let is_count = matches!(parameter, Parameter::Dimension | Parameter::Inequalities);
        require!(
            !is_count || (value >= 0.0 && value.fract() == 0.0),
            parameter,
            "`{parameter}` takes whole numbers, but this is {value}"
        );
        let (mut table, count) = (self.clone(), Some(Count(value as u64)));
        match parameter {
            Parameter::Nu => table.nu = Some(Number(value)),
            Parameter::T => table.t = Some(Number(value)),
            Parameter::Dimension => table.dimension = count,
            _ => table.inequalities = count,
        }
        Ok(table)
    }

    /// `width` is the number of variables, if the objective tells it.
    fn set(&self, width: Option<usize>, source: &Source) -> Result<Polytope> {
        let matrices = [
            ("a_ub", self.a_ub.is_some()),
            ("a_eq", self.a_eq.is_some()),
            ("b_ub", self.b_ub.is_some()),
            ("b_eq", self.b_eq.is_some()),
            ("bounds", self.bounds.is_some()),
        ];
        let matrix = matrices.into_iter().find(|(_, is_present)| *is_present);
        let sources = [
            ("family", self.family.is_some()),
            ("constraints", self.constraints.is_some()),
            ("file", self.file.is_some()),
            ("vertices", self.vertices.is_some()),
        ]
        .into_iter()
        .chain(matrix);
        if let [first, second, ..] =
            sources.filter(|(_, is_present)| *is_present).map(|(key, _)| key).collect::<Vec<_>>()[..]
        {
            return Err(Error::new(format!("the polytope is given both by `{first}` and by `{second}`"))
                .help("keep one of them")
                .in_key(second));
        }
        let of_plans =
            [("supply", self.supply.is_some()), ("demand", self.demand.is_some()), ("costs", self.costs.is_some())];
        if self.family != Some(FamilyName::Transport) {
            refuse_keys("a polytope that is not of the family \"transport\"", &of_plans)?;
        }
        refuse_keys(
            "a polytope without `vertices`",
            &[("vertex_names", self.vertex_names.is_some() && self.vertices.is_none())],
        )?;
        if let Some(family) = self.family {
            return self.of_family(family, source);
        }
        refuse_keys(
            "a polytope without a `family`",
            &[
                ("dimension", self.dimension.is_some()),
                ("order", self.order.is_some()),
                ("points", self.points.is_some()),
                ("nu", self.nu.is_some()),
                ("t", self.t.is_some()),
                ("inequalities", self.inequalities.is_some()),
                ("seed", self.seed.is_some()),
                ("sign", self.sign.is_some()),
            ],
        )?;
        if let Some(name) = &self.file {
            refuse_keys(
                "a polytope from a file",
                &[("variables", self.variables.is_some()), ("nonnegative", self.nonnegative.is_some())],
            )?;
            return source.resolve(name).and_then(Polytope::from_file).map_err(|error| error.in_key("file"));
        }
        let declared = self
            .variables
            .as_deref()
            .map(Variables::declared)
            .transpose()
            .map_err(|error| error.in_key("variables"))?;
        if let Some(vertices) = &self.vertices {
            return self.hull(vertices, width, source);
        }
        let mut polytope = match (&self.constraints, matrix) {
            (Some(constraints), _) => Polytope::from_written(constraints, declared.unwrap_or_default())
                .map_err(|error| error.in_key("constraints"))?,
            (None, Some(_)) => self.of_matrices(width, source)?,
            (None, None) => {
                return Err(Error::new("the [polytope] table gives no polytope")
                    .help("set `family`, `constraints`, `vertices`, `file`, or `a_ub` and `b_ub`"));
            }
        };
        if let Some(bounds) = &self.bounds {
            refuse_keys("a polytope with `bounds`", &[("nonnegative", self.nonnegative == Some(true))])?;
            polytope.add_bounds(&bounds.iter().map(|pair| pair.map(|end| end.0)).collect::<Vec<_>>())?;
        }
        if self.nonnegative == Some(true) {
            polytope.make_nonnegative();
        }
        Ok(polytope)
    }

    fn of_family(&self, family: FamilyName, source: &Source) -> Result<Polytope> {
        let has_order = matches!(family, FamilyName::Permutahedron | FamilyName::Birkhoff);
        let order = || {
            let missing =
                || Error::new(format!("the family \"{family}\" needs an `order`")).help("add, say, order = 4");
            self.order.map(Count::size).ok_or_else(|| missing().in_key("family"))
        };
        has_order.then(order).transpose()?;
        let foreign = [
            ("order", self.order.is_some() && !has_order),
            ("points", self.points.is_some() && family != FamilyName::Cyclic),
            ("variables", self.variables.is_some()),
            ("nonnegative", self.nonnegative.is_some()),
            ("nu", self.nu.is_some() && family != FamilyName::KleeMinty),
            ("inequalities", self.inequalities.is_some() && !matches!(family, FamilyName::Random | FamilyName::Snake)),
            ("t", self.t.is_some() && family != FamilyName::LongAndWinding),
            ("dimension", self.dimension.is_some_and(|dimension| dimension.0 != 2) && family == FamilyName::Snake),
            ("dimension", self.dimension.is_some() && (has_order || family == FamilyName::Transport)),
            ("seed", self.seed.is_some() && family != FamilyName::Random),
            ("sign", self.sign.is_some() && family != FamilyName::Hilbert),
        ];
        refuse_keys(&format!("the family \"{family}\""), &foreign)?;
        let missing = || {
            Error::new(format!("the family \"{family}\" needs a `dimension`"))
                .help("add, say, dimension = 3")
                .in_key("family")
        };
        let dimension = || self.dimension.map(Count::size).ok_or_else(missing);
        match family {
            FamilyName::Transport => self.transport(source),
            FamilyName::KleeMinty => Polytope::klee_minty(dimension()?, self.nu.map_or(DEFAULT_NU, |nu| nu.0)),
            FamilyName::Permutahedron => Polytope::permutahedron(order()?),
            FamilyName::Birkhoff => Polytope::birkhoff(order()?),
            FamilyName::Cyclic => {
                Polytope::cyclic(dimension()?, self.points.map_or(dimension()?.saturating_mul(2), Count::size))
            }
            FamilyName::Hypercube => Polytope::hypercube(dimension()?),
            FamilyName::LongAndWinding => Polytope::long_and_winding(dimension()?, self.t.map(|t| t.0)),
            FamilyName::Snake => Polytope::snake(self.inequalities.map_or(DEFAULT_SNAKE, Count::size)),
            FamilyName::Simplex => Polytope::simplex(dimension()?),
            FamilyName::Hilbert => Polytope::hilbert(dimension()?, self.sign.unwrap_or(1)),
            FamilyName::CrossPolytope => Polytope::cross_polytope(dimension()?),
            FamilyName::Random => Polytope::random(
                dimension()?,
                self.inequalities.map_or(dimension()?.saturating_mul(4), Count::size),
                self.seed.unwrap_or(0),
            ),
        }
    }

    fn hull(&self, vertices: &ListOrFile<Vec<Number>>, width: Option<usize>, source: &Source) -> Result<Polytope> {
        refuse_keys("a polytope of `vertices`", &[("nonnegative", self.nonnegative.is_some())])?;
        let names: Option<Vec<String>> =
            self.vertex_names.as_ref().map(|names| names.iter().map(|name| name.0.clone()).collect());
        let shape = [names.as_ref().map(Vec::len), self.variables.as_ref().map(Vec::len).or(width)];
        let Table { rows, column_names, row_names, warnings, .. } = points(vertices, shape, source)?;
        let variables = self.named_variables(column_names.as_ref())?;
        // An index that only counts the rows names nothing.
        let is_count = |names: &Vec<String>| {
            [0, 1].iter().any(|&first| (first..).zip(names).all(|(row, name)| *name == format!("{row}")))
        };
        let names = names.or(row_names.filter(|names| !is_count(names)));
        let mut polytope = Hull { points: rows, names, variables, ..Hull::default() }.build()?;
        polytope.warnings.splice(..0, warnings);
        Ok(polytope)
    }

    /// Those of `variables`, or else of a CSV file's `header`.
    fn named_variables(&self, header: Option<&Vec<String>>) -> Result<Option<Vec<String>>> {
        let header = header.filter(|header| Variables::declared(header).is_ok());
        if let Some((named, header)) = self.variables.as_ref().zip(header) {
            let is_reordered = named != header && named.iter().all(|name| header.contains(name));
            require!(
                !is_reordered,
                "variables",
                "the CSV file's header has these variables in another order: {}",
                listed(header.iter(), 8)
            );
        }
        Ok(self.variables.as_ref().or(header).cloned())
    }

    fn transport(&self, source: &Source) -> Result<Polytope> {
        let (Some(supply), Some(demand), Some(costs)) = (&self.supply, &self.demand, &self.costs) else {
            return Err(Error::new("the family \"transport\" needs `supply`, `demand` and `costs`").in_key("family"));
        };
        let [supply, demand, costs] = masses_and_costs(supply, demand, costs, source)?;
        let mut plans = Polytope::transport(&supply.rows[0], &demand.rows[0], &costs.rows)?;
        plans.warnings = [supply.warnings, demand.warnings, costs.warnings].concat();
        Ok(plans)
    }

    fn of_matrices(&self, width: Option<usize>, source: &Source) -> Result<Polytope> {
        let written = [&self.a_ub, &self.a_eq].into_iter().find_map(|matrix| match matrix {
            Some(ListOrFile::List(rows)) => rows.first().map(Vec::len),
            _ => None,
        });
        let sparse =
            [(&self.a_ub, ["a_ub", "b_ub"]), (&self.a_eq, ["a_eq", "b_eq"])].map(|(matrix, keys)| match matrix {
                Some(ListOrFile::Sparse(matrix)) => Some((matrix, keys)),
                _ => None,
            });
        let sparse_width = sparse.iter().flatten().next().map(|(matrix, keys)| matrix.width(keys[0])).transpose()?;
        let width = self.variables.as_ref().map(Vec::len).or(width).or(written);
        let inequalities = system(("a_ub", &self.a_ub), ("b_ub", &self.b_ub), width, source)?;
        let width = width.or(inequalities.0.rows.first().map(Vec::len));
        let equations = system(("a_eq", &self.a_eq), ("b_eq", &self.b_eq), width, source)?;
        let systems = [(Relation::AtMost, inequalities), (Relation::Equal, equations)];
        let tables = || systems.iter().map(|(_, (table, _))| table);
        let of_box = self.bounds.as_ref().map(|bounds| width.unwrap_or(bounds.len()));
        let width =
            tables().find_map(|table| table.rows.first()).map(Vec::len).or(sparse_width).or(of_box).unwrap_or(0);
        let headers: Vec<&Vec<String>> = tables().filter_map(|table| table.column_names.as_ref()).collect();
        require!(
            headers.windows(2).all(|pair| pair[0] == pair[1]),
            "a_eq",
            "the headers of a_ub and a_eq name different variables, or the same in another order"
        );
        let variables = self.named_variables(headers.first().copied())?.unwrap_or_else(|| numbered_variables(width));
        require!(!variables.is_empty(), "a_ub", "the matrices have no entries");
        require!(
            width == 0 || variables.len() == width,
            "variables",
            "{} are named, but the rows have {}",
            counted(variables.len(), "variable"),
            counted(width, "entry")
        );
        let mut polytope = Polytope::over(variables);
        for ((relation, (table, sides)), sparse) in systems.into_iter().zip(sparse) {
            match sparse {
                Some((matrix, keys)) => matrix.add_to(&mut polytope, relation, &sides, keys)?,
                None => polytope.add_rows(&table.rows, relation, &sides)?,
            }
            let added = if relation == Relation::Equal { &mut polytope.equations } else { &mut polytope.inequalities };
            added.iter_mut().zip(table.row_names.into_iter().flatten()).for_each(|(row, name)| row.name = name);
            polytope.warnings.extend(table.warnings);
        }
        Ok(polytope)
    }
}

impl ObjectiveTable {
    /// The number of its entries, if it is written as a vector.
    pub fn length(&self) -> Option<usize> {
        match self.minimize.as_ref().or(self.maximize.as_ref())? {
            ListOrText::List(costs) => Some(costs.len()),
            ListOrText::Text(_) => None,
        }
    }

    fn apply(&self, polytope: Polytope) -> Result<Polytope> {
        let (sense, key, written) = match (&self.minimize, &self.maximize) {
            (Some(written), None) => (Sense::Minimize, "minimize", written),
            (None, Some(written)) => (Sense::Maximize, "maximize", written),
            _ => {
                return Err(Error::new("the [objective] table needs exactly one of `minimize` and `maximize`")
                    .in_key("maximize"));
            }
        };
        let applied = match written {
            ListOrText::List(costs) => polytope.with_costs(sense, &plain(costs)),
            ListOrText::Text(text) => {
                let mut variables = Variables::declared(&polytope.variables)?;
                let form = parse_expression(text, &mut variables);
                let warnings = polytope.warnings.iter().cloned().chain(variables.doubt()).collect();
                form.map(|form| Polytope { objective: Some(Objective { sense, form }), warnings, ..polytope })
            }
        };
        applied.map_err(|error| error.in_key(key))
    }
}
