//! Sets of characters: `[a-z]`, `\w`, `[[:alpha:]]` and `\p{Greek}`.

use bstr::ByteSlice;

use super::{Classes, Parser, Result};
use crate::text::Encoding;
use crate::text::regexp::properties::Property;
use crate::text::regexp::tree::Class;

const UNCLOSED: &str = "premature end of char-class";

/// What has been read between brackets, or since `&&`.
#[derive(Default)]
struct Members {
    classes: Vec<Class>,
    /// The last member, if it is one character and so may start a range.
    single: Option<u32>,
    /// The start of a range whose dash has been read.
    range_start: Option<u32>,
}

impl Members {
    fn add_character(&mut self, code: u32) -> Result<()> {
        match self.range_start.take() {
            Some(start) if start > code => return Err("empty range in char class".into()),
            Some(start) => self.classes.push(Class::Range(start, code)),
            None => {
                self.classes.push(Class::Range(code, code));
                self.single = Some(code);
            }
        }
        Ok(())
    }

    fn add_named(&mut self, class: Class, rest: &[u8]) -> Result<()> {
        if self.range_start.is_some() {
            return Err("char-class value at end of range".into());
        }
        if rest.starts_with(b"-") && !is_last_dash(&rest[1..]) {
            return Err("unmatched range specifier in char-class".into());
        }
        self.single = None;
        self.classes.push(class);
        Ok(())
    }

    fn finish(&mut self) -> Class {
        if self.range_start.is_some() {
            self.classes.push(Class::Range(b'-'.into(), b'-'.into()));
        }
        Class::Union(std::mem::take(self).classes)
    }
}

fn is_last_dash(after: &[u8]) -> bool {
    after.starts_with(b"]") || after.starts_with(b"&&")
}

impl Parser<'_> {
    /// After the opening bracket.
    pub(super) fn class(&mut self) -> Result<Class> {
        self.deepen()?;
        let is_negated = self.eat(b"^");
        let mut members = Members::default();
        let mut operands = Vec::new();
        if self.eat(b"]") {
            if !self.rest.contains(&b']') {
                return Err("empty char-class".into());
            }
            members.add_character(b']'.into())?;
        }
        loop {
            match self.next().ok_or(UNCLOSED)? {
                b']' => break,
                b'&' if self.eat(b"&") => operands.push(members.finish()),
                b'-' if members.single.is_some() && !is_last_dash(self.rest) => {
                    members.range_start = members.single.take();
                }
                b'[' => self.bracket_in_class(&mut members)?,
                b'\\' => self.escape_in_class(&mut members)?,
                byte => members.add_character(self.code(byte)?)?,
            }
        }
        self.room += 1;
        let mut class = members.finish();
        if !operands.is_empty() {
            operands.push(class);
            class = Class::Intersection(operands);
        }
        Ok(class.negated_if(is_negated))
    }

    fn bracket_in_class(&mut self, members: &mut Members) -> Result<()> {
        let before = self.rest;
        if self.eat(b":") {
            let is_negated = self.eat(b"^");
            let name = self.take_while(usize::MAX, |byte| !b":]".contains(byte));
            if self.eat(b":]") {
                if let Some(property) = Property::posix(name) {
                    let mut class = Class::Property(property);
                    if self.mode.classes == Classes::Ascii {
                        class = Class::Intersection(vec![class, Class::Exact(&[(0, 0x7f)])]);
                    }
                    return members.add_named(class.negated_if(is_negated), self.rest);
                }
                self.rest = before;
                return members.add_character(b'['.into());
            }
            self.rest = before;
        }
        members.classes.push(self.class()?);
        Ok(())
    }

    fn escape_in_class(&mut self, members: &mut Members) -> Result<()> {
        if let Some(class) = self.class_escape()? {
            return members.add_named(class, self.rest);
        }
        if self.eat(b"b") {
            return members.add_character(8);
        }
        self.escaped_characters()?.into_iter().try_for_each(|code| members.add_character(code))
    }

    /// The set that a backslash has just opened, if it has.
    pub(super) fn class_escape(&mut self) -> Result<Option<Class>> {
        let letter = *self.rest.first().ok_or("too short escape sequence")?;
        let is_unicode = self.mode.classes == Classes::Unicode;
        let class = match letter.to_ascii_lowercase() {
            b'p' if self.rest.get(1) == Some(&b'{') => return self.property(letter == b'P').map(Some),
            b'w' if is_unicode => Class::Property(Property::WORD),
            b'd' if is_unicode => Class::Property(Property::DIGIT),
            b's' if is_unicode => Class::Property(Property::SPACE),
            b'w' => Class::Exact(&[(0x30, 0x39), (0x41, 0x5a), (0x5f, 0x5f), (0x61, 0x7a)]),
            b'd' => Class::Exact(&[(0x30, 0x39)]),
            b's' => Class::Exact(&[(0x09, 0x0d), (0x20, 0x20)]),
            b'h' => Class::Exact(&[(0x30, 0x39), (0x41, 0x46), (0x61, 0x66)]),
            _ => return Ok(None),
        };
        self.next();
        Ok(Some(class.negated_if(letter.is_ascii_uppercase())))
    }

    fn property(&mut self, is_capital: bool) -> Result<Class> {
        self.rest = &self.rest[2..];
        let is_negated = is_capital != self.eat(b"^");
        let name = self.take_while(usize::MAX, |byte| !b"}(){|".contains(byte));
        let property = Property::named(name, self.needs.unwrap_or(self.encoding));
        let (Some(property), true) = (property, self.eat(b"}")) else {
            return Err(format!("invalid character property name {{{}}}", name.as_bstr()));
        };
        if self.needs.is_none() && ![Encoding::US_ASCII, Encoding::BINARY].contains(&self.encoding) {
            self.need(self.encoding)?;
        }
        Ok(Class::Property(property).negated_if(is_negated))
    }
}
