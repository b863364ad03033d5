//! The five ways to write a scalar, and which of them can hold a given text.

use super::page::Page;

/// The numbers are those in Psych::Nodes::Scalar.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain = 1,
    SingleQuoted,
    DoubleQuoted,
    Literal,
    Folded,
}

impl Style {
    pub fn numbered(number: i64) -> Style {
        let styles = [Style::SingleQuoted, Style::DoubleQuoted, Style::Literal, Style::Folded];
        styles.into_iter().find(|&style| style as i64 == number).unwrap_or(Style::Plain)
    }
}

pub fn is_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether it can be written without an escape.
fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~' | '\n' | '\u{a0}'..='\u{fefe}' | '\u{ff00}'..='\u{fffd}')
}

/// Whether a block scalar must be told to keep its last lines.
pub fn ends_blank(text: &str) -> bool {
    text.strip_suffix(is_break).is_some_and(|rest| rest.is_empty() || rest.ends_with(is_break))
}

/// What is in a text that some styles can't hold.
#[derive(Default)]
pub struct Survey {
    pub has_breaks: bool,
    is_empty: bool,
    needs_escapes: bool,
    has_indented_line: bool,
    ends_in_space: bool,
    looks_like_syntax: bool,
    looks_like_flow_syntax: bool,
}

impl Survey {
    pub fn of(text: &str) -> Survey {
        let mut survey = Survey { is_empty: text.is_empty(), ends_in_space: text.ends_with(' '), ..Survey::default() };
        survey.looks_like_syntax = match text.as_bytes() {
            [b'-' | b'?'] | [b'-' | b'?', b' ', ..] | [b'-', b'-', b'-', ..] | [b'.', b'.', b'.', ..] => true,
            [.., b':' | b' '] => true,
            [first, ..] => b" #,[]{}&*!|>'\"%@`".contains(first),
            [] => false,
        };
        let mut previous = '\0';
        for character in text.chars() {
            match character {
                'a'..='z' | 'A'..='Z' | '0'..='9' => {}
                ' ' => {
                    survey.looks_like_syntax |= previous == ':';
                    survey.has_indented_line |= is_break(previous);
                }
                '#' => survey.looks_like_syntax |= previous == ' ',
                ',' | '?' | ':' | '[' | ']' | '{' | '}' => survey.looks_like_flow_syntax = true,
                _ => {
                    survey.has_breaks |= is_break(character);
                    survey.needs_escapes |= !is_printable(character) || is_break(character) && previous == ' ';
                }
            }
            previous = character;
        }
        survey
    }

    pub fn nearest_style(&self, wish: Style, is_in_flow: bool, is_simple_key: bool) -> Style {
        let is_cramped = is_in_flow || is_simple_key;
        let is_ambiguous = self.looks_like_syntax || is_in_flow && self.looks_like_flow_syntax;
        match wish {
            _ if self.needs_escapes => Style::DoubleQuoted,
            Style::Plain if !(is_ambiguous || self.has_breaks || self.is_empty && is_cramped) => Style::Plain,
            Style::Plain | Style::SingleQuoted if !self.has_indented_line => Style::SingleQuoted,
            Style::Literal | Style::Folded if !(is_cramped || self.is_empty || self.ends_in_space) => wish,
            _ => Style::DoubleQuoted,
        }
    }
}

/// The room that a scalar has.
#[derive(Clone, Copy)]
pub struct Column {
    pub margin: usize,
    /// A line is wrapped at the first lone space after this.
    pub width: usize,
    /// How far the margin is from that of the parent.
    pub indent: usize,
}

impl Column {
    pub fn write(self, page: &mut Page, text: &str, style: Style) {
        match style {
            Style::Plain if text.is_empty() => page.push(""),
            Style::Plain => {
                page.word("");
                self.wrapped(page, text);
            }
            Style::SingleQuoted => self.single_quoted(page, text),
            Style::DoubleQuoted => self.double_quoted(page, text),
            Style::Literal | Style::Folded => self.block(page, text, style == Style::Folded),
        }
    }

    /// `line` has no breaks. Only a space between two other characters can turn into one.
    fn wrapped(self, page: &mut Page, line: &str) {
        if page.column + line.len() <= self.width {
            return page.push(line);
        }
        let mut written = 0;
        for (at, _) in line.match_indices(' ') {
            page.push(&line[written..at]);
            written = at + 1;
            let is_lone =
                at > 0 && written < line.len() && !line[..at].ends_with(' ') && !line[written..].starts_with(' ');
            if is_lone && page.column > self.width {
                page.go_to_margin(self.margin);
            } else {
                page.push(" ");
            }
        }
        page.push(&line[written..]);
    }

    fn single_quoted(self, page: &mut Page, text: &str) {
        page.word("'");
        for (index, (line, line_break)) in lines(text).enumerate() {
            if index > 0 && (!line.is_empty() || line_break.is_none()) {
                page.go_to_margin(self.margin);
            }
            if line.contains('\'') {
                self.wrapped(page, &line.replace('\'', "''"));
            } else if !line.is_empty() {
                self.wrapped(page, line);
            }
            // A single newline would be read as a space.
            if line_break == Some('\n') && page.has_words() {
                page.break_line('\n');
            }
            line_break.into_iter().for_each(|line_break| page.break_line(line_break));
        }
        page.push("'");
    }

    fn double_quoted(self, page: &mut Page, text: &str) {
        page.word("\"");
        for (at, character) in text.char_indices() {
            let after = &text[at + character.len_utf8()..];
            let can_wrap = character == ' ' && at > 0 && !after.is_empty() && !text[..at].ends_with(' ');
            if can_wrap && page.column > self.width {
                page.go_to_margin(self.margin);
                if after.starts_with(' ') {
                    page.push("\\");
                }
            } else if is_printable(character) && !is_break(character) && !matches!(character, '"' | '\\') {
                page.push(character.encode_utf8(&mut [0; 4]));
            } else {
                page.push(&escape(character));
            }
        }
        page.push("\"");
    }

    fn block(self, page: &mut Page, text: &str, is_folded: bool) {
        page.word(if is_folded { ">" } else { "|" });
        if text.starts_with(' ') || text.starts_with(is_break) {
            page.push(&self.indent.to_string());
        }
        if ends_blank(text) {
            page.push("+");
        } else if !text.ends_with(is_break) {
            page.push("-");
        }
        page.break_line('\n');
        // Reading joins two lines of a folded scalar, unless one of them is indented.
        let mut would_be_joined = false;
        for (line, line_break) in lines(text) {
            if !line.is_empty() {
                let folds = is_folded && !line.starts_with(' ');
                if folds && would_be_joined {
                    page.break_line('\n');
                }
                page.go_to_margin(self.margin);
                if folds {
                    self.wrapped(page, line)
                } else {
                    page.push(line)
                }
                would_be_joined = folds && line_break == Some('\n');
            }
            line_break.into_iter().for_each(|line_break| page.break_line(line_break));
        }
    }
}

/// Each line with its break. The last has none, and may be empty.
fn lines(text: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    text.split(is_break).zip(text.chars().filter(|&character| is_break(character)).map(Some).chain([None]))
}

fn escape(character: char) -> String {
    const NAMED: &str = "\0\x07\x08\t\n\x0b\x0c\r\x1b\"\\\u{85}\u{2028}\u{2029}";
    const NAMES: &str = "0abtnvfre\"\\NLP";
    match (NAMED.chars().zip(NAMES.chars()).find(|&(named, _)| named == character), u32::from(character)) {
        (Some((_, name)), _) => format!("\\{name}"),
        (None, code @ ..=0xff) => format!("\\x{code:02X}"),
        (None, code @ ..=0xffff) => format!("\\u{code:04X}"),
        (None, code) => format!("\\U{code:08X}"),
    }
}
