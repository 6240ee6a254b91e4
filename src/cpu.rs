//! Which vector instructions the kernels may use.

use std::sync::OnceLock;

/// The environment variable that caps [`level`], so that one machine can run every path.
pub(crate) const CAP_VARIABLE: &str = "BITMILL_CPU";

/// A family of instructions. Each level includes those below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Portable,
    /// AVX2, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
}

impl Level {
    /// The highest level that a value of [`CAP_VARIABLE`] allows.
    pub(crate) fn from_cap(name: &str) -> Option<Self> {
        match name {
            "portable" => Some(Self::Portable),
            "avx2" | "avx512" | "" => Some(Self::Avx2),
            _ => None,
        }
    }
}

/// The best level that this processor has and the environment allows.
pub(crate) fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let cap = std::env::var(CAP_VARIABLE).ok().and_then(|name| Level::from_cap(&name));
        cap.map_or_else(detect, |cap| cap.min(detect()))
    })
}

/// Runs `work`, compiled for the best [`level`]. Only what is inlined into it gains.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn with_best_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if level() == Level::Avx2 {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the level says that the processor has these features.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Marks its branch as rare, so that the compiler keeps it a branch and out of the way.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}

fn detect() -> Level {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
    {
        return Level::Avx2;
    }
    Level::Portable
}
