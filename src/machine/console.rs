//! A running program's standard input and output, buffered.

use std::io::{self, ErrorKind, Read, Write};

use super::Stop;

const BUFFER_BYTES: usize = 1 << 16;

pub struct Console<'a> {
    reader: &'a mut dyn Read,
    writer: &'a mut dyn Write,
    input: Vec<u8>,
    position: usize,
    output: Vec<u8>,
}

impl<'a> Console<'a> {
    pub fn new(reader: &'a mut dyn Read, writer: &'a mut dyn Write) -> Console<'a> {
        Console { reader, writer, input: Vec::new(), position: 0, output: Vec::new() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.write_all(&self.output)?;
        self.output.clear();
        self.writer.flush()
    }

    pub fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.extend_from_slice(bytes);
        if self.output.len() < BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn print_int(&mut self, value: i32) -> io::Result<()> {
        self.print(itoa::Buffer::new().format(value).as_bytes())
    }

    /// The next byte. Carriage returns are dropped, so input that was saved on Windows reads the same.
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        while self.position == self.input.len() {
            // The read may wait for a person, who should first see the prompt.
            self.flush()?;
            self.position = 0;
            self.input.resize(BUFFER_BYTES, 0);
            let read = self.reader.read(&mut self.input);
            self.input.truncate(*read.as_ref().unwrap_or(&0));
            match read {
                Ok(0) => return Ok(None),
                Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
                _ => self.input.retain(|&byte| byte != b'\r'),
            }
        }
        Ok(Some(self.input[self.position]))
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let byte = self.peek()?.filter(|&byte| wanted(byte));
        self.position += usize::from(byte.is_some());
        Ok(byte)
    }

    pub fn read_byte(&mut self) -> io::Result<Option<u8>> {
        self.take_if(|_| true)
    }

    /// As `scanf("%d")`. A number that is too long wraps.
    pub fn read_int(&mut self) -> Result<i32, Stop> {
        while self.take_if(|byte| byte <= b' ')?.is_some() {}
        let sign = self.take_if(|byte| matches!(byte, b'-' | b'+'))?;
        let mut value = None;
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
            value = Some(value.unwrap_or(0_i32).wrapping_mul(10).wrapping_add((digit - b'0').into()));
        }
        match (value, self.peek_buffered()) {
            (Some(value), _) => Ok(if sign == Some(b'-') { value.wrapping_neg() } else { value }),
            (None, Some(found)) => {
                Err(Stop::fault(format!("expected an integer in the input, found `{}`", found.escape_ascii())))
            }
            (None, None) => Err(Stop::fault("expected an integer, but the input has ended")),
        }
    }

    fn peek_buffered(&self) -> Option<u8> {
        self.input.get(self.position).copied()
    }

    /// Up to `most` bytes, stopping after a newline.
    pub fn read_line(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        while line.len() < most && line.last() != Some(&b'\n') {
            let Some(byte) = self.read_byte()? else { break };
            line.push(byte);
        }
        Ok(line)
    }

    pub fn skip_blank_rest_of_line(&mut self) -> io::Result<()> {
        while self.take_if(|byte| matches!(byte, b' ' | b'\t'))?.is_some() {}
        self.take_if(|byte| byte == b'\n').map(drop)
    }

    pub fn skip_line(&mut self) -> io::Result<()> {
        while self.read_byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }
}
