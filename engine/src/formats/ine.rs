//! The files of cddlib and lrslib. In an H-representation, a row `b a1 ... an` means `b + a x >= 0`.
//! In a V-representation, `1 x` is a point and `0 x` a ray.

use super::decode::TextFile;
use super::ine_words::{Word, is_size, words};
use super::number;
use crate::algebra::Affine;
use crate::error::{Error, Result};
use crate::polytope::{Hull, Objective, Polytope, Relation, Sense, numbered_variables};
use crate::text::counted;

pub(super) fn parse(file: &TextFile, is_ext: bool) -> Result<Polytope> {
    let words = words(file);
    let last = words.last().map_or(&file.text[..0], |word| word.text);
    let missing = |keyword: &str, cause: &str| {
        file.blame(last, Error::new(format!("the file has no line `{keyword}`, so {cause}")))
    };
    let begins = || (0..words.len()).filter(|&at| words[at].is("begin"));
    let has_size = |&at: &usize| is_size(&words[at + 1..].iter().take(3).map(|word| word.text).collect::<Vec<_>>());
    let begin = begins().find(has_size).or_else(|| begins().find(|&at| words[at].starts_line));
    let begin = begin.ok_or_else(|| missing("begin", "it is no file of cdd or lrs"))?;
    let end = begin
        + words[begin..]
            .iter()
            .position(|word| word.is("end"))
            .ok_or_else(|| missing("end", "it may have been cut short"))?;
    let (before, after) = (&words[..begin], &words[end + 1..]);
    let has_vertices = has_vertices(file, (before, after), is_ext, words[begin])?;
    if let Some(second) = begins().filter(|&at| at > end).find(has_size) {
        let error = Error::new("the file holds a second matrix").help("keep one representation in a file");
        return Err(file.blame(words[second].text, error));
    }
    let (width, rows) = matrix(file, &words[begin + 1..end], words[end])?;

    let mut polytope = Polytope::over(numbered_variables(width - 1));
    let (mut is_equation, mut is_nonnegative) = (vec![false; rows.len()], false);
    for options in [before, after] {
        for (position, word) in options.iter().enumerate() {
            let rest = &options[position + 1..];
            // In a title, a keyword has no numbers after it.
            let is_option = !word.is_in_prose || rest.first().is_some_and(|next| next.is_number() && !next.starts_line);
            let senses = [("minimize", Sense::Minimize), ("maximize", Sense::Maximize)];
            if is_option && (word.is("linearity") || word.is("equality") || word.is("partial_enum")) {
                let count = whole(file, rest.first().unwrap_or(word).text, 0..=rows.len(), "the number of equations")?;
                for row in arguments(file, *word, rest.get(1..).unwrap_or_default(), count)? {
                    is_equation[whole(file, row.text, 1..=rows.len(), "a row's number")? - 1] = true;
                }
            } else if let Some((_, sense)) = senses.into_iter().find(|(keyword, _)| word.is(keyword))
                && (is_option || rest.iter().take_while(|next| next.is_number()).count() == width)
            {
                polytope.objective = Some(Objective { sense, form: form(file, arguments(file, *word, rest, width)?)? });
            } else if word.is("nonnegative") && word.is_in_prose {
                let line = file.line_of(word.text);
                polytope.warnings.push(format!(
                    "{}: `nonnegative` on line {line} is taken for part of a title; as an option it needs a line of its own",
                    file.name
                ));
            } else {
                is_nonnegative |= word.is("nonnegative");
            }
        }
    }
    if has_vertices {
        let place = |row: usize| words[begin + 4 + row * width].text;
        let error = Error::new("`nonnegative` applies to inequalities, but this file lists vertices");
        let hull = if is_nonnegative {
            Err(file.blame(words[begin].text, error))
        } else {
            hull(file, &rows, &is_equation, (width, &place))
        }?;
        let warnings =
            [polytope.warnings, hull.warnings.iter().map(|warning| format!("{}: {warning}", file.name)).collect()]
                .concat();
        return Ok(Polytope { objective: polytope.objective, warnings, ..hull });
    }
    for (position, (row, is_equation)) in rows.into_iter().zip(is_equation).enumerate() {
        polytope.constrain(
            row,
            if is_equation { Relation::Equal } else { Relation::AtLeast },
            format!("row {}", position + 1),
        );
    }
    if is_nonnegative {
        polytope.make_nonnegative();
    }
    Ok(polytope)
}

/// `place` gives the first word of a row.
fn hull<'a>(
    file: &'a TextFile,
    rows: &[Affine],
    is_line: &[bool],
    (width, place): (usize, &dyn Fn(usize) -> &'a str),
) -> Result<Polytope> {
    let (mut hull, mut numbers) = (Hull::default(), Vec::new());
    for (position, (row, &is_line)) in rows.iter().zip(is_line).enumerate() {
        let x = row.to_dense(width - 1);
        match (row.constant, is_line) {
            (0.0, true) => hull.lines.push(x),
            (0.0, false) => hull.rays.push(x),
            (1.0, false) => {
                hull.points.push(x);
                numbers.push(position);
            }
            (1.0, true) => {
                let error = Error::new("`linearity` names this row, but only a ray can be a line");
                return Err(file.blame(place(position), error));
            }
            _ => {
                let error = Error::new("a row must begin with 1 for a point, or with 0 for a ray");
                return Err(file.blame(place(position), error));
            }
        }
    }
    // Rays alone span a cone from the origin.
    if hull.points.is_empty() && !rows.is_empty() {
        hull.points.push(vec![0.0; width - 1]);
    }
    Hull { rows: Some(numbers), ..hull }.build().map_err(|error| error.without_place().prefixed(&file.name))
}

/// Of the words that tell the kind of rows, the last before `begin` counts. cdd also has `hull` after `end`.
fn has_vertices(
    file: &TextFile,
    (before, after): (&[Word<'_>], &[Word<'_>]),
    is_ext: bool,
    begin: Word<'_>,
) -> Result<bool> {
    let tells = |word: &&Word<'_>| word.is("V-representation") || word.is("hull") || word.is("H-representation");
    let is_stated = before.iter().filter(tells).any(|word| !word.is("hull"));
    let stated = before.iter().filter(tells).filter(|word| !(is_stated && word.is("hull") && word.is_in_prose));
    let option = after.iter().filter(|word| word.is("hull") && !word.is_in_prose);
    let (place, fault, help) = match stated.chain(option).next_back() {
        Some(word) if word.is("H-representation") => return Ok(false),
        Some(_) if is_ext => return Ok(true),
        Some(word) if word.is_in_prose => (
            word.text,
            format!("to lrs, the word `{}` says that the rows are vertices, not inequalities", word.text),
            "if they are inequalities, add the line `H-representation` before `begin`; if not, end the file's name in .ext",
        ),
        Some(word) => {
            (word.text, "this file lists vertices, but its name says inequalities".to_owned(), "end its name in .ext")
        }
        None if is_ext => (
            begin.text,
            "the file's name says that its rows are vertices, but to cdd and lrs they are inequalities".to_owned(),
            "add the line `V-representation` or `H-representation` before `begin`",
        ),
        None => return Ok(false),
    };
    Err(file.blame(place, Error::new(fault).help(help)))
}

/// The number of columns, and the rows.
fn matrix(file: &TextFile, words: &[Word<'_>], end: Word<'_>) -> Result<(usize, Vec<Affine>)> {
    let [height, width, kind, entries @ ..] = words else {
        return Err(file.blame(
            end.text,
            Error::new("`begin` must be followed by the numbers of rows and of columns, and their type"),
        ));
    };
    if !["integer", "rational", "real"].iter().any(|known| kind.is(known)) {
        return Err(file.blame(
            kind.text,
            Error::new(format!("unknown number type `{}`", kind.text)).help("use integer, rational or real"),
        ));
    }
    let width =
        whole(file, width.text, 2..=entries.len().max(crate::limits::FAMILY_DIMENSION), "the number of columns")?;
    let height = if height.text.starts_with('*') {
        entries.len().div_ceil(width)
    } else {
        whole(file, height.text, 0..=usize::MAX / width, "the number of rows")?
    };
    let rows = entries.chunks(width).map(|row| form(file, row)).collect::<Result<_>>()?;
    if entries.len() != height * width {
        let misplaced = entries.chunks(width).find(|row| !row[0].starts_line).map(|row| row[0]);
        let error = Error::new(format!(
            "the header promises {} of {}, but {} follow",
            counted(height, "row"),
            counted(width, "number"),
            counted(entries.len(), "number")
        ));
        return Err(file.blame(misplaced.or(entries.get(height * width).copied()).unwrap_or(end).text, error));
    }
    Ok((width, rows))
}

fn form(file: &TextFile, words: &[Word<'_>]) -> Result<Affine> {
    let numbers = words
        .iter()
        .map(|word| number::finite(word.text).map_err(|error| file.blame(word.text, error)))
        .collect::<Result<Vec<_>>>()?;
    Ok(Affine::from_dense(&numbers[1..], numbers[0]))
}

/// The `count` numbers after `keyword`.
fn arguments<'a, 'b>(file: &TextFile, keyword: Word<'_>, rest: &'a [Word<'b>], count: usize) -> Result<&'a [Word<'b>]> {
    let given = rest.iter().take_while(|word| word.is_number()).count();
    if given == count {
        return Ok(&rest[..count]);
    }
    Err(file.blame(
        keyword.text,
        Error::new(format!("`{}` needs {} here, but has {given}", keyword.text, counted(count, "number"))),
    ))
}

fn whole(file: &TextFile, text: &str, range: std::ops::RangeInclusive<usize>, what: &str) -> Result<usize> {
    let most =
        if *range.end() as u64 >= u64::from(u32::MAX / 2) { "up".to_owned() } else { format!("to {}", range.end()) };
    let fault = || {
        file.blame(
            text,
            Error::new(format!("{what} must be a whole number from {} {most}, but it is `{text}`", range.start())),
        )
    };
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(fault)
}
