//! Runs the executable in a pseudo-terminal, and shows what a user would see.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pty_process::blocking::{Command, Pty};

const ROWS: u16 = 200;
const COLUMNS: u16 = 100;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// An empty folder that is a test's working directory and its XDG state and configuration folder.
pub fn fresh_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("repl").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// Everything that the program has written.
    pub raw: Vec<u8>,
}

impl Terminal {
    /// Starts the REPL in a folder of its own.
    pub fn start(name: &str) -> Terminal {
        Terminal::start_with(&fresh_folder(name), &[], &[])
    }

    pub fn start_with(folder: &Path, arguments: &[&str], environment: &[(&str, &str)]) -> Terminal {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(ROWS, COLUMNS)).unwrap();
        let command =
            Command::new(env!("CARGO_BIN_EXE_balas")).args(arguments).current_dir(folder).env_remove("NO_COLOR");
        let command = command.env_remove("BALASRC").env_remove("VISUAL").env("XDG_CONFIG_HOME", folder);
        let command = command.env("TERM", "xterm").env("XDG_STATE_HOME", folder).envs(environment.iter().copied());
        let (child, pty) = (command.spawn(pts).unwrap(), Arc::new(pty));
        let ((sender, output), reader) = (channel(), Arc::clone(&pty));
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = (&*reader).read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        });
        let mut terminal = Terminal {
            pty,
            child,
            output,
            screen: vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
            raw: Vec::new(),
        };
        terminal.wait_for_prompt(0);
        terminal
    }

    pub fn text(&self) -> String {
        self.screen.screen().contents().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    pub fn press(&mut self, keys: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
    }

    /// Sends the signal that has this name.
    pub fn signal(&self, name: &str) {
        let script = format!("kill -s {name} {}", self.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.screen.screen()
    }

    /// Takes the next output, and says whether the program is still there to write more.
    fn receive(&mut self) -> bool {
        match self.output.recv_timeout(PATIENCE) {
            Ok(bytes) => {
                self.screen.process(&bytes);
                self.raw.extend(bytes);
                true
            }
            Err(RecvTimeoutError::Disconnected) => false,
            Err(RecvTimeoutError::Timeout) => panic!("nothing more happened after:\n{}", self.text()),
        }
    }

    pub fn wait_until(&mut self, is_ready: impl Fn(&Terminal) -> bool) {
        while !is_ready(self) {
            assert!(self.receive(), "the program ended after:\n{}", self.text());
        }
    }

    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.text().contains(text));
    }

    /// Waits for an empty prompt on the row `first_row` or below it.
    fn wait_for_prompt(&mut self, first_row: u16) {
        self.wait_until(|terminal| {
            let (row, column) = terminal.screen.screen().cursor_position();
            let line = terminal.screen().contents_between(row, 0, row, COLUMNS);
            let prompt = line.trim_end();
            let is_prompt = prompt == ">>" || (prompt.starts_with('(') && prompt.ends_with(") >>"));
            row >= first_row && is_prompt && usize::from(column) == prompt.len() + 1
        });
    }

    /// Presses keys that lead to a new prompt. Returns the rows from the cursor's down to that prompt.
    pub fn exchange(&mut self, keys: &str) -> String {
        let (row, _) = self.screen.screen().cursor_position();
        self.press(keys);
        self.wait_for_prompt(row + 1);
        let shown = self.screen().contents_between(row, 0, self.screen().cursor_position().0, 0);
        shown.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    /// What a one-line entry prints.
    pub fn ask(&mut self, entry: &str) -> String {
        self.exchange(&format!("{entry}\r")).split_once('\n').map_or_else(String::new, |(_, answer)| answer.to_owned())
    }

    /// The cell under the `offset`th character of the last `text` on the screen.
    pub fn cell(&self, text: &str, offset: usize) -> Option<&vt100::Cell> {
        let places = self.text().lines().zip(0..).filter_map(|(line, row)| Some((row, line.rfind(text)?))).last();
        places.and_then(|(row, column)| self.screen.screen().cell(row, (column + offset) as u16))
    }

    /// Waits for the program to end, and returns its exit status.
    pub fn finish(&mut self) -> Option<i32> {
        while self.receive() {}
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
