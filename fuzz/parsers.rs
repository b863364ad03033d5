//! Gives libFuzzer's inputs to the parser that `BALAS_FUZZ_TARGET` names. `spec/hostile/parsers.rb` lists them.
//! One more target, `program`, runs each input as a script. A finding is a panic or a signal; Ruby errors are fine.
#![no_main]

use std::cell::RefCell;
use std::sync::LazyLock;
use std::time::Duration;

use balas::{Bytes, Ruby};

/// Symbols and classes pile up, so an interpreter is replaced after this many inputs.
const INPUTS_PER_INTERPRETER: usize = 5_000;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("BALAS_FUZZ_TARGET").expect("BALAS_FUZZ_TARGET names a target"));

thread_local! {
    /// An interpreter that has loaded the parsers, and how many inputs it has had.
    static READY: RefCell<Option<(Ruby<'static>, usize)>> = const { RefCell::new(None) };
}

fn confined() -> Ruby<'static> {
    let limited = Ruby::builder().heap_limit(64 << 20).time_limit(Duration::from_millis(500));
    limited.sandbox().capture_output().build().expect("an interpreter starts")
}

fn with_parsers() -> Ruby<'static> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../spec/hostile/parsers.rb");
    let source = std::fs::read(path).expect("the parsers' file is readable");
    // On a busy machine, loading may outlast the time limit.
    loop {
        let mut ruby = confined();
        match ruby.eval_named::<()>(path, &source) {
            Ok(()) => return ruby,
            Err(error) => assert_eq!(error.kind(), balas::ErrorKind::TimedOut, "{error}"),
        }
    }
}

fn parse(input: &[u8]) {
    let (mut ruby, count) = READY.take().unwrap_or_else(|| (with_parsers(), 0));
    let outcome = ruby.call::<()>(ruby.main(), "feed", (TARGET.as_str(), Bytes(input.to_vec())));
    ruby.take_stderr();
    match outcome {
        Ok(()) => READY.set((count < INPUTS_PER_INTERPRETER).then_some((ruby, count + 1))),
        Err(error) => assert_eq!(error.kind(), balas::ErrorKind::TimedOut, "{error}"),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if *TARGET == "program" { _ = confined().eval::<()>(input) } else { parse(input) }
});
