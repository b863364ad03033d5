//! Tables for a terminal, and the figures in them.

use std::fmt::{self, Display};

/// Columns of figures, and then columns of text.
pub struct Table {
    figure_count: usize,
    /// The first has the headings.
    rows: Vec<Vec<String>>,
}

/// A longer text pushes the rest of its own row aside, and not the whole column.
const WIDEST_COLUMN: usize = 48;

impl Table {
    pub fn new<const F: usize, const T: usize>(figures: [&str; F], texts: [&str; T]) -> Table {
        Table::with_headings(figures.map(String::from).into(), texts)
    }

    pub fn with_headings<const T: usize>(figures: Vec<String>, texts: [&str; T]) -> Table {
        let mut table = Table { figure_count: figures.len(), rows: Vec::new() };
        table.add(figures, texts);
        table
    }

    pub fn add(&mut self, figures: impl IntoIterator<Item = String>, texts: impl IntoIterator<Item = impl AsRef<str>>) {
        self.rows.push(figures.into_iter().chain(texts.into_iter().map(|text| printable(text.as_ref()))).collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width_of = |column: usize| {
            let widths = self.rows.iter().filter_map(|row| Some(row.get(column)?.chars().count()));
            widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
        };
        for row in &self.rows {
            let cells = row.iter().enumerate().map(|(column, cell)| match width_of(column) {
                width if column < self.figure_count => format!("  {cell:>width$}"),
                width => format!("  {cell:width$}"),
            });
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}

/// With escapes for the characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    let show =
        |character: char| if character.is_control() { character.escape_debug().to_string() } else { character.into() };
    text.chars().map(show).collect()
}

/// Such as `12,345`.
pub fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

pub fn size(bytes: usize) -> String {
    match (bytes.max(1).ilog2() / 10).min(3) {
        0 => format!("{bytes} B"),
        power => {
            format!("{:.1} {}", bytes as f64 / 1024_f64.powi(power as i32), ["KB", "MB", "GB"][power as usize - 1])
        }
    }
}

/// With `+` or `-` before it.
pub fn signed(number: i64, write: fn(usize) -> String) -> String {
    format!("{}{}", if number < 0 { '-' } else { '+' }, write(number.unsigned_abs() as usize))
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.0} ms", seconds * 1000.0) } else { format!("{seconds:.2} s") }
}
