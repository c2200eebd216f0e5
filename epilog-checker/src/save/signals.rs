//! Putting off the signals that end a process, for as long as it has a draft to remove.

use std::io;
use std::sync::atomic::{AtomicI32, Ordering};

/// The signal that has been put off, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// While it lives, a signal to stop is only noted. It takes its usual effect when this is dropped.
pub(super) struct HeldSignals {
    held: Vec<i32>,
}

impl HeldSignals {
    pub(super) fn hold() -> Self {
        Self { held: system::STOPPING.into_iter().filter(|&signal| system::hold(signal)).collect() }
    }

    /// Fails once a signal has come, so that the work unwinds.
    pub(super) fn check(&self) -> io::Result<()> {
        match PENDING.load(Ordering::SeqCst) {
            0 => Ok(()),
            _ => Err(io::Error::other("it was interrupted")),
        }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        for &signal in &self.held {
            system::release(signal);
        }
        let pending = PENDING.swap(0, Ordering::SeqCst);
        if pending != 0 {
            system::raise(pending);
        }
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no signals")]
mod system {
    use std::sync::atomic::Ordering;
    use std::{mem, ptr};

    /// Ctrl-C, Ctrl-\, `kill`, a closed terminal, and the limits on the size of a file and on processor time.
    pub(super) const STOPPING: [i32; 6] =
        [libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGHUP, libc::SIGXFSZ, libc::SIGXCPU];

    extern "C" fn note(signal: i32) {
        super::PENDING.store(signal, Ordering::SeqCst);
    }

    /// Starts noting a signal, and says whether it did. One that is ignored or handled already is left so.
    pub(super) fn hold(signal: i32) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and the call only writes to it.
        let is_fatal = unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
        };
        if is_fatal {
            // SAFETY: `note` only stores to an atomic, which a handler may do.
            unsafe { libc::signal(signal, note as extern "C" fn(i32) as libc::sighandler_t) };
        }
        is_fatal
    }

    pub(super) fn release(signal: i32) {
        // SAFETY: this installs no code of ours.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }

    pub(super) fn raise(signal: i32) {
        // SAFETY: `raise` takes any number, and touches no memory.
        unsafe { libc::raise(signal) };
    }
}

/// No signal is held on other systems.
#[cfg(not(unix))]
mod system {
    pub(super) const STOPPING: [i32; 0] = [];

    pub(super) fn hold(_signal: i32) -> bool {
        false
    }

    pub(super) fn release(_signal: i32) {}

    pub(super) fn raise(_signal: i32) {}
}
