//! Running a loop with the processor's best vector instructions.

/// They are chosen at run time, and all give the same bits. Only what is inlined into `work` gets them, so mark that
/// `#[inline(always)]`. The bound `FnOnce` matters: another closure is called through a wrapper that may not be inlined.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
