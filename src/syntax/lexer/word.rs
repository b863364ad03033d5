//! Names, labels, symbols and keywords.

use super::lexeme::{self, Lexeme, OperatorName, is_space};
use super::nesting::{Opener, Part};
use super::{Expect, Kind, Lexer, Scan};
use crate::text::Encoding;

/// Characters that word processors and web pages put in place of Ruby's own.
const LOOK_ALIKES: [(char, &str); 5] = [
    ('\u{a0}', "a no-break space (U+00A0) is not white space in Ruby; use an ordinary space"),
    ('\u{2018}', "a curly quote (U+2018) does not quote in Ruby; use a straight quote (')"),
    ('\u{2019}', "a curly quote (U+2019) does not quote in Ruby; use a straight quote (')"),
    ('\u{201c}', "a curly quote (U+201C) does not quote in Ruby; use a straight quote (\")"),
    ('\u{201d}', "a curly quote (U+201D) does not quote in Ruby; use a straight quote (\")"),
];

fn keyword(word: &[u8]) -> Option<Kind> {
    Some(match word {
        b"nil" | b"true" | b"false" | b"self" | b"__FILE__" | b"__LINE__" | b"__ENCODING__" => Kind::ValueKeyword,
        b"alias" => Kind::Alias,
        b"and" => Kind::And,
        b"begin" => Kind::Begin,
        b"break" | b"next" | b"return" => Kind::Jump,
        b"case" => Kind::Case,
        b"class" => Kind::Class,
        b"def" => Kind::Def,
        b"defined?" => Kind::Defined,
        b"do" => Kind::Do,
        b"else" => Kind::Else,
        b"elsif" => Kind::Elsif,
        b"end" => Kind::End,
        b"ensure" => Kind::Ensure,
        b"for" => Kind::For,
        b"if" => Kind::If,
        b"in" => Kind::In,
        b"module" => Kind::Module,
        b"not" => Kind::Not,
        b"or" => Kind::Or,
        b"redo" | b"retry" => Kind::Repeat,
        b"rescue" => Kind::Rescue,
        b"super" | b"yield" => Kind::CallKeyword,
        b"then" => Kind::Then,
        b"undef" => Kind::Undef,
        b"unless" => Kind::Unless,
        b"when" => Kind::When,
        b"while" | b"until" => Kind::Loop,
        b"BEGIN" => Kind::AtStart,
        b"END" => Kind::AtExit,
        _ => return None,
    })
}

/// Whether `name` starts with a capital and doesn't end in `?` or `!`.
pub fn is_constant_name(name: &[u8], encoding: Encoding) -> bool {
    let starts_with_capital = match name.first() {
        Some(0x80..) if encoding == Encoding::UTF_8 => {
            let first = name.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            // Title-case letters are capitals too, and they also have a lower-case form.
            first.is_some_and(|letter| letter.is_uppercase() || !letter.to_lowercase().eq([letter]))
        }
        first => first.is_some_and(u8::is_ascii_uppercase),
    };
    starts_with_capital && !matches!(name.last(), Some(b'?' | b'!'))
}

/// Whether `name` could be assigned to as a local variable.
pub fn is_local_name(name: &[u8], encoding: Encoding) -> bool {
    lexeme::first(name) == Some((Lexeme::Word, name.len())) && !is_constant_name(name, encoding)
}

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> Scan<Kind> {
        self.check_name()?;
        let is_plain = !self.take_predicate_suffix();
        let word = self.lexeme_text();
        let name_kind = if is_constant_name(word, self.encoding) { Kind::Constant } else { Kind::Identifier };
        match self.expect {
            Expect::Message if self.previous.kind == Kind::Dot => Ok(self.emit(Kind::Identifier, Expect::Argument)),
            Expect::Message => Ok(self.emit(name_kind, Expect::Argument)),
            Expect::MethodName if self.is_def_receiver() => {
                Ok(self.emit(keyword(word).unwrap_or(name_kind), Expect::Operator))
            }
            Expect::MethodName => {
                if is_plain {
                    self.take_setter_suffix();
                }
                Ok(self.method_name())
            }
            _ if self.is_at_label_colon() => {
                self.position += 1;
                Ok(self.emit(Kind::Label, self.value_unless_line_ends()))
            }
            _ => match keyword(word) {
                Some(kind) => self.keyword(kind),
                None if name_kind == Kind::Constant => Ok(self.emit(name_kind, Expect::Argument)),
                None => Ok(self.emit(name_kind, Expect::ArgumentUnlessLocal)),
            },
        }
    }

    /// In Shift_JIS and its like, a character may end in a byte that no name has by itself.
    fn take_whole_characters(&mut self) {
        let mut end = self.start + self.lexeme_text().iter().take_while(|byte| byte.is_ascii()).count();
        while self.text.get(end).is_some_and(|&byte| lexeme::is_name_byte(byte)) {
            end += self.encoding.char_width(&self.text[end..]);
        }
        self.position = end;
    }

    /// Rejects invalid bytes, and characters that can only have been meant as spaces or as opening quotes.
    pub(super) fn check_name(&mut self) -> Scan<()> {
        if self.lexeme_text().is_ascii() {
            return Ok(());
        }
        if self.encoding != Encoding::UTF_8 {
            self.take_whole_characters();
        }
        self.check_encoding()?;
        let name = str::from_utf8(self.lexeme_text()).ok().filter(|_| self.encoding == Encoding::UTF_8);
        for (offset, character) in name.unwrap_or_default().char_indices() {
            if let Some((_, message)) = LOOK_ALIKES.iter().find(|(look_alike, _)| *look_alike == character)
                && (offset == 0 || character == '\u{a0}')
            {
                self.start += offset;
                self.position = self.start + character.len_utf8();
                return self.fail(*message);
            }
        }
        Ok(())
    }

    fn take_predicate_suffix(&mut self) -> bool {
        let has_suffix = matches!(self.peek(0), b'?' | b'!') && self.peek(1) != b'=';
        self.position += usize::from(has_suffix);
        has_suffix
    }

    fn take_setter_suffix(&mut self) {
        self.position += match self.rest() {
            [b'=', b'=', b'>', ..] => 1,
            [b'=', b'=' | b'~' | b'>', ..] => 0,
            [b'=', ..] => 1,
            _ => 0,
        };
    }

    pub(super) fn is_at_label_colon(&self) -> bool {
        self.peek(0) == b':' && self.peek(1) != b':' && self.level.statement.open_ternaries == 0
    }

    /// What follows a label or a lone `*`: in a pattern or bare parameters, the line may end there.
    pub(super) fn value_unless_line_ends(&self) -> Expect {
        if matches!(self.part(), Part::Pattern | Part::DefParameters) { Expect::OptionalValue } else { Expect::Value }
    }

    /// Whether this word is the `object` of `def object.name`.
    fn is_def_receiver(&self) -> bool {
        let blanks = self.rest().iter().take_while(|&&byte| is_space(byte) && byte != b'\n').count();
        let after = &self.rest()[blanks..];
        self.previous.kind == Kind::Def
            && (after.starts_with(b"::") || (after.starts_with(b".") && !after.starts_with(b"..")))
    }

    /// Where a method's name is expected, takes an operator as one.
    pub(super) fn operator_name(&mut self) -> bool {
        if !matches!(self.expect, Expect::Message | Expect::MethodName) {
            return false;
        }
        let rest = &self.text[self.start..];
        let is_symbol = self.part() != Part::DefName && self.expect == Expect::MethodName && rest.starts_with(b"%s");
        let Some((OperatorName::Operator, length)) = lexeme::first(rest).filter(|_| !is_symbol) else { return false };
        self.position = self.start + length;
        true
    }

    pub(super) fn method_name(&mut self) -> Kind {
        if self.expect == Expect::Message {
            self.emit(Kind::Identifier, Expect::Argument)
        } else if self.part() == Part::DefName {
            self.enter(Part::DefParameters);
            if self.defers_methods {
                self.consider_deferring();
            }
            self.emit(Kind::MethodName, Expect::OptionalValue)
        } else {
            self.emit(Kind::MethodName, Expect::Operator)
        }
    }

    /// Having read a colon, takes the rest of `:name`.
    pub(super) fn symbol(&mut self) -> Scan<Kind> {
        match (lexeme::first(self.rest()), lexeme::first(self.rest())) {
            (Some((Lexeme::Word, length)), _) => {
                self.position += length;
                if !self.take_predicate_suffix() {
                    self.take_setter_suffix();
                }
            }
            (Some((Lexeme::InstanceVariable | Lexeme::ClassVariable | Lexeme::GlobalVariable, length)), _) => {
                self.position += length;
            }
            (_, Some((OperatorName::Operator, length))) => {
                let is_before_rocket = self.rest().starts_with(b"[]=>");
                self.position += length - usize::from(is_before_rocket);
            }
            _ => return Ok(self.emit(Kind::Colon, Expect::Value)),
        }
        self.check_encoding()?;
        Ok(self.emit(Kind::Symbol, Expect::Operator))
    }

    fn keyword(&mut self, kind: Kind) -> Scan<Kind> {
        let is_modifier = self.expect != Expect::Value;
        Ok(match kind {
            Kind::ValueKeyword | Kind::Repeat | Kind::AtStart | Kind::AtExit => self.emit(kind, Expect::Operator),
            Kind::CallKeyword => self.emit(kind, Expect::Argument),
            Kind::Jump => self.emit(kind, Expect::OptionalValue),
            Kind::If | Kind::Unless if is_modifier => self.start_clause(Kind::IfModifier),
            Kind::Loop if is_modifier => self.start_clause(Kind::LoopModifier),
            Kind::Rescue if is_modifier && self.level.statement.in_assignment => {
                self.level.statement.in_assignment = false;
                self.emit(Kind::AssignmentRescue, Expect::Value)
            }
            Kind::Rescue if is_modifier => self.start_clause(Kind::RescueModifier),
            Kind::Rescue => {
                self.end_statement();
                self.emit(kind, Expect::OptionalValue)
            }
            Kind::If | Kind::Unless | Kind::Begin => self.construct(kind, Part::Code)?,
            Kind::Class | Kind::Module => self.construct(kind, Part::ClassName)?,
            Kind::Loop => self.construct(kind, Part::LoopCondition)?,
            Kind::Case => self.construct(kind, Part::CaseSubject)?,
            Kind::For => self.construct(kind, Part::ForTargets)?,
            Kind::Def => {
                self.construct(kind, Part::DefName)?;
                self.emit(kind, Expect::MethodName)
            }
            Kind::Alias | Kind::Undef => {
                self.enter(if kind == Kind::Alias { Part::AliasName } else { Part::UndefNames });
                self.emit(kind, Expect::MethodName)
            }
            Kind::And | Kind::Or => {
                self.end_operand();
                self.emit(kind, Expect::Value)
            }
            Kind::End => {
                self.close();
                self.emit(kind, Expect::Operator)
            }
            Kind::Do => self.keyword_do()?,
            Kind::In => self.keyword_in(),
            Kind::Defined | Kind::Not => self.emit(kind, Expect::Value),
            _ => self.start_clause(kind),
        })
    }

    fn start_clause(&mut self, kind: Kind) -> Kind {
        self.end_statement();
        self.emit(kind, Expect::Value)
    }

    /// Opens a construct that `end` closes.
    fn construct(&mut self, kind: Kind, part: Part) -> Scan<Kind> {
        self.open(Opener::Keyword)?;
        self.enter(part);
        Ok(self.emit(kind, Expect::Value))
    }

    fn keyword_do(&mut self) -> Scan<Kind> {
        if self.level.opener == Opener::LambdaHead {
            self.close();
            self.construct(Kind::LambdaDo, Part::Code)
        } else if self.part() == Part::LoopCondition {
            Ok(self.start_clause(Kind::LoopDo))
        } else if self.level.statement.in_command {
            self.end_operand();
            self.construct(Kind::CommandDo, Part::Code)
        } else {
            self.construct(Kind::Do, Part::Code)
        }
    }

    fn keyword_in(&mut self) -> Kind {
        let starts_clause = self.expect == Expect::Value;
        let (kind, next) = match self.part() {
            Part::ForTargets => (Kind::In, Part::LoopCondition),
            Part::LoopCondition => (Kind::InOperator, Part::LoopCondition),
            Part::CaseSubject => (Kind::In, Part::Pattern),
            _ if starts_clause => (Kind::In, Part::Pattern),
            _ => (Kind::InOperator, Part::Pattern),
        };
        self.end_statement();
        self.enter(next);
        self.emit(kind, Expect::Value)
    }
}
