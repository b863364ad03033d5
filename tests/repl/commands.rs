//! The commands that irb's users type, the start-up file, and the prompt after a script has failed.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::assert_has;
use crate::terminal::{Terminal, fresh_folder};

const FAILING_SCRIPT: &str = "def total(items)
  items.sum { |item| item[:price] * 2 }
end
stock = [{ price: 1 }, { cost: 2 }]
total(stock)
";

/// It shows its arguments, and changes a 1 to a 2 in an entry.
const EDITOR: &str = r#"#!/bin/sh
printf '[%s]' "$@"; echo
case $2 in *balas-entry*) text=$(tr 1 2 < "$2"); echo "$text" > "$2";; esac
"#;

#[test]
fn the_prompt_opens_in_the_frame_that_failed() {
    let folder = fresh_folder("failure");
    fs::write(folder.join("script.rb"), FAILING_SCRIPT).unwrap();
    let mut repl = Terminal::start_with(&folder, &["--repl", "script.rb"], &[]);
    assert_has(repl.text(), &["undefined method '*' for nil", "From script.rb:2. The script failed here."]);
    assert_eq!(repl.ask("item"), "=> {cost: 2}");
    assert_eq!(repl.ask("$!.name"), "=> :*");
    assert_has(repl.ask("whereami"), &["=>    2:   items.sum"]);
    repl.ask("up");
    assert_has(repl.ask("up"), &["=>    5: total(stock)"]);
    assert_eq!(repl.ask("stock.size"), "=> 2");
    assert_eq!(repl.ask("up"), "This is the outermost frame that was kept.");
    repl.press("exit\r");
    assert_eq!(repl.finish(), Some(1));
}

#[test]
fn cd_changes_self_and_the_prompt() {
    let mut repl = Terminal::start("cd");
    repl.ask("list = [3, 4]");
    repl.ask("cd list");
    assert_eq!(repl.exchange("sum\r"), "(#<Array>) >> sum\n=> 7");
    repl.ask("cd Math");
    assert_eq!(repl.exchange("PI.floor + list.size\r"), "(Math) >> PI.floor + list.size\n=> 5");
    repl.ask("cd ..");
    assert_eq!(repl.ask("whereami"), "In #<Array>. `cd ..` goes back.");
    repl.ask("cd");
    assert_eq!(repl.exchange("self\r"), ">> self\n=> main");
}

#[test]
fn history_lists_and_searches_entries() {
    let mut repl = Terminal::start("history-command");
    repl.ask(":first");
    repl.exchange("[1,\r2].sum\r");
    assert_eq!(repl.ask("history"), "    1  :first\n    2  [1,\n         2].sum");
    assert_eq!(repl.ask("history fir"), "    1  :first");
}

#[test]
fn edit_runs_a_changed_entry_and_uses_no_shell() {
    let folder = fresh_folder("edit");
    fs::write(folder.join("my editor"), EDITOR).unwrap();
    fs::set_permissions(folder.join("my editor"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[("EDITOR", "'./my editor' --wait")]);
    repl.exchange("def number\r1\rend\r");
    assert_has(repl.ask("edit number"), &["[--wait]", "def number\n  2\nend\n=> :number"]);
    assert_eq!(repl.ask("number"), "=> 2");
    assert_has(repl.ask("edit number"), &["Nothing was changed"]);
    assert_has(repl.ask("edit '/a; touch $(b).rb'"), &["[--wait][/a; touch $(b).rb]"]);
}

#[test]
fn the_start_up_file_is_loaded_and_may_fail() {
    let folder = fresh_folder("start-up");
    fs::create_dir(folder.join("balas")).unwrap();
    fs::write(folder.join("balas/repl.rb"), "def hello = :hi\nraise 'oops'\n").unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[]);
    assert_has(repl.text(), &["RuntimeError: oops", "from the start-up file"]);
    assert_eq!(repl.ask("hello"), "=> :hi");

    let mut repl = Terminal::start_with(&folder, &[], &[("BALASRC", "")]);
    assert_has(repl.ask("hello"), &["NameError"]);
}
