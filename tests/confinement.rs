//! `unsafe` and the write barrier stay in the few modules that are meant to have them.

use std::path::Path;

const MAY_BE_UNSAFE: &[&str] = &[
    "value.rs",
    "platform/",
    "heap/",
    "object/",
    "eval/calls/block.rs",
    "eval/frames/coroutine.rs",
    "eval/frames/frame.rs",
    "eval/frames/sampling.rs",
    "eval/frames/stacks.rs",
    "eval/nodes/caches.rs",
    "eval/nodes/dispatch.rs",
    "text/regexp/engine.rs",
];

/// The files under `src/` that have `word` in them, by their paths from there.
fn files_with(word: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut waiting = vec![root.clone()];
    let mut found = Vec::new();
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if std::fs::read_to_string(&path).is_ok_and(|text| text.contains(word)) {
            found.push(path.strip_prefix(&root).unwrap().to_string_lossy().into_owned());
        }
    }
    found
}

fn assert_confined(word: &str, places: &[&str]) {
    let mut files = files_with(word);
    assert!(!files.is_empty(), "no file has {word}");
    files.retain(|file| !places.iter().any(|place| file.starts_with(place)));
    assert!(files.is_empty(), "{word} doesn't belong in {files:?}");
}

#[test]
fn unsafe_code_is_allowed_only_in_the_lowest_layers_and_in_dispatch() {
    assert_confined("unsafe_code", MAY_BE_UNSAFE);
}

#[test]
fn only_the_heap_and_the_layouts_call_the_write_barrier() {
    assert_confined("write_barrier", &["heap/", "object/"]);
}
