//! Floats as C's library prints and reads them.

fn not_finite(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    format!("{sign}{}", if value.is_nan() { "nan" } else { "inf" })
}

/// `%f`
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_finite() { format!("{value:.decimals$}") } else { not_finite(value) }
}

/// `%g`
pub fn general(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return not_finite(value) };
    let exponent: i32 = exponent.parse().expect("Rust has printed an integer");
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    if exponent < -4 || exponent >= digits.max(1) as i32 {
        return format!("{}e{exponent:+03}", trimmed(mantissa));
    }
    trimmed(&fixed(value, (digits.max(1) as i32 - 1 - exponent) as usize))
}

/// `%a`, of a number that is not subnormal.
pub fn hexadecimal(value: f64) -> String {
    const FRACTION_BITS: u32 = 52;
    const BIAS: i64 = 1023;
    let sign = if value.is_sign_negative() { "-" } else { "" };
    if !value.is_finite() {
        return not_finite(value);
    } else if value == 0.0 {
        return format!("{sign}0x0p+0");
    }
    let bits = value.abs().to_bits();
    let digits = format!(".{:013x}", bits % (1 << FRACTION_BITS));
    let exponent = (bits >> FRACTION_BITS) as i64 - BIAS;
    format!("{sign}0x1{}p{exponent:+}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The longest start of `text` that is a decimal number.
pub fn leading_real(text: &str) -> &str {
    let mut ends = (1..=text.len()).rev().filter(|&end| text.is_char_boundary(end));
    ends.find(|&end| text[..end].parse::<f64>().is_ok()).map_or("", |end| &text[..end])
}

/// A decimal number, or a hexadecimal one such as `0x1.8p3`.
pub fn parse_float(text: &str) -> Option<f32> {
    let lower = text.to_ascii_lowercase();
    let Some(digits) = lower.trim_start_matches(['+', '-']).strip_prefix("0x") else { return text.parse().ok() };
    let (mantissa, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut value = 0.0;
    for digit in whole.chars().chain(fraction.chars()) {
        value = value * 16.0 + f64::from(digit.to_digit(16)?);
    }
    let power = exponent.parse::<i32>().ok()?.saturating_sub(4 * fraction.len() as i32);
    let size = (value * 2_f64.powi(power)) as f32;
    Some(if text.starts_with('-') { -size } else { size })
}
