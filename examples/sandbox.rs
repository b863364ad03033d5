//! Runs each argument as a script, all at once, with no files and with limits on time and memory.
//!
//!     cargo run --example sandbox -- 'p 6 * 7' 'loop {}' 'File.read("Cargo.toml")' '[0] * 10**8'

use std::time::Duration;

use balas::{Result, Ruby};

fn run(script: &str) -> Result<String> {
    let limited = Ruby::builder().heap_limit(64 << 20).time_limit(Duration::from_secs(1));
    let mut ruby = limited.sandbox().capture_output().build()?;
    ruby.eval_named::<()>("script.rb", script)?;
    Ok(String::from_utf8_lossy(&ruby.take_stdout()).into_owned())
}

fn main() {
    std::thread::scope(|scope| {
        for script in std::env::args().skip(1) {
            scope.spawn(move || match run(&script) {
                Ok(output) => println!("{script}\n  printed {output:?}"),
                Err(error) => println!("{script}\n  failed: {error}"),
            });
        }
    });
}
