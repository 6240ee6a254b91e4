//! The reference decoder for `docs/huff-grids.md`, which works a word at a time.

use super::{Reader, bytes_of, difference, word};
use crate::huff::entropy::reference::require;

const HOLE: u64 = 252;

impl Reader<'_> {
    pub(super) fn grid(&mut self, length: usize) -> Option<Vec<u8>> {
        let (number, flags, channels) = (self.number(1)?, self.number(1)?, self.number(1)?);
        let (width, big_endian, kind) = (number % 16, number & 16 > 0, number / 32);
        require([4, 8].contains(&width) && kind < 3 || [1, 2, 3].contains(&width) && kind < 2)?;
        let (strips, count) = (if flags & 1 > 0 { 8 } else { 1 }, length / width);
        require(
            flags < 4
                && (1..=32).contains(&channels)
                && length.is_multiple_of(width * strips)
                && count <= 1 << 21,
        )?;
        let hole = if flags & 2 > 0 { Some(word(&self.bytes(width)?, false)) } else { None };
        let (taps, neighbours, places) = (self.lags(32, 2)?, self.lags(16, 1)?, count / strips);

        // For each place and strip, each usable tap with its coefficient.
        let (mut terms, mut spans) = (Vec::new(), 0);
        while terms.len() < places {
            let (head, start) = (self.varint(4)?, terms.len());
            spans += 1;
            require(head >= 2 && start + head / 2 <= places && spans <= 1024)?;
            let usable =
                Vec::from_iter(taps.chunks(2).filter(|tap| tap[0] <= start && tap[1] <= start));
            let mut sets = Vec::new();
            for _ in 0..channels * if head % 2 == 1 { strips } else { 1 } {
                let set = usable
                    .iter()
                    .map(|&tap| Some((tap, f32::from(self.number(2)? as i16) / 4096.0)));
                sets.push(set.collect::<Option<Vec<_>>>()?);
            }
            for place in start..start + head / 2 {
                let set =
                    |strip: usize| sets[strip * (head % 2) * channels + place % channels].clone();
                terms.push(Vec::from_iter((0..strips).map(set)));
            }
        }
        let size = self.number(4)?;
        let raw = self.bytes(size)?;
        let mut bits = (0..8 * size).map(|at| u64::from(raw[at / 8] >> (at % 8) & 1));
        let classes = self.noise(count, strips, &neighbours)?;

        let (wide, mut words) = (width.next_power_of_two().max(2), vec![Vec::<u64>::new(); strips]);
        let all_ones = u64::MAX >> (64 - 8 * wide);
        let ordered =
            |word: u64| if kind == 2 && word > all_ones / 2 { word ^ (all_ones / 2) } else { word };
        for (at, &class) in classes.iter().enumerate() {
            let (place, earlier) = (at / strips, &mut words[at % strips]);
            let last = place.checked_sub(channels).map_or(0, |place| earlier[place]);
            if class == HOLE && hole.is_some() {
                earlier.push(last);
                continue;
            }
            require(class < 32 * wide as u64 - 4)?;
            let terms = terms[place][at % strips]
                .iter()
                .map(|&(tap, by)| (earlier[place - tap[0]], earlier[place - tap[1]], by));
            let prediction = ordered(predict(wide, kind == 2, last, terms) & all_ones);
            earlier
                .push(ordered(prediction.wrapping_add(difference(class, &mut bits)?) & all_ones));
        }
        require(bits.len() < 8 && bits.all(|bit| bit == 0))?;

        let flip = if kind == 1 { 1 << (8 * width - 1) } else { 0 };
        let word_at = |at: usize| match hole {
            Some(hole) if classes[at % places * strips + at / places] == HOLE => hole,
            _ => words[at / places][at % places] ^ flip,
        };
        Some((0..count).flat_map(|at| bytes_of(word_at(at), width, big_endian)).collect())
    }

    fn lags(&mut self, most: usize, each: usize) -> Option<Vec<usize>> {
        let count = self.varint(4).filter(|&count| count <= most)?;
        (0..each * count)
            .map(|_| self.varint(4).filter(|lag| (1..=1 << 21).contains(lag)))
            .collect()
    }

    /// The classes of `count` words, in the order of their places.
    fn noise(&mut self, count: usize, strips: usize, neighbours: &[usize]) -> Option<Vec<u64>> {
        let starts = (0..self.varint(4).filter(|&count| count < 8)?).map(|_| self.varint(4));
        let starts = [vec![0], starts.collect::<Option<_>>()?, vec![4096]].concat();
        require(starts.is_sorted_by(|a, b| a < b))?;
        let mut classes = Vec::new();
        while classes.len() < count {
            let (len, mut planes) = ((count - classes.len()).min(1 << 17), Vec::new());
            self.planes = 0;
            for _ in 1..starts.len() {
                let rows = self.varint(4).filter(|&rows| rows <= len)?;
                planes.push(self.table(rows, 1, 0, false)?.concat().into_iter());
            }
            for at in classes.len()..classes.len() + len {
                let earlier = neighbours.iter().filter_map(|lag| at.checked_sub(lag * strips));
                let level: u64 = earlier.map(|at| classes[at]).sum();
                let context = starts.iter().rposition(|&start| start as u64 <= level)?;
                classes.push(planes[context].next()?.into());
            }
            require(planes.iter().all(|plane| plane.len() == 0))?;
        }
        Some(classes)
    }
}

/// Each term is two words and their coefficient.
fn predict(
    width: usize,
    is_float: bool,
    last: u64,
    terms: impl Iterator<Item = (u64, u64, f32)>,
) -> u64 {
    let single = |word: u64| f32::from_bits(word as u32);
    match (width, is_float) {
        (2, _) => {
            let sum = terms.fold(0.0, |sum, (a, b, by)| sum + by * (a as f32 - b as f32));
            last + u64::from((sum + 12_582_912.0).to_bits())
        }
        (4, true) => {
            let value = single(last)
                + terms.fold(0.0, |sum, (a, b, by)| sum + by * (single(a) - single(b)));
            if value.is_nan() { last } else { value.to_bits().into() }
        }
        (_, true) => {
            let term = |(a, b, by): (u64, u64, f32)| {
                f64::from(by) * (f64::from_bits(a) - f64::from_bits(b))
            };
            let value = f64::from_bits(last) + terms.map(term).fold(0.0, |sum, term| sum + term);
            if value.is_nan() { last } else { value.to_bits() }
        }
        (_, false) => {
            let signed = |word: u64| ((word << (64 - 8 * width)) as i64 >> (64 - 8 * width)) as f64;
            let sum =
                terms.fold(0.0, |sum, (a, b, by)| sum + f64::from(by) * signed(a.wrapping_sub(b)));
            let rounder = 6_755_399_441_055_744.0f64;
            last.wrapping_add((sum + rounder).to_bits()).wrapping_sub(rounder.to_bits())
        }
    }
}
