//! Ctrl-C. A compiler runs in a process group of its own, which the terminal does not signal, so coursec must stop it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, RwLock, RwLockReadGuard};
use std::thread;
use std::time::Duration;

use super::process;

/// As shells report a command that Ctrl-C has ended.
pub const INTERRUPTED: u8 = 130;
const PAUSE: Duration = Duration::from_millis(20);
/// How long the work has to end by itself and report. A simulation in progress does not look at the flag.
const GRACE: Duration = Duration::from_secs(2);

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static TIDINESS: RwLock<()> = RwLock::new(());

pub fn has_come() -> bool {
    FLAG.load(Ordering::Relaxed)
}

/// While this is held, there are processes or files to clear away, and so coursec does not exit.
pub fn delay_exit() -> RwLockReadGuard<'static, ()> {
    TIDINESS.read().expect("its writer never panics")
}

/// If this fails, the signals only keep their usual effect.
#[cfg(unix)]
fn raise_flag_on_interrupt() {
    use signal_hook::consts::{SIGHUP, TERM_SIGNALS};
    for &signal in TERM_SIGNALS.iter().chain([&SIGHUP]) {
        _ = signal_hook::flag::register(signal, Arc::clone(&FLAG));
    }
}

/// This asks the console. `signal-hook` would use the C library's imitation of signals, and crashes with Wine's.
#[cfg(windows)]
fn raise_flag_on_interrupt() {
    _ = ctrlc::set_handler(|| FLAG.store(true, Ordering::Relaxed));
}

pub fn watch() {
    raise_flag_on_interrupt();
    thread::spawn(|| {
        while !has_come() {
            thread::sleep(PAUSE);
        }
        thread::sleep(GRACE);
        let _no_call_is_open = TIDINESS.write();
        process::stop_orphans();
        std::process::exit(INTERRUPTED.into());
    });
}
