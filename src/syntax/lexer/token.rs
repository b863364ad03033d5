//! The tokens that the grammar sees.

use crate::object::node::Span;

/// A token. Its text is the source under its span.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// What a token is. Where the same characters can mean several things, each meaning has a kind.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// One or more line ends and semicolons.
    Terminator,

    /// A name that may be a local variable, or any method name after a dot.
    Identifier,
    /// A method name after `def`, `alias` or `undef`.
    MethodName,
    Constant,
    /// `name:`.
    Label,
    InstanceVariable,
    ClassVariable,
    GlobalVariable,
    Number,
    /// `:name`.
    Symbol,
    /// `?a`.
    Character,
    /// `nil`, `true`, `false`, `self`, `__FILE__`, `__LINE__` or `__ENCODING__`.
    ValueKeyword,

    /// A quote, `%q(` or `<<NAME`.
    StringOpen,
    /// `:"` or `%s(`.
    SymbolOpen,
    /// The start of a regexp, a command in backticks or a list of words.
    LiteralOpen,
    /// Characters inside a literal, with their escapes.
    Text,
    /// The space between two words of `%w` and its kin.
    WordSeparator,
    /// `#{`.
    InterpolationOpen,
    /// The end of a literal, with a regexp's options.
    LiteralClose,
    /// The `":` of `"name": value`.
    LabelClose,

    Alias,
    And,
    Begin,
    Case,
    Class,
    Def,
    Defined,
    /// The `do` of a block that belongs to the nearest call.
    Do,
    /// The `do` of a block that belongs to a call without parentheses.
    CommandDo,
    /// The `do` of `while`, `until` or `for`.
    LoopDo,
    /// The `do` of `->`.
    LambdaDo,
    Else,
    Elsif,
    End,
    Ensure,
    For,
    If,
    /// The `in` of `case` or `for`.
    In,
    /// The `in` of `value in pattern`.
    InOperator,
    /// `return`, `break` or `next`.
    Jump,
    /// `while` or `until` at the start of an expression.
    Loop,
    Module,
    Not,
    Or,
    /// `redo` or `retry`.
    Repeat,
    Rescue,
    /// `super` or `yield`.
    CallKeyword,
    Then,
    Undef,
    Unless,
    When,
    /// `BEGIN`.
    AtStart,
    /// `END`.
    AtExit,
    /// `if` or `unless` after a statement.
    IfModifier,
    /// `while` or `until` after a statement.
    LoopModifier,
    /// `rescue` after a statement.
    RescueModifier,
    /// `rescue` after the value of an assignment.
    AssignmentRescue,

    /// A `(` that groups.
    Paren,
    /// A `(` that opens arguments or parameters.
    CallParen,
    CloseParen,
    /// A `[` that opens an Array.
    Bracket,
    /// A `[` that opens an index.
    IndexBracket,
    CloseBracket,
    /// A `{` that opens a Hash.
    Brace,
    /// A `{` that opens a block.
    BlockBrace,
    /// The `{` of `name (argument) { }`.
    CommandBrace,
    /// The `{` of `->`.
    LambdaBrace,
    CloseBrace,
    /// A `|` around block parameters.
    ParameterBar,

    Comma,
    /// `.` or `&.`.
    Dot,
    /// `::` after a value.
    DoubleColon,
    /// `::` before a top-level constant.
    LeadingDoubleColon,
    Question,
    Colon,
    /// `=>`.
    Rocket,
    /// `->`.
    Arrow,
    Assign,
    /// `+=` and its kin.
    OperatorAssign,
    /// A binary operator that the grammar needs nowhere else.
    Binary,
    Bar,
    Caret,
    Less,
    ShiftLeft,
    /// `..` or `...` after a value.
    Range,
    /// `..` or `...` with nothing before it.
    LeadingRange,
    /// `!`, `~`, `+` or `-` before a value.
    Unary,
    Splat,
    DoubleSplat,
    Ampersand,
}

impl Kind {
    /// Whether an argument can start with this token.
    pub fn starts_argument(self) -> bool {
        use Kind::*;
        let is_word = matches!(self, Identifier | Constant | Label | InstanceVariable | ClassVariable | GlobalVariable);
        let is_literal = matches!(self, Number | Symbol | Character | StringOpen | SymbolOpen | LiteralOpen);
        let is_keyword = matches!(self, ValueKeyword | CallKeyword | Defined | Not | Jump | Repeat);
        let is_construct = matches!(self, Begin | Case | Class | Def | For | If | Loop | Module | Unless | Arrow);
        let is_prefix = matches!(self, LeadingDoubleColon | LeadingRange | Unary | Splat | DoubleSplat | Ampersand);
        is_word || is_literal || is_keyword || is_construct || is_prefix || matches!(self, Paren | Bracket | Brace)
    }
}
