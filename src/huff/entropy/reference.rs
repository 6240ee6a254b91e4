//! A plane of `docs/huff-planes.md`, read a bit at a time. It shares no code with the optimised path.

use std::collections::BTreeMap;

/// The last table of a plane, and whether it came with a tree.
pub(in crate::huff) type Code = (Vec<u8>, bool);

/// What each code word stands for, by its length and its value.
type Words<T> = BTreeMap<(u8, u32), T>;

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
        2 | 3 | 10 | 11 => {
            if kind.is_multiple_of(2) {
                *code = Some((table(input)?, kind == 10));
            }
            let (lengths, is_tree) = code.as_ref().filter(|code| code.1 == (kind >= 10))?;
            let words = canonical(lengths)?;
            if *is_tree { tree(input, count, lengths)? } else { lanes(input, count, &words)? }
        }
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
pub(in crate::huff) fn canonical(lengths: &[u8]) -> Option<Words<u8>> {
    let (mut code, mut next) = (Words::new(), 0);
    for length in 1..=11 {
        next *= 2;
        for symbol in (0..=255).filter(|&symbol| lengths[usize::from(symbol)] == length) {
            code.insert((length, next), symbol);
            next += 1;
        }
    }
    (next == 1 << 11).then_some(code)
}

fn lanes(input: &mut &[u8], count: usize, code: &Words<u8>) -> Option<Vec<u8>> {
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

fn tree(input: &mut &[u8], count: usize, lengths: &[u8]) -> Option<Vec<u8>> {
    // Each group has the depth of its root, and its symbols.
    let mut groups = Vec::new();
    for length in 1..=11 {
        let mut symbols =
            Vec::from_iter((0..=255).filter(|&it| lengths[usize::from(it)] == length));
        while let Some(bits) = symbols.len().checked_ilog2() {
            groups.push((length - bits as u8, Vec::from_iter(symbols.drain(..1 << bits))));
        }
    }
    let (mut roots, mut next) = (Words::new(), 0);
    for depth in 0..=11 {
        next *= 2;
        for (_, symbols) in groups.iter().filter(|group| group.0 == depth) {
            roots.insert((depth, next), symbols.clone());
            next += 1;
        }
    }
    let size = number(input, 3)?;
    let (mut nodes, mut symbols) = (input.split_off(..size)?, Vec::new());
    while symbols.len() < count {
        symbols.extend(node(&mut nodes, &roots, (0, 0), 32_768.min(count - symbols.len()))?);
    }
    nodes.is_empty().then_some(symbols)
}

fn node(
    input: &mut &[u8],
    roots: &Words<Vec<u8>>,
    path: (u8, u32),
    count: usize,
) -> Option<Vec<u8>> {
    let width = roots.get(&path).map_or(1, |symbols| symbols.len().ilog2() as usize);
    let bytes = input.split_off(..(count * width).div_ceil(8))?;
    let mut bits = (0..8 * bytes.len()).map(|at| usize::from(bytes[at / 8] >> (at % 8) & 1));
    let mut field = || (0..width).zip(&mut bits).map(|(place, bit)| bit << place).sum::<usize>();
    let fields = Vec::from_iter((0..count).map(|_| field()));
    require(bits.all(|bit| bit == 0))?;
    if let Some(symbols) = roots.get(&path) {
        return Some(fields.iter().map(|&field| symbols[field]).collect());
    }
    let mut child = |bit: usize| {
        let count = fields.iter().filter(|&&field| field == bit).count();
        node(input, roots, (path.0 + 1, 2 * path.1 + bit as u32), count).map(Vec::into_iter)
    };
    let mut children = [child(0)?, child(1)?];
    fields.iter().map(|&bit| children[bit].next()).collect()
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
