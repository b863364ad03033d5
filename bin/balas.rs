//! The `balas` executable.

fn main() {
    balas::run_command_line()
}
