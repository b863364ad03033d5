//! `--heap-analyze`: reports on the files that `ObjectSpace.dump_all` writes, in CRuby or in Balas.
//!
//! One dump at a time is in memory. Of those before it, only their reports are kept.

mod dumped;
mod lines;
mod names;
mod scanner;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::dumped::DumpedHeap;
use self::lines::Lines;
use self::scanner::Fault;
use super::report::objects::Objects;
use super::report::tree::Tree;
use super::report::{Destination, Earlier, Format, Report};
use super::table::{grouped, printable, size};

const PROGRESS_EVERY: Duration = Duration::from_millis(100);

/// Answers the text of the report on the last dump, compared with those before it, or else what went wrong.
pub fn analyze(paths: &[PathBuf], destination: Option<&Destination>) -> Result<String, String> {
    let open = |path: &PathBuf| File::open(path).map_err(|error| format!("can't read {}: {error}", path.display()));
    let files = paths.iter().map(open).collect::<Result<Vec<File>, String>>()?;
    let mut reports: Vec<Arc<Report>> = Vec::new();
    for (path, file) in paths.iter().zip(files) {
        let located = |Fault { line, message }| printable(&format!("{}, line {line}: {message}", path.display()));
        let mut report = report_on(path, file, &reports).map_err(located)?;
        report.label = label(path, paths);
        reports.push(Arc::new(report));
    }
    let (report, earlier) = reports.split_last().ok_or("--heap-analyze needs a file from ObjectSpace.dump_all")?;
    destination.map_or(Ok(()), |destination| destination.write(report, earlier))?;
    Ok(Format::Text.write(report, earlier))
}

/// The file's own name, unless another has the same.
fn label(path: &Path, all: &[PathBuf]) -> String {
    let is_unique = all.iter().filter(|other| other.file_name() == path.file_name()).count() == 1;
    path.file_name().filter(|_| is_unique).unwrap_or(path.as_os_str()).display().to_string()
}

fn report_on(path: &Path, file: File, earlier: &Earlier) -> Result<Report, Fault> {
    let title = path.display().to_string();
    let mut source = Progress::new(file, &title);
    let lines = Lines::read(&mut source)?;
    source.show(&format!("finding the holders of {} objects", grouped(lines.objects.len())));
    let mut heap = DumpedHeap::of(lines)?;
    let mut notes = std::mem::take(&mut heap.notes);
    let tree = Tree::of(&heap);

    let all_bytes = heap.lines.total_bytes;
    if all_bytes - tree.total.bytes > all_bytes / 20 {
        let (count, bytes) = (grouped(heap.limit() - tree.total.count), size(all_bytes - tree.total.bytes));
        notes.push(format!("Left out as garbage, since no root leads to them: {count} objects of {bytes}."));
    }
    let mut report = Report::of_dump(tree, earlier);
    (report.title, report.occasion, report.notes) = (title, "when it was dumped".into(), notes);
    Ok(report)
}

/// A file that tells a terminal how much of it has been read.
struct Progress {
    file: File,
    /// None if there is no terminal.
    name: Option<String>,
    total_bytes: u64,
    read_bytes: u64,
    shown_at: Instant,
}

impl Progress {
    fn new(file: File, name: &str) -> Progress {
        let total_bytes = file.metadata().map_or(0, |metadata| metadata.len());
        let name = io::stderr().is_terminal().then(|| printable(name.rsplit('/').next().unwrap_or(name)));
        Progress { file, name, total_bytes, read_bytes: 0, shown_at: Instant::now() }
    }

    fn show(&self, state: &str) {
        self.name.iter().for_each(|name| _ = write!(io::stderr(), "\r\x1b[K{name}: {state}"));
    }
}

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.read_bytes += count as u64;
        if self.shown_at.elapsed() >= PROGRESS_EVERY {
            self.shown_at = Instant::now();
            let share = (self.read_bytes * 100).checked_div(self.total_bytes);
            let share = share.map_or(String::new(), |share| format!(" ({share}%)"));
            self.show(&format!("read {}{share}", size(self.read_bytes as usize)));
        }
        Ok(count)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.name.iter().for_each(|_| _ = write!(io::stderr(), "\r\x1b[K"));
    }
}
