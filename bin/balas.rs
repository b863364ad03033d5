//! The `balas` executable.

#[global_allocator]
static ALLOCATOR: balas::CommandLineAllocator = balas::CommandLineAllocator;

fn main() {
    balas::run_command_line()
}
