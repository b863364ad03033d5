//! The line editor: its keys, its history, and what rustyline asks of us while the user types.

use std::borrow::Cow;
use std::cell::Cell;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustyline::completion::Completer;
use rustyline::config::BellStyle;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler,
    Helper, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

use super::colour;
use super::completion::{self, Request};
use super::draft::{self, Draft};

const HISTORY_ENTRIES: usize = 10_000;

pub enum Input {
    Entry(String),
    /// Ctrl-C at the prompt.
    Abandoned,
    End,
}

/// Lists the names that could finish a word.
pub type Candidates = Box<dyn Fn(&Request) -> Vec<String> + Send>;

/// What the key handler shares with the helper.
#[derive(Default)]
struct Shared {
    locals: Vec<String>,
    /// The width of the prompt.
    margin: usize,
    /// Whether the last key was part of a search of the history, which leaves the cursor at what it found.
    is_searching: bool,
    /// Held only while an entry is being read.
    candidates: Option<Candidates>,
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

    fn indentation(&self, before: &str, line: &str) -> Option<usize> {
        let shared = self.shared();
        draft::indentation(before, line, shared.margin, &shared.locals)
    }

    /// Splits the text before the cursor at the start of its last line, which is indented afresh.
    fn reindent(&self, text: &str) -> (usize, String) {
        let (before, line) = text.split_at(text.rfind('\n').map_or(0, |index| index + 1));
        let width = self.indentation(before, line).filter(|_| !before.is_empty());
        (before.len(), width.map_or(line.to_owned(), |width| " ".repeat(width) + line.trim_start()))
    }

    fn replace(&self, start: usize, text: String) -> Cmd {
        self.shared().replacement = Some((start, text));
        Cmd::Complete
    }

    /// Breaks the line after `typed`. The `rest` keeps its white space, since only `typed` can be replaced.
    fn new_line(&self, typed: &str, rest: &str) -> Cmd {
        let (start, line) = self.reindent(typed);
        let moved = rest.split('\n').next().unwrap_or(rest);
        let width = self.indentation(&format!("{}{line}\n", &typed[..start]), moved).unwrap_or(0);
        let spaces = moved.len() - moved.trim_start_matches(' ').len();
        self.replace(start, format!("{line}\n{}", " ".repeat(width.saturating_sub(spaces))))
    }

    /// Notes `key`, and answers whether a search of the history was going on before it.
    fn follow_search(&self, key: KeyEvent) -> bool {
        let mut shared = self.shared();
        let was_searching = shared.is_searching;
        shared.is_searching = match key {
            KeyEvent(KeyCode::Char('R' | 'S'), Modifiers::CTRL) => true,
            KeyEvent(KeyCode::Char(_) | KeyCode::Backspace, Modifiers::NONE) => was_searching,
            _ => false,
        };
        was_searching
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let (key, text) = (*event.get(0)?, context.line());
        let (typed, rest) = text.split_at(context.pos());
        let line = typed.rsplit('\n').next().unwrap_or(typed);
        let is_searching = self.follow_search(key);
        let ends_line = !is_searching && rest.chars().next().is_none_or(|next| next == '\n');
        match key {
            KeyEvent(KeyCode::Enter, Modifiers::NONE) | KeyEvent(KeyCode::Char('J' | 'M'), Modifiers::CTRL) => {
                let is_on_last_line = is_searching || !rest.trim_end().contains('\n');
                let runs = is_on_last_line && draft::is_complete(text, &self.shared().locals);
                Some(if runs { Cmd::AcceptLine } else { self.new_line(typed, rest) })
            }
            KeyEvent(KeyCode::Enter, Modifiers::ALT) => Some(self.new_line(typed, rest)),
            KeyEvent(KeyCode::Char('O'), Modifiers::CTRL) => Some(Cmd::AcceptLine),
            KeyEvent(KeyCode::Tab, Modifiers::NONE) if line.trim().is_empty() => Some(Cmd::Insert(1, "  ".to_owned())),
            KeyEvent(KeyCode::Char(character), Modifiers::NONE) if line.len() < typed.len() && ends_line => {
                let moves = draft::starts_with_closer(line) != draft::starts_with_closer(&format!("{line}{character}"));
                let (start, line) = moves.then(|| self.reindent(&format!("{typed}{character}")))?;
                Some(self.replace(start, line))
            }
            _ => None,
        }
    }
}

struct Assistant {
    keys: Keys,
    /// Whether the entry is being drawn for the last time, without its matching bracket.
    is_final: Cell<bool>,
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, text: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let mut shared = self.keys.shared();
        if let Some((start, replacement)) = shared.replacement.take() {
            return Ok((start, vec![replacement]));
        }
        let request = completion::request(&text[..cursor], &shared.locals);
        Ok(match request.zip(shared.candidates.as_ref()) {
            Some((request, candidates)) => (cursor - request.prefix.len(), candidates(&request)),
            None => (cursor, Vec::new()),
        })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, text: &'l str, cursor: usize) -> Cow<'l, str> {
        colour::colour(&Draft::read(text, &self.keys.shared().locals), (!self.is_final.get()).then_some(cursor)).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}

pub struct Editor {
    editor: rustyline::Editor<Assistant, DefaultHistory>,
    keys: Keys,
    /// None once it has proved unwritable.
    history_path: Option<PathBuf>,
}

impl Editor {
    pub fn new(has_colour: bool) -> io::Result<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)
            .map_err(io::Error::other)?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .bell_style(BellStyle::None)
            .color_mode(if has_colour { ColorMode::Forced } else { ColorMode::Disabled });
        let mut editor = rustyline::Editor::with_config(config.build()).map_err(io::Error::other)?;
        let keys = Keys::default();
        editor.set_helper(Some(Assistant { keys: keys.clone(), is_final: Cell::new(false) }));
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
        let history_path = history_path();
        if let Some(path) = &history_path {
            // A file that is missing is made, and one that is damaged is reported, when the first entry is saved.
            let _ = editor.load_history(path);
        }
        Ok(Editor { editor, keys, history_path })
    }

    pub fn read(&mut self, prompt: &str, locals: Vec<String>, candidates: Candidates) -> io::Result<Input> {
        *self.keys.shared() =
            Shared { locals, margin: prompt.chars().count(), candidates: Some(candidates), ..Shared::default() };
        let _clears = ClearOnDrop(self.keys.clone());
        match self.editor.readline(prompt) {
            Ok(text) => {
                self.remember(&text);
                Ok(Input::Entry(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Input::Abandoned),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                _ = writeln!(io::stderr(), "balas: the input is not valid UTF-8");
                Ok(Input::Abandoned)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    pub fn history(&self) -> impl Iterator<Item = &String> {
        self.editor.history().iter()
    }

    /// Adds to the history file at once, under its lock, so that neither a crash nor another REPL loses an entry.
    pub fn remember(&mut self, text: &str) {
        let is_new = !text.trim().is_empty() && self.editor.add_history_entry(text).unwrap_or(false);
        let Some(path) = self.history_path.take_if(|_| is_new) else { return };
        match create(&path).map_err(ReadlineError::Io).and_then(|()| self.editor.append_history(&path)) {
            Ok(()) => self.history_path = Some(path),
            Err(error) => _ = writeln!(io::stderr(), "balas: history will not be saved: {}: {error}", path.display()),
        }
    }
}

/// Lets go of `candidates`, whose owner is waiting for that, however the reading ends.
struct ClearOnDrop(Keys);

impl Drop for ClearOnDrop {
    fn drop(&mut self) {
        self.0.shared().candidates = None;
    }
}

/// Left to make the file itself, rustyline would empty it before taking the lock, under another REPL's feet.
fn create(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    OpenOptions::new().append(true).create(true).mode(0o600).open(path).map(drop)
}

fn history_path() -> Option<PathBuf> {
    let absolute = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(absolute("XDG_STATE_HOME").or_else(|| Some(absolute("HOME")?.join(".local/state")))?.join("balas/history"))
}
