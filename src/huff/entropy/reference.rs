//! A plane of `docs/huff-planes.md`, read a bit at a time. It shares no code with the optimised path.

use std::collections::BTreeMap;

/// Each code word, as its length and its value, with its symbol.
pub(in crate::huff) type Code = BTreeMap<(u8, u32), u8>;

pub(in crate::huff) fn plane(
    input: &mut &[u8],
    len: usize,
    code: &mut Option<Code>,
) -> Option<Vec<u8>> {
    let kind = number(input, 1)?;
    if kind != 4 {
        return symbols(input, kind, len, code);
    }
    let (base, kind) = (number(input, 1)? as u8, number(input, 1)?);
    let pairs = symbols(input, kind, len.div_ceil(2), code)?;
    let halves = pairs.into_iter().flat_map(|pair| [pair % 16, pair / 16]);
    patched(input, halves.map(|half| base.wrapping_add(half)).take(len).collect())
}

fn symbols(
    input: &mut &[u8],
    kind: usize,
    count: usize,
    code: &mut Option<Code>,
) -> Option<Vec<u8>> {
    let symbols = match kind {
        0 => return Some(input.split_off(..count)?.to_vec()),
        1 => vec![number(input, 1)? as u8; count],
        2 => {
            let code = code.insert(canonical(&table(input)?)?);
            lanes(input, count, code)?
        }
        3 => lanes(input, count, code.as_ref()?)?,
        _ => return None,
    };
    patched(input, symbols)
}

fn table(input: &mut &[u8]) -> Option<Vec<u8>> {
    let (mut bits, mut lengths) = (Bits { bytes: input, used: 0 }, Vec::new());
    while lengths.len() < 256 {
        let last = lengths.last().copied().unwrap_or(0);
        match bits.take(4)? {
            length @ 0..=11 => lengths.push(length as u8),
            12 => lengths.extend(vec![last; 3 + bits.take(4)? as usize]),
            13 => lengths.extend(vec![last; 19 + bits.take(8)? as usize]),
            _ => return None,
        }
    }
    *input = bits.after_padding()?;
    (lengths.len() == 256).then_some(lengths)
}

/// The code with these lengths, if it is complete.
pub(in crate::huff) fn canonical(lengths: &[u8]) -> Option<Code> {
    let (mut code, mut next) = (Code::new(), 0);
    for length in 1..=11 {
        next *= 2;
        for symbol in (0..=255).filter(|&symbol| lengths[usize::from(symbol)] == length) {
            code.insert((length, next), symbol);
            next += 1;
        }
    }
    (next == 1 << 11).then_some(code)
}

fn lanes(input: &mut &[u8], count: usize, code: &Code) -> Option<Vec<u8>> {
    let sizes: Option<Vec<usize>> = (0..8).map(|_| number(input, 2)).collect();
    let mut symbols = vec![0; count];
    for (lane, size) in sizes?.into_iter().enumerate() {
        let mut bits = Bits { bytes: input.split_off(..size)?, used: 0 };
        for at in (lane..count).step_by(8) {
            let mut word = (0, 0);
            while !code.contains_key(&word) {
                word = (word.0 + 1, 2 * word.1 + bits.take(1)?);
            }
            symbols[at] = code[&word];
        }
        require(bits.after_padding()?.is_empty())?;
    }
    Some(symbols)
}

fn patched(input: &mut &[u8], mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let size = varint(input)?;
    let (mut patches, mut at) = (input.split_off(..size)?, 0);
    while !patches.is_empty() {
        at += varint(&mut patches)?;
        *bytes.get_mut(at)? = number(&mut patches, 1)? as u8;
        at += 1;
    }
    Some(bytes)
}

fn varint(input: &mut &[u8]) -> Option<usize> {
    let size = 1 + input.iter().take(3).position(|&byte| byte < 128)?;
    Some(
        input
            .split_off(..size)?
            .iter()
            .rfold(0, |value, &byte| 128 * value + usize::from(byte % 128)),
    )
}

pub(in crate::huff) fn number(input: &mut &[u8], size: usize) -> Option<usize> {
    Some(input.split_off(..size)?.iter().rfold(0, |value, &byte| 256 * value + usize::from(byte)))
}

pub(in crate::huff) fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

struct Bits<'a> {
    bytes: &'a [u8],
    used: usize,
}

impl<'a> Bits<'a> {
    fn take(&mut self, count: usize) -> Option<u32> {
        let mut value = 0;
        for _ in 0..count {
            value =
                2 * value + u32::from(self.bytes.get(self.used / 8)? >> (7 - self.used % 8) & 1);
            self.used += 1;
        }
        Some(value)
    }

    fn after_padding(mut self) -> Option<&'a [u8]> {
        require(self.take(self.used.wrapping_neg() % 8)? == 0)?;
        Some(&self.bytes[self.used / 8..])
    }
}
