//! Adds one to every node on a path near the root, all at once.

/// How many ranks have a lane.
pub(super) const LANES: usize = 64;

/// One small number for each of the first ranks.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [i16; LANES]);

/// A way to add [`Lanes`].
pub(super) trait Kernel: Copy {
    /// Lanes as a loop holds them.
    type Held: Copy;

    fn load(self, lanes: &Lanes) -> Self::Held;

    fn store(self, held: Self::Held) -> Lanes;

    /// The sums, unless one is negative.
    fn add(self, held: Self::Held, change: &Lanes) -> Option<Self::Held>;
}

/// Leaves vectors to the compiler.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    type Held = Lanes;

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Lanes {
        *lanes
    }

    #[inline(always)]
    fn store(self, held: Lanes) -> Lanes {
        held
    }

    #[inline(always)]
    fn add(self, mut held: Lanes, change: &Lanes) -> Option<Lanes> {
        let mut signs = 0;
        for (lane, &step) in held.0.iter_mut().zip(&change.0) {
            *lane = lane.wrapping_add(step);
            signs |= *lane;
        }
        (signs >= 0).then_some(held)
    }
}
