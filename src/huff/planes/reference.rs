//! The reference decoder for `docs/huff-planes.md`, which works a bit and a byte at a time. It
//! shares no code with the optimised decoder, and the tests and the fuzzer compare the two.

use crate::huff::entropy::reference::{Code, number, plane, require};

/// Decodes the segments of a block of `len` bytes. `None` means that the payload is damaged.
pub(crate) fn decode(mut payload: &[u8], len: usize) -> Option<Vec<u8>> {
    segments(&mut payload, len).filter(|_| payload.is_empty())
}

/// Decodes as many segments as hold `len` bytes.
pub(in crate::huff) fn segments(input: &mut &[u8], len: usize) -> Option<Vec<u8>> {
    let (mut data, mut codes) = (Vec::new(), <[Option<Code>; 8]>::default());
    while data.len() < len {
        let (layout, length) = (number(input, 1)?, number(input, 3)?);
        let (transform, width) = (layout / 16, layout % 16);
        require(transform < 4 && [1, 2, 3, 4, 6, 8].contains(&width))?;
        require((512..=256 << 10).contains(&length) && data.len() + length <= len)?;
        let mut transformed = vec![0; length];
        for (first, code) in codes[..width].iter_mut().enumerate() {
            let places = (first..length).step_by(width);
            let bytes = plane(input, places.len(), code)?;
            places.zip(bytes).for_each(|(at, byte)| transformed[at] = byte);
        }
        data.extend(restore(&transformed, transform, width));
    }
    Some(data)
}

/// The bytes that are dealt to the planes.
#[cfg(test)]
pub(super) fn transform(data: &[u8], transform: usize, width: usize) -> Vec<u8> {
    let n = data.len();
    let transformed = |i: usize| match transform {
        1 => data[i] << 1 | data[(i + n - 1) % n] >> 7,
        2 => data[i] << 1 | data[(i + 1) % n] >> 7,
        3 if i >= width => data[i].wrapping_sub(data[i - width]),
        _ => data[i],
    };
    (0..n).map(transformed).collect()
}

fn restore(t: &[u8], transform: usize, width: usize) -> Vec<u8> {
    let (n, mut data) = (t.len(), Vec::<u8>::new());
    for i in 0..n {
        data.push(match transform {
            1 => t[i] >> 1 | t[(i + 1) % n] << 7,
            2 => t[i] >> 1 | t[(i + n - 1) % n] << 7,
            3 if i >= width => t[i].wrapping_add(data[i - width]),
            _ => t[i],
        });
    }
    data
}
