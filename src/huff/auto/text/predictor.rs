//! Chooses the column whose last value best predicts each value of another.
//!
//! At a few of the column's tokens it looks back over the tokens before. A candidate's cost is the
//! bit length of the change in its residual from one sample to the next, so a constant offset is
//! free.

use super::format::{POWERS_OF_TEN, rescale};
use super::split::Tokens;
use crate::huff::entropy::sample;

/// The least that a predictor must save, in sixteenths of a bit, to cover the sampling error.
const MIN_GAIN: u32 = 6;

/// What the encoder has chosen for a form.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// The index of its pattern in its column.
    pub(super) index: u16,
    pub(super) has_number: bool,
    /// How many zeros are appended to its values.
    pub(super) zeros: u8,
    pub(super) unit: i8,
}

/// The tokens' values at the scales of their styles.
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    pub(super) tokens: &'a Tokens,
    pub(super) choices: &'a [Choice],
}

#[derive(Clone, Copy)]
struct Candidate {
    column: usize,
    residual: i64,
    /// How many samples it was seen at, and the last of them.
    seen: u32,
    sample: usize,
    bits: u32,
}

impl Candidate {
    fn new(column: usize) -> Self {
        Self { column, residual: 0, seen: 0, sample: usize::MAX, bits: 0 }
    }

    fn add(&mut self, sample: usize, residual: i64) {
        let change = residual.wrapping_sub(self.residual).unsigned_abs();
        self.bits += if self.seen > 0 { 64 - change.leading_zeros() } else { 0 };
        (self.residual, self.seen, self.sample) = (residual, self.seen + 1, sample);
    }

    /// The cost of a value, in sixteenths of a bit.
    fn cost(&self) -> u32 {
        16 * self.bits / self.seen.saturating_sub(1).max(1)
    }
}

impl Numbers<'_> {
    /// The value and the unit of a token's number.
    #[inline(always)]
    fn get(self, token: u32) -> Option<(i64, i8)> {
        let choice = self.choices[usize::from(self.tokens.form_of[token as usize])];
        let factor = POWERS_OF_TEN[usize::from(choice.zeros)] as i64;
        choice.has_number.then(|| (self.tokens.values[token as usize] * factor, choice.unit))
    }

    /// Replaces `residuals` with those of `column`.
    pub(super) fn residuals(
        self,
        column: usize,
        predictor: Option<usize>,
        residuals: &mut Vec<i64>,
    ) {
        let tokens = self.tokens.of(column);
        residuals.clear();
        residuals.reserve_exact(tokens.len());
        let Some(predictor) = predictor else {
            return residuals.extend(tokens.iter().filter_map(|&token| Some(self.get(token)?.0)));
        };
        let (mut sources, mut last) = (self.tokens.of(predictor), (0, 0));
        for &token in tokens {
            while let [source, rest @ ..] = sources
                && *source < token
            {
                (sources, last) = (rest, self.get(*source).unwrap_or(last));
            }
            if let Some((value, unit)) = self.get(token) {
                residuals.push(value.wrapping_sub(rescale(last.0, last.1, unit)));
            }
        }
    }

    /// Returns the predictors of `column` that beat having none, the best first. It takes `samples`
    /// of the column's tokens, and looks `reach` tokens back from each.
    pub(super) fn predictors(self, column: usize, samples: usize, reach: usize) -> Vec<usize> {
        let tokens = self.tokens.of(column);
        if tokens.len() < 2 * samples {
            return Vec::new();
        }
        let (mut alone, mut own, mut others) =
            (Candidate::new(column), Candidate::new(column), Vec::<Candidate>::new());
        let (mut first_unit, mut has_one_unit) = (None, true);
        for at in sample::runs(tokens.len() - 1, samples, 1, 1) {
            let token = tokens[at + 1];
            let Some((value, unit)) = self.get(token) else { continue };
            let residual = |(last, from): (i64, i8)| value.wrapping_sub(rescale(last, from, unit));
            has_one_unit &= *first_unit.get_or_insert(unit) == unit;
            alone.add(at, value);
            own.add(at, self.get(tokens[at]).map_or(value, residual));
            // Rows mostly repeat their order of columns, so the search starts after the last hit.
            let mut hint = 0;
            for earlier in (token.saturating_sub(reach as u32).max(tokens[at] + 1)..token).rev() {
                let Some(number) = self.get(earlier) else { continue };
                let form = self.tokens.form_of[earlier as usize];
                let source = usize::from(self.tokens.forms[usize::from(form)].column);
                let found =
                    (hint..others.len()).chain(0..hint).find(|&it| others[it].column == source);
                if found.is_none() && others.len() < 2 * reach {
                    others.push(Candidate::new(source));
                }
                hint = found.unwrap_or(others.len() - 1);
                if others[hint].column == source && others[hint].sample != at {
                    others[hint].add(at, residual(number));
                }
            }
        }
        // The nested steps take differences themselves, but know nothing of units.
        let to_beat = if has_one_unit { alone.cost().min(own.cost()) } else { alone.cost() };
        others.extend((!has_one_unit).then_some(own));
        others.retain(|it| 4 * it.seen > 3 * alone.seen && it.cost() + MIN_GAIN < to_beat);
        others.sort_by_key(Candidate::cost);
        others.iter().map(|it| it.column).collect()
    }
}
