//! Chooses the styles of a column, so that as many of its numbers as possible share one.
//!
//! `1.5` may be printed with at least one decimal or with at least none, but `2.0` only with one.
//! So the numbers that leave no choice vote, and the others follow where they can.

use super::format::{
    ALIGNED, COMMA, DECIMAL, GROUPED, MAX_COUNT, MINUS, NONE, PLUS, SINGLE, Style,
};
use super::scan::{PRECISION, Shape, exponent};

/// One number in this many may have more digits than the column's scale and precision allow.
const OUTLIER_SHARE: u32 = 64;

/// What most numbers of a column have in common.
pub(super) struct Habits {
    flags: u8,
    /// Whether the mark in a number such as `1.234` parts thousands.
    has_thousands: bool,
    /// The width to which numbers are aligned, if they are.
    width: Option<u8>,
    min_whole: u8,
    min_decimals: u8,
    scale: u8,
    /// Zeros are appended to a value to reach the scale, but only up to this many digits. More
    /// would be wasted on numbers that were rounded to significant digits, as by `%g`.
    precision: u8,
}

impl Habits {
    /// `shapes` has the shapes of a column's numbers, each with its count. Values that `repeat`
    /// cost the same at any length, so they all get one scale.
    pub(super) fn of(shapes: &[(Shape, u32)], repeat: bool) -> Self {
        // It does if other numbers are whole or have the other mark, and none has this as its
        // point.
        let mark = shapes.iter().find_map(|it| as_thousands(it.0).and(Some(it.0.flags & COMMA)));
        let mut others = shapes.iter().filter(|it| as_thousands(it.0).is_none()).peekable();
        let has_thousands = mark.is_some()
            && others.peek().is_some()
            && others.all(|it| it.0.decimals == 0 || Some(it.0.flags & COMMA) != mark);
        let shapes = Vec::from_iter(shapes.iter().map(|&(shape, count)| {
            (as_thousands(shape).filter(|_| has_thousands).unwrap_or(shape), count)
        }));
        let tally = |property: fn(Shape) -> Option<u8>| {
            let mut votes = Votes([0; _]);
            for &(shape, count) in &shapes {
                property(shape).inspect(|&value| votes.0[usize::from(value)] += count);
            }
            votes
        };
        let blanks = tally(|it| Some(it.blanks)).winner();
        let widths = tally(|it| Some(width(it)).filter(|&width| width <= MAX_COUNT)).winner();
        let has = |flag: u8| shapes.iter().any(|it| it.0.flags & flag > 0);
        let significant = tally(|it| Some(it.significant));
        Self {
            flags: [PLUS, COMMA, GROUPED].into_iter().filter(|&flag| has(flag)).sum(),
            has_thousands,
            width: (widths.1 > blanks.1).then_some(widths.0),
            min_whole: tally(|it| has_fixed_whole(it).then_some(it.whole)).winner().0,
            min_decimals: tally(|it| it.ends_in_zero.then_some(it.decimals)).winner().0,
            scale: tally(|it| Some(if it.kind == DECIMAL { it.decimals } else { 0 })).bound(),
            precision: if repeat { PRECISION as u8 } else { significant.bound() },
        }
    }

    /// Returns the style of a number, and how many zeros its value needs appended.
    pub(super) fn style(&self, shape: Shape, literal: &[u8]) -> (Style, u8) {
        let shape = as_thousands(shape).filter(|_| self.has_thousands).unwrap_or(shape);
        let Shape { kind, whole, decimals, significant, .. } = shape;
        if kind == NONE {
            return (Style::default(), 0);
        }
        let mut style =
            Style { kind, flags: shape.flags, blanks: shape.blanks, ..Style::default() };
        // A number takes the column's flags where they would not show.
        if shape.flags & MINUS > 0 && significant > 0 {
            style.flags = shape.flags & !MINUS | self.flags & PLUS;
        }
        if decimals == 0 && shape.flags & GROUPED == 0 {
            style.flags |= self.flags & COMMA;
        }
        if whole <= 3 {
            style.flags |= self.flags & GROUPED;
        }
        if let Some(usual) = self.width.filter(|_| width(shape) <= MAX_COUNT) {
            style.flags |= ALIGNED;
            style.blanks = if shape.blanks > 0 { width(shape) } else { usual.min(width(shape)) };
        }
        if kind == SINGLE {
            return (Style { power: shape.ulps, ..style }, 0);
        }
        debug_assert_eq!(kind, DECIMAL);
        let spare =
            if significant == 0 { MAX_COUNT } else { self.precision.saturating_sub(significant) };
        let zeros = self.scale.saturating_sub(decimals).min(spare);
        style.min_whole = if has_fixed_whole(shape) { whole } else { self.min_whole.min(whole) };
        style.min_decimals =
            if shape.ends_in_zero { decimals } else { self.min_decimals.min(decimals) };
        style.scale = decimals + zeros;
        style.power = (exponent(literal).0 - i32::from(style.scale)) as i8;
        (style, if significant == 0 { 0 } else { zeros })
    }
}

/// The other reading of a number such as `1.234`, which has the same digits.
fn as_thousands(shape: Shape) -> Option<Shape> {
    let Shape { kind, whole, decimals, .. } = shape;
    let fits = kind == DECIMAL && whole <= 3 && decimals == 3 && !has_fixed_whole(shape);
    let flags = (shape.flags ^ COMMA) | GROUPED;
    fits.then_some(Shape { flags, whole: whole + 3, decimals: 0, ends_in_zero: false, ..shape })
}

/// Whether a number starts with 0 or with its point, so that only one `min_whole` prints it.
fn has_fixed_whole(shape: Shape) -> bool {
    shape.whole == 0 || shape.significant < shape.whole + shape.decimals
}

/// The length of a number with its blanks.
fn width(shape: Shape) -> u8 {
    let (sign, point) = (shape.flags & (PLUS | MINUS) > 0, shape.decimals > 0);
    let separators = if shape.flags & GROUPED > 0 { (shape.whole - 1) / 3 } else { 0 };
    shape.blanks + u8::from(sign) + shape.whole + separators + u8::from(point) + shape.decimals
}

/// How many numbers have each count of something.
struct Votes([u32; MAX_COUNT as usize + 1]);

impl Votes {
    /// The commonest count and its votes. In a tie the lowest wins.
    fn winner(&self) -> (u8, u32) {
        (0..).zip(self.0).fold((0, 0), |best, it| if it.1 > best.1 { it } else { best })
    }

    /// The highest count, but for outliers.
    fn bound(&self) -> u8 {
        let (outliers, mut above) = (self.0.iter().sum::<u32>() / OUTLIER_SHARE, 0);
        let count = self.0.iter().rposition(|votes| {
            above += votes;
            above > outliers
        });
        count.unwrap_or(0) as u8
    }
}
