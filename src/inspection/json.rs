//! The little JSON that dumps and reports need.

use std::fmt::{self, Display, Write};

/// A JSON string. `<` is escaped too, so that no text can end the HTML element that it is in.
pub struct Quoted<T>(pub T);

impl<T: AsRef<str>> Display for Quoted<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        for character in self.0.as_ref().chars() {
            match character {
                '"' | '\\' => write!(out, "\\{character}")?,
                '\n' => out.write_str("\\n")?,
                '\0'..' ' | '<' | '\x7f' => write!(out, "\\u{:04x}", u32::from(character))?,
                _ => out.write_char(character)?,
            }
        }
        out.write_char('"')
    }
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("[");
    for item in items {
        _ = write!(text, "{}{item}", if text.len() > 1 { ", " } else { "" });
    }
    text + "]"
}

/// A JSON object that is being written. Each value must display as JSON.
#[derive(Default)]
pub struct Object(String);

impl Object {
    pub fn add(&mut self, key: &str, value: impl Display) -> &mut Object {
        _ = write!(self.0, "{}\"{key}\":{value}", if self.0.is_empty() { "" } else { ", " });
        self
    }
}

impl Display for Object {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{{{}}}", self.0)
    }
}
