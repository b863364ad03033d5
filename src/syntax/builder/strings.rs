//! Strings, symbols, regexps, word lists and heredocs.

use smallvec::SmallVec;

use super::escape::Content;
use super::{Builder, Nodes, constant_value, is_wrapped, join, noted};
use crate::object::node::{Node, NodeKind, Note, Origin, Span, ast};
use crate::object::{Chill, RString};
use crate::syntax::lexer::{Kind, Quote, QuoteKind, Token};
use crate::text::Encoding;
use crate::text::regexp::{EXTENDED, FIXED_ENCODING, IGNORE_CASE, MULTILINE, NO_ENCODING, Pattern};
use crate::value::Value;

const TAB_WIDTH: usize = 8;

/// Something between a literal's delimiters.
#[derive(Clone, Copy)]
pub enum Piece {
    Text(Span),
    Code(Node),
    Separator,
}

pub type Pieces = SmallVec<[Piece; 2]>;

/// A literal's contents once its escapes are read.
#[allow(clippy::large_enum_variant)]
enum Contents {
    Constant(Content),
    Interpolated(Nodes),
}

/// The width and the length in bytes of the indentation of `line`, up to the width `most`.
fn indentation(line: &[u8], most: usize) -> (usize, usize) {
    let widths = line.iter().scan(0, |width, byte| {
        *width = match byte {
            b' ' => *width + 1,
            b'\t' => (*width / TAB_WIDTH + 1) * TAB_WIDTH,
            _ => return None,
        };
        Some(*width)
    });
    widths.take_while(|&width| width <= most).zip(1..).last().unwrap_or((0, 0))
}

impl Builder<'_> {
    pub fn add_piece(&self, mut pieces: Pieces, piece: Piece) -> Pieces {
        pieces.push(piece);
        pieces
    }

    /// A String literal, which is frozen if the source asks for that.
    pub(super) fn string(&self, span: Span, bytes: &[u8], encoding: Encoding) -> Node {
        let text = match self.frozen_strings {
            Some(true) => return self.frozen_string(span, bytes, encoding),
            Some(false) => self.space.new_string_in(bytes, encoding),
            None => self.space.new_string_in(bytes, encoding).chilled(Chill::Literal),
        };
        ast::Str::new(self.space, span, text).into()
    }

    pub(super) fn frozen_string(&self, span: Span, bytes: &[u8], encoding: Encoding) -> Node {
        self.literal(span, self.space.interned_string(bytes, encoding))
    }

    fn text_part(&self, span: Span, bytes: &[u8], encoding: Encoding) -> Node {
        self.literal(span, self.space.freeze(self.space.new_string_in(bytes, encoding)))
    }

    /// `:name`, `name:`, or a method's name after `alias` or `undef`.
    pub fn symbol(&self, token: Token) -> Node {
        let name = match (token.kind, self.text(token)) {
            (Kind::Symbol, [_, name @ ..]) | (Kind::Label, [name @ .., _]) | (_, name) => name,
        };
        self.literal(token.span, self.method_name(name))
    }

    pub fn character(&mut self, token: Token) -> Node {
        let mut content = Content::default();
        let appended = match &self.text(token)[1..] {
            b"\\\n" => content.append(b"\n", Quote::of(b"\"")),
            [b'\\', b'u', b'{', codes @ .., b'}'] if codes.trim_ascii().iter().any(u8::is_ascii_whitespace) => {
                Err("invalid Unicode escape sequence; multiple codepoints at single character literal are disallowed")
            }
            text => content.append(text, Quote::of(b"\"")),
        };
        if let Err(message) = appended {
            return self.reject(token.span, message);
        }
        self.string(token.span, &content.bytes, content.encoding(self.encoding))
    }

    pub fn quoted(&mut self, open: Token, mut pieces: Pieces, close: Token) -> Node {
        let mut quote = Quote::of(self.text(open));
        let span = if quote.delimiters.is_some() { join(open.span, close.span) } else { open.span };
        if close.kind == Kind::LabelClose {
            quote.kind = QuoteKind::Symbol;
        }
        if quote.dedents {
            self.dedent(&mut pieces);
        }
        if quote.is_list() {
            let words = pieces.split(|piece| matches!(piece, Piece::Separator)).filter(|word| !word.is_empty());
            let words: Vec<Node> = words.map(|word| self.word(span, quote, word)).collect();
            return ast::Array::new(self.space, span, &words).into();
        }
        match quote.kind {
            QuoteKind::Regexp => self.regexp(span, quote, &pieces, close),
            QuoteKind::Command => {
                let command = match self.contents(span, quote, &pieces, self.encoding) {
                    Contents::Constant(text) => self.frozen_string(span, &text.bytes, text.encoding(self.encoding)),
                    Contents::Interpolated(parts) => self.interpolation(span, self.encoding, &parts),
                };
                noted(self.send(span, ast::SelfRef::new(self.space, span).into(), b"`", &[command]), Note::PRIVATE_OK)
            }
            _ => self.word(span, quote, &pieces),
        }
    }

    /// A String or a Symbol.
    fn word(&mut self, span: Span, quote: Quote, pieces: &[Piece]) -> Node {
        let is_symbol = matches!(quote.kind, QuoteKind::Symbol | QuoteKind::Symbols);
        match self.contents(span, quote, pieces, self.encoding) {
            Contents::Constant(text) if is_symbol => {
                let encoding = text.encoding(self.encoding);
                if !encoding.is_valid(&text.bytes) {
                    let shown = bstr::BStr::new(&text.bytes);
                    return self.reject(span, format!("invalid symbol in encoding {} :{shown:?}", encoding.name()));
                }
                self.literal(span, self.space.intern_in(&text.bytes, encoding))
            }
            Contents::Constant(text) => self.string(span, &text.bytes, text.encoding(self.encoding)),
            Contents::Interpolated(parts) => {
                let string = self.interpolation(span, self.encoding, &parts);
                if is_symbol { ast::DynamicSymbol::new(self.space, span, string).into() } else { string }
            }
        }
    }

    fn interpolation(&self, span: Span, encoding: Encoding, parts: &[Node]) -> Node {
        ast::Interpolation::new(self.space, span, encoding.index().into(), parts).into()
    }

    fn contents(&mut self, span: Span, quote: Quote, pieces: &[Piece], encoding: Encoding) -> Contents {
        let (mut parts, mut text) = (Nodes::new(), Content::default());
        let end_text = |builder: &Self, parts: &mut Nodes, text: Content| {
            if !text.bytes.is_empty() {
                parts.push(builder.text_part(span, &text.bytes, text.encoding(encoding)));
            }
        };
        for &piece in pieces {
            match piece {
                Piece::Text(at) => {
                    if let Err(message) = text.append(self.text_at(at), quote) {
                        self.reject(at, message);
                    }
                }
                Piece::Code(code) => {
                    end_text(self, &mut parts, std::mem::take(&mut text));
                    parts.push(code);
                }
                Piece::Separator => {}
            }
        }
        if parts.is_empty() {
            return Contents::Constant(text);
        }
        end_text(self, &mut parts, text);
        Contents::Interpolated(parts)
    }

    /// Removes from the lines of a `<<~` heredoc the indentation that all but the blank ones have.
    fn dedent(&self, pieces: &mut [Piece]) {
        let mut starts_line = true;
        let mut common = usize::MAX;
        let mut lines = Vec::new();
        for piece in pieces {
            let is_first = std::mem::take(&mut starts_line);
            match piece {
                Piece::Text(span) => {
                    let text = self.text_at(*span);
                    let (width, length) = indentation(text, usize::MAX);
                    if is_first && !matches!(&text[length..], b"\n" | b"\r\n") {
                        common = common.min(width);
                    }
                    let line = text.strip_suffix(b"\n").map(|line| line.strip_suffix(b"\r").unwrap_or(line));
                    starts_line = line.is_some();
                    lines.extend(is_first.then_some(span));
                }
                _ if is_first => common = 0,
                _ => {}
            }
        }
        for span in lines {
            span.start += indentation(self.text_at(*span), if common == usize::MAX { 0 } else { common }).1 as u32;
        }
    }

    fn regexp(&mut self, span: Span, quote: Quote, pieces: &[Piece], close: Token) -> Node {
        let (mut options, mut once, mut encoding) = (0, false, self.encoding);
        for &letter in &self.text(close)[1..] {
            match letter {
                b'i' => options |= IGNORE_CASE,
                b'x' => options |= EXTENDED,
                b'm' => options |= MULTILINE,
                b'o' => once = true,
                b'n' => (options, encoding) = (options & !FIXED_ENCODING | NO_ENCODING, Encoding::BINARY),
                b'u' | b'e' | b's' => {
                    let name = if letter == b'e' {
                        "EUC-JP"
                    } else if letter == b's' {
                        "Windows-31J"
                    } else {
                        "UTF-8"
                    };
                    encoding = Encoding::find(name.as_bytes()).unwrap_or(Encoding::BINARY);
                    options = options & !NO_ENCODING | FIXED_ENCODING;
                }
                _ => return self.reject(close.span, format!("unknown regexp option - {}", char::from(letter))),
            }
        }
        let source = match self.contents(span, quote, pieces, encoding) {
            Contents::Constant(text) => {
                // The library's own regexps are known to be valid, and are compiled only if they are used.
                if self.source.origin() == Origin::Program
                    && let Err(problem) = Pattern::new(&text.bytes, text.encoding(encoding), options)
                {
                    return self.reject(span, format!("{problem}: /{}/", String::from_utf8_lossy(&text.bytes)));
                }
                self.text_part(span, &text.bytes, text.encoding(encoding))
            }
            Contents::Interpolated(parts) => self.interpolation(span, encoding, &parts),
        };
        ast::Regexp::new(self.space, span, source, options, once, Value::NIL).into()
    }

    /// Joins String literals that are written side by side.
    pub fn adjacent_strings(&self, strings: &[Node]) -> Node {
        let &[first, .., last] = strings else { return strings[0] };
        let span = join(first.span(), last.span());
        let text_of = |node: Node| constant_value(node)?.cast::<RString>();
        if let Some(texts) = strings.iter().map(|&node| text_of(node)).collect::<Option<Vec<_>>>() {
            let encoding = texts.iter().map(|text| text.encoding()).find(|&encoding| encoding != self.encoding);
            let bytes: Vec<u8> = texts.iter().flat_map(|text| text.bytes(self.space)).copied().collect();
            return self.string(span, &bytes, encoding.unwrap_or(self.encoding));
        }
        let mut parts = Vec::new();
        for &node in strings {
            match text_of(node) {
                Some(text) => parts.push(self.literal(node.span(), self.space.freeze(text))),
                None => parts.extend_from_slice(node.tail()),
            }
        }
        self.interpolation(span, self.encoding, &parts)
    }
}

/// Whether `node` is a literal as the source wrote it.
pub(super) fn is_literal(node: Node) -> bool {
    use NodeKind::*;
    let is_text = matches!(node.kind(), Str | Interpolation | DynamicSymbol | Regexp);
    (is_text || matches!(node.kind(), Literal | Rational | Imaginary | Array | Lambda)) && !is_wrapped(node)
}
