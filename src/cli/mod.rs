//! What the `balas` executable does, from its arguments to its exit status.

mod emergency;
mod heap_reports;
mod loading;
mod options;
mod script;
mod settings;
mod timeout;

use std::io::{IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::os::unix::ffi::OsStringExt;

use self::options::{Action, Mistake, Options, Words};
use self::script::Script;
use self::settings::{Setting, Verbosity};
use crate::eval::{Result, Vm};
use crate::host::exit::{self, Exit};
use crate::host::limits::{Limits, Stop};
use crate::syntax::LineLoop;
use crate::text::Encoding;
use crate::{corelib, repl, stdlib};

/// Does what the `balas` executable does with this process's arguments, and ends the process.
pub fn run_command_line() -> ! {
    let exit = run().unwrap_or_else(|Mistake(message, class)| {
        complain(&format!("{message} ({class})"));
        Exit::Status(1)
    });
    exit.end_process()
}

fn complain(message: &str) {
    _ = writeln!(std::io::stderr(), "balas: {message}");
}

fn run() -> std::result::Result<Exit, Mistake> {
    let mut words: Words = std::env::args_os().skip(1).map(OsStringExt::into_vec).collect();
    let mut options = Options::default();
    options.read(&mut words)?;
    if options.action == Action::AnalyzeHeap {
        return heap_reports::analyze(options, words);
    }
    if let Some(text) = std::env::var_os("RUBYOPT").filter(|_| !options.ignores_rubyopt) {
        options.read_rubyopt(text.as_encoded_bytes())?;
    }
    options.folders.iter().try_for_each(|folder| loading::change_folder(folder))?;

    let has_no_script = words.is_empty() && (options.needs_no_script || is_interactive(&options));
    let script = match options.code.take() {
        _ if matches!(options.action, Action::Help | Action::Show(_)) => None,
        Some(text) => Some(Script { path: b"-e".into(), text, ..Script::default() }),
        None if has_no_script => None,
        None => Some(loading::find_script(words.pop_front().unwrap_or(b"-".into()), &mut options)?),
    };
    options.add_load_paths(std::env::var_os("RUBYLIB").unwrap_or_default().as_encoded_bytes());
    let name = script.as_ref().map_or(b"balas".into(), |script| script.path.clone());
    options.settings.splice(..0, [Setting::ProgramName(name), Setting::Arguments(words.into())]);
    // The time limit must know of the profiles.
    options
        .settings
        .sort_by_key(|setting| (matches!(setting, Setting::Require(_)), matches!(setting, Setting::Timeout(_))));

    let vm = Vm::bare().ok_or(Mistake("failed to allocate memory".into(), "NoMemoryError"))?;
    // The process is about to end, so freeing the heap would be wasted time.
    let mut vm = ManuallyDrop::new(vm);
    corelib::install(&mut vm);
    vm.library.extensions = stdlib::EXTENSIONS;
    corelib::catch_fatal_signals(&vm);
    corelib::allow_title(&mut vm);
    corelib::allow_fork(&mut vm, corelib::ChildCare { start: timeout::restart, end: end_child });
    emergency::prepare(&vm);
    Limits::install(&mut vm);
    Ok(vm.enter(|vm| {
        let result = act(vm, &options, script);
        finish(vm, result)
    }))
}

fn finish(vm: &mut Vm, result: Result<()>) -> Exit {
    match exit::finish(vm, result) {
        Ok(exit) => exit,
        Err(Stop::OutOfMemory) => {
            complain(&Stop::OutOfMemory.to_error().to_string());
            Exit::Status(1)
        }
        Err(Stop::TimedOut | Stop::Interrupted) => Exit::Status(timeout::report()),
    }
}

fn end_child(vm: &mut Vm, result: Result<()>) -> ! {
    finish(vm, result).end_process()
}

fn is_interactive(options: &Options) -> bool {
    options.action == Action::Repl || (options.action == Action::Run && std::io::stdin().is_terminal())
}

fn show(vm: &mut Vm, constant: &'static str) -> Result<()> {
    let text = vm.constant(vm.classes.object, constant)?;
    vm.call(vm.main, "puts", &[text]).map(drop)
}

fn act(vm: &mut Vm, options: &Options, script: Option<Script>) -> Result<()> {
    match options.action {
        Action::Help => return corelib::write_out(vm, include_bytes!("help.txt")),
        Action::Show(constant) => return show(vm, constant),
        _ if options.announces_version => show(vm, "RUBY_DESCRIPTION")?,
        _ => {}
    }
    repl::install(vm);
    options.heap.start_reporter(vm, script.as_ref().map_or(b"balas", |script| &script.path))?;
    options.settings.iter().try_for_each(|setting| setting.apply(vm))?;
    let Some(script) = script else {
        let only_informs = options.needs_no_script && options.action != Action::Repl;
        return if only_informs { Ok(()) } else { repl::run(vm) };
    };
    let encoding = options.source_encoding.and_then(|name| Encoding::find(name.as_bytes()));
    let script = Script { encoding, line_loop: options.line_loop(), ..script };
    match options.action {
        Action::Check => script.check(vm),
        Action::Dump => script.dump(vm),
        Action::Repl => repl::run_after(vm, |vm| script.run(vm)),
        _ => script.run(vm),
    }
}
