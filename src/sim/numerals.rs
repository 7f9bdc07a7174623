//! Floats as each simulator prints them.

use crate::machine::format::{fixed, general};

/// A number as Java, and so MARS, prints it: `0.1`, `1.0E10`.
pub fn as_java<T: Into<f64> + Copy + std::fmt::Debug + std::fmt::UpperExp>(value: T) -> String {
    let size = value.into().abs();
    if size == 0.0 || (1e-3..1e7).contains(&size) || !size.is_finite() {
        return format!("{value:?}").replace("inf", "Infinity");
    }
    let text = format!("{value:E}");
    if text.contains('.') { text } else { text.replace('E', ".0E") }
}

pub fn float_of_spim(value: f32) -> String {
    fixed(value.into(), 8)
}

pub fn double_of_spim(value: f64) -> String {
    general(value, 18)
}
