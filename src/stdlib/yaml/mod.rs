//! The native part of the yaml library. Its interface is in `lib/std/psych.rb`.
//!
//! ```text
//! text → source → reader ─┬→ load ──────────────────────────→ objects
//!                         └→ handler → Nodes → Visitors::ToRuby ↗
//! objects ─┬→ dump ────────────────────────────────┬→ writer → text
//!          └→ Visitors::YAMLTree → Nodes → emitter ┘
//! ```
//!
//! The upper roads are for plain data, which needs no tags. `scalar` says what an unquoted word means on all of them.

mod dump;
mod emitter;
mod expansion;
mod handler;
mod load;
mod reader;
mod scalar;
mod source;
mod writer;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(primitives! { "YAML":
        "open" => reader::open,
        "read_document" => reader::read_document,
        "position" => reader::position,
        "send_event" => handler::send_event,
        "build" => load::build,
        "resolve" => load::resolve,
        "own_constant" => load::own_constant,
        "plain_dump" => dump::plain_dump,
        "string_style" => dump::string_style,
        "new_writer" => emitter::new_writer,
        "start_stream" => emitter::start_stream,
        "end_stream" => emitter::end_stream,
        "start_document" => emitter::start_document,
        "end_document" => emitter::end_document,
        "start_collection" => emitter::start_collection,
        "end_collection" => emitter::end_collection,
        "write_scalar" => emitter::write_scalar,
        "write_alias" => emitter::write_alias,
        "take_text" => emitter::take_text,
    });
    Ok(())
}

/// Raises an instance of the class at `path`, made by its own `initialize`.
fn raise_new(vm: &mut Vm, path: &'static str, arguments: &[Value]) -> Unwind {
    match vm.class_at(path).and_then(|class| vm.call(class, Sym::NEW, arguments)) {
        Ok(exception) => vm.raise(exception),
        Err(unwind) => unwind,
    }
}
