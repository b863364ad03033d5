//! Every kind of node and its fields: the contract between the parser and the evaluator.
//!
//! `Name { fields } [tail] + n` declares a typed view `Name` with `new`, a getter and a `set_`
//! method for each field, a trailing list of child nodes, and `n` untraced cache words to which
//! `eval/nodes/caches.rs` gives names and types.
//!
//! The parser lowers what has a simpler spelling, so there is no node for `unless`, `not`, `for`,
//! operator assignment, backticks, `...`, or the arguments of a bare `super`.

use super::declare::{field_by_code, nodes};
use super::{Node, Source};
use crate::object::{RArray, RString, Sym};
use crate::value::Value;

nodes! {
    /// A value that is the same object every time: nil, true, false, a number, a Symbol or a
    /// frozen String.
    Literal { value: Value } + 0;
    /// `self`, written or implied.
    SelfRef {} + 0;
    /// A String literal, copied each time it runs. The copies are chilled if `value` is.
    Str { value: RString } + 0;
    /// A new String made of `parts`. Text is a `Literal` String; `encoding` is the index of the
    /// encoding that the result starts in.
    Interpolation { encoding: u32 } [parts] + 0;
    /// `:"a#{b}"`.
    DynamicSymbol { string: Node } + 0;
    /// A regexp literal, whose `source` is a `Literal` String or an `Interpolation`. `options` has
    /// Ruby's bits (i 1, x 2, m 4, fixed encoding 16, n 32). The evaluator keeps the Regexp in
    /// `memo` (nil at first) when the source is constant or `once` is set.
    Regexp { source: Node, options: u32, once: bool, memo: Value } + 0;
    /// `1.5r`, as two Integers, not necessarily in lowest terms.
    Rational { numerator: Value, denominator: Value } + 0;
    /// `2i`.
    Imaginary { value: Node } + 0;
    /// `__ENCODING__`, by the encoding's index.
    SourceEncoding { encoding: u32 } + 0;
    /// `[a, *b]`.
    Array {} [elements] + 0;
    /// `{ k => v, **h }`. A key is followed by its value; a `DoubleSplat` stands alone. As a call's
    /// last argument without braces it carries `Note::KEYWORDS`. `memo` (nil at first) is the evaluator's.
    Hash { memo: Value } [entries] + 0;
    /// `a..b`; a missing end is a nil `Literal`. `memo` (nil at first) is the evaluator's.
    Range { from: Node, to: Node, exclusive: bool, memo: Value } + 0;
    /// `*value`. As a target or in a pattern, `value` is the target and may be absent.
    Splat { value: Option<Node> } + 0;
    /// `**value`.
    DoubleSplat { value: Node } + 0;
    /// `&value`, in a call's `block` field.
    BlockPass { value: Node } + 0;

    /// A local variable, `depth` scopes out from the current one.
    Local { slot: u32, depth: u32 } + 0;
    /// `@name`. In native code the name lacks the `@`, which hides the variable.
    InstanceVariable { name: Sym } + 4;
    /// `@@name`.
    ClassVariable { name: Sym } + 2;
    /// `$name`, including `$~`, `$&` and their kin.
    Global { name: Sym } + 1;
    /// `$1`.
    NthReference { index: u32 } + 0;
    /// `Name`.
    Constant { name: Sym } + 2;
    /// `owner::Name`, or `::Name` without an owner.
    ScopedConstant { owner: Option<Node>, name: Sym } + 3;
    /// `target = value`. A target is a variable or constant node, or `Targets`. Inside `Targets`,
    /// `RescueClause` and patterns it may also be a `Call` of a setter that lacks its last argument.
    Assign { target: Node, value: Node } + 0;
    /// The left side of a multiple assignment, with at most one `Splat`. The parser has already
    /// moved receivers and indexes with side effects into hidden locals, so that they run first.
    Targets {} [targets] + 0;

    /// A method call; see the `Note`s for its variants. `block` is a `Scope` or a `BlockPass`.
    /// Operators are calls too. Its span is that of the method's name.
    Call { receiver: Node, name: Sym, block: Option<Node> } [arguments] + 3;
    /// `super`. A bare one has the enclosing `def`'s parameters as arguments, and `Note::IMPLICIT`.
    Super { block: Option<Node> } [arguments] + 0;
    /// `yield`.
    Yield {} [arguments] + 0;
    /// `-> { }`.
    Lambda { scope: Scope } + 0;
    /// `defined?(expression)`, where the answer isn't known when parsing.
    Defined { expression: Node } + 0;
    /// Whether `value` is nil, without calling a method: the test in a lowered `a&.b += c`.
    IsNil { value: Node } + 0;

    /// Two or more statements.
    Sequence {} [statements] + 0;
    /// Any two-way branch; a missing arm is a nil `Literal`.
    If { condition: Node, then: Node, otherwise: Node } + 0;
    /// `left && right`.
    And { left: Node, right: Node } + 0;
    /// `left || right`.
    Or { left: Node, right: Node } + 0;
    /// `while` and `until`. `body_first` is for `begin … end while`.
    While { condition: Node, body: Node, until: bool, body_first: bool } + 0;
    /// A range as a condition. `state` is a hidden `Local` of the outermost scope that is not a block.
    FlipFlop { from: Node, to: Node, exclusive: bool, state: Node } + 0;
    /// `case … when`, with `When` clauses. `table` (nil at first) is the evaluator's.
    Case { subject: Option<Node>, otherwise: Node, table: Value } [clauses] + 0;
    /// One `when`; a test may be a `Splat`.
    When { body: Node } [tests] + 0;
    /// `return`; without a value it has a nil `Literal`, and with several an `Array`.
    Return { value: Node } + 0;
    /// `break`, from a loop or a block; the evaluator works out which.
    Break { value: Node } + 0;
    /// `next`.
    Next { value: Node } + 0;
    /// `redo`.
    Redo {} + 0;
    /// `retry`.
    Retry {} + 0;
    /// `begin … rescue … else`, with `RescueClause`s.
    Rescue { body: Node, otherwise: Option<Node> } [clauses] + 0;
    /// One `rescue`. No classes means StandardError; one may be a `Splat`.
    RescueClause { target: Option<Node>, body: Node } [classes] + 0;
    /// `begin … ensure`.
    Ensure { body: Node, cleanup: Node } + 0;

    /// `case … in`, with `InClause`s. `a => pattern` is one with a single clause and no `otherwise`;
    /// `a in pattern` has the bodies true and false.
    CaseIn { subject: Node, otherwise: Option<Node> } [clauses] + 0;
    /// One `in`. A pattern is one of the four kinds below, or else an expression to test with `===`.
    InClause { pattern: Node, guard: Option<Node>, guard_is_unless: bool, body: Node } + 0;
    /// `name`, or `pattern => name`.
    PatternBind { pattern: Option<Node>, target: Node } + 0;
    /// `left | right`.
    PatternAlternative { left: Node, right: Node } + 0;
    /// `Constant[a, *b]`. With a `Splat` at both ends it is a find pattern.
    PatternArray { constant: Option<Node> } [items] + 0;
    /// `Constant[key: pattern, **rest]`. Each `Literal` key is followed by its pattern. `exact` is
    /// set by `**nil` and by an empty `{}`.
    PatternHash { constant: Option<Node>, rest: Option<Node>, exact: bool } [entries] + 0;

    /// Code with local variables of its own. `locals` has a Symbol for each slot, or nil for a hidden
    /// one; anonymous parameters are named `*`, `**` and `&`. `parameters` are `Parameter`s in the
    /// order written. Calls are fastest when the required ones have the first slots.
    Scope { kind: ScopeKind, body: Node, locals: RArray, source: Source } [parameters] + 3;
    /// One parameter. `name` is a Symbol, or nil for `it` and for `(a, b)`, which the scope's body
    /// starts by taking apart. `default` is set for optional parameters and optional keywords.
    Parameter { kind: ParameterKind, name: Value, slot: u32, default: Option<Node> } + 0;
    /// `def name` or `def singleton.name`.
    Def { singleton: Option<Node>, name: Sym, scope: Scope } + 0;
    /// `class Path < superclass`, where `path` is a `Constant` or a `ScopedConstant`.
    ClassDef { path: Node, superclass: Option<Node>, scope: Scope } + 1;
    /// `module Path`.
    ModuleDef { path: Node, scope: Scope } + 1;
    /// `class << object`.
    SingletonClassDef { object: Node, scope: Scope } + 1;
    /// `alias new old`; both give Symbols.
    Alias { new_name: Node, old_name: Node } + 0;
    /// `alias $new $old`.
    AliasGlobal { new_name: Sym, old_name: Sym } + 0;
    /// `undef a, b`; each gives a Symbol.
    Undef {} [names] + 0;
    /// `END { }`, whose scope is a block.
    AtExit { scope: Scope } + 1;
}

field_by_code! {
    /// What a `Scope` is the body of.
    pub enum ScopeKind {
        /// A file.
        Top,
        /// A string given to `eval`, which sees the variables of the scopes around it.
        Eval,
        /// A `def`.
        Method,
        /// A block or a lambda, which sees the variables of the scopes around it.
        Block,
        /// A `class`, `module` or `class <<`.
        Class,
    }
}

field_by_code! {
    /// How a `Parameter` takes its argument.
    pub enum ParameterKind {
        /// `a`, before or after the optional and rest parameters.
        Required,
        /// `a = 1`.
        Optional,
        /// `*a`.
        Rest,
        /// `a:` or `a: 1`.
        Keyword,
        /// `**a`.
        KeywordRest,
        /// `**nil`, which has no slot.
        NoKeywords,
        /// `&a`.
        Block,
    }
}

/// One-bit facts about a node: `node.has(note)` and `node.add(note)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Note(pub(super) u16);

impl Note {
    /// A `Call` with no receiver, or with `self` written as one, so it may call private methods.
    pub const PRIVATE_OK: Note = Note(1);
    /// A `Call` that looks like a variable: a bare name.
    pub const BARE_NAME: Note = Note(1 << 1);
    /// A `Call` written with `&.`.
    pub const SAFE_NAVIGATION: Note = Note(1 << 2);
    /// A `Call` written as `a.b = c` or `a[b] = c`, whose value is its last argument.
    pub const SETTER: Note = Note(1 << 3);
    /// A `Hash` that is a call's keyword arguments.
    pub const KEYWORDS: Note = Note(1 << 4);
    /// A `Super` without arguments or parentheses, or the `Global` that `||=` reads.
    pub const IMPLICIT: Note = Note(1 << 5);
    /// A `Call` that has been checked for passing an unused block, or a method's `Scope` that has been reported for one.
    pub const BLOCK_CHECKED: Note = Note::IMPLICIT;
    /// A `Def` in `lib/` whose scope is an empty stand-in. The method is parsed from the node's span when it is needed.
    pub const DEFERRED: Note = Note::IMPLICIT;
    /// A block `Scope` written `|a,|`, which takes an Array apart although it has one parameter.
    pub const TRAILING_COMMA: Note = Note(1 << 6);
    /// An expression written in parentheses.
    pub const PARENTHESIZED: Note = Note(1 << 7);
    /// What an assignment was lowered to.
    pub const ASSIGNMENT: Note = Note(1 << 8);
    /// An expression written as `begin … end`.
    pub const BEGIN_BLOCK: Note = Note(1 << 9);
    /// A `Call` in `lib/`, which sees helpers.
    pub const IN_LIBRARY: Note = Note(1 << 10);
    /// A `Call` or a `Case` in native code, which runs the original method.
    pub const BOUND: Note = Note(1 << 11);
    /// An expression written as `protocol(…)` in native code. A call on it is not bound.
    pub const PROTOCOL: Note = Note(1 << 12);
    /// A `Def` written after `helper` in `lib/`.
    pub const HELPER: Note = Note(1 << 13);
    /// A `Sequence` that assigns a scope's parameters, and ends with its body.
    pub const PROLOGUE: Note = Note(1 << 14);
    /// A `Call` of an operator that has met an object of the program's own, and so is not worth inlining.
    pub const OVERLOADED: Note = Note(1 << 15);
}
