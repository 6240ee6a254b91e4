//! Detects which vector instructions the kernels may use.
//!
//! Each instruction set has a token type that only detection can construct. A kernel takes the
//! token as an argument, which makes it safe to call. Callers ask the [`level`] for a token, as in
//! `level().avx2()`, and never compare levels. That way a higher level can still use the kernels of
//! lower ones.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) mod vector;

use std::sync::OnceLock;

#[cfg(target_arch = "x86_64")]
pub(crate) use self::avx2::{Avx2, with_avx2};
#[cfg(target_arch = "x86_64")]
pub(crate) use self::avx512::Avx512;
#[cfg(target_arch = "aarch64")]
pub(crate) use self::neon::Neon;

/// The environment variable that caps [`level`], so that one machine can run every path.
pub(crate) const CAP_VARIABLE: &str = "BITMILL_CPU";

/// The values of [`CAP_VARIABLE`], by the width of their vectors. Each allows those before it, so
/// all have a meaning on every processor.
pub(crate) const CAPS: [&str; 4] = ["portable", "neon", "avx2", "avx512"];

/// A family of instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Level {
    /// Every level that this processor has, the lowest first.
    fn detect() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Self::Portable),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Self::Neon),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        levels.into_iter().flatten()
    }

    /// The best level that `cap` allows. A name that is not among the [`CAPS`] allows all.
    fn best_under(cap: &str) -> Self {
        let allowed = CAPS.split_inclusive(|&name| name == cap).next().unwrap_or_default();
        let levels = Self::detect().filter(|level| allowed.contains(&level.name()));
        levels.last().unwrap_or(Self::Portable)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    /// The proof of NEON, if this level includes it.
    #[cfg(target_arch = "aarch64")]
    #[inline(always)]
    pub(crate) fn neon(self) -> Option<Neon> {
        match self {
            Self::Portable => None,
            Self::Neon(neon) => Some(neon),
        }
    }

    /// The proof of AVX2, if this level includes it.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn avx2(self) -> Option<Avx2> {
        match self {
            Self::Portable => None,
            Self::Avx2(avx2) => Some(avx2),
            Self::Avx512(avx512) => Some(avx512.avx2()),
        }
    }

    /// The proof of AVX-512, if this level includes it.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn avx512(self) -> Option<Avx512> {
        match self {
            Self::Portable | Self::Avx2(_) => None,
            Self::Avx512(avx512) => Some(avx512),
        }
    }
}

/// The best level that this processor has and the environment allows.
#[inline]
pub(crate) fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    #[cfg(test)]
    if let Some(level) = LEVEL_UNDER_TEST.get() {
        return level;
    }
    *LEVEL.get_or_init(|| Level::best_under(&std::env::var(CAP_VARIABLE).unwrap_or_default()))
}

/// Evaluates `$work` as a closure, compiled for the best [`level`]. Only what is inlined into it
/// gains.
macro_rules! with_best_instructions {
    ($work:expr) => {
        match $crate::cpu::level() {
            #[cfg(target_arch = "x86_64")]
            level if level.avx2().is_some() => {
                $crate::cpu::with_avx2!(level.avx2().expect("the guard found it"), $work)
            }
            _ => $crate::cpu::call(
                #[inline(always)]
                || $work,
            ),
        }
    };
}
pub(crate) use with_best_instructions;

#[inline(always)]
pub(crate) fn call<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Marks its branch as rare, so that the compiler keeps it a branch and out of the way.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}

#[cfg(test)]
thread_local! {
    static LEVEL_UNDER_TEST: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Runs `test` with each level that the processor has as this thread's [`level`], and prints them.
#[cfg(test)]
#[track_caller]
pub(crate) fn on_every_level(mut test: impl FnMut()) {
    use std::io::Write;

    let mut names = Vec::new();
    for level in Level::detect() {
        // This line is shown only if the test fails.
        println!("back end: {}", level.name());
        let outer = LEVEL_UNDER_TEST.replace(Some(level));
        test();
        LEVEL_UNDER_TEST.set(outer);
        names.push(level.name());
    }
    // The test runner hides what `eprintln!` prints, but not what is written directly.
    let line = format!("{} ran on: {}\n", std::panic::Location::caller(), names.join(", "));
    std::io::stderr().write_all(line.as_bytes()).expect("standard error is writable");
}

#[test]
fn a_cap_selects_its_level_or_the_best_below_it() {
    let mut present = Vec::new();
    on_every_level(|| present.push(level().name()));
    let mut expected = "portable";
    for cap in CAPS {
        if present.contains(&cap) {
            expected = cap;
        }
        assert_eq!(Level::best_under(cap).name(), expected);
    }
    assert_eq!(Some(&Level::best_under("").name()), present.last());
}
