//! What the literals of C and SysY have in common: escapes, and hexadecimal floats.

/// The bytes that a text between quotes stands for, and how many of its backslashes start no escape.
pub fn unescape(text: &str) -> (Vec<u8>, usize) {
    let mut rest = text.as_bytes();
    let mut bytes = Vec::new();
    let mut strays = 0;
    while let Some((&first, after)) = rest.split_first() {
        // The byte that is meant, and how many more than `first` it takes to write it.
        let (byte, length) = match (first, after) {
            (b'\\', [b'0'..=b'7', ..]) => {
                let (code, length) = number(after, 8, 3);
                (code as u8, length)
            }
            (b'\\', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => {
                let (code, length) = number(&after[1..], 16, usize::MAX);
                (code as u8, length + 1)
            }
            (b'\\', &[letter, ..]) => {
                if letter_escape(letter).is_none() {
                    strays += 1;
                }
                (letter_escape(letter).unwrap_or(letter), 1)
            }
            _ => (first, 0),
        };
        bytes.push(byte);
        rest = &after[length..];
    }
    (bytes, strays)
}

fn letter_escape(letter: u8) -> Option<u8> {
    Some(match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        b'"' | b'\'' | b'\\' | b'?' => letter,
        _ => return None,
    })
}

/// The low bits of the number that `text` starts with, and how many digits it has, which is at most `longest`.
pub fn number(text: &[u8], radix: u32, longest: usize) -> (u32, usize) {
    let mut value: u32 = 0;
    let mut length = 0;
    for &byte in text.iter().take(longest) {
        let Some(digit) = char::from(byte).to_digit(radix) else { break };
        value = value.wrapping_mul(radix).wrapping_add(digit);
        length += 1;
    }
    (value, length)
}

/// Below this a mantissa takes another hexadecimal digit and still fits in 64 bits.
const FULL_MANTISSA: u64 = 1 << 60;
/// Twice this is far outside a double's range, and it is inside.
const LARGEST_EXPONENT: f64 = 1000.0;

/// A hexadecimal float, in lower case and without its `0x`, as a mantissa and two factors to scale it by.
fn hexadecimal_parts(text: &str) -> (u64, [f64; 2]) {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let fraction_digits = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let mut exponent = exponent.parse::<f64>().unwrap_or_default() - 4.0 * fraction_digits as f64;
    let mut mantissa = 0_u64;
    for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
        if mantissa < FULL_MANTISSA {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // Digits that do not fit only break ties.
            mantissa |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    let half = (exponent / 2.0).floor();
    (mantissa, [half, exponent - half].map(|part| 2_f64.powi(part.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) as i32)))
}

pub fn hexadecimal_double(text: &str) -> f64 {
    let (mantissa, [first, second]) = hexadecimal_parts(text);
    mantissa as f64 * first * second
}

pub fn hexadecimal_float(text: &str) -> f32 {
    // A double keeps 53 bits. With those below them gathered into one it is exact, so the result is rounded only once.
    const DROPPED: u64 = (1 << 12) - 1;
    let (mut mantissa, [first, second]) = hexadecimal_parts(text);
    if mantissa >= 1 << 53 && mantissa & DROPPED != 0 {
        mantissa = mantissa & !DROPPED | (DROPPED + 1);
    }
    (mantissa as f64 * first * second) as f32
}
