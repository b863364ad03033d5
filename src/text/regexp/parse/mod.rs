//! Reads Ruby's dialect of regular expressions. An error is Ruby's message, without the source.

mod class;
mod escape;
mod group;
mod recursion;

use smallvec::smallvec;

use super::tree::{Anchor, Class, Node, Tree, UNBOUNDED};
use super::{EXTENDED, IGNORE_CASE, MULTILINE, NamedGroups};
use crate::text::Encoding;

type Result<T> = std::result::Result<T, String>;

pub const TOO_DEEP: &str = "parse depth limit over";
const MOST_REPEATS: u32 = 100_000;

/// Stands in the parser's input for any character beyond ASCII.
const WIDE: u8 = 0x80;

pub fn parse(source: &[u8], encoding: Encoding, options: u32, deepest: usize) -> Result<Tree> {
    let mut codes = Vec::new();
    let mut narrowed = Vec::new();
    let mut input = source;
    if !encoding.is_ascii_compatible() || !source.is_ascii() {
        codes.extend(encoding.chars(source).filter_map(|bytes| encoding.first_char(bytes)).map(|(code, _)| code));
        narrowed.extend(codes.iter().map(|&code| code.min(WIDE.into()) as u8));
        input = &narrowed;
    }
    let mut parser = Parser::new(input, &codes, encoding, options, deepest);
    let mut root = parser.pattern()?;
    // A name stops other groups from capturing, which changes the numbers. A call may come before its group.
    let readings = usize::from(!parser.names.is_empty() && parser.has_plain_group) + usize::from(parser.has_call);
    for _ in 0..readings {
        parser = Parser { all_names: Some(parser.names), ..Parser::new(input, &codes, encoding, options, deepest) };
        root = parser.pattern()?;
    }
    parser.check_groups()?;
    let tree = Tree { root, groups: usize::from(parser.groups) + 1, names: parser.names, needs: parser.needs };
    if parser.has_call && recursion::never_ends(&tree) {
        return Err("never ending recursion".into());
    }
    Ok(tree)
}

/// The options in force at some point of a pattern.
#[derive(Clone, Copy)]
struct Mode {
    is_extended: bool,
    folds: bool,
    is_multiline: bool,
    classes: Classes,
}

/// Which of `\w`, `\b` and `[[:alpha:]]` know more than ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Classes {
    /// All but `\w` and its kin.
    Default,
    Ascii,
    Unicode,
}

struct Parser<'source> {
    /// A byte for each character that is left.
    rest: &'source [u8],
    /// Every character of the source, if any is `WIDE`.
    codes: &'source [u32],
    encoding: Encoding,
    needs: Option<Encoding>,
    mode: Mode,
    /// How many more levels of nesting there may be.
    room: usize,
    groups: u16,
    names: Vec<NamedGroups>,
    /// What an earlier reading of the whole pattern found.
    all_names: Option<Vec<NamedGroups>>,
    has_plain_group: bool,
    has_call: bool,
    captures_in_negative_look_behind: bool,
    highest_reference: Option<u16>,
    highest_call: u16,
}

impl<'source> Parser<'source> {
    fn new(rest: &'source [u8], codes: &'source [u32], encoding: Encoding, options: u32, room: usize) -> Self {
        let mode = Mode {
            is_extended: options & EXTENDED != 0,
            folds: options & IGNORE_CASE != 0,
            is_multiline: options & MULTILINE != 0,
            classes: Classes::Default,
        };
        Parser {
            rest,
            codes,
            encoding,
            needs: (!encoding.is_ascii_compatible()).then_some(encoding),
            mode,
            room,
            groups: 0,
            names: Vec::new(),
            all_names: None,
            has_plain_group: false,
            has_call: false,
            captures_in_negative_look_behind: false,
            highest_reference: None,
            highest_call: 0,
        }
    }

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

    /// The character for the `byte` that was just read.
    fn code(&mut self, byte: u8) -> Result<u32> {
        if byte != WIDE {
            return Ok(byte.into());
        }
        self.need(self.encoding)?;
        Ok(self.codes[self.codes.len() - self.rest.len() - 1])
    }

    fn need(&mut self, encoding: Encoding) -> Result<()> {
        match self.needs.replace(encoding) {
            Some(other) if other != encoding && encoding == Encoding::UTF_8 => {
                Err("UTF-8 character in non UTF-8 regexp".into())
            }
            Some(other) if other != encoding => Err("escaped non ASCII character in UTF-8 regexp".into()),
            _ => Ok(()),
        }
    }

    fn deepen(&mut self) -> Result<()> {
        self.room = self.room.checked_sub(1).ok_or(TOO_DEEP)?;
        Ok(())
    }

    fn has_named_groups(&self) -> bool {
        self.all_names.as_ref().is_some_and(|names| !names.is_empty())
    }

    /// What can be judged only when it is known which groups capture.
    fn check_groups(&self) -> Result<()> {
        if self.captures_in_negative_look_behind {
            return Err("invalid pattern in look-behind".into());
        }
        if !self.names.is_empty() && (self.highest_reference.is_some() || self.highest_call > 0) {
            return Err("numbered backref/call is not allowed. (use name)".into());
        }
        if self.highest_call > self.groups {
            return Err(format!("undefined group <{}> reference", self.highest_call));
        }
        if self.highest_reference > Some(self.groups) {
            return Err("invalid backref number/name".into());
        }
        Ok(())
    }

    fn pattern(&mut self) -> Result<Node> {
        let root = self.choice()?;
        if self.rest.is_empty() { Ok(root) } else { Err("unmatched close parenthesis".into()) }
    }

    fn choice(&mut self) -> Result<Node> {
        self.deepen()?;
        let first = self.sequence()?;
        let choice = if self.rest.starts_with(b"|") { Node::Choice(self.alternatives_after(first)?) } else { first };
        self.room += 1;
        Ok(choice)
    }

    /// Up to a closing parenthesis, or the end.
    fn alternatives(&mut self) -> Result<Vec<Node>> {
        self.deepen()?;
        let first = self.sequence()?;
        let alternatives = self.alternatives_after(first)?;
        self.room += 1;
        Ok(alternatives)
    }

    fn alternatives_after(&mut self, first: Node) -> Result<Vec<Node>> {
        let mut alternatives = vec![first];
        while self.eat(b"|") {
            alternatives.push(self.sequence()?);
        }
        Ok(alternatives)
    }

    /// The letters and digits that come next, short of one that may be repeated.
    fn plain_text(&mut self) -> Option<Node> {
        let mut count = self.rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
        if !matches!(self.rest[count..], [] | [b'|' | b')' | b'\\' | b'[' | b'.', ..]) {
            count = count.saturating_sub(1);
        }
        let text = self.rest.split_off(..count).filter(|text| !text.is_empty())?;
        Some(Node::Text { codes: text.iter().map(|&byte| byte.into()).collect(), folds: self.mode.folds })
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut nodes = Vec::new();
        self.skip_comments()?;
        while !matches!(self.rest, [] | [b'|' | b')', ..]) {
            if let Some(text) = self.plain_text() {
                if nodes.is_empty() && matches!(self.rest, [] | [b'|' | b')', ..]) {
                    return Ok(text);
                }
                append(&mut nodes, text);
                continue;
            }
            let is_list = self.rest.starts_with(br"\u{");
            let mut atom = self.atom()?;
            if is_list && let Node::Text { codes, folds } = &mut atom {
                // A repetition takes only the last character of the list.
                let last = codes.len() - 1;
                codes
                    .drain(..last)
                    .for_each(|code| append(&mut nodes, Node::Text { codes: smallvec![code], folds: *folds }));
            }
            append(&mut nodes, self.repetitions(atom)?);
        }
        Ok(if nodes.len() == 1 { nodes.remove(0) } else { Node::Sequence(nodes) })
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            match self.rest {
                [b'(', b'?', b'#', ..] => loop {
                    match self.next().ok_or("end pattern in group")? {
                        b')' => break,
                        b'\\' => drop(self.next()),
                        _ => {}
                    }
                },
                [b'#', ..] if self.mode.is_extended => drop(self.take_while(usize::MAX, |&byte| byte != b'\n')),
                [b' ' | b'\t' | b'\n' | b'\r' | b'\x0c', ..] if self.mode.is_extended => drop(self.next()),
                _ => return Ok(()),
            }
        }
    }

    fn atom(&mut self) -> Result<Node> {
        if self.quantifier()?.is_some() {
            return Err("target of repeat operator is not specified".into());
        }
        Ok(match self.next().ok_or("premature end of regular expression")? {
            b'(' => self.group()?,
            b'[' => Node::Class { class: self.class()?, folds: self.mode.folds },
            b'\\' => self.escape()?,
            b'^' => Node::Anchor(Anchor::LineStart),
            b'$' => Node::Anchor(Anchor::LineEnd),
            b'.' if self.mode.is_multiline => Node::Class { class: Class::ANYTHING, folds: false },
            b'.' => Node::Class { class: Class::Exact(&[(0, 9), (11, u32::MAX)]), folds: false },
            byte => Node::Text { codes: smallvec![self.code(byte)?], folds: self.mode.folds },
        })
    }

    /// `node` under the quantifiers that follow it.
    fn repetitions(&mut self, mut node: Node) -> Result<Node> {
        let mut is_stacked = false;
        loop {
            self.skip_comments()?;
            let before = self.rest;
            let Some((min, max)) = self.quantifier()? else { return Ok(node) };
            if std::mem::replace(&mut is_stacked, true) {
                self.deepen()?;
            }
            let written = &before[..before.len() - self.rest.len()];
            let is_interval = written[0] == b'{';
            // `a{2}?` and `a{1,2}+` are two quantifiers each, and `a{2,1}` is possessive.
            let is_lazy = (!is_interval || written.contains(&b',')) && self.eat(b"?");
            let is_possessive = min > max || !is_interval && !is_lazy && self.eat(b"+");
            node = Node::Repeat { body: Box::new(node), min: min.min(max), max: max.max(min), is_lazy };
            if is_possessive {
                node = Node::Atomic(Box::new(node));
            }
        }
    }

    fn quantifier(&mut self) -> Result<Option<(u32, u32)>> {
        let before = self.rest;
        let bounds = match self.next() {
            Some(b'*') => Some((0, UNBOUNDED)),
            Some(b'+') => Some((1, UNBOUNDED)),
            Some(b'?') => Some((0, 1)),
            Some(b'{') => self.interval()?,
            _ => None,
        };
        if bounds.is_none() {
            self.rest = before;
        }
        Ok(bounds)
    }

    /// None if the brace is only a character.
    fn interval(&mut self) -> Result<Option<(u32, u32)>> {
        let min = self.repeat_count()?;
        let max = if self.eat(b",") { self.repeat_count()? } else { min };
        let is_whole = min.or(max).is_some() && self.eat(b"}");
        Ok(is_whole.then_some((min.unwrap_or(0), max.unwrap_or(UNBOUNDED))))
    }

    fn repeat_count(&mut self) -> Result<Option<u32>> {
        let digits = self.take_while(usize::MAX, u8::is_ascii_digit);
        match number(digits, 10) {
            _ if digits.is_empty() => Ok(None),
            Some(count @ ..=MOST_REPEATS) => Ok(Some(count)),
            _ => Err("too big number for repeat range".into()),
        }
    }
}

/// Joins text to the text before it.
fn append(nodes: &mut Vec<Node>, node: Node) {
    match (nodes.last_mut(), &node) {
        (Some(Node::Text { codes, folds }), Node::Text { codes: more, folds: more_folds }) if folds == more_folds => {
            codes.extend_from_slice(more)
        }
        _ => nodes.push(node),
    }
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
