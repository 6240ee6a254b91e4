//! By how much a design misses a hoop.

use std::fmt;

/// Stitches that are pressed closer than this make the cloth stiff.
const MIN_PERCENT: f64 = 90.0;

/// A design that is larger than a hoop. Each size is a width and a height in 0.1 mm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misfit {
    /// The box around the needle points.
    pub design: [u32; 2],
    /// What the hoop can sew.
    pub hoop: [u32; 2],
}

impl Misfit {
    /// Whether a quarter turn would make it fit.
    pub fn fits_turned(&self) -> bool {
        self.design[1] <= self.hoop[0] && self.design[0] <= self.hoop[1]
    }

    /// Whether [`Design::shrink`](super::Design::shrink) would make it fit.
    pub fn fits_shrunk(&self) -> bool {
        let [room, side] = self.ratio();
        100.0 * room >= MIN_PERCENT * side
    }

    /// The hoop's side and the design's, where the design is tightest. They are equal if it fits.
    pub(super) fn ratio(&self) -> [f64; 2] {
        let sides = [0, 1].map(|axis| [self.hoop[axis], self.design[axis]].map(f64::from));
        let tighter = |a: [f64; 2], b: [f64; 2]| if b[0] * a[1] < a[0] * b[1] { b } else { a };
        sides.into_iter().fold([1.0; 2], tighter)
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mm = |tenths: u32| f64::from(tenths) / 10.0;
        let excess = |(axis, word): (usize, &str)| {
            let excess = self.design[axis].saturating_sub(self.hoop[axis]);
            (excess > 0).then(|| format!("{:.1} mm too {word}", mm(excess)))
        };
        let excess: Vec<_> = [(0, "wide"), (1, "tall")].into_iter().filter_map(excess).collect();
        let [[width, height], [across, down]] = [self.design, self.hoop].map(|size| size.map(mm));
        let turned =
            if self.fits_turned() { "would fit if turned" } else { "turning it would not help" };
        write!(
            formatter,
            "at {width:.1} x {height:.1} mm, the design is {}",
            excess.join(" and ")
        )?;
        write!(formatter, " for a hoop of {across} x {down} mm, and {turned}")
    }
}
