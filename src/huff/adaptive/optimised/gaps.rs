//! Adds one to every node on a path near the root, all at once.

/// How many ranks are near the root, and so have a gap.
pub(super) const NEAR: usize = 64;

/// For each rank near the root, the key of the rank before it minus its own, or a change to that.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Gaps(pub(super) [i16; NEAR]);

/// A way to add [`Gaps`].
pub(super) trait Kernel: Copy {
    /// The form in which a loop keeps the gaps, such as vector registers.
    type Held: Copy;

    fn load(self, gaps: &Gaps) -> Self::Held;

    fn store(self, held: Self::Held) -> Gaps;

    /// The sums, unless one is negative.
    fn add(self, held: Self::Held, change: &Gaps) -> Option<Self::Held>;
}

/// The kernel that relies on the compiler to vectorise.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    type Held = Gaps;

    #[inline(always)]
    fn load(self, gaps: &Gaps) -> Gaps {
        *gaps
    }

    #[inline(always)]
    fn store(self, held: Gaps) -> Gaps {
        held
    }

    #[inline(always)]
    fn add(self, mut held: Gaps, change: &Gaps) -> Option<Gaps> {
        let mut signs = 0;
        for (gap, &step) in held.0.iter_mut().zip(&change.0) {
            *gap = gap.wrapping_add(step);
            signs |= *gap;
        }
        (signs >= 0).then_some(held)
    }
}
