//! Compiles text and classes, in any case if need be.

use super::Compiler;
use crate::text::Encoding;
use crate::text::regexp::fold;
use crate::text::regexp::program::Op;
use crate::text::regexp::set::{Ranges, Set};
use crate::text::regexp::tree::{Class, Node};

impl Compiler {
    pub(super) fn set(&mut self, members: Ranges) -> u32 {
        /// With fewer sets than this, looking for a duplicate costs more than it saves.
        const FEW: usize = 8;
        let sets = &mut self.program.sets;
        let mut index = sets.len() as u32;
        if sets.len() >= FEW {
            index = *self.known_sets.entry(members.clone()).or_insert(index);
        }
        if index as usize == sets.len() {
            sets.push(Set::new(members, self.program.alphabet));
        }
        index
    }

    fn one_of(&mut self, members: Ranges) {
        let op = match *members.as_slice() {
            [(low, high)] if low == high => return self.text(&[low]),
            [(one @ ..0x80, one_end), (other @ ..0x80, other_end)]
                if (one, other) == (one_end, other_end) && self.program.encoding.unit() == 1 =>
            {
                Op::Either(one as u8, other as u8)
            }
            _ => Op::Set(self.set(members)),
        };
        self.emit(op);
    }

    pub(super) fn text(&mut self, codes: &[u32]) {
        if let [code @ ..0x80] = *codes
            && self.program.encoding.is_ascii_compatible()
        {
            self.emit(Op::Byte(code as u8));
            return;
        }
        let op = match encode(codes, self.program.encoding) {
            Some(bytes) if bytes.len() == 1 => Op::Byte(bytes[0]),
            Some(bytes) => Op::Text(bytes.into()),
            None => Op::Set(self.set(Ranges::default())),
        };
        self.emit(op);
    }

    fn cases(&self, code: u32) -> Ranges {
        Ranges::of_codes(fold::cases(code, self.program.encoding))
    }

    fn each_in_any_case(&mut self, codes: &[u32]) {
        for &code in codes {
            match *fold::cases(code, self.program.encoding) {
                [_] => self.text(&[code]),
                [one @ ..0x80, other @ ..0x80] if self.program.encoding.unit() == 1 => {
                    self.emit(Op::Either(one as u8, other as u8));
                }
                _ => self.one_of(self.cases(code)),
            }
        }
    }

    pub(super) fn ligatures(&self) -> &'static [(u32, fold::Codes)] {
        if self.is_behind { &[] } else { fold::ligatures(self.program.encoding) }
    }

    pub(super) fn folded_text(&mut self, mut codes: &[u32]) {
        while let Some(&code) = codes.first() {
            if self.ligatures().is_empty() || !fold::may_start_ligature(codes) {
                self.each_in_any_case(&[code]);
                codes = &codes[1..];
                continue;
            }
            let cases = fold::cases(code, self.program.encoding);
            let is_spelt = |parts: &[u32]| {
                cases.contains(&parts[0])
                    && parts.len() <= codes.len()
                    && parts.iter().zip(codes).all(|(&part, &code)| self.cases(code).contains(part))
            };
            let fitting = self.ligatures().iter().filter(|(whole, parts)| *whole == code || is_spelt(parts));
            let Some((whole, parts)) = fitting.max_by_key(|(_, parts)| parts.len()) else {
                self.each_in_any_case(&[code]);
                codes = &codes[1..];
                continue;
            };
            let wholes = self.ligatures().iter().filter(|other| other.1 == *parts).map(|other| other.0);
            let wholes = Ranges::of_codes(wholes);
            self.choice(2, |compiler, index| match index {
                0 => compiler.each_in_any_case(parts),
                _ => compiler.one_of(wholes.clone()),
            });
            codes = &codes[if *whole == code { 1 } else { parts.len() }..];
        }
    }

    pub(super) fn class(&mut self, class: &Class, folds: bool) {
        let members = self.members(class, folds);
        let spellings = self.spellings(class, &members, folds);
        self.choice(1 + spellings.len(), |compiler, index| match index {
            0 => compiler.one_of(members.clone()),
            _ => compiler.each_in_any_case(spellings[index - 1]),
        });
    }

    /// The ligatures of a class, spelt out, where the class would not match them a character at a time.
    fn spellings(&self, class: &Class, members: &Ranges, folds: bool) -> Vec<&'static [u32]> {
        if !folds || !matches!(class, Class::Union(_)) {
            return Vec::new();
        }
        let own =
            self.ligatures().iter().filter(|(whole, parts)| members.contains(*whole) && !members.contains(parts[0]));
        own.map(|(_, parts)| &parts[..]).collect()
    }

    /// What `node` matches, if that is always one character.
    pub(super) fn single_character(&self, node: &Node) -> Option<Ranges> {
        match *node {
            Node::Text { ref codes, folds } => match codes[..] {
                [code] if !folds => Some(Ranges::of_codes([code])),
                [code] if self.ligatures().iter().all(|(whole, _)| *whole != code) => Some(self.cases(code)),
                _ => None,
            },
            Node::Class { ref class, folds } => {
                Some(self.members(class, folds)).filter(|members| self.spellings(class, members, folds).is_empty())
            }
            _ => None,
        }
    }

    fn members(&self, class: &Class, folds: bool) -> Ranges {
        let encoding = self.program.encoding;
        let folded = |ranges: Ranges| if folds { fold::with_cases(&ranges, encoding) } else { ranges };
        match class {
            Class::Range(first, last) => folded([(*first, *last)].into_iter().collect()),
            Class::Exact(ranges) => ranges.iter().copied().collect(),
            Class::Property(property) => folded(property.members(encoding)),
            Class::Not(class) => self.members(class, folds).complement(),
            Class::Union(classes) => {
                let mut ranges = Vec::with_capacity(classes.len());
                for class in classes {
                    match *class {
                        Class::Range(first, last) if !folds => ranges.push((first, last)),
                        _ => ranges.extend(self.members(class, folds).as_slice()),
                    }
                }
                ranges.into_iter().collect()
            }
            Class::Intersection(classes) => {
                let operands = classes.iter().map(|class| self.members(class, folds));
                operands.reduce(|all, operand| all.intersection(&operand)).unwrap_or_default()
            }
        }
    }
}

/// None if the encoding lacks one of the characters.
pub fn encode(codes: &[u32], encoding: Encoding) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(codes.len());
    for &code in codes {
        if code < 0x80 && encoding.is_ascii_compatible() {
            bytes.push(code as u8);
        } else {
            bytes.extend(encoding.encode_char(code)?);
        }
    }
    Some(bytes)
}
