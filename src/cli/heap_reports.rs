//! `--heap-report`, `--heap-report-on` and `--heap-analyze`.

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use super::options::{Mistake, Options, Words};
use crate::eval::{Result, Vm};
use crate::host::exit::Exit;
use crate::inspection::{self, Destination, Moment, Reporter};

#[derive(Default)]
pub struct HeapOptions {
    pub report: Option<PathBuf>,
    pub dumps: Vec<PathBuf>,
    moments: Vec<Moment>,
}

impl HeapOptions {
    /// `list` is separated by commas. Whether a signal exists is found out later.
    pub fn add_moments(&mut self, list: &str) {
        self.moments.extend(list.split(',').map(|name| match &*name.to_ascii_uppercase() {
            "EXIT" => Moment::Exit,
            "PEAK" => Moment::Peak,
            signal => Moment::Signal(signal.trim_start_matches("SIG").into()),
        }));
    }

    pub fn fall_back_on(&mut self, other: HeapOptions) {
        self.report = self.report.take().or(other.report);
        if self.moments.is_empty() {
            self.moments = other.moments;
        }
    }

    pub fn start_reporter(&self, vm: &mut Vm, script: &[u8]) -> Result<()> {
        if self.report.is_none() && self.moments.is_empty() {
            return Ok(());
        }
        let destination = self.report.as_deref().map(Destination::claim).transpose();
        let destination = destination.map_err(|message| vm.argument_error(message))?;
        Reporter::start(vm, String::from_utf8_lossy(script).into(), destination, self.moments.clone())
    }
}

/// `words` are the dumps, among which there may be more options. It needs no interpreter.
pub fn analyze(mut options: Options, mut words: Words) -> std::result::Result<Exit, Mistake> {
    while let Some(word) = words.pop_front() {
        options.heap.dumps.push(if word == b"-" { "/dev/stdin".into() } else { OsString::from_vec(word).into() });
        options.read(&mut words)?;
    }
    options.folders.iter().try_for_each(|folder| super::loading::change_folder(folder))?;
    let print = |text: String| match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("can't print the report: {error}")),
        _ => Ok(()),
    };
    let HeapOptions { report, dumps, .. } = &options.heap;
    let outcome = (report.as_deref().map(Destination::claim).transpose())
        .and_then(|destination| inspection::analyze(dumps, destination.as_ref()))
        .and_then(print);
    Ok(Exit::Status(outcome.inspect_err(|message| super::complain(message)).is_err().into()))
}
