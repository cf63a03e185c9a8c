//! Keeping long work out of the way of typing.

/// Lowers the calling thread's priority by some steps. Only Linux gives each thread a niceness of its own.
pub fn give_way(steps: i32) {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes only a number, and a failure changes nothing.
    unsafe {
        libc::nice(steps);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = steps;
}
