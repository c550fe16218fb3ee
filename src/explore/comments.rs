//! No edit loses a comment: one whose key or table has gone is put back where that stood.

use similar::{Algorithm, DiffTag, capture_diff_slices};
use toml_parser::lexer::TokenKind;

/// Each line's code, and its comment with the space before it.
fn lines(text: &str) -> Vec<(&str, &str)> {
    let tokens = toml_parser::Source::new(text).lex();
    let mut starts =
        tokens.filter(|token| token.kind() == TokenKind::Comment).map(|token| token.span().start()).peekable();
    let mut offset = 0;
    let divide = |line: &'_ str| {
        let (from, to) = (offset, offset + line.len());
        offset = to + 1;
        let end = starts.next_if(|&start| start < to).map_or(to, |start| from + text[from..start].trim_end().len());
        (&text[from..end], &text[end..to])
    };
    text.split('\n').map(divide).collect()
}

fn key(code: &str) -> Option<&str> {
    Some(code.split_once('=')?.0.trim()).filter(|key| !key.starts_with(['"', '\'']))
}

/// `after`, with every comment of `before` but those that `may_go`.
pub(super) fn with_comments(before: &str, after: &str, may_go: impl Fn(&str) -> bool) -> String {
    let (old, new) = (lines(before), lines(after));
    let content = |lines: &[(&str, &str)]| -> Vec<String> {
        lines
            .iter()
            .map(|&(code, comment)| {
                if code.is_empty() { comment } else { code }.trim().trim_end_matches(',').to_owned()
            })
            .collect()
    };
    // Each old line's place among the new ones, and whether the line there is its successor.
    let mut places = vec![(0, false); old.len()];
    for change in capture_diff_slices(Algorithm::Myers, &content(&old), &content(&new)) {
        let (tag, from, to) = change.as_tag_tuple();
        let mut next = to.start;
        for (offset, line) in from.enumerate() {
            let (near, own) = ((to.start + offset).min(to.end), key(old[line].0));
            let same = match tag {
                DiffTag::Equal => Some(near),
                _ if own.is_some() => to.clone().find(|&at| key(new[at].0) == own),
                _ => Some(near).filter(|&at| at < to.end && key(new[at].0).is_none() && !new[at].0.is_empty()),
            };
            let is_above_successor = old[line].0.is_empty() && tag != DiffTag::Equal;
            places[line] = same.filter(|_| !is_above_successor).map_or((next, false), |at| (at, true));
            next = places[line].0 + usize::from(places[line].1);
        }
    }
    let is_in_place = |line: usize| places[line].1 && new[places[line].0].1.trim() == old[line].1.trim();
    let mut present: Vec<&str> = new.iter().map(|line| line.1.trim()).filter(|comment| !comment.is_empty()).collect();
    let mut is_present = |line: &usize| {
        present.iter().position(|comment| *comment == old[*line].1.trim()).map(|at| present.swap_remove(at)).is_some()
    };
    let (mut commented, moved): (Vec<usize>, Vec<usize>) =
        (0..old.len()).filter(|&line| !old[line].1.is_empty()).partition(|&line| is_in_place(line));
    commented.extend(moved);
    commented.retain(|line| !is_present(line) && !may_go(old[*line].1.trim()));

    let mut rows: Vec<(String, &str, &str)> =
        new.iter().map(|&(code, comment)| (String::new(), code, comment)).collect();
    for &line in &commented {
        let ((code, comment), (at, is_successor)) = (old[line], places[line]);
        let (above, _, beside) = &mut rows[at.min(new.len() - 1)];
        if is_successor && beside.is_empty() && !code.is_empty() {
            *beside = comment;
        } else {
            let whole = if code.is_empty() { comment } else { code };
            *above += &format!("{}{}\n", &whole[..whole.len() - whole.trim_start().len()], comment.trim());
        }
    }
    let text = rows.into_iter().map(|(above, code, comment)| above + code + comment).collect::<Vec<_>>().join("\n");
    // A line may have been matched with one inside a text of several lines.
    if commented.is_empty() || text.parse::<toml::Table>().ok() == after.parse().ok() {
        return text;
    }
    commented.iter().fold(after.to_owned(), |text, &line| text + "\n" + old[line].1.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_return_to_their_places() {
        let before = "a = '# no'  # one\n# two\nb = 2 # three\n\n# four\n[t]\nc = [\n  'x', # five\n  'y', # six\n]\n";
        let after = "a = 5\n\n[t]\nc = [\n  'x',\n  'z',\n]\n";
        let mended = "a = 5  # one\n# two\n# three\n\n[t]\nc = [\n  'x', # five\n  'z', # six\n]\n";
        assert_eq!(with_comments(before, after, |comment| comment == "# four"), mended);
        assert_eq!(with_comments(before, before, |_| false), before);
    }
}
