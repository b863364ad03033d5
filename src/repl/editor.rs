//! The line editor: its keys, its history, and what rustyline asks of us while the user types.

use std::borrow::Cow;
use std::cell::Cell;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler,
    Helper, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

use super::draft::{self, Draft};
use super::{Input, PROMPT, Session, colour, completion};

const HISTORY_ENTRIES: usize = 10_000;

/// What the key handler shares with the helper.
#[derive(Default)]
struct Shared {
    locals: Vec<String>,
    /// Text to replace everything from an offset to the cursor. Of rustyline's commands only
    /// completion can do that and leave the cursor after it, so indenting is a completion.
    replacement: Option<(usize, String)>,
}

#[derive(Clone, Default)]
struct Keys(Arc<Mutex<Shared>>);

impl Keys {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Splits the text before the cursor at the start of its last line, which is indented afresh.
    fn reindent(&self, text: &str) -> (usize, String) {
        let (before, line) = text.split_at(text.rfind('\n').map_or(0, |index| index + 1));
        let width =
            draft::indentation(before, line, PROMPT.len(), &self.shared().locals).filter(|_| !before.is_empty());
        (before.len(), width.map_or(line.to_owned(), |width| " ".repeat(width) + line.trim_start()))
    }

    fn replace(&self, start: usize, text: String) -> Cmd {
        self.shared().replacement = Some((start, text));
        Cmd::Complete
    }

    fn new_line(&self, typed: &str) -> Cmd {
        let (start, line) = self.reindent(typed);
        let (_, next) = self.reindent(&format!("{}{line}\n", &typed[..start]));
        self.replace(start, format!("{line}\n{next}"))
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let (text, typed) = (context.line(), &context.line()[..context.pos()]);
        let line = typed.rsplit('\n').next().unwrap_or(typed);
        match *event.get(0)? {
            KeyEvent(KeyCode::Enter, Modifiers::NONE) | KeyEvent(KeyCode::Char('J' | 'M'), Modifiers::CTRL) => {
                let is_complete = draft::is_complete(text, &self.shared().locals);
                Some(if is_complete { Cmd::AcceptLine } else { self.new_line(typed) })
            }
            KeyEvent(KeyCode::Enter, Modifiers::ALT) => Some(self.new_line(typed)),
            KeyEvent(KeyCode::Tab, Modifiers::NONE) if line.trim().is_empty() => Some(Cmd::Insert(1, "  ".to_owned())),
            KeyEvent(KeyCode::Char(character), Modifiers::NONE) if line.len() < typed.len() => {
                let moves = draft::starts_with_closer(line) != draft::starts_with_closer(&format!("{line}{character}"));
                let (start, line) = moves.then(|| self.reindent(&format!("{typed}{character}")))?;
                Some(self.replace(start, line))
            }
            _ => None,
        }
    }
}

struct Assistant<'s, 'vm> {
    session: &'s Session<'vm>,
    keys: Keys,
    /// Whether the entry is being drawn for the last time, without its matching bracket.
    is_final: Cell<bool>,
}

impl Completer for Assistant<'_, '_> {
    type Candidate = String;

    fn complete(&self, text: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let mut shared = self.keys.shared();
        if let Some((start, replacement)) = shared.replacement.take() {
            return Ok((start, vec![replacement]));
        }
        let request = completion::request(&text[..cursor], &shared.locals);
        Ok(request
            .map_or((cursor, Vec::new()), |request| (cursor - request.prefix.len(), self.session.candidates(&request))))
    }
}

impl Highlighter for Assistant<'_, '_> {
    fn highlight<'l>(&self, text: &'l str, cursor: usize) -> Cow<'l, str> {
        colour::colour(&Draft::read(text, &self.keys.shared().locals), (!self.is_final.get()).then_some(cursor)).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

impl Hinter for Assistant<'_, '_> {
    type Hint = String;
}

impl Validator for Assistant<'_, '_> {}

impl Helper for Assistant<'_, '_> {}

pub struct Editor<'s, 'vm> {
    editor: rustyline::Editor<Assistant<'s, 'vm>, DefaultHistory>,
    keys: Keys,
    /// None once it has proved unwritable.
    history_path: Option<PathBuf>,
}

impl<'s, 'vm> Editor<'s, 'vm> {
    pub fn new(session: &'s Session<'vm>, has_colour: bool) -> rustyline::Result<Self> {
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .color_mode(if has_colour { ColorMode::Forced } else { ColorMode::Disabled });
        let (mut editor, keys) = (rustyline::Editor::with_config(config.build())?, Keys::default());
        editor.set_helper(Some(Assistant { session, keys: keys.clone(), is_final: Cell::new(false) }));
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
        let history_path = history_path();
        if let Some(path) = &history_path {
            // There is no history before the first session.
            let _ = editor.load_history(path);
        }
        Ok(Editor { editor, keys, history_path })
    }

    pub fn read(&mut self, locals: Vec<String>) -> Input {
        self.keys.shared().locals = locals;
        match self.editor.readline(PROMPT) {
            Ok(text) => {
                self.remember(&text);
                Input::Entry(text)
            }
            Err(ReadlineError::Interrupted) => Input::Abandoned,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                eprintln!("balas: the input is not valid UTF-8");
                Input::Abandoned
            }
            Err(_) => Input::End,
        }
    }

    pub fn width(&mut self) -> Option<u16> {
        self.editor.dimensions().map(|(columns, _)| columns)
    }

    /// Adds to the history file at once, under its lock, so that neither a crash nor another REPL loses an entry.
    fn remember(&mut self, text: &str) {
        let is_new = !text.trim().is_empty() && self.editor.add_history_entry(text).unwrap_or(false);
        let Some(path) = self.history_path.take_if(|_| is_new) else { return };
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(ReadlineError::Io);
        match folder.and_then(|()| self.editor.append_history(&path)) {
            Ok(()) => self.history_path = Some(path),
            Err(error) => eprintln!("balas: history will not be saved: {}: {error}", path.display()),
        }
    }
}

fn history_path() -> Option<PathBuf> {
    let absolute = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(absolute("XDG_STATE_HOME").or_else(|| Some(absolute("HOME")?.join(".local/state")))?.join("balas/history"))
}
