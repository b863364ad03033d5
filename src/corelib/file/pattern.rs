//! Shell patterns: matching a path against one, and expanding its braces.

use crate::corelib::system::path::to_path;
use crate::eval::prelude::*;

pub const NO_ESCAPE: i64 = 1;
pub const PATHNAME: i64 = 2;
pub const DOT_MATCH: i64 = 4;
pub const CASE_FOLD: i64 = 8;
pub const EXTENDED: i64 = 16;

const FLAGS: &[(&str, i64)] = &[
    ("FNM_NOESCAPE", NO_ESCAPE),
    ("FNM_PATHNAME", PATHNAME),
    ("FNM_DOTMATCH", DOT_MATCH),
    ("FNM_CASEFOLD", CASE_FOLD),
    ("FNM_EXTGLOB", EXTENDED),
    ("FNM_SYSCASE", 0),
    ("FNM_SHORTNAME", 0),
];

pub fn install(vm: &mut Vm) {
    let constants = vm.define_module(vm.classes.file, "Constants");
    for &(name, flag) in FLAGS {
        vm.define_constant(constants, name, Value::fixnum(flag));
    }
    vm.define_singleton_methods(vm.classes.file, methods! { "fnmatch" | "fnmatch?" => fnmatch });
    vm.define_primitives(primitives! { "File": "expand_braces" => expand_braces });
}

#[derive(Clone, Copy)]
struct Rules(i64);

/// Splits off the first character. A byte that is not UTF-8 stands for itself, above all characters.
fn next_character(text: &[u8]) -> Option<(u32, &[u8])> {
    match bstr::decode_utf8(text) {
        (Some(character), width) => Some((character.into(), &text[width..])),
        _ => text.split_first().map(|(&byte, rest)| (u32::from(char::MAX) + u32::from(byte), rest)),
    }
}

/// Matches a sequence in which `is_star` items stand for any run. Only the last star is ever retried,
/// so the time is at most the product of the lengths. It answers false if the host stops the program.
fn match_sequence<'text, P, T>(
    vm: &Vm,
    mut pattern: &'text [P],
    mut text: &'text [T],
    is_star: impl Fn(&[P]) -> bool,
    skip: impl Fn(&'text [T]) -> Option<&'text [T]>,
    step: impl Fn(&'text [P], &'text [T]) -> Option<(&'text [P], &'text [T])>,
) -> bool {
    let mut retry = None;
    loop {
        if is_star(pattern) {
            pattern = &pattern[1..];
            retry = Some((pattern, text));
        } else if pattern.is_empty() && text.is_empty() {
            return true;
        } else if let Some(rest) = step(pattern, text) {
            (pattern, text) = rest;
        } else {
            retry = retry.and_then(|(pattern, text)| Some((pattern, skip(text)?)));
            let Some(restart) = retry.filter(|_| vm.check_stop().is_ok()) else { return false };
            (pattern, text) = restart;
        }
    }
}

impl Rules {
    fn has(self, flag: i64) -> bool {
        self.0 & flag != 0
    }

    fn hides(self, name: &[u8]) -> bool {
        !self.has(DOT_MATCH) && name.starts_with(b".")
    }

    fn matches(self, vm: &Vm, pattern: &[u8], path: &[u8]) -> bool {
        if !self.has(PATHNAME) {
            return self.matches_name(vm, pattern, path);
        }
        let [pattern, path]: [Vec<&[u8]>; 2] = [pattern, path].map(|text| text.split(|&byte| byte == b'/').collect());
        match_sequence(
            vm,
            &pattern,
            &path,
            |pattern| matches!(pattern, [b"**", _, ..]),
            |path| path.split_first().filter(|(name, _)| !self.hides(name)).map(|(_, rest)| rest),
            |pattern, path| self.matches_name(vm, pattern.first()?, path.first()?).then(|| (&pattern[1..], &path[1..])),
        )
    }

    fn matches_name(self, vm: &Vm, pattern: &[u8], name: &[u8]) -> bool {
        if self.hides(name) && self.literal(pattern).is_none_or(|(first, _)| first != u32::from(b'.')) {
            return false;
        }
        match_sequence(
            vm,
            pattern,
            name,
            |pattern| pattern.starts_with(b"*"),
            |name| Some(next_character(name)?.1),
            |pattern, name| {
                next_character(name).and_then(|(character, rest)| Some((self.accept(pattern, character)?, rest)))
            },
        )
    }

    /// Splits off a character, which may be escaped.
    fn literal(self, pattern: &[u8]) -> Option<(u32, &[u8])> {
        match pattern {
            [b'\\', rest @ ..] if !self.has(NO_ESCAPE) && !rest.is_empty() => next_character(rest),
            _ => next_character(pattern),
        }
    }

    fn fold(self, character: u32) -> u32 {
        let letter = char::from_u32(character).filter(|_| self.has(CASE_FOLD));
        letter.and_then(|letter| letter.to_uppercase().next()).map_or(character, u32::from)
    }

    /// The rest of the pattern, if its first item accepts `character`.
    fn accept(self, pattern: &[u8], character: u32) -> Option<&[u8]> {
        match pattern {
            [b'?', rest @ ..] => Some(rest),
            [b'[', b'!' | b'^', set @ ..] => {
                self.search_set(set, character).filter(|(found, _)| !found).map(|(_, rest)| rest)
            }
            [b'[', set @ ..] => self.search_set(set, character).filter(|(found, _)| *found).map(|(_, rest)| rest),
            _ => self
                .literal(pattern)
                .filter(|&(wanted, _)| self.fold(wanted) == self.fold(character))
                .map(|(_, rest)| rest),
        }
    }

    /// Whether the set holds `character`, and what follows its `]`.
    fn search_set(self, mut set: &[u8], character: u32) -> Option<(bool, &[u8])> {
        let mut found = false;
        while !set.starts_with(b"]") {
            let (low, rest) = self.literal(set)?;
            let (high, rest) = match rest {
                [b'-', after @ ..] if !after.starts_with(b"]") => self.literal(after)?,
                _ => (low, rest),
            };
            found |= [low, high].contains(&character)
                || (low..=high).contains(&character)
                || (self.fold(low)..=self.fold(high)).contains(&self.fold(character));
            set = rest;
        }
        Some((found, &set[1..]))
    }

    /// The positions of the first group's braces and of the commas directly in it.
    fn first_group(self, pattern: &[u8]) -> Option<Vec<usize>> {
        let (mut marks, mut depth, mut bytes) = (Vec::new(), 0, pattern.iter().enumerate());
        while let Some((index, byte)) = bytes.next() {
            match (byte, depth) {
                (b'\\', _) if !self.has(NO_ESCAPE) => _ = bytes.next(),
                (b'{', 0) => (marks, depth) = (vec![index], 1),
                (b'{', _) => depth += 1,
                (b',', 1) => marks.push(index),
                (b'}', 1) => return Some([marks, vec![index]].concat()),
                (b'}', 2..) => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// The patterns without braces that `pattern` stands for, in order. There can be very many.
    fn alternatives(self, pattern: &[u8]) -> impl Iterator<Item = Vec<u8>> + use<> {
        let mut waiting = vec![pattern.to_vec()];
        std::iter::from_fn(move || {
            loop {
                let pattern = waiting.pop()?;
                let Some(marks) = self.first_group(&pattern) else { return Some(pattern) };
                let (before, after) = (&pattern[..marks[0]], &pattern[marks[marks.len() - 1] + 1..]);
                waiting.extend(
                    marks.windows(2).rev().map(|pair| [before, &pattern[pair[0] + 1..pair[1]], after].concat()),
                );
            }
        })
    }
}

fn fnmatch(vm: &mut Vm, _: Value, pattern: RString, path: Value, flags: Option<i64>) -> Result<bool> {
    let (path, rules) = (to_path(vm, path)?, Rules(flags.unwrap_or(0)));
    if pattern.bytes(vm).contains(&0) {
        return Err(vm.argument_error("string contains null byte"));
    }
    if !rules.has(EXTENDED) {
        let is_match = rules.matches(vm, pattern.bytes(vm), path.bytes(vm));
        return vm.check_stop().and(Ok(is_match));
    }
    for alternative in rules.alternatives(pattern.bytes(vm)) {
        if rules.matches(vm, &alternative, path.bytes(vm)) {
            return Ok(true);
        }
        vm.poll()?;
    }
    Ok(false)
}

fn expand_braces(vm: &mut Vm, _: Value, pattern: RString, flags: i64, block: Block) -> Result<()> {
    Rules(flags).alternatives(pattern.bytes(vm)).try_for_each(|alternative| {
        vm.call_block(block, &[vm.new_string_in(&alternative, pattern.encoding()).into()]).map(drop)
    })
}
