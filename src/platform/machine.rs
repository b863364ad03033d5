//! The processor's stack pointer, registers and cache.

use std::arch::asm;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("Balas's collector can scan the registers of x86-64 and aarch64 only");

/// The current machine stack pointer. Stacks grow downward.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer: usize;
    // SAFETY: only copies a register.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags, pure));
        #[cfg(target_arch = "aarch64")]
        asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags, pure));
    }
    pointer
}

/// The registers that a callee must preserve. Callers keep all their other live values on the stack.
#[cfg(target_arch = "x86_64")]
pub type Registers = [usize; 6];
/// The compiler may carry any word in a floating-point register, and a callee must preserve eight of those too.
#[cfg(target_arch = "aarch64")]
pub type Registers = [usize; 19];

#[inline(always)]
pub fn callee_saved_registers() -> Registers {
    let mut saved = Registers::default();
    // SAFETY: writes only the words of `saved`.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "mov [rax], rbx", "mov [rax + 8], rbp", "mov [rax + 16], r12",
            "mov [rax + 24], r13", "mov [rax + 32], r14", "mov [rax + 40], r15",
            in("rax") saved.as_mut_ptr(), options(nostack, preserves_flags)
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, 16]", "stp x23, x24, [x0, 32]",
            "stp x25, x26, [x0, 48]", "stp x27, x28, [x0, 64]", "str x29, [x0, 80]",
            "stp d8, d9, [x0, 88]", "stp d10, d11, [x0, 104]", "stp d12, d13, [x0, 120]", "stp d14, d15, [x0, 136]",
            in("x0") saved.as_mut_ptr(), options(nostack, preserves_flags)
        );
    }
    saved
}

/// Zeroes the stack just below the caller, so that the holes in the frames pushed next don't show
/// the conservative scan what earlier calls left there.
#[inline(never)]
pub fn scrub_stack() {
    std::hint::black_box(&mut [0usize; 2048]);
}

/// Starts loading `address` into the cache.
#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults and changes nothing.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("prefetcht0 [{}]", in(reg) address, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack, preserves_flags));
    }
}

/// Keeps the arm of a branch that it is in as a jump of its own, which the processor predicts apart from the
/// other arm's, rather than one jump to a chosen address.
#[inline(always)]
pub fn keep_branch_apart() {
    // SAFETY: there is no instruction.
    unsafe { asm!("", options(nomem, nostack, preserves_flags)) }
}

/// Runs `work` with the processor's widest common vector instructions, in as much of it as is inlined here.
#[inline(always)]
pub fn with_wide_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn widely<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has these instructions.
        return unsafe { widely(work) };
    }
    work()
}
