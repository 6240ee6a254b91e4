//! Reads words as doubles, and estimates what their residuals cost.

use crate::huff::auto::number::{Kind, Number, with_number};
use crate::huff::auto::words::get;

/// Some data, taken as words of one type.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) data: &'a [u8],
    pub(super) number: Number,
    pub(super) hole: Option<u64>,
}

impl Values<'_> {
    pub(super) fn len(self) -> usize {
        self.data.len() / self.number.width
    }

    pub(super) fn word(self, at: usize) -> u64 {
        with_number!(self.number, word(self.data, at))
    }

    /// Fills `values` from every `step`th word from `start` on. A hole gives NaN.
    #[inline]
    pub(super) fn load(self, start: usize, step: usize, values: &mut [f64]) {
        with_number!(self.number, load(self, start, step, values));
    }

    /// About how many bits it takes to code `value` with a prediction that is off by `error`.
    #[inline(always)]
    pub(super) fn cost(self, value: f64, error: f64) -> f64 {
        // Floats are as far apart as their ordered bits.
        let single = |value: f64| {
            let bits = (value as f32).to_bits() as i32;
            f64::from(bits ^ (bits >> 31 & i32::MAX))
        };
        let double =
            |value: f64| value.to_bits() as i64 ^ (value.to_bits() as i64 >> 63 & i64::MAX);
        let distance = match (self.number.kind, self.number.width) {
            (Kind::Float, 4) => single(value) - single(value - error),
            (Kind::Float, _) => double(value).wrapping_sub(double(value - error)) as f64,
            _ => error,
        };
        let size = log2(distance.abs() + 0.25);
        // The entropy of a Laplace distribution is about 3.3 above its mean logarithm.
        let most = 8.0 * self.number.width as f64 + 2.0;
        if error.is_nan() {
            most
        } else if size < -0.5 {
            0.4
        } else {
            (size + 3.1).min(most)
        }
    }
}

/// Within 0.09 of the logarithm, and the same on every processor.
#[inline(always)]
pub(super) fn log2(value: f64) -> f64 {
    f64::from((value.to_bits() >> 32) as i32 - (1023 << 20)) / f64::from(1 << 20)
}

fn word<const W: usize, const BIG_ENDIAN: bool>(data: &[u8], at: usize) -> u64 {
    get::<W, BIG_ENDIAN>(data.as_chunks().0[at])
}

fn load<const W: usize, const BIG_ENDIAN: bool>(
    from: Values<'_>,
    start: usize,
    step: usize,
    values: &mut [f64],
) {
    let words = &from.data.as_chunks::<W>().0[start..=start + step * (values.len() - 1)];
    let (flip, is_float, hole) = (from.number.flip(), from.number.kind == Kind::Float, from.hole);
    let value = |&word: &[u8; W]| match get::<W, BIG_ENDIAN>(word) {
        word if Some(word) == hole => f64::NAN,
        word if W == 4 && is_float => f32::from_bits(word as u32).into(),
        word if W == 8 && is_float => f64::from_bits(word),
        word if W == 8 => word as i64 as f64,
        word if W == 4 => f64::from((word ^ flip ^ 1 << 31) as i32),
        word => f64::from((word ^ flip) as i32),
    };
    if step == 1 {
        crate::cpu::with_best_instructions!(for (target, word) in values.iter_mut().zip(words) {
            *target = value(word);
        });
    } else {
        values
            .iter_mut()
            .zip(words.iter().step_by(step))
            .for_each(|(target, word)| *target = value(word));
    }
}
