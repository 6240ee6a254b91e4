//! How machine code is written.

pub(super) type Assembler = dynasmrt::VecAssembler<dynasmrt::x64::X64Relocation>;

/// `dynasm!` with our names for the registers that have one job.
macro_rules! emit {
    ($assembler:expr; $($code:tt)*) => {
        dynasmrt::dynasm!($assembler
            ; .arch x64
            ; .alias pointer, rbx
            ; .alias fuel, r12
            ; .alias context, r15
            ; .alias ceiling, ebp
            ; .alias all_bits, bpl
            ; $($code)*
        )
    };
}
pub(super) use emit;
