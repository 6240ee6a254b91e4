//! Words of either byte order, as the steps that do arithmetic read and write them.

/// Calls a function whose generic parameters are a word's width and whether it is big-endian.
macro_rules! with_word {
    ($width:expr, $big_endian:expr, $function:ident $arguments:tt) => {
        match ($width, $big_endian) {
            (2, false) => $function::<2, false> $arguments,
            (2, true) => $function::<2, true> $arguments,
            (4, false) => $function::<4, false> $arguments,
            (4, true) => $function::<4, true> $arguments,
            (8, false) => $function::<8, false> $arguments,
            (8, true) => $function::<8, true> $arguments,
            (other, _) => unreachable!("no step has words of {other} bytes"),
        }
    };
}
pub(super) use with_word;

pub(super) const WIDTHS: [usize; 3] = [2, 4, 8];

#[inline(always)]
pub(super) fn get<const W: usize, const BIG_ENDIAN: bool>(bytes: [u8; W]) -> u64 {
    let mut padded = [0; 8];
    padded[..W].copy_from_slice(&bytes);
    in_order::<W, BIG_ENDIAN>(u64::from_le_bytes(padded))
}

/// The low `W` bytes of `word`.
#[inline(always)]
pub(super) fn put<const W: usize, const BIG_ENDIAN: bool>(word: u64) -> [u8; W] {
    *in_order::<W, BIG_ENDIAN>(word)
        .to_le_bytes()
        .first_chunk()
        .expect("a word has at most 8 bytes")
}

#[inline(always)]
fn in_order<const W: usize, const BIG_ENDIAN: bool>(word: u64) -> u64 {
    match (BIG_ENDIAN, W) {
        (false, _) => word,
        (true, 2) => (word as u16).swap_bytes().into(),
        (true, 3) => ((word as u32).swap_bytes() >> 8).into(),
        (true, 4) => (word as u32).swap_bytes().into(),
        (true, _) => word.swap_bytes(),
    }
}

/// The low `width` bytes of `word`, as a signed number.
#[inline(always)]
pub(super) fn signed(word: u64, width: usize) -> i64 {
    (word as i64) << (64 - 8 * width) >> (64 - 8 * width)
}

/// The low `width` bytes of `word`.
#[inline(always)]
pub(super) fn unsigned(word: u64, width: usize) -> u64 {
    word & u64::MAX >> (64 - 8 * width)
}
