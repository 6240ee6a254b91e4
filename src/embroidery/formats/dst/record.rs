//! A DST record: three bytes, with a move in balanced ternary and two flags.

pub(super) const HEADER_LEN: usize = 512;
pub(super) const REACH: i8 = 121;

/// The bits that are set in the third byte of every record.
pub(super) const ALWAYS: u8 = 0x03;
pub(super) const JUMP: u8 = 0x80;
pub(super) const STOP: u8 = 0x40;
pub(super) const END: u8 = 0xf3;

/// For each power of three: its byte, and the bits there that add it to x and take it away.
/// Those for y mirror them.
const DIGITS: [(usize, u8, u8); 5] = [(0, 1, 2), (1, 1, 2), (0, 4, 8), (1, 4, 8), (2, 4, 8)];

/// The bits of each move from −121, along x and along y, as little-endian records.
static MOVES: [[u32; 2]; 243] = {
    let mut table = [[0; 2]; 243];
    let mut index = 0;
    while index < table.len() {
        // Adding 121, which is 11111 in base three, makes the digits −1, 0, 1 into 0, 1, 2.
        let (mut rest, mut power) = (index, 0);
        while power < DIGITS.len() {
            let (byte, plus, minus) = DIGITS[power];
            let bits = [minus, 0, plus][rest % 3];
            table[index][0] |= (bits as u32) << (8 * byte);
            table[index][1] |= (bits.reverse_bits() as u32) << (8 * byte);
            (rest, power) = (rest / 3, power + 1);
        }
        index += 1;
    }
    table
};

pub(super) fn encode(dx: i8, dy: i8, flags: u8) -> [u8; 3] {
    let bits = |step: i8| MOVES[usize::from(step.abs_diff(-REACH))];
    let [first, second, third, _] = (bits(dx)[0] | bits(dy)[1]).to_le_bytes();
    [first, second, third | flags | ALWAYS]
}

pub(super) fn decode(bytes: [u8; 3]) -> (i8, i8) {
    (decode_axis(bytes), decode_axis(bytes.map(u8::reverse_bits)))
}

fn decode_axis(bytes: [u8; 3]) -> i8 {
    DIGITS.iter().rfold(0, |sum, &(byte, plus, minus)| {
        3 * sum + i8::from(bytes[byte] & plus != 0) - i8::from(bytes[byte] & minus != 0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_has_its_ternary_digits() {
        assert_eq!(encode(1, -1, 0), [0x41, 0x00, 0x03]);
        assert_eq!(encode(-121, 121, JUMP), [0xaa, 0xaa, 0xab]);
        assert_eq!(encode(5, 0, 0), [0x06, 0x02, 0x03]);
        for step in -REACH..=REACH {
            let bytes = encode(step, -step, JUMP);
            assert_eq!(decode(bytes), (step, -step));
        }
    }
}
