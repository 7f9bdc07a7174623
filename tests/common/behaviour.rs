//! What a run printed, and its exit status.

#[derive(Clone, Debug, PartialEq)]
pub struct Behaviour {
    pub output: String,
    pub status: u8,
}

impl Behaviour {
    pub fn new(output: &[u8], status: u8) -> Behaviour {
        Behaviour { output: String::from_utf8_lossy(output).into_owned(), status }
    }
}
