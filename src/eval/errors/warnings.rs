//! Giving warnings, and the categories in which they can be turned on and off.

use std::cell::Cell;

use crate::eval::{Result, Vm, primitive};
use crate::object::{Chill, RString};
use crate::value::Value;

/// What `Warning[]` answers.
pub struct Categories {
    pub deprecated: Cell<bool>,
    pub experimental: Cell<bool>,
    pub performance: Cell<bool>,
    pub strict_unused_block: Cell<bool>,
}

impl Default for Categories {
    fn default() -> Categories {
        Categories {
            deprecated: Cell::new(false),
            experimental: Cell::new(true),
            performance: Cell::new(false),
            strict_unused_block: Cell::new(false),
        }
    }
}

impl Categories {
    pub fn named(&self, name: &[u8]) -> Option<&Cell<bool>> {
        match name {
            b"deprecated" => Some(&self.deprecated),
            b"experimental" => Some(&self.experimental),
            b"performance" => Some(&self.performance),
            b"strict_unused_block" => Some(&self.strict_unused_block),
            _ => None,
        }
    }
}

impl Vm {
    /// Whether `$VERBOSE` is true.
    pub fn is_verbose(&self) -> bool {
        self.settings.verbosity.get() == Value::TRUE
    }

    /// Warns from the program's current line, unless `$VERBOSE` is nil.
    pub fn warn(&mut self, message: impl AsRef<str>) -> Result<()> {
        self.warn_at(self.program_location().map(|location| location.path_and_line(self)), message.as_ref(), None)
    }

    /// As `warn`, only when `$VERBOSE` is true.
    pub fn warn_if_verbose(&mut self, message: impl AsRef<str>) -> Result<()> {
        if self.is_verbose() { self.warn(message) } else { Ok(()) }
    }

    /// As `warn`, only when `Warning[:deprecated]` is true.
    pub fn warn_deprecated(&mut self, message: impl AsRef<str>) -> Result<()> {
        if !self.settings.warnings.deprecated.get() {
            return Ok(());
        }
        self.warn_in("deprecated", message.as_ref())
    }

    /// As `warn`, for a category that is on.
    pub fn warn_in(&mut self, category: &'static str, message: &str) -> Result<()> {
        self.warn_at(self.program_location().map(|location| location.path_and_line(self)), message, Some(category))
    }

    /// Makes a chilled String an ordinary one, because it is about to be changed. It leaves other values alone.
    pub fn thaw(&mut self, value: Value) -> Result<()> {
        let Some(string) = value.cast::<RString>() else { return Ok(()) };
        let chill = string.take_chill();
        if !self.settings.warnings.deprecated.get() || value.is_frozen() {
            return Ok(());
        }
        match chill {
            None => Ok(()),
            Some(Chill::Literal) => self.warn_deprecated("literal string will be frozen in the future"),
            Some(Chill::SymbolName) => {
                let name = string.text(self).into_owned();
                self.warn_deprecated(format!("string returned by :{name}.to_s will be frozen in the future"))
            }
        }
    }

    /// Hands the text to `Primitive.warn(text, category)`, which asks Warning.
    pub fn warn_at(&mut self, place: Option<String>, message: &str, category: Option<&'static str>) -> Result<()> {
        if self.settings.verbosity.get().is_nil() {
            return Ok(());
        }
        let text =
            self.new_string(format!("{}warning: {message}\n", place.map_or(String::new(), |place| place + ": ")));
        self.call_primitive(
            primitive!("Warning.warn"),
            &[text.into(), category.map(|category| self.sym(category)).into()],
        )
        .map(drop)
    }
}
