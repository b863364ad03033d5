//! The brackets and keywords that are open, and what is going on directly inside each.

use super::{Lexer, Scan};
use crate::object::node::Span;
use crate::syntax::MAX_NESTING;

/// What opened a level.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Opener {
    Program,
    /// A keyword that `end` closes.
    Keyword,
    /// Parentheses or braces around statements.
    Statements,
    /// The parentheses of `name (argument)`.
    FirstArgument,
    /// Brackets around arguments, elements or pairs.
    List,
    /// The parentheses around the parameters of a `def` or a lambda.
    Parameters,
    BlockParameters,
    /// From `->` to the start of its body.
    LambdaHead,
    Interpolation,
    /// A quoted literal or a heredoc.
    Literal,
}

/// The part of a construct that is being read, where that changes what a token means.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(super) enum Part {
    #[default]
    Code,
    CaseSubject,
    ForTargets,
    LoopCondition,
    /// After `class` or `module`, until the name has ended.
    ClassName,
    /// After `def`, until the method's name.
    DefName,
    /// After the method's name.
    DefParameters,
    /// After the parentheses around a method's parameters.
    DefBody,
    /// A pattern outside any brackets.
    Pattern,
    /// The first name of `alias`.
    AliasName,
    UndefNames,
}

/// What is known about the statement being read at one level.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Statement {
    pub part: Part,
    /// Inside the arguments of a call without parentheses, which owns the next `do`.
    pub in_command: bool,
    /// Inside the value of an assignment, which owns the next `rescue`.
    pub in_assignment: bool,
    /// How many `?` still wait for their `:`.
    pub open_ternaries: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub opener: Opener,
    pub span: Span,
    pub statement: Statement,
}

impl Level {
    pub fn new(opener: Opener, span: Span) -> Level {
        Level { opener, span, statement: Statement::default() }
    }
}

impl Lexer<'_> {
    /// Opens a level at the current token.
    pub(super) fn open(&mut self, opener: Opener) -> Scan<()> {
        if self.outer_levels.len() >= MAX_NESTING {
            return self.fail("nesting too deep");
        }
        let level = Level::new(opener, self.span());
        self.outer_levels.push(std::mem::replace(&mut self.level, level));
        Ok(())
    }

    /// Closes the innermost level. A closer that doesn't match it is left for the grammar to reject.
    pub(super) fn close(&mut self) -> Opener {
        let closed = self.level;
        if let Some(outer) = self.outer_levels.pop() {
            self.level = outer;
        }
        self.last_closed = closed;
        closed.opener
    }

    pub(super) fn part(&self) -> Part {
        self.level.statement.part
    }

    pub(super) fn enter(&mut self, part: Part) {
        self.level.statement.part = part;
    }

    pub(super) fn end_statement(&mut self) {
        self.level.statement = Statement::default();
    }

    /// Ends an operand of `and` or `or`, which may be in the head of a loop or a `case`.
    pub(super) fn end_operand(&mut self) {
        let part = self.part();
        self.end_statement();
        if matches!(part, Part::LoopCondition | Part::CaseSubject) {
            self.enter(part);
        }
    }

    /// The token that opened the innermost construct that is still open.
    pub fn innermost_opener(&self) -> Option<Span> {
        (self.level.opener != Opener::Program).then_some(self.level.span)
    }

    /// As `innermost_opener`, if that construct is a list in brackets.
    pub fn innermost_list_opener(&self) -> Option<Span> {
        matches!(self.level.opener, Opener::List | Opener::Parameters).then_some(self.level.span)
    }

    /// The token that opened the construct that was closed last.
    pub fn last_closed_opener(&self) -> Option<Span> {
        (self.last_closed.opener != Opener::Program).then_some(self.last_closed.span)
    }

    /// How many constructs are open.
    pub fn depth(&self) -> usize {
        self.outer_levels.len()
    }
}
