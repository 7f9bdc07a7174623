//! The library as WebAssembly, for the static site. `src/web/site/worker.js` is its only caller.
//!
//! Only numbers cross this boundary, so a request and its answer lie in turn in one buffer, which JavaScript reaches
//! through the module's memory.

// An exported name might clash with another's, which is why Rust counts it as unsafe.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};

use crate::view::attempts;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static FAILED_DRAWINGS: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    static HAS_PANICKED: Cell<bool> = const { Cell::new(false) };
}

/// Gives the buffer this length, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// The buffer has the name of a route, of this length, and then the request. Returns the length of the answer there.
#[unsafe(no_mangle)]
pub extern "C" fn answer(route_length: usize) -> usize {
    std::panic::set_hook(Box::new(|_| HAS_PANICKED.set(true)));
    attempts::start(FAILED_DRAWINGS.take());
    let message = BUFFER.take();
    let (route, request) = message.split_at(route_length);
    let answer = super::page_answer(&String::from_utf8_lossy(route), request).into_bytes();
    let length = answer.len();
    BUFFER.set(answer);
    length
}

/// A panic and a failed allocation both end in the same trap. This tells them apart.
#[unsafe(no_mangle)]
pub extern "C" fn has_panicked() -> bool {
    HAS_PANICKED.get()
}

/// After a panic, the number of the drawing that caused it, or -1 if none did.
#[unsafe(no_mangle)]
pub extern "C" fn failed_drawing() -> i32 {
    attempts::under_way().map_or(-1, u32::cast_signed)
}

/// The next answer will not attempt this one.
#[unsafe(no_mangle)]
pub extern "C" fn avoid_drawing(number: u32) {
    FAILED_DRAWINGS.with_borrow_mut(|numbers| numbers.push(number));
}
