mod expression {
    use polyflow_engine::polytope::{Variables, parse_constraint, parse_expression};

    fn parsed(text: &str) -> (Vec<f64>, f64) {
        let mut variables = Variables::declared(&["x".into(), "y".into(), "e".into()]).unwrap();
        let form = parse_expression(text, &mut variables).unwrap();
        (form.to_dense(3), form.constant)
    }

    #[test]
    fn reads_coefficients_in_every_usual_spelling() {
        assert_eq!(parsed("1/4 x + 3/4*y - 2"), (vec![0.25, 0.75, 0.0], -2.0));
        assert_eq!(parsed("−2(x − y/4) + x·3"), (vec![1.0, 0.5, 0.0], 0.0));
        assert_eq!(parsed("2e + 1e1y - -1"), (vec![0.0, 10.0, 2.0], 1.0));
        assert_eq!(parsed("10^3 x - 2^2 y + 2**-1 e + 3·10⁻²³"), (vec![1e3, -4.0, 0.5], 3.0 * 1e-23));
        assert_eq!(parsed("10^{-3}x + 2^3^2"), (vec![1e-3, 0.0, 0.0], 512.0));
    }

    #[test]
    fn a_chain_gives_one_comparison_a_link() {
        let links = parse_constraint("0 ≤ y <= 1", &mut Variables::default()).unwrap();
        let texts: Vec<_> = links.iter().map(|link| link.text.as_str()).collect();
        assert_eq!(texts, ["0 <= y", "y <= 1"]);
    }

    #[test]
    fn faults_are_named() {
        for (text, cause) in [
            ("x * y <= 1", "not linear"),
            ("x^2 <= 1", "not linear"),
            ("x² <= 1", "not linear"),
            ("2^x <= 1", "not linear"),
            ("1/x <= 1", "not linear"),
            ("x/0 <= 1", "finite"),
            ("x <= inf", "finite"),
            ("x >= 1e-400", "too small"),
            ("x >= 10^-400", "too small"),
            ("1e-200 * 1e-200 x <= 1", "too small"),
            ("1e-200 x / 1e200 <= 1", "too small"),
            ("x + 1", "expected <=, >= or ="),
            ("0,5 x <= 1", "unexpected `,`"),
            ("(x <= 1", "expected `)`"),
        ] {
            let error = parse_constraint(text, &mut Variables::default()).err().unwrap();
            assert!(error.message().contains(cause), "{text}: {error}");
        }
    }
}

mod tableau {
    use polyflow::{Polytope, Problem};
    use polyflow_engine::algebra::{Random, distance};

    #[test]
    fn after_any_pivots_the_rows_give_the_slacks_the_cost_and_the_point() {
        let problem = Problem::new(Polytope::random(4, 11, 3).unwrap()).unwrap();
        let (polytope, x, mut random) = (&problem.polytope, [0.1, -0.2, 0.05, 0.3], Random::new(0));
        let (mut tableau, slacks) = (problem.geometry().unwrap().tableau.clone(), polytope.slacks_at(&x));
        for _ in 0..1_000 {
            let row = (7.0 * random.uniform()) as usize;
            let size = |column: &usize| tableau.coefficients(row)[*column].abs();
            tableau.pivot_in_series(row, (0..4).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap());
            tableau.refresh_if_in_doubt();
            let values: Vec<f64> = (0..=7).map(|row| tableau.value(row, &tableau.local(&slacks))).collect();
            let expected: Vec<f64> =
                tableau.loose().iter().map(|&index| slacks[index]).chain([polytope.cost().at(&x)]).collect();
            assert!(distance(&values, &expected) < 1e-9 && distance(&tableau.coordinates(&slacks), &x) < 1e-9);
        }
    }

    #[test]
    fn a_degenerate_vertex_has_exact_zeros_and_dependent_inequalities_are_refused() {
        let rows =
            ["0.1 x + 0.2 y <= 0.3", "0.3 x + 0.1 y <= 0.4", "0.4 x + 0.3 y <= 0.7", "x >= 0", "y >= 0", "x <= 3"];
        let problem = Problem::new(Polytope::from_constraints(rows).unwrap()).unwrap();
        let mut tableau = problem.geometry().unwrap().tableau.clone();
        tableau.make_tight(&[0, 1]).unwrap();
        assert_eq!(tableau.tight_at_origin(), [0, 1, 2]);
        assert_eq!(tableau.make_tight(&[3, 5]), Err(5));
    }
}

mod written {
    use polyflow_engine::polytope::{Constraint, Polytope, Variables};

    use polyflow_engine::polytope::Writer;

    #[test]
    fn what_is_written_reads_back_exactly() {
        let rows = ["a: 2 e1 - x/3 + 1e-30 y >= -4", "b: -x + y = 0.1", "c: 0 <= cost + 5 <= 1e200", "y>=x"];
        let polytope = Polytope::from_constraints(rows).unwrap();
        let mut writer = Writer::new(&polytope);
        let all = |polytope: &Polytope| [&polytope.inequalities[..], &polytope.equations].concat();
        let lines: Vec<String> = all(&polytope).iter().map(|row| writer.statement(row).to_string()).collect();
        assert_eq!(lines[0], "a: 2 e1 - 0.3333333333333333x + 1e-30 y >= -4");
        assert_eq!(lines[1..], ["c: 0 <= cost + 5", "c: cost + 5 <= 1e200", "y>=x", "b: -x + y = 0.1"]);
        let again = Polytope::from_written(&lines, Variables::declared(&polytope.variables).unwrap()).unwrap();
        let numbers = |row: &Constraint| (row.form.terms.clone(), row.form.constant);
        assert!(all(&polytope).iter().map(numbers).eq(all(&again).iter().map(numbers)));
    }
}
