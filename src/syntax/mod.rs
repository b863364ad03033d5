//! Source text to T_NODE objects.
//!
//! The `lexer` feeds the LALRPOP grammar in `grammar/ruby.lalrpop`, whose actions call the `builder`.
//! Nothing here knows how nodes run, and nothing is collected while it works.

mod builder;
mod dump;
mod error;
mod excerpt;
mod hints;
pub mod lexer;
mod preamble;
mod scopes;
#[cfg(test)]
mod tests;
mod underline;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/ruby.rs"
);

use std::cell::RefCell;
use std::ops::Range;

pub use dump::dump;
pub use error::{SyntaxError, Warning};
pub use excerpt::Excerpt;
pub use preamble::decode_utf16;
pub use underline::{arguments_span, name_span};

use self::builder::Builder;
use self::lexer::Lexer;
use self::preamble::Preamble;
use self::scopes::Scopes;
use crate::object::Space;
use crate::object::node::{Origin, Source, Span, ast};
use crate::text::watch::{Unwatched, Watch};

/// The greatest height of a tree, and the most constructs that may be open at once.
const MAX_NESTING: usize = 10_000;

/// A node's header has 31 bits for where it starts.
const MAX_SOURCE_BYTES: usize = i32::MAX as usize;

/// About the most that a token costs, in nodes and on the parser's stack. The parser can't stop for a collection.
const BYTES_PER_TOKEN: usize = 128;

/// How to parse a source.
#[derive(Default)]
pub struct Options<'a> {
    /// The scopes that an `eval` sees, innermost first. Without any, the source is a file.
    pub outer_scopes: &'a [ast::Scope],
    /// Whether String literals are frozen, unless a magic comment says otherwise. If neither says, they are chilled.
    pub frozen_string_literal: Option<bool>,
    /// The part of the text to parse. Spans still count from the start of the text.
    pub range: Option<Range<usize>>,
    pub line_loop: Option<LineLoop>,
    /// Once this stops the work, the result is an error that means nothing.
    pub watch: Option<&'a dyn Watch>,
}

/// Runs a script once for each line of input, as `balas -n` does. Its `BEGIN` blocks stay outside the loop.
#[derive(Clone, Copy, Default)]
pub struct LineLoop {
    pub chomps: bool,
    /// Whether each line is split into `$F`.
    pub splits: bool,
    pub prints: bool,
}

/// A parsed source.
pub struct Program {
    pub scope: ast::Scope,
    /// Where the text after `__END__` starts.
    pub data_offset: Option<usize>,
    pub warnings: Vec<Warning>,
}

/// The text of an error that `parse` gave, with a guess at its cause. The guess takes further parsing.
pub fn report(space: &Space, source: Source, options: &Options, error: &SyntaxError) -> String {
    error.render_with_hint(source, hints::find(space, source, options, error))
}

/// Parses `source`, and sets its encoding if it declares one.
pub fn parse(space: &Space, source: Source, options: &Options) -> Result<Program, SyntaxError> {
    let text = source.text();
    if text.len() > MAX_SOURCE_BYTES {
        return Err(SyntaxError::new("source is too long", Span::default()));
    }
    let preamble = if options.range.is_some() { Preamble::default() } else { Preamble::read(text)? };
    let range = options.range.clone().unwrap_or(preamble.start..text.len());
    if let Some(encoding) = preamble.encoding {
        source.set_encoding(encoding);
    }
    let encoding = source.encoding();
    let span = Span { start: range.start as u32, end: range.end as u32 };

    let scopes = RefCell::new(Scopes::new(space, options.outer_scopes, span));
    let is_local = |name: &[u8]| scopes.borrow().find(space.intern_in(name, encoding)).is_some();
    if options.range.is_none() {
        source.frozen_strings.set(preamble.frozen_string_literal.or(options.frozen_string_literal));
    }
    let frozen_strings = source.frozen_strings.get().or(options.frozen_string_literal);
    let watch = options.watch.unwrap_or(&Unwatched);
    let mut builder = Builder::new(space, source, text, &scopes, frozen_strings, watch);
    let mut lexer = Lexer::new(text, range, encoding, &is_local);
    lexer.defers_methods = source.origin() != Origin::Program && options.range.is_none();
    let mut allowance = 0..(space.heap.pacing.limit() / BYTES_PER_TOKEN).max(MAX_NESTING * 10);
    let tokens = allowance.by_ref().take_while(|count| count % 1024 != 0 || watch.check().is_ok()).zip(lexer.by_ref());
    let tokens = tokens.map(|(_, token)| token.map(|token| (token.span.start, token, token.span.end)));
    match grammar::ProgramParser::new().parse(&mut builder, tokens) {
        _ if watch.check().is_err() => Err(SyntaxError::new("parsing was stopped", Span::default())),
        _ if allowance.is_empty() => Err(SyntaxError::new("source is too long for the heap's limit", Span::default())),
        Ok(body) => {
            let (scope, mut warnings) = builder.finish(body, span.end, options.line_loop)?;
            warnings.extend(lexer.late_settings.iter().map(|&offset| Warning {
                offset,
                message: "'frozen_string_literal' is ignored after any tokens".into(),
                verbose_only: true,
            }));
            Ok(Program { scope, data_offset: lexer.data_offset(), warnings })
        }
        Err(failure) => {
            let mut error = builder.into_error().unwrap_or_else(|| SyntaxError::explain(failure, &mut lexer, source));
            if text.contains(&b'\r') && !text.contains(&b'\n') {
                error.message += "; the lines end in carriage returns, so save the file with newlines";
            }
            Err(error)
        }
    }
}
