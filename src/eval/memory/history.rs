//! What the collector has done: for `--gc-log`, `GC::Profiler` and the heap report.

use std::fmt;
use std::io::Write;
use std::time::{Duration, Instant};

use crate::eval::Cause;

/// The timeline holds at most this many records, however long the program runs.
const TIMELINE_RECORDS: usize = 1024;

/// One collection. A major one may have paused the program many times.
#[derive(Clone, Copy, Default)]
pub struct Record {
    /// Its place among all collections, from 1.
    pub number: usize,
    pub cause: Cause,
    pub major: bool,
    /// When it ended, since the Vm started.
    pub ended: Duration,
    pub pauses: usize,
    pub longest_pause: Duration,
    pub total_pause: Duration,
    /// Slots and buffers. Dead buffers are freed gradually, so some still count afterward.
    pub bytes_before: usize,
    pub bytes_after: usize,
    /// Pages and buffers.
    pub heap_bytes: usize,
    /// Counted only for the profile.
    pub slots: usize,
}

impl Record {
    /// One record to stand for two neighbours on the timeline.
    fn merged(self, later: Record) -> Record {
        Record {
            major: self.major || later.major,
            longest_pause: self.longest_pause.max(later.longest_pause),
            bytes_before: self.bytes_before.max(later.bytes_before),
            ..later
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let megabytes = |bytes: usize| bytes as f64 / f64::from(1 << 20);
        let kind = if self.major { "major" } else { "minor" };
        write!(out, "[gc {}] {:.3}s {kind} ({}): ", self.number, self.ended.as_secs_f64(), self.cause.name())?;
        write!(out, "pause {:.2} ms", milliseconds(self.longest_pause))?;
        if self.pauses > 1 {
            write!(out, " (longest of {}, {:.2} ms in all)", self.pauses, milliseconds(self.total_pause))?;
        }
        let freed = megabytes(self.bytes_before.saturating_sub(self.bytes_after));
        write!(out, ", freed {freed:.1} MB, {:.1} MB in use", megabytes(self.bytes_after))
    }
}

pub struct History {
    started: Instant,
    /// The collection that is under way.
    current: Record,
    pub latest: Option<Record>,
    pub longest_pause: Duration,
    /// Each record stands for `stride` collections.
    pub timeline: Vec<Record>,
    stride: usize,
    /// Whether to write each record to standard error.
    pub logs: bool,
    /// Whether to add each record to `profile`.
    pub profiles: bool,
    pub profile: Vec<Record>,
}

impl Default for History {
    fn default() -> History {
        History {
            started: Instant::now(),
            current: Record::default(),
            latest: None,
            longest_pause: Duration::ZERO,
            timeline: Vec::new(),
            stride: 1,
            logs: false,
            profiles: false,
            profile: Vec::new(),
        }
    }
}

impl History {
    pub(in crate::eval) fn add_pause(&mut self, pause: Duration) {
        self.current.pauses += 1;
        self.current.total_pause += pause;
        self.current.longest_pause = self.current.longest_pause.max(pause);
        self.longest_pause = self.longest_pause.max(pause);
    }

    /// Completes `outcome` with the pauses since the last collection ended, and keeps it.
    pub(in crate::eval) fn add_collection(&mut self, outcome: Record) {
        let Record { pauses, longest_pause, total_pause, .. } = std::mem::take(&mut self.current);
        let record = Record { ended: self.started.elapsed(), pauses, longest_pause, total_pause, ..outcome };
        self.latest = Some(record);
        if self.logs {
            // The log is not worth stopping the program for.
            _ = std::io::stderr().write_all(format!("{record}\n").as_bytes());
        }
        if self.profiles {
            self.profile.push(record);
        }
        match self.timeline.last_mut() {
            Some(last) if !(record.number - 1).is_multiple_of(self.stride) => *last = last.merged(record),
            _ => self.timeline.push(record),
        }
        if self.timeline.len() > TIMELINE_RECORDS {
            self.timeline = self.timeline.chunks(2).map(|pair| pair[0].merged(pair[pair.len() - 1])).collect();
            self.stride *= 2;
        }
    }
}
