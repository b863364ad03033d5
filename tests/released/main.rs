//! What each release promised: its host still compiles and runs, and its data still loads. Never change the samples.
//! `tests/repl/history.rs` reads its history.

use std::process::Command;

mod host_5dc3ff1 {
    include!("5dc3ff1/host.rs");

    #[test]
    fn the_host_runs() {
        main();
    }
}

#[test]
fn marshal_data_loads_whole() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/5dc3ff1/values.rb");
    let output = Command::new(env!("CARGO_BIN_EXE_balas")).arg(script).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
