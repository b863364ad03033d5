//! Runs the `balas` executable as a shell would.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A folder of its own for one test.
struct Folder(PathBuf);

struct Outcome {
    output: String,
    errors: String,
    status: Option<i32>,
}

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Folder {
        let name = std::thread::current().name().expect("tests are named").to_owned();
        let folder = Folder(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id())));
        fs::create_dir_all(&folder.0).unwrap();
        for (name, text) in files {
            let path = folder.0.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn balas(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_balas"));
        command.args(arguments).current_dir(&self.0).env_remove("RUBYOPT").env_remove("RUBYLIB");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        feed(&mut self.balas(arguments), "")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

fn feed(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let result = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Outcome { output: text(&result.stdout), errors: text(&result.stderr), status: result.status.code() }
}

impl Outcome {
    #[track_caller]
    fn prints(self, expected: &str) {
        assert_eq!((&*self.output, &*self.errors, self.status), (expected, "", Some(0)));
    }

    #[track_caller]
    fn fails_with(self, message: &str) {
        assert!(self.errors.contains(message), "{:?} lacks {message:?}", self.errors);
        assert_eq!(self.status, Some(1));
    }
}

#[test]
fn a_script_gets_its_arguments_and_its_data() {
    let folder = Folder::with(&[("my café.rb", b"p $0, ARGV, DATA.read\n__END__\nrest\n")]);
    folder.run(&["my café.rb", "-e", "--"]).prints("\"my café.rb\"\n[\"-e\", \"--\"]\n\"rest\\n\"\n");
}

#[test]
fn code_comes_from_options_or_standard_input() {
    let folder = Folder::with(&[]);
    folder.run(&["-e", "a = 1", "-ep a, __LINE__, ARGV", "--", "-x"]).prints("1\n2\n[\"-x\"]\n");
    feed(&mut folder.balas(&[]), "puts $0, DATA.read\n__END__\nrest").prints("-\nrest\n");
    feed(&mut folder.balas(&["-", "a"]), "p ARGV").prints("[\"a\"]\n");
}

#[test]
fn scripts_run_however_they_were_saved() {
    let wide: Vec<u8> = "\u{feff}puts 'é'.size\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::with(&[
        ("marked.rb", "\u{feff}puts 'é'.size".as_bytes()),
        ("crlf.rb", "puts <<A.chomp.size\r\né\r\nA\r\n".as_bytes()),
        ("legacy.rb", b"# coding: windows-1252\nputs '\xe9'.size\n"),
        ("wide.rb", &wide),
    ]);
    for name in ["marked.rb", "crlf.rb", "legacy.rb", "wide.rb"] {
        feed(folder.balas(&[name]).env("LANG", "C"), "").prints("1\n");
    }
}

#[test]
fn mistakes_are_explained() {
    let folder = Folder::with(&[]);
    folder.run(&["absent.rb"]).fails_with("balas: No such file or directory -- absent.rb (LoadError)");
    folder.run(&["-Z"]).fails_with("invalid option -Z");
    folder.run(&["--nonsense"]).fails_with("invalid option --nonsense");
    folder.run(&["-e"]).fails_with("no code specified for -e");
    folder.run(&["-C", "absent", "-e1"]).fails_with("Can't chdir to absent");
    folder.run(&["-E", "klingon", "-e1"]).fails_with("unknown encoding name");
    folder.run(&["--max-heap", "lots", "-e1"]).fails_with("--max-heap needs a size");
    feed(folder.balas(&["-e1"]).env("RUBYOPT", "-n"), "").fails_with("invalid switch in RUBYOPT: -n");
}

#[test]
fn checking_and_dumping_run_nothing() {
    let folder = Folder::with(&[]);
    folder.run(&["-ce", "exit 3"]).prints("Syntax OK\n");
    folder.run(&["-ce", "1 +\n)"]).fails_with("-e:2:1");
    let dump = folder.run(&["--dump=ast", "-e", "exit 3"]);
    assert!(dump.output.contains("Call") && dump.status == Some(0), "{}", dump.output);
}

#[test]
fn it_describes_itself() {
    let folder = Folder::with(&[]);
    let description = folder.run(&["-e", "puts RUBY_DESCRIPTION"]).output;
    assert!(description.starts_with("balas "));
    folder.run(&["--version"]).prints(&description);
    folder.run(&["-ve", "p $VERBOSE"]).prints(&format!("{description}true\n"));
    assert!(folder.run(&["--help"]).output.starts_with("Usage: balas"));
}

#[test]
fn libraries_come_from_options_and_the_environment() {
    let folder = Folder::with(&[("a/one.rb", b"print 1"), ("b/one.rb", b"print 0"), ("b/two.rb", b"print 2")]);
    let mut command = folder.balas(&["-rone", "-Ia", "-W0", "-e", "p $VERBOSE"]);
    feed(command.env("RUBYLIB", "b").env("RUBYOPT", "-w -rtwo"), "").prints("12nil\n");
}

#[test]
fn the_shebang_line_holds_options() {
    let folder = Folder::with(&[
        ("upper", b"#!/usr/bin/env balas -lp\n$_ = $_.reverse\n"),
        ("mail", b"Hello,\n#!ruby -w\np $VERBOSE\n"),
    ]);
    feed(&mut folder.balas(&["upper"]), "ab\ncd").prints("ba\ndc\n");
    folder.run(&["-x", "mail"]).prints("true\n");
}

#[test]
fn settings_reach_the_program() {
    let folder = Folder::with(&[]);
    folder.run(&["--enable=frozen-string-literal", "--disable-gems", "-e", "p 'a'.frozen?"]).prints("true\n");
    folder
        .run(&["-Ebinary:utf-8", "-e", "puts Encoding.default_external, Encoding.default_internal"])
        .prints("ASCII-8BIT\nUTF-8\n");
    folder.run(&["--max-heap", "32M", "-e", "all = []; loop { all << 'x' * 1000 }"]).fails_with("NoMemoryError");
}

#[test]
fn a_failed_edit_leaves_the_original() {
    let folder = Folder::with(&[("notes", b"a\nb\n")]);
    folder.run(&["-i", "-pe", "raise 'stop' if /b/", "notes"]).fails_with("stop");
    assert_eq!(folder.read("notes"), "a\nb\n");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn output_survives_every_way_out() {
    let folder = Folder::with(&[]);
    for (ending, status) in [
        ("", Some(0)),
        ("exit 4", Some(4)),
        ("exit! 5", Some(5)),
        ("raise", Some(1)),
        ("exec 'true'", Some(0)),
        ("Process.kill(:TERM, $$); sleep", None),
    ] {
        let outcome = folder.run(&["-e", "print 'out'; File.new('file', 'w').print 'kept'", "-e", ending]);
        assert_eq!((&*outcome.output, &*folder.read("file"), outcome.status), ("out", "kept", status), "{ending}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let folder = Folder::with(&[]);
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    feed(folder.balas(&["-e", "puts 1"]).stdout(full), "").fails_with("No space left on device");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[]);
    let mut child = folder.balas(&["-e", "loop { puts 1 }"]).spawn().unwrap();
    drop(child.stdout.take());
    let result = child.wait_with_output().unwrap();
    assert_eq!((result.status.signal(), &*result.stderr), (Some(libc::SIGPIPE), &b""[..]));
}

#[test]
fn ctrl_c_runs_ensure_clauses() {
    let folder = Folder::with(&[]);
    let mut child = folder
        .balas(&["-e", "trap(:INT, 'DEFAULT'); begin; p :ready; loop {}; ensure; puts :tidied; end"])
        .spawn()
        .unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    output.read_to_string(&mut text).unwrap();
    let result = child.wait_with_output().unwrap();
    assert_eq!((&*text, result.status.signal()), (":ready\ntidied\n", Some(libc::SIGINT)));
    assert!(String::from_utf8_lossy(&result.stderr).contains("Interrupt"));
}

#[test]
fn a_timeout_keeps_the_output_and_is_not_rescued() {
    let script = "puts 'begun'; begin; loop {}; rescue Exception; puts 'rescued'; ensure; loop {}; end";
    let outcome = Folder::with(&[]).run(&["--timeout", "0.5", "-e", script]);
    assert_eq!((&*outcome.output, outcome.status), ("begun\n", Some(124)));
    assert!(outcome.errors.contains("time limit"), "{}", outcome.errors);
}

#[test]
fn a_timeout_stops_a_forked_child_too() {
    let outcome = Folder::with(&[]).run(&["--timeout", "0.5", "-e", "puts 'once'; fork { puts 'child'; loop {} }"]);
    assert_eq!((&*outcome.output, outcome.status), ("once\nchild\n", Some(0)));
    assert!(outcome.errors.contains("time limit"), "{}", outcome.errors);
}
