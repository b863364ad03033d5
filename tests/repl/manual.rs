//! Replays the transcripts in the documents.

use crate::terminal::Terminal;

/// What these print depends on the clock, and on how many objects the library has.
const MEASURING_COMMANDS: [&str; 3] = ["heap", "gc", "measure "];

fn words(line: &str) -> Vec<&str> {
    let is_word = |word: &&str| word.contains(char::is_alphabetic) && !matches!(*word, "B" | "KB" | "MB");
    line.split([' ', '(', ')']).filter(is_word).collect()
}

/// An entry is one line, or runs to a line that holds only its `end`.
fn replay(repl: &mut Terminal, exchange: &str) {
    let lines: Vec<&str> = exchange.lines().collect();
    let (entry, answer) = lines.split_at(lines.iter().position(|&line| line == "   end").map_or(1, |last| last + 1));
    let shown = repl.exchange(&entry.iter().map(|line| format!("{}\r", line.trim_start())).collect::<String>());
    if !MEASURING_COMMANDS.iter().any(|command| exchange.starts_with(command)) {
        return assert_eq!(shown, format!(">> {exchange}"));
    }
    for line in answer.iter().filter(|line| line.trim() != "...") {
        assert!(shown.lines().any(|actual| words(actual) == words(line)), "no line like {line:?} in:\n{shown}");
    }
}

/// Each block of a document that starts with a prompt is run in a REPL of its own. Returns how many there are.
fn replay_all(name: &str, document: &str) -> usize {
    let transcripts = document.split("```").filter_map(|block| block.split_once('\n')?.1.strip_prefix(">> "));
    let run = |transcript: &&str| {
        let mut repl = Terminal::start(name);
        transcript.trim_end().split("\n>> ").for_each(|exchange| replay(&mut repl, exchange));
    };
    transcripts.inspect(run).count()
}

#[test]
fn the_transcripts_are_real() {
    let manual = replay_all("manual", include_str!("../../docs/repl.md"));
    assert!(manual > 0);
    assert!(replay_all("readme", include_str!("../../README.md")) > 0);
}
