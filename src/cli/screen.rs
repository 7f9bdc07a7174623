//! A console of Windows takes only text: a byte that is not UTF-8 is an error there, and would end the run.
//! Here it becomes U+FFFD, as other terminals show it. Files and pipes get the bytes as they are.

use std::io::{self, IsTerminal, Write};

use encoding_rs::{Decoder, UTF_8};

/// Standard output or standard error, made fit for any bytes.
pub fn for_any_bytes(stream: impl Write + IsTerminal + 'static) -> Box<dyn Write> {
    if cfg!(windows) && stream.is_terminal() { Box::new(TextOnly::new(stream)) } else { Box::new(stream) }
}

struct TextOnly<W: Write> {
    stream: W,
    /// It keeps the start of a character until the rest comes, since a program may print one byte at a time.
    decoder: Decoder,
}

impl<W: Write> TextOnly<W> {
    fn new(stream: W) -> TextOnly<W> {
        TextOnly { stream, decoder: UTF_8.new_decoder_without_bom_handling() }
    }

    fn pass_on(&mut self, bytes: &[u8], is_last: bool) -> io::Result<()> {
        let room = self.decoder.max_utf8_buffer_length(bytes.len()).ok_or(io::ErrorKind::OutOfMemory)?;
        let mut text = String::with_capacity(room);
        // With that much room, it takes all the bytes.
        _ = self.decoder.decode_to_string(bytes, &mut text, is_last);
        self.stream.write_all(text.as_bytes())
    }
}

impl<W: Write> Write for TextOnly<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pass_on(bytes, false)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl<W: Write> Drop for TextOnly<W> {
    /// Shows a character that was never finished.
    fn drop(&mut self) {
        _ = self.pass_on(&[], true);
        _ = self.flush();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::TextOnly;

    #[test]
    fn a_console_gets_text_however_the_bytes_are_cut() {
        let bytes = ["你好".as_bytes(), b"\xff!\xe4\xbd"].concat();
        for length in 1..=bytes.len() {
            let mut shown = Vec::new();
            let mut console = TextOnly::new(&mut shown);
            for piece in bytes.chunks(length) {
                console.write_all(piece).unwrap();
                console.flush().unwrap();
            }
            drop(console);
            assert_eq!(String::from_utf8(shown).unwrap(), "你好\u{fffd}!\u{fffd}");
        }
    }
}
