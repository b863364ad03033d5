//! Events to text, laid out byte for byte as CRuby lays it out. It knows nothing of Ruby.
//!
//! libyaml-safer has an emitter, but it borrows its output, so that no Ruby object can keep one. It also loses line
//! breaks in folded scalars, and keeps one document's `%TAG` lines for the next.

mod page;
mod quoting;
mod tags;

use page::Page;
use quoting::Survey;
pub use quoting::{Style, is_break};
pub use tags::Directive;

/// The error says what is wrong with an event.
pub type Written = Result<(), &'static str>;

/// A longer key is put after a `?`.
const LONGEST_SIMPLE_KEY: usize = 128;

#[derive(Clone, Copy, Default)]
pub struct Layout {
    indent: usize,
    width: usize,
    is_canonical: bool,
}

impl Layout {
    /// A negative width is no limit. Other senseless numbers give the defaults.
    pub fn new(indent: i64, width: i64, is_canonical: bool) -> Layout {
        let indent = if (2..=9).contains(&indent) { indent as usize } else { 2 };
        let width = usize::try_from(width).map_or(usize::MAX, |width| if width > 2 * indent { width } else { 80 });
        Layout { indent, width, is_canonical }
    }
}

#[derive(Default)]
pub struct Names {
    pub anchor: Option<String>,
    pub tag: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Scalar<'text> {
    pub text: &'text str,
    /// A wish, which gives way to a style that can hold the text.
    pub style: Style,
    pub is_untagged_if_plain: bool,
    pub is_untagged_if_quoted: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Sequence,
    Mapping,
}

#[derive(Clone, Copy)]
pub struct Collection {
    pub kind: Kind,
    pub is_flow: bool,
    pub is_untagged: bool,
}

/// A collection whose end is still to come.
struct Open {
    kind: Kind,
    is_flow: bool,
    margin: usize,
    children: usize,
    has_simple_key: bool,
}

/// A node's anchor and tag, as they are written.
#[derive(Default)]
struct Labels {
    anchor: Option<String>,
    tag: Option<String>,
}

impl Labels {
    fn length(&self) -> usize {
        self.anchor.as_ref().map_or(0, |anchor| anchor.len() - 1) + self.tag.as_ref().map_or(0, String::len)
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    BeforeStream,
    BetweenDocuments,
    BeforeRoot,
    AfterRoot,
    AfterStream,
}

/// What the last document left unsaid.
#[derive(Clone, Copy, Default, PartialEq)]
enum Ending {
    #[default]
    NoDocument,
    Marked,
    /// A directive after it would be read as part of it.
    Unmarked,
    /// It ends in blank lines that belong to a scalar.
    Blank,
}

#[derive(Default)]
pub struct Writer {
    page: Page,
    layout: Layout,
    stage: Stage,
    ending: Ending,
    directives: Vec<Directive>,
    open: Vec<Open>,
    /// A collection is held back until the next event shows whether it is empty.
    held: Option<(Labels, Collection)>,
}

impl Writer {
    pub fn size(&self) -> usize {
        self.page.text.len()
    }

    pub fn take_text(&mut self) -> String {
        std::mem::take(&mut self.page.text)
    }

    /// Roughly the most bytes that a long scalar can take, if each of its words gets a line.
    pub fn bound_for(&self, text: &str) -> usize {
        if text.len() < 1 << 10 {
            return 0;
        }
        let gaps = text.bytes().filter(|&byte| byte <= b' ').count();
        text.len() + gaps * (self.inner_margin() + 2)
    }

    fn expect(&self, stage: Stage) -> Written {
        if self.stage == stage && self.open.is_empty() && self.held.is_none() {
            Ok(())
        } else {
            Err(self.expectation())
        }
    }

    fn expectation(&self) -> &'static str {
        match self.stage {
            Stage::BeforeStream => "expected STREAM-START",
            Stage::BetweenDocuments => "expected DOCUMENT-START or STREAM-END",
            Stage::AfterRoot if self.open.is_empty() => "expected DOCUMENT-END",
            Stage::BeforeRoot | Stage::AfterRoot => "expected SCALAR, SEQUENCE-START, MAPPING-START, or ALIAS",
            Stage::AfterStream => "expected nothing after STREAM-END",
        }
    }

    pub fn start_stream(&mut self, layout: Layout) -> Written {
        self.expect(Stage::BeforeStream)?;
        self.layout = layout;
        self.stage = Stage::BetweenDocuments;
        Ok(())
    }

    pub fn end_stream(&mut self) -> Written {
        self.expect(Stage::BetweenDocuments)?;
        if self.ending == Ending::Blank {
            self.page.line("...");
        }
        self.stage = Stage::AfterStream;
        Ok(())
    }

    pub fn start_document(
        &mut self,
        version: Option<[i64; 2]>,
        directives: Vec<Directive>,
        is_implicit: bool,
    ) -> Written {
        self.expect(Stage::BetweenDocuments)?;
        let mut header = match version {
            None => Vec::new(),
            Some([1, minor @ (1 | 2)]) => vec![format!("%YAML 1.{minor}")],
            Some(_) => return Err("incompatible %YAML directive"),
        };
        header.extend(tags::directive_lines(&directives)?);
        if !header.is_empty() && matches!(self.ending, Ending::Unmarked | Ending::Blank) {
            self.page.line("...");
        }
        header.iter().for_each(|line| self.page.line(line));
        if self.layout.is_canonical {
            self.page.line("---");
        } else if !is_implicit || !header.is_empty() || self.ending != Ending::NoDocument {
            self.page.word("---");
        }
        self.directives = directives;
        self.ending = Ending::Unmarked;
        self.stage = Stage::BeforeRoot;
        Ok(())
    }

    pub fn end_document(&mut self, is_implicit: bool) -> Written {
        self.expect(Stage::AfterRoot)?;
        self.page.go_to_margin(0);
        if !is_implicit {
            self.page.line("...");
            self.ending = Ending::Marked;
        }
        self.stage = Stage::BetweenDocuments;
        Ok(())
    }

    pub fn alias(&mut self, anchor: &str) -> Written {
        let alias = tags::alias(anchor)?;
        self.release(false)?;
        let is_simple_key = self.make_room(anchor.len() <= LONGEST_SIMPLE_KEY)?;
        self.page.word(&alias);
        if is_simple_key {
            self.page.push(" ");
        }
        Ok(())
    }

    pub fn scalar(&mut self, names: Names, scalar: Scalar) -> Written {
        let is_untagged = scalar.is_untagged_if_plain || scalar.is_untagged_if_quoted;
        let mut labels = self.labels(names, is_untagged)?;
        if labels.tag.is_none() && !is_untagged {
            return Err("neither tag nor implicit flags are specified");
        }
        self.release(false)?;
        let survey = Survey::of(scalar.text);
        let is_short = !survey.has_breaks && labels.length() + scalar.text.len() <= LONGEST_SIMPLE_KEY;
        let is_simple_key = self.make_room(is_short)?;
        let wish = match scalar.style {
            _ if self.layout.is_canonical => Style::DoubleQuoted,
            Style::Plain if labels.tag.is_none() && !scalar.is_untagged_if_plain => Style::SingleQuoted,
            style => style,
        };
        let style = survey.nearest_style(wish, self.is_in_flow(), is_simple_key);
        if labels.tag.is_none() && style != Style::Plain && !scalar.is_untagged_if_quoted {
            labels.tag = Some("!".into());
        }
        self.write_labels(labels);
        let width = if is_simple_key { usize::MAX } else { self.layout.width };
        let column = quoting::Column { margin: self.inner_margin(), width, indent: self.layout.indent };
        column.write(&mut self.page, scalar.text, style);
        if matches!(style, Style::Literal | Style::Folded) {
            self.ending = if quoting::ends_blank(scalar.text) { Ending::Blank } else { Ending::Unmarked };
        }
        Ok(())
    }

    pub fn start_collection(&mut self, names: Names, collection: Collection) -> Written {
        let labels = self.labels(names, collection.is_untagged)?;
        self.release(false)?;
        if self.open.is_empty() {
            self.expect(Stage::BeforeRoot)?;
        }
        self.held = Some((labels, collection));
        Ok(())
    }

    pub fn end_collection(&mut self, kind: Kind) -> Written {
        self.release(true)?;
        let can_close =
            |open: &mut Open| open.kind == kind && (kind == Kind::Sequence || open.children.is_multiple_of(2));
        let Some(closed) = self.open.pop_if(can_close) else { return Err(self.expectation()) };
        if closed.is_flow {
            if self.layout.is_canonical && closed.children > 0 {
                self.page.push(",");
                self.page.go_to_margin(self.open.last().map_or(0, |open| open.margin));
            }
            self.page.push(if kind == Kind::Mapping { "}" } else { "]" });
        }
        Ok(())
    }

    fn labels(&self, names: Names, is_untagged: bool) -> Result<Labels, &'static str> {
        let tag = names.tag.filter(|_| self.layout.is_canonical || !is_untagged);
        Ok(Labels {
            anchor: names.anchor.as_deref().map(tags::anchor).transpose()?,
            tag: tag.map(|tag| tags::shorthand(&tag, &self.directives)).transpose()?,
        })
    }

    fn write_labels(&mut self, labels: Labels) {
        for label in [labels.anchor, labels.tag].into_iter().flatten() {
            self.page.word(&label);
        }
    }

    fn is_in_flow(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_flow)
    }

    /// Where the later lines of the next node start.
    fn inner_margin(&self) -> usize {
        self.open.last().map_or(0, |open| open.margin) + self.layout.indent
    }

    /// Writes the start of the collection that was held back, if any.
    fn release(&mut self, is_empty: bool) -> Written {
        let Some((labels, Collection { kind, is_flow, .. })) = self.held.take() else { return Ok(()) };
        self.make_room(is_empty && labels.length() <= LONGEST_SIMPLE_KEY)?;
        self.write_labels(labels);
        let is_flow = is_flow || is_empty || self.is_in_flow() || self.layout.is_canonical;
        let margin = match self.open.last() {
            _ if is_flow => self.inner_margin(),
            None => 0,
            // The dashes of a key's list go right under the key.
            Some(parent) if kind == Kind::Sequence && parent.kind == Kind::Mapping && self.page.has_words() => {
                parent.margin
            }
            Some(_) => self.inner_margin(),
        };
        if is_flow {
            self.page.bracket(if kind == Kind::Mapping { "{" } else { "[" });
        }
        self.open.push(Open { kind, is_flow, margin, children: 0, has_simple_key: false });
        Ok(())
    }

    /// Writes what comes between the last node and the next. Answers whether the next is a key without a `?`.
    fn make_room(&mut self, is_short: bool) -> Result<bool, &'static str> {
        let Some(parent) = self.open.last_mut() else {
            self.expect(Stage::BeforeRoot)?;
            self.stage = Stage::AfterRoot;
            return Ok(false);
        };
        let page = &mut self.page;
        let is_first = parent.children == 0;
        let is_value = parent.kind == Kind::Mapping && !parent.children.is_multiple_of(2);
        parent.children += 1;
        if is_value && parent.has_simple_key {
            page.push(":");
            return Ok(false);
        }
        if parent.is_flow && !is_first && !is_value {
            page.push(",");
        }
        if !parent.is_flow || self.layout.is_canonical || page.column > self.layout.width {
            page.go_to_margin(parent.margin);
        }
        parent.has_simple_key = parent.kind == Kind::Mapping && !is_value && is_short && !self.layout.is_canonical;
        match (parent.kind, parent.is_flow) {
            _ if parent.has_simple_key => {}
            (Kind::Sequence, true) => {}
            (Kind::Sequence, false) => page.bullet("-"),
            (Kind::Mapping, true) => page.word(if is_value { ":" } else { "?" }),
            (Kind::Mapping, false) => page.bullet(if is_value { ":" } else { "?" }),
        }
        Ok(parent.has_simple_key)
    }
}
