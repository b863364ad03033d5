//! Checks that every primitive that is named exists. Only `build.rs` includes this file.

use std::collections::HashSet;

/// A path, and the file's text.
pub type File = (String, String);

/// A message for each name such as `Time.round_time` that is used, and that neither Rust nor Ruby defines.
pub fn missing_primitives(rust_files: &[File], ruby_files: &[File]) -> Vec<String> {
    let mut defined = HashSet::new();
    rust_files.iter().for_each(|(_, text)| defined.extend(defined_in_rust(text)));
    ruby_files.iter().for_each(|(_, text)| defined.extend(defined_in_ruby(text)));

    let mut messages = Vec::new();
    for (path, text) in rust_files.iter().chain(ruby_files) {
        for (number, line) in (1..).zip(text.lines()) {
            let missing = named_in(line).into_iter().filter(|name| !defined.contains(name));
            messages.extend(missing.map(|name| format!("{path}:{number}: there is no primitive {name}")));
        }
    }
    messages
}

fn word_at(text: &str) -> &str {
    let length = text.find(|char: char| !char.is_ascii_alphanumeric() && char != '_').unwrap_or(text.len());
    &text[..length + usize::from(text[length..].starts_with(['?', '!']))]
}

fn after_each<'text>(text: &'text str, marker: &'text str) -> impl Iterator<Item = &'text str> {
    text.match_indices(marker).map(move |(at, _)| &text[at + marker.len()..])
}

/// The text before the brace that closes one which is already open.
fn inside_braces(text: &str) -> &str {
    let mut depth = 1;
    let end = text.find(|char| {
        depth += i32::from(char == '{') - i32::from(char == '}');
        depth == 0
    });
    &text[..end.unwrap_or(text.len())]
}

/// In a table, the first string is the owner, and a name is a string before `=>` or `|`.
fn defined_in_rust(text: &str) -> Vec<String> {
    let mut names = Vec::new();
    for table in after_each(text, "primitives! {").map(inside_braces) {
        let pieces: Vec<&str> = table.split('"').collect();
        let is_name = |pair: &&[&str]| pair[1].starts_with(" =>") || pair[1] == " | ";
        names.extend(pieces.windows(2).filter(is_name).map(|pair| format!("{}.{}", pieces[1], pair[0])));
    }
    names
}

fn defined_in_ruby(text: &str) -> Vec<String> {
    let mut names = Vec::new();
    let mut owner = None;
    for line in text.lines() {
        if let Some(rest) = line.strip_prefix("module Primitive::").or(line.strip_prefix("class Primitive::")) {
            owner = Some(word_at(rest));
        } else if line == "end" {
            owner = None;
        } else if let (Some(owner), Some(rest)) = (owner, line.trim_start().strip_prefix("def ")) {
            names.push(format!("{owner}.{}", word_at(rest.trim_start_matches("self."))));
        }
    }
    names
}

/// Rust writes `primitive!("Time.name")`. Ruby writes `Primitive::Time.name`, `Primitive.name` or `:"Time.name"`.
fn named_in(line: &str) -> Vec<String> {
    if line.trim_start().starts_with(['#', '/']) {
        return Vec::new();
    }
    let mut names: Vec<String> = after_each(line, "Primitive.").map(|rest| format!(".{}", word_at(rest))).collect();
    for rest in ["primitive!(\"", "Primitive::", ":\""].into_iter().flat_map(|marker| after_each(line, marker)) {
        let owner = word_at(rest);
        let name = rest[owner.len()..].strip_prefix('.').map_or("", word_at);
        let is_constant = !owner.starts_with(char::is_uppercase) || owner == "ABSENT";
        if !is_constant && !matches!(name, "" | "new" | "const_get") {
            names.push(format!("{owner}.{name}"));
        }
    }
    names
}
