//! A token that proves that AVX2 is available.

/// Proof that the processor has AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

/// Evaluates `$work`, compiled with the instructions that `$token` proves. Only what is inlined into
/// it gains. Each use has a function of its own, so that a profile names the caller.
macro_rules! with_avx2 {
    ($token:expr, $work:expr) => {{
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[allow(unsafe_code)]
        #[inline(always)]
        fn run<T>(_: $crate::cpu::Avx2, work: impl FnOnce() -> T) -> T {
            // SAFETY: the token proves that the processor has these features.
            unsafe { compiled(work) }
        }
        run(
            $token,
            #[inline(always)]
            || $work,
        )
    }};
}
pub(crate) use with_avx2;
