//! `--heap-report` and `--heap-report-on`.

use std::path::PathBuf;

use crate::eval::{Result, Vm};
use crate::inspection::{Destination, Moment, Reporter};

#[derive(Default)]
pub struct HeapOptions {
    pub report: Option<PathBuf>,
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
