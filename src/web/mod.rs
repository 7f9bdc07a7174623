//! The page and the report. Like the command line, they use only the library's public interface.
//!
//! `server` routes requests, and `worker` hands each computation to a process of its own, which asks the library.
//! What the browser runs is in `page/`.

mod assets;
mod http;
mod report;
mod server;
mod worker;

pub use assets::start_state;
pub use report::report;
pub use server::serve;
pub use worker::answer;

/// The last part of a path, by the separators of any system. The user's folders do not belong in a page.
fn file_name(path: &str) -> &str {
    match path.rsplit_once(['/', '\\']) {
        Some((_, name)) => name,
        None => path,
    }
}
