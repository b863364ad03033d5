//! What is in parentheses, and the references to it.

use bstr::ByteSlice;

use super::{Classes, Parser, Result, number};
use crate::text::regexp::NamedGroups;
use crate::text::regexp::tree::{Node, Reference};

const MOST_GROUPS: u16 = 32_767;

impl Parser<'_> {
    /// After the opening parenthesis.
    pub(super) fn group(&mut self) -> Result<Node> {
        if !self.eat(b"?") {
            self.has_plain_group = true;
            return if self.has_named_groups() { self.body() } else { self.capture(None) };
        }
        let before = self.rest;
        match self.next().ok_or("end pattern in group")? {
            b':' => self.body(),
            b'>' => Ok(Node::Atomic(Box::new(self.body()?))),
            b'~' => Ok(Node::Absent(Box::new(self.body()?))),
            sign @ (b'=' | b'!') => {
                Ok(Node::Look { body: Box::new(self.body()?), is_behind: false, is_negated: sign == b'!' })
            }
            b'<' if self.eat(b"=") => self.look_behind(false),
            b'<' if self.eat(b"!") => self.look_behind(true),
            b'<' if self.rest.is_empty() => Err("end pattern with unmatched parenthesis".into()),
            open @ (b'<' | b'\'') => {
                let name = self.name(open)?;
                self.capture(Some(name))
            }
            b'(' => self.condition(),
            _ => {
                self.rest = before;
                self.options()
            }
        }
    }

    fn close(&mut self) -> Result<()> {
        if self.eat(b")") { Ok(()) } else { Err("end pattern with unmatched parenthesis".into()) }
    }

    fn body(&mut self) -> Result<Node> {
        let body = self.choice()?;
        self.close()?;
        Ok(body)
    }

    fn capture(&mut self, name: Option<Vec<u8>>) -> Result<Node> {
        if self.groups == MOST_GROUPS {
            return Err("too many capture groups are specified".into());
        }
        self.groups += 1;
        let group = self.groups;
        if let Some(name) = name {
            if name[0].is_ascii_digit() || name[0] == b'-' || name.contains(&b')') && self.encoding.is_utf8() {
                return Err(format!("invalid group name <{}>", name.as_bstr()));
            }
            match self.names.iter_mut().find(|named| *named.name == *name) {
                Some(named) => named.groups.push(group.into()),
                None => self.names.push(NamedGroups { name: name.into(), groups: vec![group.into()] }),
            }
        }
        Ok(Node::Capture(group, Box::new(self.body()?)))
    }

    fn look_behind(&mut self, is_negated: bool) -> Result<Node> {
        let body = self.body()?;
        let is_forbidden = |node: &Node| matches!(node, Node::Look { is_behind: false, .. } | Node::Atomic(_));
        self.captures_in_negative_look_behind |= is_negated && body.any(&|node| matches!(node, Node::Capture(..)));
        if body.any(&is_forbidden) || body.alternatives().iter().any(|node| node.fixed_length().is_none()) {
            return Err("invalid pattern in look-behind".into());
        }
        Ok(Node::Look { body: Box::new(body), is_behind: true, is_negated })
    }

    /// The rest of `(?mix-mix:…)`, or of `(?mix)`, which takes in the rest of the group that it is in.
    fn options(&mut self) -> Result<Node> {
        let outer = self.mode;
        let mut is_on = true;
        let mut is_first = true;
        let body = loop {
            match self.next().ok_or("end pattern in group")? {
                b':' => break self.body()?,
                b')' if !is_first => break self.choice()?,
                b'-' => is_on = false,
                b'i' => self.mode.folds = is_on,
                b'm' => self.mode.is_multiline = is_on,
                b'x' => self.mode.is_extended = is_on,
                b'a' if is_on => self.mode.classes = Classes::Ascii,
                b'd' if is_on => self.mode.classes = Classes::Default,
                b'u' if is_on => self.mode.classes = Classes::Unicode,
                _ => return Err("undefined group option".into()),
            }
            is_first = false;
        };
        self.mode = outer;
        Ok(body)
    }

    fn condition(&mut self) -> Result<Node> {
        let name = match self.rest.first() {
            Some(&open @ (b'<' | b'\'')) => {
                self.next();
                self.name_and_level(open)?.0
            }
            _ => self.take_while(usize::MAX, u8::is_ascii_digit).to_vec(),
        };
        if name.is_empty() {
            return Err("invalid backref number/name".into());
        }
        let groups = self.referred_groups(&name)?;
        if !self.eat(b")") {
            return Err("undefined group option".into());
        }
        let mut branches = self.alternatives()?;
        self.close()?;
        if branches.len() == 1 {
            branches.push(Node::EMPTY);
        }
        Ok(Node::Condition(groups, branches.try_into().map_err(|_| "invalid condition pattern")?))
    }

    /// The bytes up to what closes `open`.
    fn name(&mut self, open: u8) -> Result<Vec<u8>> {
        let close = if open == b'<' { b'>' } else { open };
        let mut name = Vec::new();
        loop {
            match self.next() {
                None if name.is_empty() => return Err("group name is empty".into()),
                None => return Err(format!("invalid group name <{}>", name.as_bstr())),
                Some(byte) if byte != close => {
                    let code = self.code(byte)?;
                    name.extend(self.encoding.encode_char(code).unwrap_or_default());
                }
                Some(_) if name.is_empty() => return Err("group name is empty".into()),
                Some(_) => return Ok(name),
            }
        }
    }

    /// After `\k<`.
    pub(super) fn named_reference(&mut self, open: u8) -> Result<Node> {
        let (name, level) = self.name_and_level(open)?;
        let groups = self.referred_groups(&name)?;
        Ok(Node::Reference(Box::new(Reference { groups, folds: self.mode.folds, level })))
    }

    /// In a reference, a sign inside the name starts a level.
    fn name_and_level(&mut self, open: u8) -> Result<(Vec<u8>, Option<i32>)> {
        let name = self.name(open)?;
        let Some(sign) = name[1..].find_byteset(b"+-").map(|at| at + 1) else { return Ok((name, None)) };
        match name[sign..].to_str_lossy().parse::<i16>() {
            Ok(level) => Ok((name[..sign].to_vec(), Some(level.into()))),
            Err(_) => Err(format!("invalid group name <{}>", name.as_bstr())),
        }
    }

    pub(super) fn numbered_reference(&mut self, group: u32) -> Result<Node> {
        let groups = self.referred_number(Some(group))?;
        Ok(Node::Reference(Box::new(Reference { groups, folds: self.mode.folds, level: None })))
    }

    fn referred_groups(&mut self, name: &[u8]) -> Result<Box<[u16]>> {
        match name {
            [b'-', digits @ ..] => self.referred_number(self.counted_back(digits)),
            [b'0'..=b'9', ..] => self.referred_number(number(name, 10)),
            _ => Ok(groups_named(&self.names, name)?.iter().map(|&group| group as u16).collect()),
        }
    }

    fn referred_number(&mut self, group: Option<u32>) -> Result<Box<[u16]>> {
        let Some(Ok(group @ 1..)) = group.map(u16::try_from) else { return Err("invalid backref number/name".into()) };
        self.highest_reference = self.highest_reference.max(Some(group));
        Ok([group].into())
    }

    fn counted_back(&self, digits: &[u8]) -> Option<u32> {
        u32::from(self.groups).checked_sub(number(digits, 10)?).map(|before| before + 1)
    }

    /// After `\g<`.
    pub(super) fn call(&mut self, open: u8) -> Result<Node> {
        self.has_call = true;
        let name = self.name(open)?;
        let group = match &name[..] {
            [b'-', digits @ ..] => self.counted_back(digits),
            [b'+', digits @ ..] => number(digits, 10).and_then(|ahead| ahead.checked_add(self.groups.into())),
            [b'0'..=b'9', ..] => number(&name, 10),
            _ => {
                let Some(names) = &self.all_names else { return Ok(Node::Call(0)) };
                return match groups_named(names, &name)? {
                    &[group] => Ok(Node::Call(group as u16)),
                    _ => Err(format!("multiplex definition name <{}> call", name.as_bstr())),
                };
            }
        };
        let Some(Ok(group)) = group.map(u16::try_from) else { return Err("invalid backref number/name".into()) };
        self.highest_call = self.highest_call.max(group);
        Ok(Node::Call(group))
    }
}

fn groups_named<'names>(names: &'names [NamedGroups], name: &[u8]) -> Result<&'names [usize]> {
    match names.iter().find(|named| *named.name == *name) {
        Some(named) => Ok(&named.groups),
        None => Err(format!("undefined name <{}> reference", name.as_bstr())),
    }
}
