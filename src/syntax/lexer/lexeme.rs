//! The logos token sets: what the characters are, before context says what they mean.

use logos::Logos;

/// A run of characters in code.
#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(utf8 = false)]
#[logos(subpattern name = br"[a-zA-Z_\x80-\xff][a-zA-Z0-9_\x80-\xff]*")]
#[logos(subpattern digits = br"[0-9]+(_[0-9]+)*")]
pub(super) enum Lexeme {
    #[regex(br"[ \t\r\x0b\x0c]+")]
    Space,
    #[token(b"\n")]
    LineEnd,
    #[regex(br"\\\r?\n")]
    LineContinuation,
    /// Only its start: memchr is faster at finding the end.
    #[token(b"#")]
    Comment,
    /// NUL, Control-D and Control-Z end a program.
    #[regex(br"[\x00\x04\x1a]")]
    EndOfProgram,

    #[regex(br"(?&name)")]
    Word,
    #[regex(br"@(?&name)")]
    InstanceVariable,
    #[regex(br"@@(?&name)")]
    ClassVariable,
    #[regex(br#"\$((?&name)|[0-9]+|-[a-zA-Z0-9_]|-[\x80-\xff]+|[~*$?!@/\\;,.=:<>"&`'+])"#)]
    GlobalVariable,
    #[regex(br"(?&digits)(\.(?&digits))?([eE][+-]?(?&digits))?")]
    #[regex(br"0[xX][0-9a-fA-F]+(_[0-9a-fA-F]+)*")]
    #[regex(br"0[bBoOdD](?&digits)")]
    Number,

    #[regex(br#"["']"#)]
    Quote,
    #[token(b"`")]
    Backtick,
    #[token(b"(")]
    OpenParen,
    #[token(b")")]
    CloseParen,
    #[token(b"[")]
    OpenBracket,
    #[token(b"]")]
    CloseBracket,
    #[token(b"{")]
    OpenBrace,
    #[token(b"}")]
    CloseBrace,
    #[token(b",")]
    Comma,
    #[token(b";")]
    Semicolon,
    #[regex(br"&?\.")]
    Dot,
    #[regex(br"\.\.\.?")]
    Dots,
    #[token(b":")]
    Colon,
    #[token(b"::")]
    DoubleColon,
    #[token(b"?")]
    Question,
    #[token(b"=>")]
    Rocket,
    #[token(b"->")]
    Arrow,
    #[token(b"=")]
    Assign,
    #[regex(br"([-+*/%&|^]|\*\*|<<|>>|&&|\|\|)=")]
    OperatorAssign,
    #[regex(br"===?|=~|!=|!~|<=>?|>=?|>>|&&|\|\|")]
    Binary,
    #[regex(br"[!~]")]
    Unary,
    #[regex(br"[-+]")]
    Sign,
    #[token(b"*")]
    Star,
    #[token(b"**")]
    DoubleStar,
    #[token(b"&")]
    Ampersand,
    #[token(b"/")]
    Slash,
    #[token(b"%")]
    Percent,
    #[token(b"|")]
    Bar,
    #[token(b"^")]
    Caret,
    #[token(b"<")]
    Less,
    #[token(b"<<")]
    ShiftLeft,
}

/// An operator where a method's name is expected.
#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(utf8 = false)]
pub(super) enum OperatorName {
    #[regex(br"\[\]=?|[-+!~]@?|\*\*?|[/%&|^`]|===?|=~|!=|!~|<=>?|<<?|>=|>>?")]
    Operator,
}

/// A run of characters inside a quoted literal or a heredoc.
#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(utf8 = false)]
pub(super) enum Quoted {
    #[regex(br"[a-zA-Z0-9\x80-\xff]+")]
    Letters,
    #[regex(br"[ \t\r\x0b\x0c]")]
    Space,
    #[token(b"\n")]
    LineEnd,
    #[regex(br"\\\r?\n", priority = 10)]
    EscapedLineEnd,
    #[regex(br"\\[\x00-\xff]")]
    Escape,
    /// `\c#` and its kin, whose `#` starts no interpolation.
    #[regex(br"\\(c|[CM]-)#")]
    ModifiedHash,
    #[token(b"#{")]
    Interpolation,
    /// The start of `#@name`, `#@@name` or `#$name`.
    #[regex(br#"#(@@?[a-zA-Z_\x80-\xff]|\$-?[a-zA-Z0-9_\x80-\xff]|\$[~*$?!@/\\;,.=:<>"&`'+])"#)]
    Variable,
    #[regex(br"[\x00-\x7f]", priority = 0)]
    Punctuation,
}

/// The token of the set `T` that `text` starts with, and its length.
#[inline]
pub(super) fn first<'a, T>(text: &'a [u8]) -> Option<(T, usize)>
where
    T: Logos<'a, Source = [u8], Extras = ()>,
{
    let mut lexer = T::lexer(text);
    let token = lexer.next()?.ok()?;
    Some((token, lexer.span().end))
}

/// Whether `byte` can be part of a name.
pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

/// Whether `byte` is white space to Ruby.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
