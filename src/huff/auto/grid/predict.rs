//! The linear predictor, on all strips in step.
//!
//! Each strip is an element of a vector, so a tap is two loads for eight words, and the wait for one
//! prediction is shared by eight. A prediction is the channel's last word plus weighted differences,
//! so a flat area is predicted exactly and a large offset costs no precision.
//!
//! Every operation is IEEE, rounded by itself and in a fixed order, and no NaN's bits are used. So
//! all processors agree.

use std::array::from_fn;
use std::ops::{Add, Mul};

use super::model::{Model, SCALE, Span, Tap, usable};
use crate::cpu;
use crate::huff::auto::residuals::{unzigzag, zigzag};
use crate::huff::auto::words::{get, put};

/// The class of a hole. No residual has it.
pub(super) const HOLE: u8 = 252;

/// The words of all `L` strips at one place. They are little-endian, and integers are unsigned.
pub(super) type Words<const W: usize, const L: usize> = [[u8; W]; L];

/// How words of `W` bytes are predicted.
pub(super) trait Arithmetic<const W: usize> {
    type Sum: Copy + From<f32> + Add<Output = Self::Sum> + Mul<Output = Self::Sum>;

    fn difference(a: [u8; W], b: [u8; W]) -> Self::Sum;

    /// The [ordered](Self::ordered) word that is `sum` more than `last`.
    fn predict(last: [u8; W], sum: Self::Sum) -> u64;

    /// A word as an integer that orders as its value does. It is its own inverse.
    #[inline(always)]
    fn ordered(word: u64) -> u64 {
        word
    }
}

pub(super) struct Integers;
pub(super) struct Floats;

// Adding 1.5 times a power of two rounds a sum to an integer, which the low bits then hold.
impl Arithmetic<2> for Integers {
    type Sum = f32;

    #[inline(always)]
    fn difference(a: [u8; 2], b: [u8; 2]) -> f32 {
        (i32::from(u16::from_le_bytes(a)) - i32::from(u16::from_le_bytes(b))) as f32
    }

    #[inline(always)]
    fn predict(last: [u8; 2], sum: f32) -> u64 {
        u16::from_le_bytes(last).wrapping_add((sum + (3 << 22) as f32).to_bits() as u16).into()
    }
}

const ROUNDER: f64 = (3u64 << 51) as f64;

macro_rules! wide_arithmetic {
    ($width:literal, $signed:ty, $unsigned:ty, $float:ty) => {
        impl Arithmetic<$width> for Integers {
            type Sum = f64;

            #[inline(always)]
            fn difference(a: [u8; $width], b: [u8; $width]) -> f64 {
                <$signed>::from_le_bytes(a).wrapping_sub(<$signed>::from_le_bytes(b)) as f64
            }

            #[inline(always)]
            fn predict(last: [u8; $width], sum: f64) -> u64 {
                let rounded = (sum + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
                <$unsigned>::from_le_bytes(last).wrapping_add(rounded as $unsigned).into()
            }
        }

        impl Arithmetic<$width> for Floats {
            type Sum = $float;

            #[inline(always)]
            fn difference(a: [u8; $width], b: [u8; $width]) -> $float {
                <$float>::from_le_bytes(a) - <$float>::from_le_bytes(b)
            }

            #[inline(always)]
            fn predict(last: [u8; $width], sum: $float) -> u64 {
                let value = <$float>::from_le_bytes(last) + sum;
                let bits =
                    if value.is_nan() { <$unsigned>::from_le_bytes(last) } else { value.to_bits() };
                <Self as Arithmetic<$width>>::ordered(bits.into())
            }

            #[inline(always)]
            fn ordered(word: u64) -> u64 {
                let word = word as $unsigned;
                (word ^ ((word as $signed >> (8 * $width - 1)) as $unsigned >> 1)).into()
            }
        }
    };
}
wide_arithmetic!(4, i32, u32, f32);
wide_arithmetic!(8, i64, u64, f64);

/// The terms of one span: for each channel, each tap with its coefficient in each strip.
struct Terms<S, const L: usize> {
    all: Vec<(Tap, [S; L])>,
    taps: usize,
    channels: usize,
}

impl<S: Copy + From<f32>, const L: usize> Terms<S, L> {
    fn of(model: &Model, span: &Span) -> Self {
        let taps = usable(&model.taps, span.places.start);
        let count = model.channels * taps.len();
        let term = |(at, &tap): (usize, &Tap)| {
            let stored =
                |strip: usize| span.coefficients[usize::from(span.is_split) * strip * count + at];
            (tap, from_fn(|strip| S::from(f32::from(stored(strip)) / SCALE)))
        };
        let all = taps.iter().cycle().take(count).enumerate().map(term).collect();
        Self { all, taps: taps.len(), channels: model.channels }
    }
}

/// The last words of the channel whose words follow `before`.
#[inline(always)]
fn last<const W: usize, const L: usize>(before: &[Words<W, L>], channels: usize) -> Words<W, L> {
    before.get(before.len().wrapping_sub(channels)).copied().unwrap_or([[0; W]; L])
}

/// Predicts the words that follow `before`.
#[inline(always)]
fn predict<const W: usize, const L: usize, A: Arithmetic<W>>(
    terms: &Terms<A::Sum, L>,
    channel: usize,
    before: &[Words<W, L>],
) -> [u64; L] {
    let mut sums = [A::Sum::from(0.0); L];
    for (lags, coefficients) in &terms.all[channel * terms.taps..][..terms.taps] {
        let (a, b) = (before[before.len() - lags[0]], before[before.len() - lags[1]]);
        for strip in 0..L {
            sums[strip] = sums[strip] + coefficients[strip] * A::difference(a[strip], b[strip]);
        }
    }
    let (last, mut predictions) = (last(before, terms.channels), [0; L]);
    for strip in 0..L {
        predictions[strip] = A::predict(last[strip], sums[strip]);
    }
    predictions
}

/// Turns `words` into zigzagged residuals, and marks the holes in `classes`, which are otherwise 0.
pub(super) fn subtract<const W: usize, const L: usize, A: Arithmetic<W>>(
    model: &Model,
    words: &mut [Words<W, L>],
    classes: &mut [[u8; L]],
) {
    classes.fill([0; L]);
    let hole = model.hole.map(|hole| put::<W, false>(hole ^ model.number.flip()));
    cpu::with_best_instructions!({
        if let Some(hole) = hole {
            for (place, classes) in classes.iter_mut().enumerate() {
                let (last, own) = (last(&words[..place], model.channels), words[place]);
                *classes = from_fn(|strip| if own[strip] == hole { HOLE } else { 0 });
                words[place] =
                    from_fn(|strip| if own[strip] == hole { last[strip] } else { own[strip] });
            }
        }
        // Going backwards leaves the earlier words as they were.
        for span in model.spans.iter().rev() {
            let (terms, mut channel) = (Terms::of(model, span), span.places.end % model.channels);
            for place in span.places.clone().rev() {
                channel = channel.checked_sub(1).unwrap_or(model.channels - 1);
                let (predictions, mut own) =
                    (predict::<W, L, A>(&terms, channel, &words[..place]), words[place]);
                for strip in 0..L {
                    let residual =
                        zigzag(A::ordered(get::<W, false>(own[strip])), predictions[strip], W);
                    own[strip] = put::<W, false>(residual);
                }
                words[place] = own;
            }
        }
        if hole.is_some() {
            for (word, &class) in words.as_flattened_mut().iter_mut().zip(classes.as_flattened()) {
                *word = if class == HOLE { [0; W] } else { *word };
            }
        }
    });
}

/// The inverse of [`subtract`].
pub(super) fn restore<const W: usize, const L: usize, A: Arithmetic<W>>(
    model: &Model,
    words: &mut [Words<W, L>],
    classes: &[[u8; L]],
) {
    cpu::with_best_instructions!({
        for span in &model.spans {
            let (terms, mut channel) = (Terms::of(model, span), span.places.start % model.channels);
            for place in span.places.clone() {
                let (predictions, mut own) =
                    (predict::<W, L, A>(&terms, channel, &words[..place]), words[place]);
                let (last, classes) = (last(&words[..place], model.channels), classes[place]);
                for strip in 0..L {
                    let word =
                        A::ordered(unzigzag(get::<W, false>(own[strip]), predictions[strip], W));
                    own[strip] = put::<W, false>(if classes[strip] == HOLE {
                        get::<W, false>(last[strip])
                    } else {
                        word
                    });
                }
                words[place] = own;
                channel = if channel + 1 == model.channels { 0 } else { channel + 1 };
            }
        }
        if let Some(hole) = model.hole {
            let hole = put::<W, false>(hole ^ model.number.flip());
            for (word, &class) in words.as_flattened_mut().iter_mut().zip(classes.as_flattened()) {
                *word = if class == HOLE { hole } else { *word };
            }
        }
    });
}
