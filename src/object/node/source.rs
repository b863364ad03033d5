//! The text that nodes were parsed from.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use crate::object::{Data, Gc, RString, Replica, Space, Tracer};
use crate::text::Encoding;

/// Whose code it is.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Origin {
    Program,
    /// A library inside the binary that is loaded by `require`. It sees the constant `Primitive`.
    Library,
    /// Core methods written in Ruby. They also hide their frames and their instance variables.
    Core,
}

pub struct SourceData {
    /// Every heap that has code from it shares it.
    text: Arc<Cow<'static, [u8]>>,
    path: RString,
    first_line: i32,
    origin: Origin,
    encoding: Cell<Encoding>,
    /// Whether its String literals are frozen, kept for the methods that are parsed later.
    pub frozen_strings: Cell<Option<bool>>,
    /// The offset of each newline, found when a line is first asked for.
    newlines: OnceCell<Box<[u32]>>,
}

/// A file, or a string given to `eval`.
pub type Source = Gc<SourceData>;

impl Data for SourceData {
    const NAME: &'static str = "source";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.path);
    }

    fn buffer_bytes(&self) -> usize {
        if let Cow::Owned(text) = &*self.text { text.capacity() } else { 0 }
    }

    fn replica(&self) -> Option<Replica> {
        let (text, first_line, origin, encoding) = (self.text.clone(), self.first_line, self.origin, self.encoding());
        let frozen_strings = self.frozen_strings.get();
        Replica::new([self.path.into()], move |parts| SourceData {
            text: text.clone(),
            path: parts[0].cast().expect("a String is copied as one"),
            first_line,
            origin,
            encoding: encoding.into(),
            frozen_strings: frozen_strings.into(),
            newlines: OnceCell::new(),
        })
    }
}

impl SourceData {
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// A frozen String: what `__FILE__` answers.
    pub fn path(&self) -> RString {
        self.path
    }

    /// The path as UTF-8, for a message.
    pub fn path_text(&self) -> String {
        self.path.frozen_text()
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        self.origin
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding.get()
    }

    pub fn set_encoding(&self, encoding: Encoding) {
        self.encoding.set(encoding);
    }

    pub fn line_of(&self, offset: u32) -> i32 {
        let newlines =
            self.newlines.get_or_init(|| memchr::memchr_iter(b'\n', &self.text).map(|at| at as u32).collect());
        self.first_line.wrapping_add(newlines.partition_point(|&newline| newline < offset) as i32)
    }
}

impl Space {
    /// A source in UTF-8, until a magic comment or `set_encoding` says otherwise.
    pub fn new_source(
        &self,
        text: impl Into<Cow<'static, [u8]>>,
        path: &[u8],
        first_line: i32,
        origin: Origin,
    ) -> Source {
        let path = self.interned_string(path, Encoding::UTF_8);
        let encoding = Cell::new(Encoding::UTF_8);
        self.new_internal(SourceData {
            text: Arc::new(text.into()),
            path,
            first_line,
            origin,
            encoding,
            frozen_strings: Cell::new(None),
            newlines: OnceCell::new(),
        })
    }
}
