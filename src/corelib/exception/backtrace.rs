//! Backtraces as Ruby sees them: `caller`, an exception's, and Thread::Backtrace::Location.

use crate::corelib::support::objects::real_path_of;
use crate::eval::prelude::*;
use crate::eval::{FRAMES, Location};
use crate::object::node::{NodeKind, Origin, Span};
use crate::syntax::{self, Excerpt};

const EXCEPTION: &[Row] = methods! {
    "backtrace" => backtrace,
    "backtrace_locations" => backtrace_locations,
    "set_backtrace" => set_backtrace,
};

const LOCATION: &[Row] = methods! {
    "path" => path,
    "absolute_path" => absolute_path,
    "lineno" => line,
    "label" => label,
    "base_label" => base_label,
    "to_s" => to_s,
    "inspect" => inspect,
};

const FUNCTIONS: &[Row] = methods! { "caller" => caller::<false>, "caller_locations" => caller::<true> };

const PRIMITIVES: Primitives = primitives! { "Exception":
    "program_locations" => program_locations,
    "name_excerpt" => name_excerpt,
    "arguments_excerpt" => arguments_excerpt,
    "at_entry?" => is_at_entry,
};

pub fn install(vm: &Vm) {
    let backtrace = vm.define_class(vm.classes.thread, "Backtrace", vm.classes.object);
    let location = vm.define_class(backtrace, "Location", vm.classes.object);
    location.allocator.set(Allocator::Undefined);
    vm.define_undefined(vm.singleton_class_of(location.into()), "new");
    vm.define_methods(location, LOCATION);
    vm.define_methods(vm.classes.exception, EXCEPTION);
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
    vm.define_primitives(PRIMITIVES);
}

/// Strings, or with `as_objects` Locations.
fn to_array(vm: &mut Vm, lines: impl Iterator<Item = Location>, as_objects: bool) -> Result<RArray> {
    if !as_objects {
        return Ok(vm.collect_array(lines.map(|line| vm.new_string(line.to_text(vm)))));
    }
    let class = vm.class_at("Thread::Backtrace::Location")?;
    Ok(vm.collect_array(lines.map(|line| vm.new_data(class, line))))
}

/// The part of a captured backtrace that `caller`'s arguments choose, not counting the first `hidden` lines.
pub fn slice_backtrace(
    vm: &mut Vm,
    frames: RArray,
    hidden: usize,
    (start, count): (Value, Option<Value>),
    as_objects: bool,
) -> Result<Option<RArray>> {
    let depth = Location::all_in(frames).count().saturating_sub(hidden);
    let chosen = match start.cast::<RRange>().filter(|_| count.is_none()) {
        Some(range) => vm.index_range(range)?.within(depth),
        None => match (vm.to_i64(start)?, count.map_or(Ok(i64::MAX), |count| vm.to_i64(count))?) {
            (start @ ..0, _) => return Err(vm.argument_error(format!("negative level ({start})"))),
            (_, count @ ..0) => return Err(vm.argument_error(format!("negative size ({count})"))),
            (start, count) => IndexRange::counted(start, count, depth),
        },
    };
    let lines =
        |chosen: std::ops::Range<usize>| Location::all_in(frames).skip(hidden + chosen.start).take(chosen.len());
    chosen.map(|chosen| to_array(vm, lines(chosen), as_objects)).transpose()
}

fn caller<const AS_OBJECTS: bool>(
    vm: &mut Vm,
    _this: Value,
    start: Nilable<Value>,
    count: Nilable<Value>,
) -> Result<Option<RArray>> {
    let start = start.0.unwrap_or(Value::fixnum(1));
    let frames = vm.capture_innermost(&vm.context, lines_needed(start, count.0).unwrap_or(usize::MAX));
    slice_backtrace(vm, frames, 1, (start, count.0), AS_OBJECTS)
}

/// How far down the stack `caller`'s arguments reach, with its own line, if that doesn't depend on the depth.
fn lines_needed(start: Value, count: Option<Value>) -> Option<usize> {
    let natural = |number: Value| usize::try_from(number.as_fixnum()?).ok();
    let (first, second) = match start.cast::<RRange>() {
        Some(range) => (range.begin(), range.end()),
        None => (start, count?),
    };
    Some(natural(first)? + natural(second)? + 2)
}

/// At least `wanted` lines of the backtrace, if it has them. The core method that asks comes first.
fn program_locations(vm: &mut Vm, _this: Value, wanted: Value) -> Result<RArray> {
    let wanted = wanted.as_fixnum().map_or(usize::MAX, |wanted| wanted as usize);
    let frames = vm.capture_innermost(&vm.context, wanted);
    to_array(vm, Location::all_in(frames), true)
}

/// What the exception keeps under `name`, made from its captured frames when it is first asked for.
fn expanded(vm: &mut Vm, exception: Value, name: &'static str, as_objects: bool) -> Result<Value> {
    match (vm.variable(exception, name).and_then(Value::non_nil), FRAMES.get(vm, exception)) {
        (None, Some(frames)) => {
            let lines = to_array(vm, Location::all_in(frames), as_objects)?;
            vm.set_variable(exception, name, lines);
            Ok(lines.into())
        }
        (known, _) => Ok(known.into()),
    }
}

fn backtrace(vm: &mut Vm, exception: Value) -> Result<Value> {
    expanded(vm, exception, "backtrace", false)
}

fn backtrace_locations(vm: &mut Vm, exception: Value) -> Result<Value> {
    expanded(vm, exception, "locations", true)
}

fn set_backtrace(vm: &mut Vm, Mut(exception): Mut<Value>, given: Value) -> Result<Value> {
    let lines = match given.cast::<RArray>() {
        Some(lines) if lines.iter().all(Value::is::<RString>) => given,
        Some(locations) if locations.iter().all(Value::is::<Gc<Location>>) => {
            vm.set_variable(exception, "locations", locations.duplicate(vm));
            to_array(vm, locations.iter().filter_map(|location| Some(*location.cast::<Gc<Location>>()?)), false)?.into()
        }
        None if given.is::<RString>() => vm.new_array_from(&[given]).into(),
        None if given.is_nil() => {
            backtrace_locations(vm, exception)?;
            FRAMES.clear(vm, exception);
            given
        }
        _ => {
            return Err(
                vm.type_error("backtrace must be an Array of String or an Array of Thread::Backtrace::Location")
            );
        }
    };
    vm.set_variable(exception, "backtrace", lines);
    Ok(lines)
}

fn path(_vm: &mut Vm, location: Gc<Location>) -> RString {
    location.source.path()
}

fn absolute_path(vm: &mut Vm, location: Gc<Location>) -> Option<RString> {
    real_path_of(vm, location.source)
}

fn line(_vm: &mut Vm, location: Gc<Location>) -> i64 {
    location.line().into()
}

fn label(vm: &mut Vm, location: Gc<Location>) -> String {
    location.label(vm)
}

fn base_label(vm: &mut Vm, location: Gc<Location>) -> String {
    location.base_label(vm)
}

fn to_s(vm: &mut Vm, location: Gc<Location>) -> String {
    location.to_text(vm)
}

fn inspect(vm: &mut Vm, location: Gc<Location>) -> Result<RString> {
    vm.inspect(vm.new_string(location.to_text(vm)).into())
}

/// The line at `location`, and a line that underlines the name of what was running there.
fn name_excerpt(vm: &mut Vm, _this: Value, location: Gc<Location>) -> Option<RArray> {
    excerpt(vm, location, syntax::name_span(vm, location.source, location.node)?)
}

fn arguments_excerpt(vm: &mut Vm, _this: Value, location: Gc<Location>) -> Option<RArray> {
    excerpt(vm, location, syntax::arguments_span(vm, location.source, location.node)?)
}

/// The built-in libraries stand for C as often as not, so their lines are not shown.
fn excerpt(vm: &Vm, location: Gc<Location>, span: Span) -> Option<RArray> {
    if location.source.origin() != Origin::Program {
        return None;
    }
    let Excerpt { text, indent, width } = Excerpt::of(location.source.text(), span);
    Some(vm.collect_array([text, indent + &"^".repeat(width)].map(|line| vm.new_string(line))))
}

/// Whether `location` is that of a method or a block which had not begun to run.
fn is_at_entry(_vm: &mut Vm, _this: Value, location: Gc<Location>) -> bool {
    location.node.kind() == NodeKind::Scope
}
