//! Rewrites Ruby's dialect as Oniguruma's.
//!
//! In Ruby `\w`, `\d` and `\s` are ASCII-only while `\b` and `[[:alpha:]]` are not, `(?a)` and `(?u)` change
//! that, `\u{…}` takes a list, and escapes decide the pattern's encoding. Comments are dropped here, so that
//! nothing in them is taken for any of those.

use bstr::ByteSlice;

use super::{EXTENDED, IGNORE_CASE};
use crate::text::Encoding;

type Result<T> = std::result::Result<T, String>;

/// The engine's own limit.
const DEEPEST: usize = 256;

#[derive(Default)]
pub struct Translation {
    pub text: Vec<u8>,
    /// The only encoding in which the pattern means something.
    pub needs: Option<Encoding>,
    /// Whether it must be compiled for UTF-8.
    pub is_unicode: bool,
    pub repetitions: usize,
    /// Whether it matches a group's text, or calls a group.
    pub has_reference: bool,
    /// Whether it has `\G`.
    pub sees_start: bool,
    /// Places in `text` where an empty match may be added. Backtracking can't go on for long without passing one.
    checkpoints: Vec<usize>,
}

impl Translation {
    pub fn of(source: &[u8], encoding: Encoding, options: u32) -> Result<Translation> {
        if encoding.is_dummy() {
            return Err("can't make regexp with dummy encoding".into());
        }
        if !encoding.is_valid(source) {
            return Err("invalid multibyte character".into());
        }
        if !encoding.is_ascii_compatible() || !source.is_ascii() && !is_searchable(encoding) {
            // Such a pattern can be made and compared, but no search will run it.
            return Ok(Translation { text: b"(?!)".into(), needs: Some(encoding), ..Translation::default() });
        }
        let mode =
            Mode { extended: options & EXTENDED != 0, folds: options & IGNORE_CASE != 0, unicode_classes: false };
        let out = Translation { checkpoints: vec![0], ..Translation::default() };
        let mut translator =
            Translator { rest: source, encoding, mode, groups: Vec::new(), assertions: 0, class_depth: 0, out };
        while let Some(byte) = translator.next() {
            translator.translate(byte)?;
        }
        let mut out = translator.out;
        out.is_unicode |= out.needs.is_some_and(Encoding::is_utf8);
        Ok(out)
    }

    pub fn with_at_checkpoints(&self, insertion: &[u8]) -> Vec<u8> {
        let (mut text, mut copied) = (Vec::new(), 0);
        for &checkpoint in &self.checkpoints {
            text.extend([&self.text[copied..checkpoint], insertion].concat());
            copied = checkpoint;
        }
        text.extend(&self.text[copied..]);
        text
    }
}

fn is_searchable(encoding: Encoding) -> bool {
    encoding.is_utf8() || encoding.is_single_byte()
}

/// The options in force at some point of a pattern.
#[derive(Clone, Copy)]
struct Mode {
    extended: bool,
    folds: bool,
    /// After `(?u)`.
    unicode_classes: bool,
}

/// How things stood at an opening parenthesis.
struct OpenGroup {
    mode: Mode,
    start: usize,
    assertions: usize,
}

struct Translator<'source> {
    rest: &'source [u8],
    encoding: Encoding,
    mode: Mode,
    groups: Vec<OpenGroup>,
    /// How many anchors and look-arounds there have been.
    assertions: usize,
    class_depth: usize,
    out: Translation,
}

impl<'source> Translator<'source> {
    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, most: usize, wanted: impl Fn(&u8) -> bool) -> &'source [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.iter().take(most).take_while(|byte| wanted(byte)).count());
        taken
    }

    fn emit(&mut self, text: impl AsRef<[u8]>) {
        self.out.text.extend_from_slice(text.as_ref());
    }

    /// Copies a name or the like, and the byte that closes it.
    fn copy_through(&mut self, close: u8) -> Result<()> {
        let text = self.take_while(usize::MAX, |&byte| byte != close);
        if !text.is_ascii() {
            self.need(self.encoding)?;
        }
        self.emit(text);
        let close = self.next();
        self.out.text.extend(close);
        Ok(())
    }

    fn need(&mut self, encoding: Encoding) -> Result<()> {
        match self.out.needs.replace(encoding) {
            Some(other) if other != encoding && encoding == Encoding::UTF_8 => {
                Err("UTF-8 character in non UTF-8 regexp".into())
            }
            Some(other) if other != encoding => Err("escaped non ASCII character in UTF-8 regexp".into()),
            _ => Ok(()),
        }
    }

    fn checkpoint(&mut self) {
        if self.out.checkpoints.last() != Some(&self.out.text.len()) {
            self.out.checkpoints.push(self.out.text.len());
        }
    }

    fn translate(&mut self, byte: u8) -> Result<()> {
        match byte {
            b'\\' => return self.escape(),
            b'[' => {
                self.open_class();
                return Ok(());
            }
            0x80.. => self.need(self.encoding)?,
            b']' if self.class_depth > 0 => self.class_depth -= 1,
            _ if self.class_depth > 0 => {}
            b'(' => return self.open_group(),
            b')' => {
                self.close_group();
                return Ok(());
            }
            b'^' | b'$' => {
                self.anchor(&[byte]);
                return Ok(());
            }
            b'|' => self.checkpoint(),
            b'#' if self.mode.extended => {
                self.take_while(usize::MAX, |&byte| byte != b'\n');
                return Ok(());
            }
            b'*' | b'+' | b'?' | b'}' => {
                self.out.repetitions += usize::from(byte != b'?');
                self.emit([byte]);
                let may_go_on = |next: &u8| b"*+?{#".contains(next) || self.rest.starts_with(b"(?#");
                if !self.rest.trim_ascii_start().first().is_some_and(may_go_on) {
                    self.checkpoint();
                }
                return Ok(());
            }
            _ => {}
        }
        self.emit([byte]);
        Ok(())
    }

    fn open_class(&mut self) {
        self.class_depth += 1;
        self.emit("[");
        // A bracket that comes first is a member.
        for literal in ["^", "]"] {
            if self.eat(literal.as_bytes()) {
                self.emit(literal);
            }
        }
    }

    fn open_group(&mut self) -> Result<()> {
        if self.eat(b"?#") {
            return self.skip_comment();
        }
        if self.groups.len() == DEEPEST {
            return Err("parse depth limit over".into());
        }
        self.groups.push(OpenGroup { mode: self.mode, start: self.out.text.len(), assertions: self.assertions });
        self.emit("(");
        if !self.eat(b"?") {
            return Ok(());
        }
        self.emit("?");
        let opener = [&b"<="[..], b"<!", b":", b"=", b"!", b">", b"~", b"<", b"'", b"("]
            .into_iter()
            .find(|opener| self.eat(opener));
        self.emit(opener.unwrap_or_default());
        self.assertions += usize::from(matches!(opener, Some([.., b'=' | b'!'])));
        match opener {
            Some(b"<") => self.copy_through(b'>'),
            Some(b"'") => self.copy_through(b'\''),
            Some(b"(") => self.copy_through(b')'),
            Some(_) => Ok(()),
            None => self.options(),
        }
    }

    fn close_group(&mut self) {
        self.checkpoint();
        self.emit(")");
        let Some(group) = self.groups.pop() else { return };
        self.mode = group.mode;
        if self.assertions > group.assertions {
            self.allow_repetition(group.start);
        }
    }

    fn anchor(&mut self, text: &[u8]) {
        self.assertions += 1;
        self.emit(text);
        self.allow_repetition(self.out.text.len() - text.len());
    }

    /// Oniguruma won't repeat an assertion, as in `(?:^|,)+`, unless it is inside a group that sets options.
    fn allow_repetition(&mut self, start: usize) {
        const OPENER: &[u8] = b"(?-:";
        let rest = if self.mode.extended { self.rest.trim_ascii_start() } else { self.rest };
        if matches!(rest, [b'*' | b'+' | b'?' | b'{', ..]) {
            self.out.text.splice(start..start, OPENER.iter().copied());
            self.out.checkpoints.iter_mut().rev().take_while(|at| **at > start).for_each(|at| *at += OPENER.len());
            self.emit(")");
        }
    }

    fn skip_comment(&mut self) -> Result<()> {
        loop {
            match self.next().ok_or("end pattern in group")? {
                b')' => break,
                b'\\' => drop(self.next()),
                _ => {}
            }
        }
        // It still separates what is on either side.
        self.emit("(?#)");
        Ok(())
    }

    /// The rest of `(?mix-mix:` or `(?mix)`. Oniguruma's `P` is Ruby's `a`.
    fn options(&mut self) -> Result<()> {
        let (mut on, mut off, mut is_on) = (Vec::new(), Vec::new(), true);
        let end = loop {
            let letter = self.next().ok_or("end pattern in group")?;
            match letter {
                b':' | b')' if !(is_on && on.is_empty() && off.is_empty()) => break letter,
                b'-' => is_on = false,
                b'i' | b'm' | b'x' => if is_on { &mut on } else { &mut off }.push(letter),
                b'a' | b'd' | b'u' if is_on => {
                    [&mut on, &mut off].into_iter().for_each(|letters| letters.retain(|&letter| letter != b'P'));
                    if letter == b'a' { &mut on } else { &mut off }.push(b'P');
                    self.mode.unicode_classes = letter == b'u';
                }
                _ => return Err("undefined group option".into()),
            }
        };
        let is_set = |letter, before| (before || on.contains(&letter)) && !off.contains(&letter);
        self.mode.extended = is_set(b'x', self.mode.extended);
        self.mode.folds = is_set(b'i', self.mode.folds);
        self.emit([&on[..], b"-", &off, &[end]].concat());
        if end == b')' {
            self.groups.pop();
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<()> {
        let letter = *self.rest.first().ok_or("too short escape sequence")?;
        let is_high_octal = matches!(self.rest, [b'2'..=b'3', b'0'..=b'7', b'0'..=b'7', ..]);
        if is_high_octal || b"0xcCM".contains(&letter) {
            return self.escaped_character();
        }
        if !letter.is_ascii() {
            return Ok(());
        }
        self.next();
        match letter {
            b'u' => return self.unicode_escape(),
            b'w' | b'W' | b'd' | b'D' | b's' | b'S' if !self.mode.unicode_classes => self.ascii_class(letter),
            b'A' | b'b' | b'B' | b'G' | b'z' | b'Z' if self.class_depth == 0 => {
                self.out.sees_start |= letter == b'G';
                self.anchor(&[b'\\', letter]);
            }
            b'y' | b'Y' => self.emit([letter]),
            _ => self.emit([b'\\', letter]),
        }
        match (letter, self.rest.first()) {
            (b'p' | b'P', Some(b'{')) => {
                if self.encoding == Encoding::UTF_8 {
                    self.need(Encoding::UTF_8)?;
                }
                self.out.is_unicode |= self.encoding == Encoding::US_ASCII;
                self.copy_through(b'}')
            }
            (b'k' | b'g', Some(&open @ (b'<' | b'\''))) if self.class_depth == 0 => {
                self.out.has_reference = true;
                self.next();
                self.emit([open]);
                self.copy_through(if open == b'<' { b'>' } else { open })
            }
            _ => {
                self.out.has_reference |= letter.is_ascii_digit();
                Ok(())
            }
        }
    }

    fn ascii_class(&mut self, letter: u8) {
        let members = match letter.to_ascii_lowercase() {
            b'w' => "0-9A-Z_a-z",
            b'd' => "0-9",
            _ => r"\t-\r\x20",
        };
        let class = format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" });
        if self.class_depth == 0 {
            // Folding would let in the Kelvin sign and other letters beyond ASCII.
            return self.emit(if self.mode.folds { format!("(?-i:{class})") } else { class });
        }
        // A dash beside a class is a member, not a range.
        if self.out.text.ends_with(b"-") && !self.out.text.ends_with(br"\-") {
            self.out.text.insert(self.out.text.len() - 1, b'\\');
        }
        self.emit(class);
        if self.eat(b"-") {
            self.emit(r"\-");
        }
    }

    /// One byte, or as many escaped bytes as make one character.
    fn escaped_character(&mut self) -> Result<()> {
        let mut bytes = vec![self.escaped_byte()?];
        if bytes[0].is_ascii() {
            self.emit(format!(r"\x{:02X}", bytes[0]));
            return Ok(());
        }
        let encoding = if self.encoding == Encoding::US_ASCII { Encoding::BINARY } else { self.encoding };
        while !encoding.is_valid(&bytes) {
            let is_hopeless =
                encoding == Encoding::UTF_8 && bytes.to_str().is_err_and(|error| error.error_len().is_some());
            if is_hopeless || bytes.len() == 4 {
                return Err("invalid multibyte escape".into());
            }
            if !self.eat(b"\\") {
                return Err("too short escaped multibyte character".into());
            }
            bytes.push(self.escaped_byte()?);
        }
        bytes.iter().for_each(|byte| {
            if is_searchable(encoding) { self.emit([*byte]) } else { self.emit(format!(r"\x{byte:02X}")) }
        });
        self.need(encoding)
    }

    /// What follows a backslash.
    fn escaped_byte(&mut self) -> Result<u8> {
        let (mut is_control, mut is_meta) = (false, false);
        let byte = loop {
            if self.eat(b"c") || self.eat(b"C-") {
                if std::mem::replace(&mut is_control, true) {
                    return Err("duplicate ctrl prefix escape".into());
                }
            } else if !self.eat(b"M-") {
                break self.plain_escaped_byte()?;
            } else if std::mem::replace(&mut is_meta, true) {
                return Err("duplicate meta prefix escape".into());
            }
            if !self.eat(b"\\") {
                break self.next().filter(u8::is_ascii).ok_or("too short escape sequence")?;
            }
        };
        Ok(if is_control { byte & 0x1f } else { byte } | if is_meta { 0x80 } else { 0 })
    }

    fn plain_escaped_byte(&mut self) -> Result<u8> {
        if self.eat(b"x") {
            return Ok(number(self.take_while(2, u8::is_ascii_hexdigit), 16).ok_or("invalid hex escape")? as u8);
        }
        if let Some(code) = number(self.take_while(3, |byte| matches!(byte, b'0'..=b'7')), 8) {
            return u8::try_from(code).map_err(|_| "invalid escape code".into());
        }
        let letter = self.next().ok_or("too short escape sequence")?;
        Ok(b"\\\n\t\r\x0c\x0b\x07\x1b"[br"\ntrfvae".find_byte(letter).ok_or("unexpected escape sequence")?])
    }

    fn unicode_escape(&mut self) -> Result<()> {
        if !self.eat(b"{") {
            let digits = self.take_while(4, u8::is_ascii_hexdigit);
            return if digits.len() == 4 { self.code_point(digits) } else { Err("invalid Unicode escape".into()) };
        }
        let list = self.take_while(usize::MAX, |byte| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace());
        if list.trim_ascii().is_empty() || !self.eat(b"}") {
            return Err("invalid Unicode list".into());
        }
        list.split(u8::is_ascii_whitespace)
            .filter(|digits| !digits.is_empty())
            .try_for_each(|digits| self.code_point(digits))
    }

    fn code_point(&mut self, digits: &[u8]) -> Result<()> {
        let character =
            number(digits, 16).filter(|_| digits.len() <= 6).and_then(char::from_u32).ok_or("invalid Unicode range")?;
        if character.is_ascii() {
            self.emit(format!(r"\x{:02X}", character as u32));
            return Ok(());
        }
        self.emit(character.encode_utf8(&mut [0; 4]));
        self.need(Encoding::UTF_8)
    }
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    u32::from_str_radix(digits.to_str().ok()?, radix).ok()
}
