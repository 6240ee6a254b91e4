//! Tells commands from comments, for the parser and for `dpqlz`.

/// It has no branches, so that a run of these tests becomes vector code.
pub(crate) const fn is_command(byte: u8) -> bool {
    (byte == b'd') | (byte == b'i') | (byte == b'l') | (byte.wrapping_sub(b'o') <= b'r' - b'o')
}

const IS_COMMAND: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = is_command(byte as u8);
        byte += 1;
    }
    table
};

/// How many bytes of a short `piece` are `wanted`. Sums, unlike searches, become vector code.
#[inline(always)]
pub(crate) fn count(piece: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    piece.iter().map(|&byte| u16::from(wanted(byte))).sum::<u16>().into()
}

/// Appends the commands in `piece`, which has at most `N` bytes, and returns how many.
#[inline]
pub(crate) fn append<const N: usize>(piece: &[u8], commands: &mut Vec<u8>) -> usize {
    if count(piece, is_command) == piece.len() {
        commands.extend_from_slice(piece);
        return piece.len();
    }
    let (mut kept, mut len) = ([0; N], 0);
    for &byte in piece {
        kept[len % N] = byte;
        len += usize::from(IS_COMMAND[usize::from(byte)]);
    }
    commands.extend_from_slice(&kept[..len]);
    len
}
