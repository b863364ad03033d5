//! Text, and where its last line stands.

#[derive(Default)]
pub struct Page {
    pub text: String,
    /// In characters.
    pub column: usize,
    /// Whether a word must be set apart from what is last.
    needs_space: bool,
    /// Whether the line has more than spaces and bullets.
    has_words: bool,
}

impl Page {
    pub fn has_words(&self) -> bool {
        self.has_words
    }

    /// `text` has no line breaks.
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += if text.is_ascii() { text.len() } else { text.chars().count() };
        self.needs_space = true;
        self.has_words = true;
    }

    pub fn word(&mut self, text: &str) {
        if self.needs_space {
            self.text.push(' ');
            self.column += 1;
        }
        self.push(text);
    }

    pub fn bracket(&mut self, text: &str) {
        self.word(text);
        self.needs_space = false;
    }

    /// A `-`, `?` or `:`, on whose line a collection can start.
    pub fn bullet(&mut self, text: &str) {
        let had_words = self.has_words;
        self.word(text);
        self.has_words = had_words;
    }

    pub fn line(&mut self, text: &str) {
        self.word(text);
        self.break_line('\n');
    }

    pub fn break_line(&mut self, line_break: char) {
        self.text.push(line_break);
        self.column = 0;
        self.needs_space = false;
        self.has_words = false;
    }

    /// Stays on this line if nothing is in the way.
    pub fn go_to_margin(&mut self, margin: usize) {
        if self.has_words || self.column + usize::from(self.needs_space) > margin {
            self.break_line('\n');
        }
        self.text.extend(std::iter::repeat_n(' ', margin - self.column));
        self.column = margin;
        self.needs_space = false;
    }
}
