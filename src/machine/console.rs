//! What a running program has of the world: its standard streams, buffered, and a clock.

use std::io::{self, ErrorKind, Read, Write};

use super::Stop;

const BUFFER_BYTES: usize = 1 << 16;
/// What is written to standard error is kept in memory, up to this much.
const MOST_ERROR_BYTES: usize = 1 << 20;

pub struct Console<'a> {
    reader: &'a mut dyn Read,
    writer: &'a mut dyn Write,
    input: Vec<u8>,
    /// How much of `input` has been taken.
    position: usize,
    output: Vec<u8>,
    pub errors: Vec<u8>,
    /// Gives the milliseconds since 1970.
    pub clock: Option<fn() -> u64>,
    clock_readings: u64,
    pub keeps_carriage_returns: bool,
}

impl<'a> Console<'a> {
    pub fn new(reader: &'a mut dyn Read, writer: &'a mut dyn Write) -> Console<'a> {
        Console {
            reader,
            writer,
            input: Vec::new(),
            position: 0,
            output: Vec::new(),
            errors: Vec::new(),
            clock: None,
            clock_readings: 0,
            keeps_carriage_returns: false,
        }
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

    pub fn print_error(&mut self, bytes: &[u8]) {
        self.errors.extend(bytes.iter().take(MOST_ERROR_BYTES - self.errors.len()));
    }

    /// Without a clock, each reading takes a millisecond. So a run can be repeated, and a loop that waits still ends.
    pub fn milliseconds(&mut self) -> u64 {
        self.clock_readings += 1;
        self.clock.map_or(self.clock_readings, |clock| clock())
    }

    /// The next byte. Carriage returns are usually dropped, so input that was saved on Windows reads the same.
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        while self.position == self.input.len() {
            // The read may wait for a person, who should first see the prompt.
            self.flush()?;
            self.position = 0;
            self.input.resize(BUFFER_BYTES, 0);
            match self.reader.read(&mut self.input) {
                Ok(count) => {
                    self.input.truncate(count);
                    if count == 0 {
                        return Ok(None);
                    }
                    self.input.retain(|&byte| byte != b'\r' || self.keeps_carriage_returns);
                }
                Err(error) => {
                    self.input.clear();
                    if error.kind() != ErrorKind::Interrupted {
                        return Err(error);
                    }
                }
            }
        }
        Ok(Some(self.input[self.position]))
    }

    pub fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        match self.peek()? {
            Some(byte) if wanted(byte) => {
                self.position += 1;
                Ok(Some(byte))
            }
            _ => Ok(None),
        }
    }

    pub fn skip_while(&mut self, skipped: impl Fn(u8) -> bool) -> io::Result<()> {
        while self.take_if(&skipped)?.is_some() {}
        Ok(())
    }

    pub fn read_byte(&mut self) -> io::Result<Option<u8>> {
        self.take_if(|_| true)
    }

    /// As `scanf("%d")`. A number that is too long wraps.
    pub fn read_int(&mut self) -> Result<i32, Stop> {
        self.skip_while(|byte| byte <= b' ')?;
        let sign = self.take_if(|byte| matches!(byte, b'-' | b'+'))?;
        let mut value: i32 = 0;
        let mut has_digits = false;
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
            value = value.wrapping_mul(10).wrapping_add(i32::from(digit - b'0'));
            has_digits = true;
        }
        if !has_digits {
            return Err(self.no_integer());
        }
        Ok(if sign == Some(b'-') { value.wrapping_neg() } else { value })
    }

    fn no_integer(&self) -> Stop {
        // Not `peek`, which would wait for more input at a terminal.
        match self.input.get(self.position) {
            Some(found) => Stop::fault(format!("expected an integer in the input, found `{}`", found.escape_ascii())),
            None => Stop::fault("expected an integer, but the input has ended"),
        }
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

    /// Up to `most` bytes, without waiting for more than the first.
    pub fn read_block(&mut self, most: usize) -> io::Result<Vec<u8>> {
        self.peek()?;
        let block: Vec<u8> = self.input[self.position..].iter().copied().take(most).collect();
        self.position += block.len();
        Ok(block)
    }

    pub fn skip_blank_rest_of_line(&mut self) -> io::Result<()> {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t'))?;
        self.take_if(|byte| byte == b'\n')?;
        Ok(())
    }

    pub fn skip_line(&mut self) -> io::Result<()> {
        while self.read_byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }
}
