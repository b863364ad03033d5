//! Calls every builtin method with awkward values, in a sandbox and under the heap verifier.
//!
//! For a longer search, set `CALLS_PER_METHOD` and `CALLS_SEED`. `CALLS_ONLY` keeps the methods whose names, such as
//! `Array#fill`, contain it, and `CALLS_AFTER` skips to the method after the one named.

use std::io::Write;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use balas::{ErrorKind, Interrupter, Ruby, Value};

const LIBRARIES: &str = "%w[date digest/sha2 json objspace stringio strscan].each { require it }";

/// Many calls are endless by right, such as `(1..).each`. They are interrupted after this long.
const PATIENCE: Duration = Duration::from_millis(40);
/// One that doesn't answer so many interruptions is stuck.
const MOST_INTERRUPTIONS: usize = 1500;

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.parse().ok()
}

fn interpreter() -> Ruby<'static> {
    let mut ruby = Ruby::builder().heap_limit(16 << 20).sandbox().capture_output().build().unwrap();
    ruby.eval::<()>(LIBRARIES).unwrap();
    ruby.eval_named::<()>("awkward.rb", include_str!("../spec/hostile/awkward.rb")).unwrap();
    ruby.eval_named::<()>("calls.rb", include_str!("../spec/hostile/calls.rb")).unwrap();
    ruby
}

/// Interrupts whenever nothing has been sent for a while, until the sender is dropped.
fn watch(interrupter: Interrupter, label: String) -> mpsc::Sender<()> {
    let (sender, progress) = mpsc::channel();
    std::thread::spawn(move || {
        let mut interruptions = 0;
        while interruptions < MOST_INTERRUPTIONS {
            match progress.recv_timeout(PATIENCE) {
                Ok(()) => interruptions = 0,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    interruptions += 1;
                    interrupter.interrupt();
                }
            }
        }
        _ = writeln!(std::io::stderr(), "{label} can't be interrupted");
        std::process::exit(1);
    });
    sender
}

/// How many of the calls returned, unless one broke the interpreter. Each method has its own, to ruin as it likes.
fn try_method((owner, is_singleton, name): &(String, bool, String), label: &str, count: usize) -> Option<usize> {
    let mut ruby = interpreter();
    let class: Value = ruby.constant("Calls").unwrap();
    let seed = setting("CALLS_SEED").unwrap_or(1_i64);
    let calls: Value = ruby.call(&class, "new", (owner.as_str(), *is_singleton, name.as_str(), seed)).unwrap();
    let (progress, mut returned) = (watch(ruby.interrupter(), label.into()), 0);
    for _ in 0..count {
        match ruby.call::<bool>(&calls, "make_one", ()) {
            Err(error) if error.kind() == ErrorKind::Broken => return None,
            outcome => returned += usize::from(outcome.unwrap_or(false)),
        }
        progress.send(()).unwrap();
    }
    Some(returned)
}

/// Names each method on standard output before trying it, in case the process doesn't survive.
fn try_every_method() {
    let mut lister = interpreter();
    let methods: Vec<(String, bool, String)> = lister.call(lister.main(), "every_method", ()).unwrap();
    let (count, only) =
        (setting("CALLS_PER_METHOD").unwrap_or(20), setting::<String>("CALLS_ONLY").unwrap_or_default());
    let (mut after, mut made, mut returned, mut broken) = (setting::<String>("CALLS_AFTER"), 0, 0, Vec::new());
    for method in &methods {
        let label = format!("{}{}{}", method.0, if method.1 { "." } else { "#" }, method.2);
        if after.is_some() {
            after.take_if(|after| *after == label);
        } else if label.contains(&only) {
            println!("{label}");
            made += count;
            match try_method(method, &label, count) {
                Some(more) => returned += more,
                None => broken.push(label),
            }
        }
    }
    println!("{} methods, {made} calls, of which {returned} returned", made / count);
    assert!(broken.is_empty(), "these panicked: {broken:?}");
    assert!(returned > made / 10, "too few calls got past the methods' checks");
}

/// The verifier is chosen by the environment, so unless it is on, the test runs itself again.
#[test]
fn no_call_breaks_the_interpreter() {
    if std::env::var_os("BALAS_GC_VERIFY").is_some() {
        return try_every_method();
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    let output = again.arg("--nocapture").env("BALAS_GC_VERIFY", "1").output().unwrap();
    let (names, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{} after {:?}\n{errors}", output.status, names.lines().last());
}
