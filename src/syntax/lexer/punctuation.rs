//! Operators, brackets and numbers, most of which mean different things in different places.

use super::lexeme::{self, Lexeme, is_name_byte, is_space};
use super::nesting::{Opener, Part};
use super::{Expect, Kind, Lexer, Scan};

impl Lexer<'_> {
    pub(super) fn punctuation(&mut self, lexeme: Lexeme) -> Scan<Kind> {
        let first = self.text[self.start];
        Ok(match lexeme {
            _ if first == b'|' && self.is_parameter_bar() => self.parameter_bar()?,
            Lexeme::InstanceVariable => self.variable(Kind::InstanceVariable)?,
            Lexeme::ClassVariable => self.variable(Kind::ClassVariable)?,
            Lexeme::GlobalVariable => self.variable(Kind::GlobalVariable)?,
            Lexeme::Number => self.number()?,
            Lexeme::Quote | Lexeme::Backtick => self.open_literal()?,
            Lexeme::OpenParen => self.open_paren()?,
            Lexeme::OpenBracket => self.open_bracket()?,
            Lexeme::OpenBrace => self.open_brace()?,
            Lexeme::CloseParen => self.close_paren(),
            Lexeme::CloseBracket | Lexeme::CloseBrace => {
                self.close();
                self.emit(if first == b']' { Kind::CloseBracket } else { Kind::CloseBrace }, Expect::Operator)
            }
            Lexeme::Comma => {
                self.level.statement.in_assignment = false;
                self.emit(Kind::Comma, if self.part() == Part::UndefNames { Expect::MethodName } else { Expect::Value })
            }
            Lexeme::Dot => self.dot(Kind::Dot),
            Lexeme::DoubleColon if self.is_prefix() => self.emit(Kind::LeadingDoubleColon, Expect::Value),
            Lexeme::DoubleColon => self.dot(Kind::DoubleColon),
            Lexeme::Dots if self.expects_value() => self.emit(Kind::LeadingRange, self.value_unless_line_ends()),
            Lexeme::Dots => self.emit(Kind::Range, self.value_unless_line_ends()),
            Lexeme::Colon => self.colon()?,
            Lexeme::Question => self.question()?,
            Lexeme::Rocket => self.rocket(),
            Lexeme::Arrow => {
                self.open(Opener::LambdaHead)?;
                self.emit(Kind::Arrow, Expect::Value)
            }
            Lexeme::OperatorAssign if first == b'/' && self.expects_value() => {
                self.position = self.start + 1;
                self.open_literal()?
            }
            Lexeme::OperatorAssign if first == b'%' && self.expects_value() => self.percent_literal()?,
            Lexeme::OperatorAssign => self.assignment(Kind::OperatorAssign),
            Lexeme::Assign => self.assignment(Kind::Assign),
            Lexeme::Unary => self.emit(Kind::Unary, Expect::Value),
            Lexeme::Sign if self.is_prefix() => self.sign()?,
            Lexeme::Star if self.is_prefix() => self.emit(Kind::Splat, self.value_unless_line_ends()),
            Lexeme::DoubleStar if self.is_prefix() => self.emit(Kind::DoubleSplat, self.value_unless_line_ends()),
            Lexeme::Ampersand if self.is_prefix() => self.emit(Kind::Ampersand, self.value_unless_line_ends()),
            Lexeme::Slash if self.is_prefix() => self.open_literal()?,
            Lexeme::Percent if self.is_prefix() || self.expect == Expect::MethodName => self.percent_literal()?,
            Lexeme::ShiftLeft if self.may_start_heredoc() && self.take_heredoc_name()? => self.open_literal()?,
            Lexeme::ShiftLeft => self.emit(Kind::ShiftLeft, Expect::Value),
            Lexeme::Bar => self.emit(Kind::Bar, Expect::Value),
            Lexeme::Caret => self.emit(Kind::Caret, Expect::Value),
            Lexeme::Less => self.emit(Kind::Less, Expect::Value),
            _ => self.emit(Kind::Binary, Expect::Value),
        })
    }

    pub(super) fn variable(&mut self, kind: Kind) -> Scan<Kind> {
        self.check_name()?;
        if matches!(self.lexeme_text(), [b'$', b'0', _, ..]) {
            let name = String::from_utf8_lossy(self.lexeme_text());
            return self.fail(format!("'{name}' is not allowed as a global variable name"));
        }
        Ok(self.emit(kind, Expect::Operator))
    }

    fn number(&mut self) -> Scan<Kind> {
        if self.peek(0) == b'_' {
            self.position += 1;
            return self.fail("trailing '_' in number");
        }
        let suffix = self.rest().iter().take_while(|&&byte| is_name_byte(byte)).count();
        if matches!(&self.rest()[..suffix], b"r" | b"i" | b"ri") {
            self.position += suffix;
        }
        Ok(self.emit(Kind::Number, Expect::Operator))
    }

    /// A sign is part of the number after it, except that `-2 ** 2` negates the power.
    fn sign(&mut self) -> Scan<Kind> {
        if let Some((Lexeme::Number, length)) = lexeme::first(self.rest()) {
            self.position += length;
            let kind = self.number()?;
            let blanks = self.rest().iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
            if self.text[self.start] == b'+' || !self.rest()[blanks..].starts_with(b"**") {
                return Ok(kind);
            }
            self.position = self.start + 1;
        }
        Ok(self.emit(Kind::Unary, Expect::Value))
    }

    fn dot(&mut self, kind: Kind) -> Kind {
        self.emit(kind, if self.part() == Part::DefName { Expect::MethodName } else { Expect::Message })
    }

    fn assignment(&mut self, kind: Kind) -> Kind {
        let ends_signature = match self.part() {
            Part::DefParameters => self.previous.kind == Kind::MethodName,
            Part::DefBody => self.previous.kind == Kind::CloseParen && self.last_closed.opener == Opener::Parameters,
            _ => false,
        };
        if ends_signature {
            // An endless method has no `end` to close it.
            self.close();
        }
        self.level.statement.in_assignment = true;
        self.emit(kind, Expect::Value)
    }

    fn rocket(&mut self) -> Kind {
        let statement = &mut self.level.statement;
        if self.level.opener != Opener::List && !statement.in_command && statement.part != Part::LoopCondition {
            statement.part = Part::Pattern;
            statement.in_assignment = false;
        }
        self.emit(Kind::Rocket, Expect::Value)
    }

    fn colon(&mut self) -> Scan<Kind> {
        let follows_value = matches!(self.expect, Expect::Operator | Expect::Argument | Expect::ArgumentUnlessLocal);
        let kind = if follows_value && self.level.statement.open_ternaries > 0 {
            self.emit(Kind::Colon, Expect::Value)
        } else if matches!(self.peek(0), b'"' | b'\'') {
            self.position += 1;
            return self.open_literal();
        } else {
            self.symbol()?
        };
        if kind == Kind::Colon {
            self.level.statement.open_ternaries = self.level.statement.open_ternaries.saturating_sub(1);
        }
        Ok(kind)
    }

    fn question(&mut self) -> Scan<Kind> {
        let length = self.character_length();
        let is_word = is_name_byte(self.peek(0)) && is_name_byte(self.peek(length));
        if is_space(self.peek(0)) || is_word || !(self.expects_value() || self.follows_method_name()) {
            self.level.statement.open_ternaries += 1;
            return Ok(self.emit(Kind::Question, Expect::Value));
        }
        self.position += length;
        self.check_encoding()?;
        Ok(self.emit(Kind::Character, Expect::Operator))
    }

    /// The length of the character or escape that follows.
    fn character_length(&self) -> usize {
        let mut rest = self.rest();
        while let [b'\\', b'C' | b'M', b'-', after @ ..] | [b'\\', b'c', after @ ..] = rest {
            rest = after;
        }
        let run = |text: &[u8], most: usize, accepts: fn(&u8) -> bool| {
            text.iter().take(most).take_while(|byte| accepts(byte)).count()
        };
        let continuation = |text: &[u8]| run(text, 3, |byte| byte & 0xc0 == 0x80);
        let last = match rest {
            [b'\\', b'u', b'{', after @ ..] => 3 + memchr::memchr(b'}', after).map_or(0, |index| index + 1),
            [b'\\', b'u', after @ ..] => 2 + run(after, 4, u8::is_ascii_hexdigit),
            [b'\\', b'x', after @ ..] => 2 + run(after, 2, u8::is_ascii_hexdigit),
            [b'\\', b'0'..=b'7', after @ ..] => 2 + run(after, 2, |byte| matches!(byte, b'0'..=b'7')),
            [b'\\', _, after @ ..] => 2 + continuation(after),
            [_, after @ ..] => 1 + continuation(after),
            [] => 0,
        };
        self.rest().len() - rest.len() + last
    }

    fn open_paren(&mut self) -> Scan<Kind> {
        let may_be_call = matches!(self.expect, Expect::Argument | Expect::ArgumentUnlessLocal);
        let (kind, opener) = match self.previous.kind {
            Kind::Arrow => (Kind::CallParen, Opener::Parameters),
            Kind::MethodName if self.part() == Part::DefParameters => (Kind::CallParen, Opener::Parameters),
            Kind::Defined | Kind::Not if !self.spaced => (Kind::CallParen, Opener::Statements),
            _ if self.expect == Expect::Message || (may_be_call && !self.spaced) => (Kind::CallParen, Opener::List),
            _ if may_be_call => (Kind::Paren, Opener::FirstArgument),
            _ => (Kind::Paren, Opener::Statements),
        };
        self.open(opener)?;
        Ok(self.emit(kind, Expect::Value))
    }

    fn close_paren(&mut self) -> Kind {
        if self.close() == Opener::Parameters && self.part() == Part::DefParameters {
            self.enter(Part::DefBody);
            return self.emit(Kind::CloseParen, Expect::Value);
        }
        self.emit(Kind::CloseParen, Expect::Operator)
    }

    fn open_bracket(&mut self) -> Scan<Kind> {
        let is_array = self.expects_value() || (self.spaced && self.follows_method_name());
        self.open(Opener::List)?;
        Ok(self.emit(if is_array { Kind::Bracket } else { Kind::IndexBracket }, Expect::Value))
    }

    fn open_brace(&mut self) -> Scan<Kind> {
        let kind = if self.level.opener == Opener::LambdaHead && self.previous.kind != Kind::Assign {
            self.close();
            Kind::LambdaBrace
        } else if self.expects_value() {
            Kind::Brace
        } else if self.previous.kind == Kind::CloseParen && self.last_closed.opener == Opener::FirstArgument {
            Kind::CommandBrace
        } else {
            Kind::BlockBrace
        };
        self.open(if kind == Kind::Brace { Opener::List } else { Opener::Statements })?;
        Ok(self.emit(kind, Expect::Value))
    }

    fn is_parameter_bar(&self) -> bool {
        self.level.opener == Opener::BlockParameters
            || matches!(self.previous.kind, Kind::BlockBrace | Kind::CommandBrace | Kind::Do | Kind::CommandDo)
    }

    fn parameter_bar(&mut self) -> Scan<Kind> {
        self.position = self.start + 1;
        if self.level.opener == Opener::BlockParameters {
            self.close();
        } else {
            self.open(Opener::BlockParameters)?;
        }
        Ok(self.emit(Kind::ParameterBar, Expect::Value))
    }

    fn may_start_heredoc(&self) -> bool {
        self.previous.kind != Kind::Class && (self.expects_value() || (self.spaced && self.follows_method_name()))
    }
}
