//! Reading JSON. No Ruby code runs while it is read, so nothing is collected and nothing needs rooting.

use bstr::ByteSlice;

use super::{nesting_limit, plain_run};
use crate::eval::prelude::*;
use crate::object::CodeRange;
use crate::text::long;

/// Objects in one document mostly have the same keys.
const CACHED_KEYS: usize = 128;
/// The most of the text that an error's message shows.
const QUOTED_BYTES: usize = 32;

#[derive(Default)]
struct Options {
    max_nesting: usize,
    symbolize_names: bool,
    freeze: bool,
    allow_nan: bool,
    allow_trailing_comma: bool,
    allow_control_characters: bool,
    /// Whether each object is left as `{ offset => [key, value, ...] }`, for Ruby code to build.
    keeps_members: bool,
    /// For `decimal_class`. A Symbol, which no other value can be, then holds each number's text.
    keeps_decimals: bool,
}

impl Options {
    fn from(vm: &mut Vm, given: Option<RHash>, keeps_members: bool) -> Result<Options> {
        let mut options = Options { keeps_members, ..Options::default() };
        let mut max_nesting = None;
        for (name, value) in given.into_iter().flat_map(RHash::iter) {
            let is_on = value.is_truthy();
            match name.cast().map_or(&[][..], |name| vm.name_of(name)) {
                b"max_nesting" => max_nesting = Some(value),
                b"symbolize_names" => options.symbolize_names = is_on,
                b"freeze" => options.freeze = is_on,
                b"allow_nan" => options.allow_nan = is_on,
                b"allow_trailing_comma" => options.allow_trailing_comma = is_on,
                b"allow_control_characters" => options.allow_control_characters = is_on,
                b"decimal_class" => options.keeps_decimals = is_on && keeps_members,
                _ => {}
            }
        }
        options.max_nesting = nesting_limit(vm, max_nesting)?;
        Ok(options)
    }
}

enum Failure {
    /// A message, where `%s` stands for the text at the position.
    Syntax(&'static str, usize),
    TooDeep(usize),
    Raised(Unwind),
}

type Parsed<T> = std::result::Result<T, Box<Failure>>;

pub(super) fn parse(
    vm: &mut Vm,
    _: Value,
    source: RString,
    given: Nilable<RHash>,
    keeps_members: Option<bool>,
) -> Result<Value> {
    let options = Options::from(vm, given.0, keeps_members == Some(true))?;
    let source = in_utf8(vm, source)?;
    vm.reserve(source.len().saturating_mul(4))?;
    let (text, is_ascii) = (source.bytes(vm), source.is_ascii(vm));
    let mut parser = Parser {
        vm,
        text,
        is_ascii,
        at: 0,
        options,
        pending: Vec::with_capacity(64),
        unescaped: Vec::new(),
        keys: [None; _],
        duplicate: None,
    };
    let (parsed, duplicate) = (parser.document(), parser.duplicate);
    let value = parsed.map_err(|failure| match *failure {
        Failure::Syntax(message, at) => syntax_error(vm, source, message, at),
        Failure::TooDeep(depth) => vm.error_at("JSON::NestingError", format!("nesting of {depth} is too deep")),
        Failure::Raised(unwind) => unwind,
    })?;
    if let Some((key, at)) = duplicate {
        report_duplicate(vm, Value::NIL, source, key, at as i64, given)?;
    }
    Ok(value)
}

#[inline]
fn in_utf8(vm: &mut Vm, source: RString) -> Result<RString> {
    if matches!(source.encoding(), Encoding::UTF_8 | Encoding::BINARY) || source.is_ascii(vm) {
        return Ok(source);
    }
    vm.call(source, "encode", &[vm.new_string("UTF-8").into()]).and_then(|source| vm.to_string(source))
}

/// Raises, warns or does nothing, as the option `allow_duplicate_key` says.
pub(super) fn report_duplicate(
    vm: &mut Vm,
    _: Value,
    source: RString,
    key: Value,
    at: i64,
    options: Nilable<RHash>,
) -> Result<()> {
    let is_allowed = Keywords(options.0).get(vm, "allow_duplicate_key").and_then(Value::non_nil).map(Value::is_truthy);
    if is_allowed == Some(true) {
        return Ok(());
    }
    let key = key.cast().map_or(key, |symbol| vm.symbol_to_string(symbol).into());
    let key = vm.inspect_text(key)?;
    let source = in_utf8(vm, source)?;
    let at = (at as usize).min(source.len());
    if is_allowed == Some(false) {
        return Err(error_in(vm, source, &format!("duplicate key {key}"), at));
    }
    let (line, column) = line_and_column(&source.bytes(vm)[..at]);
    vm.warn_deprecated(format!(
        "detected duplicate key {key} in JSON object. This will raise an error in json 3.0 unless enabled via \
         `allow_duplicate_key: true` at line {line} column {column}"
    ))
}

/// Of the byte that follows `before`.
fn line_and_column(before: &[u8]) -> (usize, usize) {
    let line_start = before.rfind_byte(b'\n').map_or(0, |at| at + 1);
    (before.find_iter("\n").count() + 1, before.len() - line_start + 1)
}

fn syntax_error(vm: &mut Vm, source: RString, message: &str, at: usize) -> Unwind {
    let rest = &source.bytes(vm)[at..];
    let characters =
        rest.char_indices().take_while(|&(_, end, next)| end <= QUOTED_BYTES && !next.is_ascii_whitespace());
    let word: String = characters.map(|(_, _, character)| character).collect();
    let message = message.replace("%s", &if rest.is_empty() { "EOF".into() } else { format!("'{word}'") });
    error_in(vm, source, &message, at)
}

fn error_in(vm: &mut Vm, source: RString, message: &str, at: usize) -> Unwind {
    let (line, column) = line_and_column(&source.bytes(vm)[..at]);
    let details = [("@line", Value::fixnum(line as i64)), ("@column", Value::fixnum(column as i64))];
    match vm.class_at("JSON::ParserError") {
        Ok(class) => vm.error_with(class, format!("{message} at line {line} column {column}"), &details),
        Err(unwind) => unwind,
    }
}

struct Parser<'vm> {
    vm: &'vm Vm,
    text: &'vm [u8],
    is_ascii: bool,
    at: usize,
    options: Options,
    /// The contents of the arrays and objects that are open, so that each is made once, at its size.
    pending: Vec<Value>,
    unescaped: Vec<u8>,
    keys: [Option<(&'vm [u8], Value)>; CACHED_KEYS],
    /// The first key that an object had twice, and where that object starts.
    duplicate: Option<(Value, usize)>,
}

impl<'vm> Parser<'vm> {
    #[cold]
    fn fail<T>(&self, message: &'static str, at: usize) -> Parsed<T> {
        Err(Box::new(Failure::Syntax(message, at)))
    }

    #[inline]
    fn rest(&self) -> &'vm [u8] {
        &self.text[self.at..]
    }

    #[inline]
    fn eat(&mut self, word: &[u8]) -> bool {
        let is_there = self.rest().starts_with(word);
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    /// The next byte that is not space or a comment.
    #[inline]
    fn peek(&mut self) -> Parsed<Option<u8>> {
        loop {
            match self.text.get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                Some(b'/') => self.skip_comment()?,
                next => return Ok(next.copied()),
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) -> Parsed<()> {
        self.at += match self.rest() {
            [_, b'/', comment @ ..] => 2 + comment.find_byte(b'\n').unwrap_or(comment.len()),
            [_, b'*', comment @ ..] => match comment.find("*/") {
                Some(length) => length + 4,
                None => return self.fail("unterminated comment, expected closing '*/'", self.at),
            },
            _ => return self.fail("unexpected token %s", self.at),
        };
        Ok(())
    }

    fn document(&mut self) -> Parsed<Value> {
        let value = self.value(0)?;
        self.peek()?.map_or(Ok(value), |_| self.fail("unexpected token at end of stream %s", self.at))
    }

    fn value(&mut self, depth: usize) -> Parsed<Value> {
        let allow_nan = self.options.allow_nan;
        let value = match self.peek()? {
            Some(b'"') => self.string(self.options.freeze)?.into(),
            Some(b'[') => self.array(depth + 1)?,
            Some(b'{') => self.object(depth + 1)?,
            Some(b'-' | b'0'..=b'9') if !self.rest().starts_with(b"-Infinity") => self.number()?,
            Some(b'n') if self.eat(b"null") => Value::NIL,
            Some(b't') if self.eat(b"true") => Value::TRUE,
            Some(b'f') if self.eat(b"false") => Value::FALSE,
            Some(b'N') if allow_nan && self.eat(b"NaN") => self.vm.float(f64::NAN),
            Some(b'I') if allow_nan && self.eat(b"Infinity") => self.vm.float(f64::INFINITY),
            Some(b'-') if allow_nan && self.eat(b"-Infinity") => self.vm.float(f64::NEG_INFINITY),
            Some(b'n' | b't' | b'f' | b'N' | b'I' | b'-') => return self.fail("unexpected token %s", self.at),
            Some(_) => return self.fail("unexpected character: %s", self.at),
            None => return self.fail("unexpected end of input", self.at),
        };
        Ok(if self.options.freeze { value.frozen() } else { value })
    }

    /// Reads what `item` does, with commas between, up to `close`. Answers where in `pending` that starts.
    #[inline]
    fn items(&mut self, depth: usize, close: u8, item: impl Fn(&mut Self) -> Parsed<()>) -> Parsed<usize> {
        if depth > self.options.max_nesting {
            return Err(Box::new(Failure::TooDeep(depth)));
        }
        let held_bytes = size_of_val(self.pending.as_slice());
        self.vm.check_stack().and_then(|()| self.vm.check_overrun(held_bytes)).map_err(Failure::Raised)?;
        let first = self.pending.len();
        self.at += 1;
        let mut is_open = self.peek()? != Some(close);
        while is_open {
            self.vm.check_stop().map_err(Failure::Raised)?;
            item(self)?;
            is_open = match self.peek()? {
                Some(b',') => {
                    self.at += 1;
                    !self.options.allow_trailing_comma || self.peek()? != Some(close)
                }
                Some(byte) if byte == close => false,
                _ if close == b']' => return self.fail("expected ',' or ']' after array value", self.at),
                _ => return self.fail("expected ',' or '}' after object value, got: %s", self.at),
            };
        }
        self.at += 1;
        Ok(first)
    }

    fn array(&mut self, depth: usize) -> Parsed<Value> {
        let first = self.items(depth, b']', |parser| parser.value(depth).map(|value| parser.pending.push(value)))?;
        let array = self.vm.new_array_from(&self.pending[first..]);
        self.pending.truncate(first);
        Ok(array.into())
    }

    fn object(&mut self, depth: usize) -> Parsed<Value> {
        let start = self.at;
        let pending_before = self.pending.len();
        let first = self.items(depth, b'}', |parser| parser.member(depth, parser.pending.len() == pending_before))?;
        if self.options.keeps_members {
            let wrapper = self.vm.new_hash();
            wrapper.set_plain(self.vm, Value::fixnum(start as i64), self.vm.new_array_from(&self.pending[first..]));
            self.pending.truncate(first);
            return Ok(wrapper.into());
        }
        let members = self.pending[first..].as_chunks::<2>().0;
        let hash = self.vm.new_hash_with_capacity(members.len());
        members.iter().for_each(|&[key, value]| hash.set_plain(self.vm, key, value));
        if hash.len() < members.len() && self.duplicate.is_none() {
            // Up to the first repeat, the members' keys are the Hash's.
            let unique = hash.iter().zip(members).take_while(|(entry, member)| self.vm.plain_eql(entry.0, member[0]));
            self.duplicate = Some((members[unique.count()][0], start));
        }
        self.pending.truncate(first);
        Ok(hash.into())
    }

    #[inline]
    fn member(&mut self, depth: usize, is_first: bool) -> Parsed<()> {
        if self.peek()? != Some(b'"') {
            let message = if is_first { "expected object key, got %s" } else { "expected object key, got: %s" };
            return self.fail(message, self.at);
        }
        let key = self.key()?;
        if self.peek()? != Some(b':') {
            return self.fail("expected ':' after object key", self.at);
        }
        self.at += 1;
        let value = self.value(depth)?;
        self.pending.extend([key, value]);
        Ok(())
    }

    #[inline]
    fn key(&mut self) -> Parsed<Value> {
        let (start, rest) = (self.at, &self.rest()[1..]);
        let (name, after) = rest.split_at(plain_run(rest));
        let sample = |index: usize| usize::from(name.get(index).copied().unwrap_or(0));
        let slot = (name.len() * 29 + sample(0) * 7 + sample(name.len() / 2) * 3 + sample(name.len().wrapping_sub(1)))
            % CACHED_KEYS;
        let is_plain = after.first() == Some(&b'"');
        if let Some((_, key)) = self.keys[slot].filter(|cached| is_plain && cached.0 == name) {
            self.at += name.len() + 2;
            return Ok(key);
        }
        if is_plain && self.options.symbolize_names && name.is_ascii() {
            let key = self.vm.dynamic_symbol(name, Encoding::UTF_8).into();
            self.keys[slot] = Some((name, key));
            self.at += name.len() + 2;
            return Ok(key);
        }
        let name_text = self.string(true)?;
        let key = match self.options.symbolize_names {
            true if !name_text.is_valid(self.vm) => return self.fail("invalid UTF-8 in object key %s", start),
            true => self.vm.dynamic_symbol(name_text.bytes(self.vm), Encoding::UTF_8).into(),
            false => name_text.into(),
        };
        self.keys[slot] = is_plain.then_some((name, key));
        Ok(key)
    }

    #[inline]
    fn string(&mut self, is_interned: bool) -> Parsed<RString> {
        let (vm, rest) = (self.vm, &self.rest()[1..]);
        let (plain, after) = rest.split_at(plain_run(rest));
        self.at += 1;
        let (bytes, is_ascii) = if after.first() == Some(&b'"') {
            self.at += plain.len() + 1;
            (plain, self.is_ascii)
        } else {
            self.unescape()?;
            (&self.unescaped[..], false)
        };
        if is_interned {
            return Ok(vm.interned_string(bytes, Encoding::UTF_8));
        }
        let string = vm.new_string(bytes);
        string.set_code_range(is_ascii.then_some(CodeRange::Ascii));
        Ok(string)
    }

    /// Reads the rest of a string into `unescaped`.
    fn unescape(&mut self) -> Parsed<()> {
        self.unescaped.clear();
        loop {
            let (plain, after) = self.rest().split_at(plain_run(self.rest()));
            self.unescaped.extend_from_slice(plain);
            self.at += plain.len();
            let (byte, width) = match *after {
                [b'"', ..] => break self.at += 1,
                [] | [b'\\'] => return self.fail("unexpected end of input, expected closing \"", self.text.len()),
                [b'\\', b'u', ..] => {
                    self.unicode_escape()?;
                    continue;
                }
                [b'\\', letter, ..] => match br#""\/bfnrt"#.iter().position(|&known| known == letter) {
                    Some(index) => (b"\"\\/\x08\x0c\n\r\t"[index], 2),
                    None => return self.fail("invalid escape character in string: %s", self.at),
                },
                [control, ..] if self.options.allow_control_characters => (control, 1),
                _ => return self.fail("invalid ASCII control character in string", self.at),
            };
            self.unescaped.push(byte);
            self.at += width;
        }
        Ok(())
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.rest().strip_prefix(br"\u")?.get(..4)?;
        let unit =
            digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))?;
        self.at += 6;
        Some(unit)
    }

    fn unicode_escape(&mut self) -> Parsed<()> {
        let start = self.at;
        let Some(first) = self.code_unit() else {
            return self.fail("incomplete unicode character escape sequence at %s", start);
        };
        let character = match first {
            0xd800..0xdc00 => {
                let Some(second) = self.code_unit() else { return self.fail("incomplete surrogate pair at %s", start) };
                match char::decode_utf16([first, second]).next() {
                    Some(Ok(character)) => Some(character),
                    _ => return self.fail("invalid surrogate pair at %s", start),
                }
            }
            _ => char::from_u32(first.into()),
        };
        match character {
            Some(character) => self.unescaped.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            // The second half of a pair, alone, is let through as the three bytes that it would have.
            None => self.unescaped.extend([0xed, 0x80 | ((first >> 6) as u8 & 0x3f), 0x80 | (first as u8 & 0x3f)]),
        }
        Ok(())
    }

    /// How many there were.
    #[inline]
    fn skip_digits(&mut self) -> usize {
        let count = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        count
    }

    fn number(&mut self) -> Parsed<Value> {
        let (start, is_negative) = (self.at, self.eat(b"-"));
        let whole = &self.rest()[..self.skip_digits()];
        let mut is_valid = !matches!(whole, [] | [b'0', _, ..]);
        let integer_end = self.at;
        if self.eat(b".") {
            is_valid &= self.skip_digits() > 0;
        }
        if self.eat(b"e") || self.eat(b"E") {
            self.at += usize::from(matches!(self.rest(), [b'+' | b'-', ..]));
            is_valid &= self.skip_digits() > 0;
        }
        let text = || self.text[start..self.at].to_str().ok();
        let number = match self.at == integer_end {
            _ if !is_valid => None,
            true if whole.len() <= 18 => {
                let magnitude = whole.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
                Some(Value::fixnum(if is_negative { -magnitude } else { magnitude }))
            }
            true => {
                let number = long::read_signed(self.vm, is_negative, &whole.to_str_lossy(), 10);
                Some(self.vm.big_integer(number.map_err(|stop| Failure::Raised(stop.into()))?))
            }
            false if self.options.keeps_decimals => {
                Some(self.vm.dynamic_symbol(&self.text[start..self.at], Encoding::UTF_8).into())
            }
            false => text().and_then(|text| text.parse().ok()).map(|number| self.vm.float(number)),
        };
        number.map_or_else(|| self.fail("invalid number: %s", start), Ok)
    }
}
