//! A matrix laid out to be multiplied by many vectors, without allocating.
//!
//! A block of rows is summed in registers, and where there are several blocks, only over the columns in which it is
//! not all zero.

use std::ops::Range;

use super::lanes::{FEW_BANDS, LANES, Lanes, ZEROS, plus_product, product, raised};

#[derive(Clone, Debug)]
pub struct Packed {
    bands: usize,
    width: usize,
    /// Block by block, and within each by columns.
    entries: Vec<Lanes>,
    spans: Vec<Range<usize>>,
}

impl Packed {
    pub fn zeros(height: usize, width: usize) -> Self {
        let bands = height.div_ceil(LANES);
        let blocks = bands.div_ceil(FEW_BANDS);
        let entries = vec![ZEROS; blocks * width * bands.min(FEW_BANDS)];
        Self { bands, width, entries, spans: vec![0..width; blocks] }
    }

    /// Where this band of this column lies, if there are so many `bands`.
    #[inline(always)]
    fn place(&self, bands: usize, band: usize, column: usize) -> usize {
        if bands <= FEW_BANDS {
            column * bands + band
        } else {
            (band / FEW_BANDS * self.width + column) * FEW_BANDS + band % FEW_BANDS
        }
    }

    pub fn set_rows<'a>(&mut self, rows: impl Iterator<Item = &'a [f64]>) {
        let tall = self.bands.min(FEW_BANDS);
        for (row, entries) in rows.enumerate() {
            let first = self.place(self.bands, row / LANES, 0).min(self.entries.len());
            for (column, &entry) in self.entries[first..].chunks_mut(tall).zip(entries) {
                column[0][row % LANES] = entry;
            }
        }
        self.find_spans();
    }

    pub fn set_columns<'a>(&mut self, columns: impl Iterator<Item = &'a [f64]>) {
        for (column, entries) in columns.enumerate() {
            for (block, part) in entries.chunks(FEW_BANDS * LANES).enumerate() {
                let first = self.place(self.bands, block * FEW_BANDS, column);
                self.entries[first..].as_flattened_mut()[..part.len()].copy_from_slice(part);
            }
        }
        self.find_spans();
    }

    fn find_spans(&mut self) {
        if self.bands <= FEW_BANDS {
            return;
        }
        for (span, block) in self.spans.iter_mut().zip(self.entries.chunks_exact((FEW_BANDS * self.width).max(1))) {
            let is_used = |column: &[Lanes]| column.as_flattened().iter().any(|&entry| entry != 0.0);
            let mut columns = block.chunks_exact(FEW_BANDS);
            *span = columns.clone().position(is_used).unwrap_or(0)..columns.rposition(is_used).map_or(0, |at| at + 1);
        }
    }

    #[inline(always)]
    pub fn band(&self, bands: usize, band: usize, column: usize) -> Lanes {
        self.entries[self.place(bands, band, column)]
    }

    /// `sums` has all the product's bands.
    #[inline(always)]
    pub fn multiply(&self, vector: &[f64], sums: &mut [Lanes]) {
        self.multiply_with_peaks(vector, sums, &mut []);
    }

    /// `peaks` gets the greatest magnitude among the terms of each sum.
    #[inline(always)]
    pub fn multiply_with_peaks(&self, vector: &[f64], sums: &mut [Lanes], peaks: &mut [Lanes]) {
        if sums.len() <= FEW_BANDS {
            return multiply_block(&self.entries, sums.len(), vector, sums, peaks);
        }
        for (block, (sums, span)) in sums.chunks_mut(FEW_BANDS).zip(&self.spans).enumerate() {
            let entries = &self.entries[(block * self.width + span.start) * FEW_BANDS..];
            let peaks = if peaks.is_empty() { &mut [] } else { &mut peaks[block * FEW_BANDS..][..sums.len()] };
            multiply_block(entries, FEW_BANDS, &vector[span.clone()], sums, peaks);
        }
    }
}

#[inline(always)]
fn multiply_block(entries: &[Lanes], tall: usize, vector: &[f64], sums: &mut [Lanes], peaks: &mut [Lanes]) {
    let (mut totals, mut greatest) = ([ZEROS; FEW_BANDS], [ZEROS; FEW_BANDS]);
    for (column, &factor) in entries.chunks_exact(tall.max(1)).zip(vector) {
        for band in 0..tall {
            totals[band] = plus_product(totals[band], column[band], [factor; LANES]);
            greatest[band] = raised(greatest[band], product(column[band], [factor; LANES]));
        }
    }
    sums.copy_from_slice(&totals[..sums.len()]);
    peaks.copy_from_slice(&greatest[..peaks.len()]);
}
