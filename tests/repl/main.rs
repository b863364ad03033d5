//! The REPL, as a user at a terminal meets it.

mod commands;
mod history;
mod manual;
mod terminal;

use std::io::Write;
use std::process::{Command, Stdio};

use terminal::{Terminal, fresh_folder};
use vt100::Color;

const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
const CONTROL_O: &str = "\x0f";
const DOWN: &str = "\x1b[B";
const UP: &str = "\x1b[A";

#[track_caller]
fn assert_has(text: impl AsRef<str>, parts: &[&str]) {
    for part in parts {
        assert!(text.as_ref().contains(part), "no {part:?} in:\n{}", text.as_ref());
    }
}

#[test]
fn lines_are_indented_as_they_are_typed() {
    let mut repl = Terminal::start("indentation");
    let shown = repl.exchange("def sign(n)\rif n < 0\r-1\relse\rending = 1\rend\rend\r");
    assert_eq!(
        shown,
        ">> def sign(n)\n     if n < 0\n       -1\n     else\n       ending = 1\n     end\n   end\n=> :sign"
    );
    assert_eq!(repl.exchange("1 +\r2.\rsucc\r"), ">> 1 +\n     2.\n     succ\n=> 4");
}

#[test]
fn strings_and_heredocs_are_not_indented() {
    let mut repl = Terminal::start("literals");
    assert_has(repl.exchange("[<<TEXT,\rend\r b\rTEXT\r'c\rd']\r"), &[r#"=> ["end\n b\n", "c\nd"]"#]);
}

#[test]
fn an_earlier_line_of_an_entry_can_be_edited() {
    let mut repl = Terminal::start("editing");
    assert_has(repl.exchange(&format!("[\r1,\r2]{UP}\x7f0,{CONTROL_O}")), &["=> [10, 2]"]);
}

#[test]
fn enter_above_the_last_line_opens_a_line() {
    let mut repl = Terminal::start("middle");
    assert_eq!(repl.exchange(&format!("[\r1,\r3]{UP}\r2,{DOWN}\r")), ">> [\n     1,\n     2,\n     3]\n=> [1, 2, 3]");
    // A search leaves the cursor on the first line.
    assert_has(repl.exchange("\x12[\r"), &["=> [1, 2, 3]"]);
}

#[test]
fn a_final_semicolon_hides_the_result() {
    let mut repl = Terminal::start("semicolon");
    assert_eq!(repl.ask("x = 5; # a comment"), "");
    assert_eq!(repl.ask("_"), "=> 5");
    assert_eq!(repl.ask("?;"), "=> \";\"");
}

#[test]
fn tab_completes_through_a_chain() {
    let mut repl = Terminal::start("chains");
    repl.ask("User = Struct.new(:scores); class Pet; attr_accessor :owner; end");
    repl.ask("pet = Pet.new; pet.owner = User.new([1.5]); homes = { flat: [pet] };");
    let cases = [
        (r#""a b".split.map(&:size).tal"#, "ly"),
        (r#""a b".split.map(&:size).first.bit_l"#, "ength"),
        ("pet.owner.scores[0].next_f", "loat"),
        ("homes[:flat].first.owner.scores.last.prev_f", "loat"),
        ("Time.now.strf", "time"),
        ("(1..3).each_with_index.with_o", "bject"),
        ("unknown(1).each_gr", "apheme_cluster"),
        ("[1].map(&:even", "?"),
    ];
    for (typed, rest) in cases {
        assert_eq!(repl.exchange(&format!("{typed}\t{CONTROL_C}")), format!(">> {typed}{rest}"));
    }
}

#[test]
fn a_pasted_program_runs_whole() {
    let mut repl = Terminal::start("paste");
    let program = "def twice(n)\n\tn * 2\nend\n[1, 2]\n  .map { twice(it) }\n";
    assert_has(repl.exchange(&format!("\x1b[200~{program}\x1b[201~\r")), &["=> [2, 4]"]);
    repl.press("a = 1\rb = a + 1\rb * 21\r");
    repl.wait_for("=> 42");
}

#[test]
fn code_and_results_are_coloured_and_brackets_are_matched() {
    let mut repl = Terminal::start("colour");
    repl.press("if 'text' then [(7)]");
    repl.wait_until(|repl| repl.cell("[(7)]", 0).is_some_and(vt100::Cell::inverse));
    assert!(!repl.cell("[(7)]", 1).unwrap().inverse());
    let colours =
        [("if", 0), ("'text'", 1), ("(7)", 1)].map(|(text, offset)| repl.cell(text, offset).unwrap().fgcolor());
    assert_eq!(colours, [5, 2, 4].map(Color::Idx));
    repl.exchange(" end\r");
    assert_eq!(repl.cell("=> [7]", 4).unwrap().fgcolor(), Color::Idx(4));
}

#[test]
fn tab_completes_names_methods_and_paths() {
    let folder = fresh_folder("completion");
    std::fs::write(folder.join("my_library.rb"), "").unwrap();
    let mut repl = Terminal::start_with(&folder, &[], &[]);
    repl.ask("greeting = +'hi'; def greeting.only_mine = 1");
    let cases = [
        ("greet", "greeting"),
        ("greeting.only", "greeting.only_mine"),
        ("Compara", "Comparable"),
        ("Float::EPS", "Float::EPSILON"),
        ("Math.hyp", "Math.hypot"),
        ("$LOAD_P", "$LOAD_PATH"),
        ("[1].each_with_o", "[1].each_with_object"),
        ("1.5.next_f", "1.5.next_float"),
        ("require 'balas/repl/pr", "require 'balas/repl/printer"),
        ("require './my_l", "require './my_library"),
    ];
    for (typed, completed) in cases {
        assert_eq!(repl.exchange(&format!("{typed}\t{CONTROL_C}")), format!(">> {completed}"));
    }
}

#[test]
fn completion_runs_none_of_the_users_code() {
    let mut repl = Terminal::start("completion-is-safe");
    repl.ask("$calls = 0; def spy = ($calls += 1); object = Object.new; def object.public_methods(*) = spy");
    assert_eq!(repl.exchange(&format!("spy.succ_\t{CONTROL_C}")), ">> spy.succ_");
    assert_eq!(repl.exchange(&format!("object.frozen\t{CONTROL_C}")), ">> object.frozen?");
    repl.ask("table = Hash.new { spy };");
    assert_eq!(repl.exchange(&format!("table[:a].bit_l\t{CONTROL_C}")), ">> table[:a].bit_length");
    assert_eq!(repl.ask("$calls"), "=> 0");
}

#[test]
fn results_are_pretty_short_and_harmless() {
    let mut repl = Terminal::start("results");
    repl.ask("6 * 7");
    assert_eq!(repl.ask("_ + 1"), "=> 43");
    assert_eq!(repl.ask("%w[a b c].to_h { [it, it * 40] }").lines().count(), 3);
    let long = repl.ask("Array.new(100_000) { it * 1000 }");
    assert!(long.len() < 5000 && long.ends_with("(100000 elements; `pp _` shows it all)"), "{long}");
    assert_has(repl.ask("(1..60).reduce([]) { |half, _| { both: [half, half] } }"), &["=> {both:", "shows it all"]);
    assert_has(repl.ask("(1..100_000).reduce([]) { |inner, _| [inner] }"), &["=> [[[[", "..."]);
    assert_eq!(repl.ask("[Struct.new(:a) { def inspect = 'mine' }.new]"), "=> [mine]");
    repl.ask(r#"Class.new { def inspect = "a\xffb" }.new"#);
    assert_has(String::from_utf8(repl.raw.clone()).unwrap(), &["a\u{fffd}b"]);
    assert_has(repl.ask("BasicObject.new"), &["=> #<BasicObject"]);
    assert_eq!(repl.ask("list = []; list << list"), "=> [[...]]");
    assert_has(repl.ask("Class.new { def inspect = raise }.new"), &["its inspect raised RuntimeError"]);
}

#[test]
fn errors_and_interrupts_return_to_the_prompt() {
    let mut repl = Terminal::start("errors");
    repl.ask("kept = :intact");
    assert_eq!(
        repl.ask("def fail_here = raise('oops'); fail_here"),
        "RuntimeError: oops\n  from (repl):2:in 'Object#fail_here'"
    );
    assert_has(repl.ask("keept"), &["NameError", "Did you mean?  kept"]);
    assert_eq!(repl.ask("[][0].size"), "NoMethodError: undefined method 'size' for nil\n[][0].size\n     ^^^^^");
    assert_has(repl.ask("kept++"), &["hint: Ruby has no `++`"]);
    assert_has(repl.ask("1 +* )"), &["syntax error"]);
    assert_has(repl.ask("def deep = deep + 1; deep"), &["SystemStackError", "more levels"]);
    assert_has(repl.ask("'x' * 2**60"), &["NoMemoryError"]);
    repl.press("puts 'loop'.upcase; loop {}\r");
    repl.wait_for("LOOP");
    assert_has(repl.exchange(CONTROL_C), &["Interrupt"]);
    repl.exchange(&format!("def abandoned\r{CONTROL_C}"));
    assert_eq!(repl.ask("kept"), "=> :intact");
}

#[test]
fn a_full_heap_returns_to_the_prompt() {
    let mut repl = Terminal::start_with(&fresh_folder("full"), &["--max-heap", "16M"], &[]);
    assert_has(repl.ask("hoard = []; loop { hoard << [hoard.size] }"), &["NoMemoryError"]);
    assert_eq!(repl.ask("hoard[1000]"), "=> [1000]");
    assert_eq!(repl.ask("hoard = nil"), "=> nil");
    assert_eq!(repl.ask("Array.new(100_000) { [] }.size"), "=> 100000");
}

#[test]
fn threads_and_signal_handlers_run_while_the_prompt_waits() {
    let mut repl = Terminal::start("background");
    repl.ask("gate = Queue.new; Thread.new { gate.pop; sleep 0.01; puts 'thread'.upcase }");
    repl.ask("trap('USR1') { gate << 1 }");
    repl.signal("USR1");
    repl.wait_for("THREAD");
    assert_has(repl.exchange("6 * 7\r"), &["=> 42"]);
}

#[test]
fn a_fatal_signal_at_the_prompt_ends_the_process_and_restores_the_terminal() {
    let mut repl = Terminal::start("terminated");
    repl.ask("at_exit { system 'stty -a' }");
    repl.signal("TERM");
    assert_eq!(repl.finish(), None);
    assert_has(repl.text().replace('\n', " "), &[" icanon ", " echo "]);
    assert!(!repl.screen().bracketed_paste());
}

#[test]
fn control_c_still_interrupts_after_the_editor_has_had_the_signal() {
    let mut repl = Terminal::start("traps");
    repl.exchange(CONTROL_C);
    repl.press("trap('INT') { throw :out }; catch(:out) { puts 'wait'.upcase; sleep }; :trapped\r");
    repl.wait_for("WAIT");
    assert_has(repl.exchange(CONTROL_C), &["=> :trapped"]);
}

#[test]
fn entries_are_read_even_with_no_descriptor_to_spare() {
    let mut repl = Terminal::start("descriptors");
    repl.ask("Process.setrlimit(:NOFILE, 32); files = []; loop { files << File.open(File::NULL) }");
    assert_eq!(repl.ask("files.each(&:close).empty?"), "=> false");
    assert_has(repl.exchange(&format!("{UP}{CONTROL_C}")), &["setrlimit"]);
}

#[test]
fn control_d_and_exit_leave() {
    for (keys, status) in [(CONTROL_D, 0), ("exit\r", 0), ("exit 3\r", 3)] {
        let mut repl = Terminal::start("leaving");
        repl.press(keys);
        assert_eq!(repl.finish(), Some(status), "{keys:?}");
    }
}

#[test]
fn commands_show_code() {
    let mut repl = Terminal::start("code-commands");
    assert_has(repl.ask("help"), &["show_source name", "why object"]);
    repl.exchange("class Pet\rKIND = 1\rdef speak\r@said = :woof\rend\rdef age = (1 + 2)\rend\r");
    assert_has(repl.ask("ls Pet.new.tap(&:speak)"), &["Pet#methods:\n  age  speak", "instance variables:\n  @said"]);
    assert_has(repl.ask("ls Pet"), &["constants:\n  KIND"]);
    assert_eq!(repl.ask("show_source Pet#speak"), "From (repl):4\ndef speak\n  @said = :woof\nend");
    assert_eq!(repl.ask("show_source Pet.new.age"), "From (repl):7\ndef age = (1 + 2)");
    assert_eq!(repl.ask("ast 1 + 2"), "Call name=:+\n  receiver: Literal value=1\n  arguments: Literal value=2");
}

#[test]
fn commands_show_memory() {
    let mut repl = Terminal::start("memory-commands");
    repl.ask("Leaf = Struct.new(:n); $cache = { leaves: Array.new(50_000) { Leaf.new(it) } }; nil");
    assert_has(repl.ask("heap"), &["  40 B", "###", "50,000  Leaf"]);
    assert_eq!(repl.ask("why $cache[:leaves][3]"), "$cache > [:leaves] > [3]");
    assert_eq!(repl.ask("why Leaf"), "Leaf\n50,000 live instances, such as $cache > [:leaves] > [25000]");
    assert_eq!(repl.ask("why Object.new"), "Nothing keeps it alive.");
    repl.ask("list = [+'text']");
    assert_eq!(repl.ask("why list[0]"), "local list > [0]");
    assert_has(repl.ask("layout [1, 2]"), &["slot_size", "40"]);
    assert_has(repl.ask("measure 10.times { Object.new }"), &[" ms, 10 objects allocated", "=> 10"]);
    repl.ask("measure sum = 1 + 2");
    assert_eq!(repl.ask("sum"), "=> 3");
    repl.ask("$cache = nil");
    assert_has(repl.ask("gc"), &["Freed", "50,000  Leaf"]);
}

#[test]
fn only_the_last_result_is_kept_alive() {
    let mut repl = Terminal::start("no-retention");
    repl.ask("class Probe; end");
    for _ in 0..3 {
        repl.ask("Probe.new");
    }
    for expected in ["=> 1", "=> 0"] {
        assert_eq!(repl.ask("GC.start; ObjectSpace.each_object(Probe).count"), expected);
    }
}

#[test]
fn a_variable_or_a_method_hides_a_command() {
    let mut repl = Terminal::start("shadowing");
    assert_eq!(repl.ask("heap = [1]"), "=> [1]");
    assert_eq!(repl.ask("heap"), "=> [1]");
    repl.ask("def why(n) = n + 1");
    assert_eq!(repl.ask("why 1"), "=> 2");
}

#[test]
fn binding_irb_stops_a_script_among_its_variables() {
    let folder = fresh_folder("binding");
    std::fs::write(
        folder.join("script.rb"),
        "def work(total)\n  binding.irb\n  puts \"total #{total}\"\nend\nwork(5)\n",
    )
    .unwrap();
    let mut repl = Terminal::start_with(&folder, &["script.rb"], &[]);
    assert_has(repl.text(), &["From script.rb:2", "=>    2:   binding.irb"]);
    assert_eq!(repl.ask("total += 1"), "=> 6");
    repl.press("exit\r");
    assert_eq!(repl.finish(), Some(0));
    assert_has(repl.text(), &["total 6"]);
}

#[test]
fn threads_that_reach_binding_irb_take_turns() {
    let script = "Array.new(2) { |mine| Thread.new { binding.irb } }.each(&:join)";
    let mut repl = Terminal::start_with(&fresh_folder("turns"), &["-e", script], &[]);
    let first = repl.ask("mine");
    assert_eq!(repl.ask("mine"), first);
    repl.ask("exit");
    assert_ne!(repl.ask("mine"), first);
    repl.press(CONTROL_D);
    assert_eq!(repl.finish(), Some(0));
}

#[test]
fn no_color_and_a_dumb_terminal_are_honoured() {
    let folder = fresh_folder("plain");
    let mut repl = Terminal::start_with(&folder, &[], &[("NO_COLOR", "1")]);
    assert_eq!(repl.ask("'text'"), "=> \"text\"");
    assert!(!repl.raw.windows(4).any(|bytes| bytes == b"\x1b[0m"));

    let mut repl = Terminal::start_with(&folder, &[], &[("TERM", "dumb")]);
    repl.press("[1,\r");
    repl.wait_for("\n..");
    assert_eq!(repl.exchange("2]\r"), ".. 2]\n=> [1, 2]");
    assert!(!repl.raw.contains(&0x1b));
}

#[test]
fn piped_input_gives_plain_results() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_balas"));
    command.env("BALASRC", "");
    let mut child = command.arg("--repl").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"x = [1,\n2]\n\n1 / 0\nputs x.sum\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "=> [1, 2]\nZeroDivisionError: divided by 0\n  from (repl):4:in 'Integer#/'\n3\n=> nil\n"
    );
    assert!(output.status.success());
}
