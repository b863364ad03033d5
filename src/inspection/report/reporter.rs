//! `--heap-report` and `--heap-report-on`: making reports at the moments that matter.

use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use super::destination::{Destination, Format};
use super::{Earlier, Report};
use crate::corelib::{answer_other_ractors, flush_output};
use crate::eval::prelude::*;
use crate::eval::{Cause, Watcher};
use crate::platform::calls;

const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "report_on_signal" => report_on_signal };

/// A peak is reported again once the heap has grown by one part in this many.
const PEAK_STEP: usize = 10;
/// A report on a signal is compared with the first, and with the latest of the rest up to this many in all.
const MOST_EARLIER: usize = 3;

/// What `--heap-report-on` names.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Moment {
    Exit,
    Peak,
    /// By its name, without `SIG`.
    Signal(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Occasion<'name> {
    Exit,
    Peak,
    Signal(&'name str),
    OutOfMemory,
    TimeLimit,
}

/// All the Ractors of a process share one.
pub struct Reporter {
    title: String,
    /// None for standard error.
    destination: Option<Destination>,
    moments: Vec<Moment>,
    started: Instant,
    first_process: u32,
    has_timed_out: AtomicBool,
    /// Locked while a report is made.
    record: Mutex<Record>,
}

/// What has been reported.
#[derive(Default)]
struct Record {
    signal_count: usize,
    earlier: Vec<Arc<Report>>,
    /// The size of the heap in the latest report.
    bytes: Option<usize>,
    is_emergency: bool,
    /// A peak for standard error waits until no higher one can come.
    withheld: Option<String>,
}

/// What one Vm keeps.
#[derive(Default)]
struct Watch {
    /// In the main Ractor.
    reporter: std::cell::OnceCell<Arc<Reporter>>,
    /// The bytes in use at the latest peak, and after the latest collection that looked for one.
    peak_bytes: Cell<usize>,
    measured_bytes: Cell<usize>,
    /// How many collections there had been at the latest look for a peak, and at the latest NoMemoryError.
    looked_at: Cell<usize>,
    refused_at: Cell<Option<usize>>,
}

impl Data for Watch {
    const NAME: &'static str = "heap reporter";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Reporter {
    pub fn start(vm: &mut Vm, title: String, destination: Option<Destination>, moments: Vec<Moment>) -> Result<()> {
        let reporter = Arc::new(Reporter {
            title,
            destination,
            moments,
            started: Instant::now(),
            first_process: std::process::id(),
            has_timed_out: AtomicBool::new(false),
            record: Mutex::default(),
        });
        vm.define_primitives(PRIMITIVES);
        for moment in &reporter.moments {
            if let Moment::Signal(name) = moment {
                vm.call_primitive(primitive!("Exception.report_heap_on"), &[vm.new_string(name).into()])?;
            }
        }
        vm.collector.watcher = Some(reporter.clone());
        _ = vm.state::<Watch>().reporter.set(reporter);
        Ok(())
    }

    pub fn of(vm: &Vm) -> Option<Arc<Reporter>> {
        vm.collector.watcher.as_ref()?;
        vm.state::<Watch>().reporter.get().cloned()
    }

    /// For the first safepoint after the time limit, before anything is unwound.
    pub fn time_ran_out(&self, vm: &Vm) {
        self.report(vm, Occasion::TimeLimit);
        self.has_timed_out.store(true, Ordering::SeqCst);
    }

    pub fn has_reported_time_limit(&self) -> bool {
        self.has_timed_out.load(Ordering::SeqCst)
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.record.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// For when the `at_exit` handlers have run, and the other threads and Ractors have yet to be stopped.
    pub fn program_ended(&self, vm: &mut Vm) {
        let has_reported = self.lock(vm).bytes.is_some();
        let wants_exit = self.moments.is_empty() || self.moments.contains(&Moment::Exit) || !has_reported;
        if !self.has_reported_time_limit() && !self.is_child() && (wants_exit || self.wants_peak()) {
            if self.destination.is_none() {
                _ = flush_output(vm).map_err(|unwind| vm.catch(unwind));
            }
            vm.collect(true, Cause::Request);
            self.report(vm, if self.wants_peak() { Occasion::Peak } else { Occasion::Exit });
        }
        self.lock(vm).withheld.take().inspect(|text| say(text));
    }

    fn wants_peak(&self) -> bool {
        self.moments.contains(&Moment::Peak)
    }

    /// Whether this is a fork of a process that is still there to write the file. A daemon is not.
    fn is_child(&self) -> bool {
        std::process::id() != self.first_process && calls::kill(&self.first_process.into(), &0).is_ok()
    }

    /// The Ractor that has the lock may be waiting for this one's part of its report.
    fn lock(&self, vm: &Vm) -> MutexGuard<'_, Record> {
        loop {
            match self.record.try_lock() {
                Ok(record) => return record,
                Err(TryLockError::Poisoned(error)) => return error.into_inner(),
                Err(TryLockError::WouldBlock) => answer_other_ractors(vm),
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn report(&self, vm: &Vm, occasion: Occasion) {
        let mut record = self.lock(vm);
        let moment = match occasion {
            Occasion::Exit => "at exit".into(),
            Occasion::Peak => "at its peak".into(),
            Occasion::Signal(name) => format!("at signal {} ({name})", record.signal_count + 1),
            Occasion::OutOfMemory => "at NoMemoryError".into(),
            Occasion::TimeLimit => "at the time limit".into(),
        };
        let moment = format!("{moment}, after {:.1} s", self.started.elapsed().as_secs_f64());
        let mut report = Report::of_process(vm, self.title.clone(), moment, &record.earlier);
        report.is_emergency = matches!(occasion, Occasion::OutOfMemory | Occasion::TimeLimit);

        // The report of a crisis or a peak gives way only to that of a larger heap.
        let bytes = report.total().bytes;
        let must_be_larger = occasion == Occasion::Peak || occasion == Occasion::Exit && record.is_emergency;
        let margin = if record.is_emergency { bytes / PEAK_STEP } else { 0 };
        if must_be_larger && record.bytes.is_some_and(|reported| bytes <= reported + margin) {
            return;
        }
        (record.bytes, record.is_emergency) = (Some(bytes), report.is_emergency);
        record.withheld = self.deliver(&report, &record.earlier, occasion);

        if let Occasion::Signal(_) = occasion {
            record.signal_count += 1;
            report.label = format!("signal {}", record.signal_count);
            if record.earlier.len() == MOST_EARLIER {
                record.earlier.remove(1);
            }
            record.earlier.push(Arc::new(report));
        }
    }

    /// Answers the text if it must wait.
    fn deliver(&self, report: &Report, earlier: &Earlier, occasion: Occasion) -> Option<String> {
        let Some(destination) = &self.destination else {
            let text = Format::Text.write(report, earlier);
            if occasion == Occasion::Peak {
                return Some(text);
            }
            say(&text);
            return None;
        };
        let own = self.is_child().then(|| destination.for_process(std::process::id()));
        let destination = own.as_ref().unwrap_or(destination);
        match destination.write(report, earlier) {
            Err(message) => say(&format!("balas: {message}\n")),
            Ok(()) if matches!(occasion, Occasion::Signal(_)) => {
                say(&format!("balas: the heap report {} is in {}\n", report.occasion, destination.path().display()))
            }
            Ok(()) => {}
        }
        None
    }
}

/// A report is not worth stopping the program for.
fn say(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

impl Watcher for Reporter {
    /// Of errors that come one after another, the first tells all.
    fn memory_ran_out(&self, vm: &Vm) {
        let count = vm.collector.count();
        let previous = vm.state::<Watch>().refused_at.replace(Some(count));
        if previous.is_none_or(|previous| count > previous + 1) {
            self.report(vm, Occasion::OutOfMemory);
        }
    }

    /// What a minor collection leaves may be garbage, so a full one confirms a peak.
    fn at_safepoint(&self, vm: &mut Vm) {
        if !self.wants_peak() {
            return;
        }
        let watch = vm.state::<Watch>();
        if watch.looked_at.replace(vm.collector.count()) == vm.collector.count() && !vm.collector.disabled {
            return;
        }
        let step = watch.peak_bytes.get() / PEAK_STEP;
        let is_high = |vm: &Vm| {
            let used = vm.heap.pacing.used_bytes();
            watch.measured_bytes.update(|measured| measured.min(used));
            used > watch.peak_bytes.get().max(watch.measured_bytes.get()) + step
        };
        if !is_high(vm) {
            return;
        }
        vm.heap.finish_sweep();
        if !is_high(vm) || self.is_child() {
            return;
        }
        if !vm.collector.disabled {
            vm.collect(true, Cause::Request);
        }
        let used = vm.heap.pacing.used_bytes();
        watch.looked_at.set(vm.collector.count());
        watch.measured_bytes.set(used);
        if used > watch.peak_bytes.get() + step / 2 {
            watch.peak_bytes.set(used);
            self.report(vm, Occasion::Peak);
        }
    }
}

fn report_on_signal(vm: &mut Vm, _primitive: Value, name: RString) {
    let name = name.text(vm).into_owned();
    if let Some(reporter) = Reporter::of(vm) {
        vm.collect(true, Cause::Request);
        reporter.report(vm, Occasion::Signal(&name));
    }
}
