//! The history, and the file that holds it.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::terminal::{Terminal, fresh_folder};
use crate::{UP, assert_has};

const CONTROL_R: &str = "\x12";

/// A file from the first release. Every later one must read it whole, so never change it.
const SAMPLE: &str = r#"#V2
"é" * 2
[1,\n     2].sum
"a\\nb".lines
"#;

#[test]
fn history_keeps_whole_entries_from_two_repls_and_can_be_searched() {
    let folder = fresh_folder("history");
    let [mut first, mut second] = [(); 2].map(|()| Terminal::start_with(&folder, &[], &[]));
    first.ask(":from_first");
    second.ask(":from_second");
    first.exchange("[1,\r2].sum\r");
    drop((first, second));

    let mut repl = Terminal::start_with(&folder, &[], &[]);
    assert_eq!(repl.exchange(&format!("{UP}\r")), ">> [1,\n     2].sum\n=> 3");
    assert_has(repl.exchange(&format!("{CONTROL_R}m_fir\r")), &["=> :from_first"]);
    assert_has(repl.exchange(&format!("{CONTROL_R}m_sec\r")), &["=> :from_second"]);
    assert!(folder.join("balas/history").is_file());
}

#[test]
fn history_that_cannot_be_saved_is_mentioned_once() {
    let folder = fresh_folder("unwritable");
    std::fs::write(folder.join("balas"), "a file where the folder should be").unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[]);
    assert_has(repl.ask("1"), &["history will not be saved", "=> 1"]);
    assert_eq!(repl.exchange(&format!("{UP}\r")), ">> 1\n=> 1");
    assert_eq!(repl.ask("2"), "=> 2");
}

#[test]
fn a_file_from_the_first_release_is_read_whole_and_added_to() {
    let folder = fresh_folder("history-sample");
    fs::create_dir(folder.join("balas")).unwrap();
    fs::write(folder.join("balas/history"), SAMPLE).unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[]);
    // Each entry that is run again goes to the end, so the next is always the third from last.
    for shown in [">> \"é\" * 2\n=> \"éé\"", ">> [1,\n     2].sum\n=> 3", ">> \"a\\nb\".lines\n=> [\"a\\n\", \"b\"]"]
    {
        assert_eq!(repl.exchange("\x10\x10\x10\r"), shown);
    }
    let entries = SAMPLE.strip_prefix("#V2\n").unwrap();
    assert_eq!(fs::read_to_string(folder.join("balas/history")).unwrap(), format!("{SAMPLE}{entries}"));
}

#[test]
fn repls_that_write_at_the_same_moment_lose_nothing() {
    let folder = fresh_folder("history-race");
    let entries = |repl: usize| (0..20).map(move |number| format!("{repl}_{number:02}"));
    let mut repls = [(); 3].map(|()| Terminal::start_with(&folder, &[], &[]));
    for (repl, number) in repls.iter_mut().zip(1..) {
        repl.press(&entries(number).map(|entry| entry + "\r").collect::<String>());
    }
    repls.iter_mut().zip(1..).for_each(|(repl, number)| repl.wait_for(&format!("=> {number}19")));

    let path = folder.join("balas/history");
    let text = fs::read_to_string(&path).unwrap();
    let mut saved: Vec<_> = text.lines().skip(1).collect();
    saved.sort_unstable();
    assert_eq!(saved, (1..=3).flat_map(entries).collect::<Vec<_>>());
    assert_eq!(fs::metadata(path).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_damaged_file_is_left_as_it_is() {
    let (folder, damaged) = (fresh_folder("history-damaged"), b"#V2\n:before\n\xff\n:after\n");
    fs::create_dir(folder.join("balas")).unwrap();
    fs::write(folder.join("balas/history"), damaged).unwrap();
    assert_has(Terminal::start_with(&folder, &[], &[]).ask("1"), &["history will not be saved", "UTF-8", "=> 1"]);
    assert_eq!(fs::read(folder.join("balas/history")).unwrap(), damaged);
}

#[test]
fn the_released_sample_is_read_whole() {
    let folder = fresh_folder("history-released");
    fs::create_dir(folder.join("balas")).unwrap();
    fs::write(folder.join("balas/history"), include_str!("../released/5dc3ff1/history")).unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[]);
    assert_has(repl.exchange("\x10\x10\r"), &["=> :greet"]);
    assert_has(repl.exchange("\x10\x10\r"), &["stored_marker", "=> 42"]);
    assert_eq!(repl.ask("greet(1)"), "=> \"héllo\\n1\"");
}
