mod plane {
    use polyflow_engine::scene::{Point, Rect, simplified};

    #[test]
    fn clipping_cuts_a_line_without_bending_it() {
        let rect = Rect { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 };
        let line = [(5.0, 5.0), (25.0, 15.0), (5.0, 8.0), (f64::NAN, 0.0), (1.0, 1.0), (2.0, 2.0)]
            .map(|(x, y)| Point::new(x, y));
        let pieces = rect.clip_line(&line);
        assert_eq!(pieces.len(), 3);
        assert_eq!(pieces[0], [Point::new(5.0, 5.0), Point::new(10.0, 7.5)]);
        assert_eq!(pieces[1][0], Point::new(10.0, 9.75));
    }

    #[test]
    fn simplifying_keeps_corners_and_turning_points() {
        let line = [(0.0, 0.0), (5.0, 0.01), (10.0, 0.0), (4.0, 0.0), (4.0, 9.0)].map(|(x, y)| Point::new(x, y));
        assert_eq!(simplified(&line, 0.1), [line[0], line[2], line[3], line[4]]);
    }
}

mod math {
    use polyflow_engine::scene::math::{notation, pieces, spoken, typeset, unknown_command};

    #[test]
    fn tex_is_set_and_other_text_stays() {
        for (typed, set) in [
            (r"$\frac{1}{2n}$ $\frac12 x$ $1/\frac23 \le \sqrt{2n}$", "1/(2n) (1/2)x 1/(2/3) ≤ √(2n)"),
            (r"$-\log s + s \log(\ln s)$", "−log s + s log(ln s)"),
            (r"$\sqrt[3]{x}$", r"$\sqrt[3]{x}$"),
            (r"$x_1\le 10^{-4}$, as $\mu\to0$", "x₁ ≤ 10⁻⁴, as μ → 0"),
            (r"$-\sqrt{2}+\frac{1}{1-\rho}$", "−√2 + 1/(1 − ρ)"),
            (r"$x_{\max}$ and $\log s_i$", "x_(max) and log s_(i)"),
            ("$\nu = \rho$\nand $a\n+ b$", "ν = ρ and a + b"),
            ("costs $5 or $10, x_1 <= mu", "costs $5 or $10, x_1 <= mu"),
            (r"$\unknown{x}$ and ${$ and \$x\$", r"$\unknown{x}$ and ${$ and $x$"),
        ] {
            assert_eq!(spoken(&typeset(typed)), set);
        }
        assert_eq!(typeset(&format!("${}$", "{".repeat(100_000))).len(), 100_002);
    }

    #[test]
    fn variables_are_italic_and_an_unknown_command_is_named() {
        let italic = |set: String| {
            pieces(&set).into_iter().filter(|piece| piece.is_italic).map(|piece| piece.text).collect::<String>()
        };
        let set = typeset(r"at $\hat x_k \in \mathbb{R}^n$, $\log\bar\varrho + \Delta\text{ms} \mathbb E$");
        assert_eq!(spoken(&set), "at x\u{302}_(k) ∈ ℝ^(n), log ϱ\u{304} + Δms𝔼");
        assert_eq!((unknown_command(&set), &italic(set)[..]), (None, "x\u{302}knϱ\u{304}"));
        assert_eq!(italic(notation("Dikin's step on a cube, a + x1 <= mu")), "axμ");
        assert!(unknown_command(&typeset(r"$\mu + \oops$")).unwrap().contains(r"`\oops`"));
        assert_eq!(unknown_command(r"$5 in C:\temp or $6"), None);
    }

    #[test]
    fn our_notation_leaves_words_and_labels_alone() {
        let plain = |text: &str| spoken(&notation(text));
        assert_eq!(plain("x2 <= 1 - 0.25 x1"), "x₂ ≤ 1 − 0.25 x₁");
        assert_eq!(plain("Klee-Minty (nu = 2.5e-10), 1/mu, t^2."), "Klee-Minty (ν = 2.5×10⁻¹⁰), 1/μ, t².");
        assert_eq!(notation("minimum 1-4-5 plant_x1 é"), "minimum 1-4-5 plant_x1 é");
    }
}

mod ticks {
    use polyflow_engine::scene::Scale;

    fn labels(scale: Scale, low: f64, high: f64) -> Vec<String> {
        scale.ticks(low, high, 4.0).into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_distinct_and_alike_at_any_size() {
        assert_eq!(labels(Scale::Log, -300.0, 0.0), ["10⁻³⁰⁰", "10⁻²⁰⁰", "10⁻¹⁰⁰", "1"]);
        assert_eq!(labels(Scale::Log, -4.0, -2.0), ["10⁻⁴", "10⁻³", "10⁻²"]);
        assert_eq!(labels(Scale::Linear, 0.0, 1e-12), ["0", "5×10⁻¹³", "10⁻¹²"]);
        assert_eq!(labels(Scale::Linear, -1e8, 2e8), ["−10⁸", "0", "10⁸", "2×10⁸"]);
        assert_eq!(labels(Scale::Count, 1.0, 3.0), ["1", "2", "3"]);
        assert_eq!(labels(Scale::Linear, 1.0, 3.0), ["1", "1.5", "2", "2.5", "3"]);
    }
}
