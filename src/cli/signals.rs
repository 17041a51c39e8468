//! Puts off Ctrl-C and its like while files are moved into place.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

/// The signals that ask a program to end.
const ENDING: &[std::ffi::c_int] = &[
    SIGINT,
    SIGTERM,
    #[cfg(unix)]
    signal_hook::consts::SIGHUP,
];

struct Handlers {
    ends_at_once: Arc<AtomicBool>,
    /// The signal that was put off; 0 if none came.
    received: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers = Handlers { ends_at_once: Arc::new(true.into()), received: Arc::default() };
    for &signal in ENDING {
        // Without a handler the signal acts as a kill, after which the next run completes the move.
        let _ = flag::register_conditional_default(signal, handlers.ends_at_once.clone())
            .and_then(|_| flag::register_usize(signal, handlers.received.clone(), signal as usize));
    }
    handlers
});

/// Does `work` to its end. A signal that comes meanwhile ends the process afterwards.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    HANDLERS.ends_at_once.store(false, Ordering::SeqCst);
    let outcome = work();
    HANDLERS.ends_at_once.store(true, Ordering::SeqCst);
    if let signal @ 1.. = HANDLERS.received.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as std::ffi::c_int);
    }
    outcome
}
