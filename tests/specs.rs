//! Runs the Ruby files in `spec/` with the real executable.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

/// A prime, so that collections don't keep landing on the same safepoint of a loop.
const STRESS_INTERVAL: &str = "7";
/// Small specs would seldom collect by themselves, and compaction is slower than a plain collection.
const COMPACTION_INTERVAL: &str = "211";

fn specs_in(folder: &Path, specs: &mut Vec<PathBuf>) {
    for path in folder.read_dir().expect("spec/ is readable").map(|entry| entry.expect("an entry").path()) {
        if path.is_dir() {
            specs_in(&path, specs);
        } else if path.to_string_lossy().ends_with("_spec.rb") {
            specs.push(path);
        }
    }
}

/// Runs the specs for which `wanted` is true of the path under `spec/`, on every core.
fn run_specs(wanted: fn(&Path) -> bool, environment: &[(&str, &str)]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("spec");
    let mut specs = Vec::new();
    specs_in(&root, &mut specs);
    specs.retain(|spec| spec.strip_prefix(&root).is_ok_and(wanted));
    assert!(!specs.is_empty());

    let (waiting, failures) = (Mutex::new(specs), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().pop();
    let work = || {
        while let Some(spec) = next() {
            let mut command = Command::new(env!("CARGO_BIN_EXE_balas"));
            let output = command.arg(&spec).envs(environment.iter().copied()).stdin(Stdio::null()).output().unwrap();
            if !output.status.success() {
                let errors = String::from_utf8_lossy(&output.stderr);
                failures.lock().unwrap().push(format!("{} ({})\n{errors}", spec.display(), output.status));
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn specs_pass() {
    run_specs(|spec| !spec.starts_with("large"), &[]);
}

#[test]
fn specs_pass_under_stress_with_the_verifier() {
    run_specs(|spec| !spec.starts_with("large"), &[("BALAS_GC_STRESS", STRESS_INTERVAL), ("BALAS_GC_VERIFY", "1")]);
}

#[test]
fn specs_pass_with_compaction() {
    run_specs(
        |spec| !spec.starts_with("large"),
        &[("BALAS_GC_COMPACT", "1"), ("BALAS_GC_STRESS", COMPACTION_INTERVAL)],
    );
}

#[test]
fn large_specs_pass() {
    run_specs(|spec| spec.starts_with("large"), &[]);
}
