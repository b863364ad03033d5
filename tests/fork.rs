//! Forking a host. This is one test in a process of its own, since a child must not find another test's locks held.

use std::time::Duration;

use balas::{Result, Ruby};

#[test]
fn only_a_host_that_allows_it_is_forked() -> Result<()> {
    let mut plain = Ruby::new()?;
    assert!(!plain.eval::<bool>("Process.respond_to?(:fork)")?);
    for script in ["fork {}", "Process.daemon", "IO.popen('-')", "Process.setproctitle('host')"] {
        assert_eq!(plain.eval::<()>(script).unwrap_err().class(), "NotImplementedError", "{script}");
    }

    let mut sandboxed = Ruby::builder().allow_fork().sandbox().build()?;
    assert_eq!(sandboxed.eval::<()>("fork {}").unwrap_err().class(), "SecurityError");

    let mut allowed = Ruby::builder().allow_fork().build()?;
    assert!(allowed.eval::<bool>("Process.respond_to?(:fork)")?);
    assert_eq!(allowed.eval::<i64>("Process.wait2(fork { at_exit { exit 7 } }).last.exitstatus")?, 7);

    let mut limited = Ruby::builder().allow_fork().time_limit(Duration::from_secs(1)).build()?;
    let child: i64 = limited.eval("fork { loop {} }")?;
    assert_eq!(allowed.eval::<i64>(format!("Process.wait2({child}).last.exitstatus"))?, 1);
    Ok(())
}
