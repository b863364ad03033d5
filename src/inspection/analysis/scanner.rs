//! JSON from a stream. It never holds a whole line or string, since one of a dump's may be most of the file.

use std::io::{ErrorKind, Read};

const BUFFER_BYTES: usize = 1 << 18;

/// Why a dump can't be read.
pub struct Fault {
    pub line: u32,
    pub message: String,
}

pub type Scan<T> = Result<T, Fault>;

pub struct Scanner<R> {
    source: R,
    buffer: Vec<u8>,
    position: usize,
    pub line: u32,
}

impl<R: Read> Scanner<R> {
    pub fn new(source: R) -> Scanner<R> {
        Scanner { source, buffer: Vec::new(), position: 0, line: 1 }
    }

    pub fn fault<T>(&self, message: impl Into<String>) -> Scan<T> {
        Err(Fault { line: self.line, message: message.into() })
    }

    /// Some of what is left, which is empty only at the end.
    #[inline]
    pub fn ahead(&mut self) -> Scan<&[u8]> {
        if self.position == self.buffer.len() {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..])
    }

    #[cold]
    fn refill(&mut self) -> Scan<()> {
        self.buffer.resize(BUFFER_BYTES, 0);
        self.position = 0;
        loop {
            match self.source.read(&mut self.buffer) {
                Ok(count) => break self.buffer.truncate(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return self.fault(error.to_string()),
            }
        }
        Ok(())
    }

    fn byte(&mut self) -> Scan<u8> {
        let Some(&byte) = self.ahead()?.first() else { return self.unexpected("more") };
        self.position += 1;
        Ok(byte)
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Scan<Option<u8>> {
        loop {
            match self.ahead()?.first().copied() {
                Some(b' ' | b'\t' | b'\r') => {}
                Some(b'\n') => self.line = self.line.saturating_add(1),
                other => return Ok(other),
            }
            self.position += 1;
        }
    }

    #[inline]
    pub fn accept(&mut self, byte: u8) -> Scan<bool> {
        let is_next = self.peek()? == Some(byte);
        self.position += usize::from(is_next);
        Ok(is_next)
    }

    #[inline]
    pub fn expect(&mut self, byte: u8, wanted: &str) -> Scan<()> {
        if self.accept(byte)? { Ok(()) } else { self.unexpected(wanted) }
    }

    #[cold]
    pub fn unexpected<T>(&mut self, wanted: &str) -> Scan<T> {
        let ahead = self.ahead()?;
        if ahead.is_empty() {
            return self.fault("the file ends in the middle of this line, so it was cut off or is still being written");
        }
        let found = ahead.iter().take(24).take_while(|&&byte| byte != b'\n').copied().collect::<Vec<u8>>();
        self.fault(format!("expected {wanted}, but found `{}`", String::from_utf8_lossy(&found)))
    }

    /// Calls `each` for every member of an object or element of an array that has just been opened.
    #[inline]
    pub fn until(&mut self, closer: u8, mut each: impl FnMut(&mut Self) -> Scan<()>) -> Scan<()> {
        if self.accept(closer)? {
            return Ok(());
        }
        loop {
            each(self)?;
            if !self.accept(b',')? {
                return self.expect(closer, if closer == b'}' { "`,` or `}`" } else { "`,` or `]`" });
            }
        }
    }

    /// Replaces `text` with up to `most` bytes of a string. CRuby's may not be valid UTF-8.
    #[inline]
    pub fn string(&mut self, text: &mut Vec<u8>, most: usize) -> Scan<()> {
        self.expect(b'"', "a string")?;
        text.clear();
        loop {
            let ahead = self.ahead()?;
            let end = memchr::memchr3(b'"', b'\\', b'\n', ahead);
            let length = end.unwrap_or(ahead.len());
            text.extend_from_slice(&ahead[..length.min(most.saturating_sub(text.len()))]);
            self.position += length;
            if end.is_none() && length > 0 {
                continue;
            }
            match self.byte()? {
                b'"' => return Ok(()),
                b'\n' => return self.fault("the line ends in the middle of a string"),
                _ => {
                    let character = self.escape()?;
                    if text.len() < most {
                        text.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
                    }
                }
            }
        }
    }

    /// CRuby doesn't escape the backslashes in a file's name, so an unknown escape stands for its letter.
    fn escape(&mut self) -> Scan<char> {
        Ok(match self.byte()? {
            b'n' => '\n',
            b't' => '\t',
            b'r' => '\r',
            b'b' => '\x08',
            b'f' => '\x0c',
            b'\n' => return self.fault("the line ends in the middle of a string"),
            b'u' => {
                let mut code = 0;
                for _ in 0..4 {
                    let Some(digit) = self.ahead()?.first().and_then(|&byte| char::from(byte).to_digit(16)) else {
                        break;
                    };
                    code = code * 16 + digit;
                    self.position += 1;
                }
                char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
            }
            other => char::from(other),
        })
    }

    /// A number, `true`, `false` or `null`, as it is written.
    #[inline]
    pub fn word(&mut self, text: &mut Vec<u8>) -> Scan<()> {
        self.peek()?;
        text.clear();
        while let Some(&byte) = self.ahead()?.first()
            && (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
            && text.len() < 64
        {
            text.push(byte);
            self.position += 1;
        }
        if text.is_empty() { self.unexpected("a value") } else { Ok(()) }
    }

    /// Passes over any value. `scratch` is left with nothing of use.
    pub fn skip(&mut self, scratch: &mut Vec<u8>) -> Scan<()> {
        self.skip_within(scratch, 0)
    }

    fn skip_within(&mut self, scratch: &mut Vec<u8>, depth: usize) -> Scan<()> {
        match self.peek()? {
            _ if depth > 32 => self.fault("this is nested more deeply than any dump is"),
            Some(b'"') => self.string(scratch, 0),
            Some(b'[') => {
                self.position += 1;
                self.until(b']', |scanner| scanner.skip_within(scratch, depth + 1))
            }
            Some(b'{') => {
                self.position += 1;
                self.until(b'}', |scanner| {
                    scanner.string(scratch, 0)?;
                    scanner.expect(b':', "`:`")?;
                    scanner.skip_within(scratch, depth + 1)
                })
            }
            _ => self.word(scratch),
        }
    }
}
