//! The search for the colour that looks nearest.

use std::sync::OnceLock;

use lab::Lab;

use super::hue::{Hue, is_strong};

/// Up to this distance by CIEDE2000, a thread is a match whatever its hue.
const NEAR: f32 = 3.0;
/// Up to this many degrees of hue, the nearest thread is a match whatever its distance.
const SAME_HUE: f32 = 6.0;
/// What a degree of hue adds to the distance from a strong colour that has no such match.
const HUE_WEIGHT: f32 = 0.6;
/// Under this chroma in CIELAB, a colour is seen as a grey.
const GREY_CHROMA: f32 = 6.0;
/// The cosine of 20°. Hues in CIELAB that are further apart go by different names.
const ALIKE_COSINE: f32 = 0.94;
/// This is more than the distance between any two colours.
const UNLIKE_PENALTY: f32 = 1000.0;

/// Colours to choose from, by their index.
#[derive(Clone, Debug)]
pub struct Matcher {
    colours: Vec<[u8; 3]>,
    /// The same in CIELAB.
    points: Vec<[f32; 3]>,
    hues: OnceLock<Vec<Hue>>,
}

impl Matcher {
    pub fn new(colours: impl Iterator<Item = [u8; 3]>) -> Self {
        let colours = Vec::from_iter(colours);
        Self { points: colours.iter().copied().map(lab).collect(), colours, hues: OnceLock::new() }
    }

    /// The nearest by CIEDE2000 alone.
    pub fn nearest(&self, colour: [u8; 3]) -> usize {
        self.search(colour, [None; 2], |_| 0.0).1
    }

    /// The nearest that is not `taken`. A strong colour with no close match keeps to its hue.
    pub fn nearest_in_hue(&self, colour: [u8; 3], taken: [Option<usize>; 2]) -> usize {
        let (distance, nearest) = self.search(colour, taken, |_| 0.0);
        if distance <= NEAR || !is_strong(colour) {
            return nearest;
        }
        let hues = self.hues.get_or_init(|| self.colours.iter().copied().map(Hue::of).collect());
        let wanted = Hue::of(colour);
        let turn = |index: usize| wanted.difference(hues[index]);
        if turn(nearest) <= SAME_HUE {
            return nearest;
        }
        self.search(colour, taken, |index| HUE_WEIGHT * turn(index)).1
    }

    /// The distance and index of the nearest that has the hue of `colour`, or is grey as it is.
    /// Any other counts as very distant.
    pub fn nearest_alike(&self, colour: [u8; 3]) -> (f32, usize) {
        let wanted = lab(colour);
        let penalty =
            |index| if are_alike(wanted, self.points[index]) { 0.0 } else { UNLIKE_PENALTY };
        self.search(colour, [None; 2], penalty)
    }

    /// The least sum of distance and `penalty`, and its index.
    ///
    /// CIEDE2000 is slow, so it is worked out only for rows that a quick bound does not rule out.
    fn search(
        &self,
        colour: [u8; 3],
        taken: [Option<usize>; 2],
        penalty: impl Fn(usize) -> f32,
    ) -> (f32, usize) {
        let wanted = lab(colour);
        let distance = |index: usize| {
            (empfindung::cie00::diff(wanted, self.points[index]) + penalty(index), index)
        };
        // With nothing else in it, this loop is vectorised.
        let bounds = Vec::from_iter(self.points.iter().map(|&point| least_distance(wanted, point)));
        let free = (0..bounds.len()).filter(|&index| !taken.contains(&Some(index)));
        let mut rows = Vec::from_iter(free.map(|index| (bounds[index] + penalty(index), index)));
        let by_bound = |a: &(f32, usize), b: &(f32, usize)| a.0.total_cmp(&b.0);
        let likeliest = rows.iter().copied().min_by(by_bound);
        let mut best = likeliest.map_or((f32::INFINITY, 0), |(_, index)| distance(index));
        rows.retain(|&(least, index)| least <= best.0 && index != best.1);
        rows.sort_unstable_by(by_bound);
        for (least, index) in rows {
            if least > best.0 {
                break;
            }
            let found = distance(index);
            best = if found < best { found } else { best };
        }
        best
    }
}

fn are_alike([_, a1, b1]: [f32; 3], [_, a2, b2]: [f32; 3]) -> bool {
    let [one, other] = [a1 * a1 + b1 * b1, a2 * a2 + b2 * b2].map(f32::sqrt);
    match [one, other].map(|chroma| chroma < GREY_CHROMA) {
        [false, false] => a1 * a2 + b1 * b2 >= ALIKE_COSINE * one * other,
        [one, other] => one == other,
    }
}

/// Returns a lower bound on the CIEDE2000 distance. That formula divides the lightness difference
/// by at most 1.75. It divides the rest by at most 1 + 0.045 × the mean chroma, which it first
/// raises by less than 7. Its rotation term for blues then removes at most sin 60° of the rest's
/// square.
fn least_distance([l1, a1, b1]: [f32; 3], [l2, a2, b2]: [f32; 3]) -> f32 {
    let chroma = ((a1 * a1 + b1 * b1).sqrt() + (a2 * a2 + b2 * b2).sqrt()) / 2.0 + 7.0;
    let rest = ((a1 - a2).powi(2) + (b1 - b2).powi(2)) / (1.0 + 0.045 * chroma).powi(2);
    // That term acts only about a hue of 275°, which takes a colour on the blue side.
    let kept = if b1.min(b2) < 0.0 { 0.13 } else { 0.95 };
    (((l1 - l2) / 1.75).powi(2) + kept * rest).sqrt()
}

fn lab(colour: [u8; 3]) -> [f32; 3] {
    let Lab { l, a, b } = Lab::from_rgb(&colour);
    [l, a, b]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embroidery::thread::rgb;

    #[test]
    fn the_quick_bound_is_never_above_the_distance() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let [one, other] = [(); 2].map(|()| lab(rgb(rng.u32(..))));
            let distance = empfindung::cie00::diff(one, other);
            assert!(least_distance(one, other) <= distance, "{one:?} {other:?}");
        }
    }
}
