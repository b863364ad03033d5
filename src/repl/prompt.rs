//! Waiting at the prompt. The line editor blocks, and ignores signals that it doesn't know, so it gets an OS
//! thread of its own. The interpreter meanwhile runs Ruby's threads and signal handlers, and answers Tab.

use std::io::{self, PipeReader, Read, Write};
use std::os::fd::AsRawFd;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::corelib::wait_for;
use crate::eval::Binding;
use crate::eval::prelude::*;
use crate::platform::{terminal, waiting};

use super::completion::Request;
use super::editor::{Editor, Input};

/// A process has one terminal, so nested REPLs share its history and the keys that were typed ahead.
static EDITOR: Mutex<Option<Editor>> = Mutex::new(None);

const BRACKETED_PASTE_OFF: &str = "\x1b[?2004l";

/// A request's words, and where to send the candidates.
type Question = (Vec<String>, Sender<Vec<String>>);

/// The next entry, false after Ctrl-C, or nil at the end of input. Raises IOError if the editor can't work.
pub fn edit_entry(
    vm: &mut Vm,
    _: Value,
    repl: Value,
    binding: Binding,
    prompt: RString,
    has_colour: bool,
) -> Result<Value> {
    let prompt = prompt.text(vm).into_owned();
    let failure = |vm: &Vm, error: io::Error| vm.io_error(error.to_string());
    let locals = super::locals(vm, binding);
    let _restores = terminal::save_mode(libc::STDIN_FILENO).map_err(|error| failure(vm, error))?;
    // A byte in the pipe announces a question, and the pipe's end that the editor is done.
    let (bell, ringer) = io::pipe().map_err(|error| failure(vm, error))?;
    let (asker, questions) = channel::<Question>();
    let candidates = move |request: &Request| {
        let (reply, answer) = channel();
        let sent = asker.send((request.words(), reply));
        sent.ok().and_then(|()| (&ringer).write_all(b"?").ok()).and_then(|()| answer.recv().ok()).unwrap_or_default()
    };
    let edit = move || {
        let mut slot = EDITOR.lock().unwrap_or_else(PoisonError::into_inner);
        let editor = slot.take().map_or_else(|| Editor::new(has_colour), Ok)?;
        slot.insert(editor).read(&prompt, locals, Box::new(candidates))
    };
    let editing = thread::Builder::new().name("editor".into()).spawn(edit).map_err(|error| failure(vm, error))?;

    // The editor sees a new size only if the signal interrupts its own read, and Ctrl-Z must stop it at once.
    waiting::blocking_signals([libc::SIGWINCH, libc::SIGTSTP], || serve(vm, repl, bell, &questions)).inspect_err(
        |_| {
            _ = writeln!(io::stdout(), "{BRACKETED_PASTE_OFF}");
        },
    )?;
    match editing.join().unwrap_or_else(|_| Err(io::Error::other("the editor failed"))) {
        Ok(Input::Entry(text)) => Ok(vm.new_string(text).into()),
        Ok(Input::Abandoned) => Ok(Value::FALSE),
        Ok(Input::End) => Ok(Value::NIL),
        Err(error) => Err(failure(vm, error)),
    }
}

/// The editor's history, oldest first, or nil if there is no editor.
pub fn history_entries(vm: &mut Vm, _: Value) -> Option<RArray> {
    let slot = EDITOR.try_lock().ok()?;
    Some(vm.collect_array(slot.as_ref()?.history().map(|entry| vm.new_string(entry))))
}

pub fn add_to_history(vm: &mut Vm, _: Value, entry: RString) {
    if let Ok(Some(editor)) = EDITOR.try_lock().as_deref_mut() {
        editor.remember(&entry.text(vm));
    }
}

/// Answers the editor until it is done, or until an exception that ends the REPL.
fn serve(vm: &mut Vm, repl: Value, mut bell: PipeReader, questions: &Receiver<Question>) -> Result<()> {
    loop {
        let step = wait_for(vm, &[(bell.as_raw_fd(), libc::POLLIN)], None).and_then(|_| {
            let Some((request, reply)) = bell.read_exact(&mut [0]).ok().and_then(|()| questions.recv().ok()) else {
                return Ok(false);
            };
            let arguments = vm.collect_array(request.iter().map(|text| vm.new_string(text)));
            let names = vm.with_arguments(arguments, |vm, arguments| vm.call(repl, "complete", arguments))?;
            let names = names.cast::<RArray>().into_iter().flat_map(|names| names.iter());
            _ = reply.send(names.filter_map(|name| Some(name.cast::<RString>()?.text(vm).into_owned())).collect());
            Ok(true)
        });
        match step {
            Ok(true) => {}
            Ok(false) => return Ok(()),
            Err(unwind) => {
                let exception = vm.rescue(unwind, vm.classes.exception)?;
                vm.call(repl, "survive", &[exception])?;
            }
        }
    }
}
