//! Mathematics in labels, as Unicode, so that every format shows the same.
//!
//! A subscript or superscript that Unicode has no letters for stands between marks, and is shifted when drawn.
//! Another mark stands before each letter that is set in italic. A formula of the user's carries what was typed, unseen, for matplotlib.

use crate::text::printable;

const LOWERED: char = '\u{e000}';
const RAISED: char = '\u{e001}';
const LEVEL: char = '\u{e002}';
const ITALIC: char = '\u{e003}';
const FORMULA_END: char = '\u{e004}';
/// Before a formula, each byte of its source is one of these.
const UNSEEN: std::ops::RangeInclusive<char> = '\u{e100}'..='\u{e1ff}';

const SUBSCRIPTS: [&str; 2] = ["0123456789+−=()", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"];
const SUPERSCRIPTS: [&str; 2] = ["0123456789+−=()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"];
/// Each command, and then its sign.
const COMMANDS: &str = "alphaα betaβ gammaγ deltaδ epsilonε varepsilonε zetaζ etaη thetaθ iotaι kappaκ lambdaλ muμ nuν xiξ \
    piπ rhoρ sigmaσ tauτ upsilonυ phiφ varphiφ chiχ psiψ omegaω GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ PhiΦ PsiΨ OmegaΩ \
    le≤ leq≤ ge≥ geq≥ ne≠ neq≠ approx≈ sim∼ in∈ to→ rightarrow→ leftarrow← times× cdot· pm± infty∞ sum∑ prod∏ int∫ \
    partial∂ nabla∇ top⊤ ast∗ star⋆ dots… ldots… cdots⋯ langle⟨ rangle⟩ ellℓ \
    varthetaϑ varkappaϰ omicronο varpiϖ varrhoϱ varsigmaς digammaϝ UpsilonΥ prime′ mid∣ subset⊂ subseteq⊆ notin∉ \
    forall∀ exists∃ circ∘ downarrow↓ uparrow↑ mapsto↦ ll≪ gg≫ propto∝ perp⊥ equiv≡ lVert‖ rVert‖";
const ACCENTS: [(&str, char); 8] = [
    ("hat", '\u{302}'),
    ("widehat", '\u{302}'),
    ("tilde", '\u{303}'),
    ("widetilde", '\u{303}'),
    ("bar", '\u{304}'),
    ("overline", '\u{305}'),
    ("dot", '\u{307}'),
    ("vec", '\u{20d7}'),
];
/// The double-struck capitals that Unicode keeps apart from the rest of their alphabet.
const DOUBLE_STRUCK: [&str; 2] = ["CHNPQRZ", "ℂℍℕℙℚℝℤ"];
/// The other commands.
const STRUCTURES: [&str; 8] = ["text", "mathrm", "operatorname", "mathbb", "left", "right", "sqrt", "frac"];
const FUNCTIONS: [&str; 10] = ["log", "ln", "exp", "min", "max", "sin", "cos", "lim", "inf", "sup"];
const OUR_LETTERS: [&str; 5] = ["mu", "nu", "rho", "gamma", "pi"];
const RELATIONS: &str = "=<>≤≥≠≈∼∈→←⊂⊆∉↦≪≫∝≡";
/// The beginnings of commands that are no factor.
const SPACED: [&str; 10] = ["le", "ge", "ne", "approx", "sim", "to", "right", "pm", "times", "cdot"];
const ESCAPES: [(char, &str); 8] = [
    ('\x07', r"\a"),
    ('\x08', r"\b"),
    ('\t', r"\t"),
    ('\n', r"\n"),
    ('\x0b', r"\v"),
    ('\x0c', r"\f"),
    ('\r', r"\r"),
    ('\x1b', r"\e"),
];
const DEEPEST_GROUP: usize = 8;

/// Where a piece of text sits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Script {
    Plain,
    Lowered,
    Raised,
}

/// A run of letters that are drawn alike.
pub struct Piece {
    script: Script,
    pub is_italic: bool,
    pub text: String,
}

impl Piece {
    /// How far it is lowered, and how large it is, in a line of this size that may have no letters below `least`.
    pub fn shift_and_size(&self, size: f64, least: f64) -> (f64, f64) {
        let small = (0.72 * size).max(least).min(size);
        match self.script {
            Script::Plain => (0.0, size),
            Script::Lowered => (0.25 * size, small),
            Script::Raised => (-0.35 * size, small),
        }
    }

    /// As a line by itself.
    pub fn alone(&self) -> String {
        self.text
            .trim()
            .chars()
            .flat_map(|letter| self.is_italic.then_some(ITALIC).into_iter().chain([letter]))
            .collect()
    }
}

/// Typeset text in pieces, without the marks.
pub fn pieces(text: &str) -> Vec<Piece> {
    let (mut pieces, mut script, mut is_italic) = (Vec::<Piece>::new(), Script::Plain, false);
    for letter in text.chars() {
        match (letter, pieces.last_mut()) {
            (LOWERED, _) => script = Script::Lowered,
            (RAISED, _) => script = Script::Raised,
            (LEVEL, _) => script = Script::Plain,
            _ if is_mark(letter) => {}
            (_, Some(last)) if is_accent(letter) || (last.script, last.is_italic) == (script, is_italic) => {
                last.text.push(letter)
            }
            _ => pieces.push(Piece { script, is_italic, text: letter.to_string() }),
        }
        is_italic = letter == ITALIC;
    }
    pieces
}

/// The characters that take room.
pub(crate) fn spacing_letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&letter| !is_mark(letter) && !is_accent(letter))
}

fn is_mark(letter: char) -> bool {
    (LOWERED..=FORMULA_END).contains(&letter) || UNSEEN.contains(&letter)
}

/// Typeset text in parts, each with its source if it is a whole formula of the user's.
pub(crate) fn with_sources(text: &str) -> Vec<(&str, Option<String>)> {
    let mut parts = Vec::new();
    for part in text.split_inclusive(FORMULA_END) {
        let start = part.find(|letter| UNSEEN.contains(&letter)).filter(|_| part.ends_with(FORMULA_END));
        let (before, formula) = part.split_at(start.unwrap_or(part.len()));
        let bytes = formula.chars().take_while(|letter| UNSEEN.contains(letter)).map(|letter| letter as u8);
        parts.extend([(before, None), (formula, String::from_utf8(bytes.collect()).ok())]);
    }
    parts.retain(|part| !part.0.is_empty());
    parts
}

fn is_accent(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36f}' | '\u{20d7}')
}

/// Typeset text for a screen reader.
pub fn spoken(text: &str) -> String {
    text.replace(LOWERED, "_(").replace(RAISED, "^(").replace(LEVEL, ")").replace(is_mark, "")
}

/// As in TeX, Latin letters and small Greek ones are variables, and are set in italic.
fn variable(letter: char) -> String {
    let is_variable = letter.is_ascii_alphabetic() || matches!(letter, 'α'..='ω' | 'ϑ' | 'ϰ' | 'ϖ' | 'ϱ' | 'ϝ');
    is_variable.then_some(ITALIC).into_iter().chain([letter]).collect()
}

fn double_struck(letter: char) -> Option<char> {
    let apart = DOUBLE_STRUCK[0].find(letter).and_then(|position| DOUBLE_STRUCK[1].chars().nth(position));
    let mut alphabets = [('A'..='Z', '𝔸'), ('a'..='z', '𝕒'), ('0'..='9', '𝟘')].into_iter();
    let (plain, first) = alphabets.find(|alphabet| alphabet.0.contains(&letter))?;
    apart.or(char::from_u32(first as u32 + letter as u32 - *plain.start() as u32))
}

/// A warning if [`typeset`] has left a formula of `text` as it was typed.
pub fn unknown_command(text: &str) -> Option<String> {
    let formulas = text.split('$').skip(1).take(text.matches('$').count().saturating_sub(1));
    let commands =
        formulas.filter(|formula| formula.trim() == *formula).flat_map(|formula| formula.split('\\').skip(1));
    let mut names = commands.filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
    let is_known = |name: &str| {
        sign(name).is_some()
            || FUNCTIONS.contains(&name)
            || STRUCTURES.contains(&name)
            || ACCENTS.iter().any(|accent| accent.0 == name)
    };
    let name = names.find(|name| !name.is_empty() && !is_known(name))?;
    Some(format!("figures do not know the TeX command `\\{name}`, so its formula is shown as typed"))
}

fn sign(command: &str) -> Option<&'static str> {
    COMMANDS
        .split_whitespace()
        .find_map(|entry| entry.strip_prefix(command).filter(|sign| !sign.starts_with(|c: char| c.is_ascii())))
}

fn script(text: &str, mark: char) -> String {
    let [plain, shifted] = if mark == LOWERED { SUBSCRIPTS } else { SUPERSCRIPTS };
    let text = text.replace(LOWERED, "_(").replace(RAISED, "^(").replace(LEVEL, ")").replace('-', "−").replace(' ', "");
    let letters = text.chars().map(|letter| shifted.chars().nth(plain.chars().position(|known| known == letter)?));
    letters.collect::<Option<String>>().unwrap_or_else(|| format!("{mark}{text}{LEVEL}"))
}

/// The user's text, with TeX between dollar signs set. As in Pandoc, the signs must hug the formula and
/// no digit may follow, so that prices stay prices. What is not understood stays as it was typed.
pub fn typeset(text: &str) -> String {
    let text = text.replace(is_mark, " ");
    let (mut set, mut rest) = (String::new(), &text[..]);
    while let Some((before, after)) = rest.split_once('$') {
        let may_be_formula =
            |(_, after): &(&str, &str)| !before.ends_with('\\') && !after.starts_with(|c: char| c.is_ascii_digit());
        let found =
            after.split_once('$').filter(may_be_formula).and_then(|(inside, after)| Some((formula(inside)?, after)));
        let (shown, after) = found.unwrap_or(("$".to_owned(), after));
        set += before.strip_suffix('\\').unwrap_or(before);
        set += &shown;
        rest = after;
    }
    printable(&(set + rest))
}

/// In double quotes, TOML and Python have made the start of `\nu` or `\rho` a control character.
fn formula(inside: &str) -> Option<String> {
    let restored = ESCAPES.iter().fold(inside.to_owned(), |text, &(control, typed)| text.replace(control, typed));
    let readings = [printable(&restored), printable(inside)];
    let hugging = || readings.iter().filter(|text| !text.is_empty() && text.trim() == *text);
    let as_typed = || hugging().next_back().filter(|text| text.contains('\\')).map(|text| (text, format!("${text}$")));
    let (source, set) = hugging().find_map(|text| Some((text, Tex(text).whole()?))).or_else(as_typed)?;
    let unseen = source.bytes().filter_map(|byte| char::from_u32(*UNSEEN.start() as u32 + u32::from(byte)));
    Some(unseen.chain(set.chars()).chain([FORMULA_END]).collect())
}

/// A number, or one letter with any scripts.
fn is_one_symbol(text: &str) -> bool {
    let is_script = |c: char| SUBSCRIPTS[1].contains(c) || SUPERSCRIPTS[1].contains(c);
    let plain: String =
        pieces(text).into_iter().filter(|piece| piece.script == Script::Plain).map(|piece| piece.text).collect();
    let plain: Vec<char> = spacing_letters(&plain).filter(|&c| !is_script(c)).collect();
    plain.len() == 1 || plain.iter().all(|&c| c.is_ascii_digit() || c == '.')
}

/// What is left to read of a formula.
struct Tex<'a>(&'a str);

impl Tex<'_> {
    fn whole(mut self) -> Option<String> {
        self.list(0).filter(|_| self.0.is_empty())
    }

    fn take(&mut self) -> Option<char> {
        let letter = self.0.chars().next()?;
        self.0 = &self.0[letter.len_utf8()..];
        Some(letter)
    }

    /// Up to a closing brace, with TeX's spaces round relations and sums.
    fn list(&mut self, depth: usize) -> Option<String> {
        let mut set = String::new();
        while !self.0.trim_start().is_empty() && !self.0.trim_start().starts_with('}') {
            let is_fraction = self.0.trim_start().starts_with("\\frac");
            let command = self.0.trim_start().strip_prefix('\\');
            let word = command.and_then(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
            if word.is_some_and(|word| FUNCTIONS.contains(&word)) && set.ends_with(|c| !" ([/+−±".contains(c)) {
                set.push(' ');
            }
            let mut atom = self.atom(depth)?;
            // On one line, a fraction must be kept apart from the factors beside it.
            let next = self.0.trim_start();
            let is_factor_next = next.starts_with(|c: char| c.is_alphanumeric() || "(/^{".contains(c))
                || next.strip_prefix('\\').is_some_and(|name| !SPACED.iter().any(|known| name.starts_with(known)));
            if is_fraction && (is_factor_next || set.ends_with(|c: char| c.is_alphanumeric() || ")/".contains(c))) {
                atom = format!("({atom})");
            }
            let is_binary =
                ["+", "−", "±", "×"].contains(&&atom[..]) && !set.is_empty() && !set.ends_with([' ', '(', '[']);
            match atom.chars().count() {
                1 if is_binary || RELATIONS.contains(&atom) => set = format!("{} {atom} ", set.trim_end()),
                1 if atom == "," && !self.0.starts_with(|c: char| c.is_ascii_digit()) => set += ", ",
                _ if atom.starts_with([LOWERED, RAISED]) && set.ends_with(' ') => {
                    set = format!("{}{atom} ", set.trim_end())
                }
                _ => set += &atom,
            }
        }
        self.0 = self.0.trim_start();
        Some(set.trim().to_owned())
    }

    fn atom(&mut self, depth: usize) -> Option<String> {
        (depth < DEEPEST_GROUP).then_some(())?;
        self.0 = self.0.trim_start();
        Some(match self.take()? {
            '{' => self.list(depth + 1).filter(|_| self.take() == Some('}'))?,
            '}' => return None,
            '_' => script(&self.atom(depth + 1)?, LOWERED),
            '^' => script(&self.atom(depth + 1)?, RAISED),
            '\\' => self.command(depth + 1)?,
            '-' => "−".to_owned(),
            '\'' => "′".to_owned(),
            '~' => " ".to_owned(),
            letter => variable(letter),
        })
    }

    fn command(&mut self, depth: usize) -> Option<String> {
        let (name, rest) = self.0.split_at(self.0.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(self.0.len()));
        self.0 = rest;
        let grouped = |text: String| if is_one_symbol(&text) { text } else { format!("({text})") };
        Some(match name {
            "" => match self.take()? {
                ',' | ';' | ' ' => " ".to_owned(),
                '|' => "‖".to_owned(),
                letter => "{}%&_#".contains(letter).then(|| letter.to_string())?,
            },
            "text" | "mathrm" | "operatorname" => {
                let (words, rest) = self.0.strip_prefix('{')?.split_once('}')?;
                self.0 = rest;
                words.to_owned()
            }
            "left" | "right" => String::new(),
            "mathbb" => spacing_letters(&self.atom(depth)?).map(double_struck).collect::<Option<_>>()?,
            _ if let Some(&(_, accent)) = ACCENTS.iter().find(|accent| accent.0 == name) => {
                let mark = |letter: char| {
                    [letter].into_iter().chain((letter.is_alphabetic() || letter.is_ascii_digit()).then_some(accent))
                };
                self.atom(depth)?.chars().flat_map(mark).collect()
            }
            "sqrt" if rest.starts_with('[') => return None,
            "sqrt" => format!("√{}", grouped(self.atom(depth)?)),
            "frac" => format!("{}/{}", grouped(self.atom(depth)?), grouped(self.atom(depth)?)),
            _ if FUNCTIONS.contains(&name) => {
                format!("{name}{}", if rest.starts_with(['(', '_', '^']) { "" } else { " " })
            }
            _ => sign(name)?.chars().map(variable).collect(),
        })
    }
}

/// Our own plain notation as mathematics: `mu`, `x1`, `<=`, `t^2` and `1e-4`.
pub fn notation(text: &str) -> String {
    let text = text.replace("<=", "≤").replace(">=", "≥");
    let (mut set, mut rest) = (String::new(), &text[..]);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => number_length(rest),
            '^' => 1 + number_length(&rest[1..]),
            _ => rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        let index = token[first.len_utf8()..].trim_start_matches('_');
        match first {
            '0'..='9' => set += &number(token),
            '^' if length > 1 => set += &script(&token[1..], RAISED),
            '-' if set.is_empty() || set.ends_with([' ', '(']) || text.contains(['≤', '≥']) => set.push('−'),
            _ if OUR_LETTERS.contains(&token) => set.extend(sign(token).unwrap_or(token).chars().map(variable)),
            _ if first.is_alphabetic() && !index.is_empty() && index.bytes().all(|digit| digit.is_ascii_digit()) => {
                set += &format!("{}{}", variable(first), script(index, LOWERED));
            }
            _ if length == first.len_utf8() && !is_word(&set, first, after) => set += &variable(first),
            _ => set += token,
        }
        rest = after;
    }
    set
}

/// Whether a letter by itself is the article, or what follows an apostrophe.
fn is_word(before: &str, letter: char, after: &str) -> bool {
    let has_noun = after.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    before.ends_with(['\'', ITALIC]) || (matches!(letter, 'a' | 'A') && has_noun)
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let after = |from: usize, marks: &[&str]| {
        let part = marks.iter().find_map(|mark| Some((mark.len(), digits(text[from..].strip_prefix(mark)?))));
        from + part.filter(|part| from > 0 && part.1 > 0).map_or(0, |(mark, digits)| mark + digits)
    };
    after(after(digits(text), &["."]), &["e-", "e"])
}

fn number(text: &str) -> String {
    match text.split_once('e') {
        Some(("1", power)) => format!("10{}", script(power, RAISED)),
        Some((digits, power)) => format!("{digits}×10{}", script(power, RAISED)),
        None => text.to_owned(),
    }
}

/// An inequality as written, or else a row's name.
pub(crate) fn inequality(name: &str) -> String {
    if name.contains(['<', '>', '=', '≤', '≥']) && !name.contains('$') { notation(name) } else { row_name(name) }
}

/// Solver files have names like `a$b$c`. A formula in a name stands apart from the rest.
pub(crate) fn row_name(name: &str) -> String {
    let is_glued = name.split_once('$').is_some_and(|(before, _)| before.ends_with(char::is_alphanumeric))
        || name.rsplit_once('$').is_some_and(|(_, after)| after.starts_with(char::is_alphanumeric));
    if is_glued { printable(name) } else { typeset(name) }
}
