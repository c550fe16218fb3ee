//! Text for the terminal.

use super::program::Section;
use crate::text::printable;

const WIDEST_COLUMN: usize = 40;
/// A longer row goes on under its second column.
const LINE: usize = 110;

/// Labeled lines, indented under a heading.
#[derive(Default)]
pub struct Paragraph(String);

impl Paragraph {
    pub fn heading(&mut self, heading: impl AsRef<str>) {
        self.0 += &format!("{}\n", printable(heading.as_ref()));
    }

    pub fn line(&mut self, label: &str, text: impl AsRef<str>) {
        self.0 += &format!("  {label:<13}{}\n", printable(text.as_ref()));
    }

    /// The lead as a heading, and the rest under it in columns.
    pub fn section(&mut self, Section { lead, rows, remarks }: &Section) {
        self.heading(lead);
        self.columns(rows, "  ");
        remarks.iter().for_each(|remark| self.heading(format!("  {remark}")));
    }

    pub fn columns(&mut self, rows: &[Vec<String>], indent: &str) {
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN);
        let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
        for row in rows {
            let cells = row.iter().zip(&widths).filter(|(_, width)| **width > 0);
            let line: String = cells.map(|(cell, &width)| format!("{cell:<width$}  ")).collect();
            let hanging = " ".repeat(indent.len() + widths[0] + 2);
            let mut rest = format!("{indent}{}", line.trim_end());
            let break_in = |line: &str| {
                line.get(..line.floor_char_boundary(LINE))?
                    .rfind(' ')
                    .filter(|&at| line.len() > LINE && at > hanging.len())
            };
            while let Some(at) = break_in(&rest) {
                self.heading(rest[..at].trim_end());
                rest = format!("{hanging}{}", rest[at..].trim_start());
            }
            self.heading(rest);
        }
    }

    pub fn into_text(self) -> String {
        self.0
    }
}
