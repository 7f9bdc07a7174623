//! Turns a file as somebody saved it into UTF-8 with `\n` line ends.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// UTF-16 shows itself within this many bytes from the start.
const SAMPLE_BYTES: usize = 1024;
/// With this many bytes outside ASCII, the detector has enough to go on.
const ENOUGH_TO_DETECT: usize = 64;

pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (mut text, _) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if text.contains('\r') {
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    // DOS editors end a file with Ctrl-Z.
    text.trim_end().strip_suffix('\x1a').unwrap_or(&text).to_owned()
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Program text is mostly ASCII, so in UTF-16 every other byte is zero.
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros_from(1) * 8 > start.len() {
        return UTF_16LE;
    }
    if zeros_from(0) * 8 > start.len() {
        return UTF_16BE;
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let as_gbk = GBK.decode_without_bom_handling_and_without_replacement(bytes);
    if as_gbk.as_deref().is_some_and(has_many_grammar_signs) {
        return GBK;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if bytes.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_TO_DETECT {
        return guess;
    }
    // A few characters are too little for the detector to tell related code pages apart, and the courses'
    // files are Chinese or Western. Chinese text has its high bytes in pairs; accented letters stand alone.
    let in_pairs = bytes.split(u8::is_ascii).all(|run| run.len() % 2 == 0);
    if as_gbk.is_some() && (in_pairs || guess == GBK) { GBK } else { WINDOWS_1252 }
}

/// The detector knows prose, and a grammar's `→` and `ε` on every line mislead it.
fn has_many_grammar_signs(text: &str) -> bool {
    text.matches(['→', 'ε']).count() * 4 > text.chars().filter(|each| !each.is_ascii()).count()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "x := 1; { 你好 }\nend.\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            little,
            big,
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("{text}\x1a").into_bytes(),
            b"x := 1; { \xc4\xe3\xba\xc3 }\nend.\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn a_grammar_in_gbk_keeps_its_arrows() {
        assert_eq!(decode(&b"S \xa1\xfa a S | \xa6\xc5\n".repeat(40)), "S → a S | ε\n".repeat(40));
    }

    #[test]
    fn an_accented_letter_does_not_swallow_the_next_byte() {
        assert_eq!(decode(b"{caf\xe9} x"), "{café} x");
    }
}
