//! Recovery from a panic in `layout-rs`, also where a panic cannot be caught.
//!
//! In WebAssembly a panic ends the whole request. The page then asks which attempt was under way, and repeats the
//! request with that one left out. So it gets the same picture in the end.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static BEGUN: Cell<u32> = const { Cell::new(0) };
    static UNDER_WAY: Cell<Option<u32>> = const { Cell::new(None) };
    static KNOWN_TO_FAIL: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

/// Makes the attempt, unless it is known to fail.
pub fn succeeds(attempt: impl FnOnce()) -> bool {
    let number = BEGUN.replace(BEGUN.get().wrapping_add(1));
    if KNOWN_TO_FAIL.with_borrow(|numbers| numbers.contains(&number)) {
        return false;
    }
    UNDER_WAY.set(Some(number));
    let outcome = catch_unwind(AssertUnwindSafe(attempt));
    UNDER_WAY.set(None);
    outcome.is_ok()
}

/// Counts the attempts from 0 again.
#[cfg(feature = "site")]
pub fn start(known_to_fail: Vec<u32>) {
    BEGUN.set(0);
    KNOWN_TO_FAIL.set(known_to_fail);
}

#[cfg(feature = "site")]
pub fn under_way() -> Option<u32> {
    UNDER_WAY.get()
}
