//! `puts`, `print` and their kin. They need only a `write` method, so they serve any object that has one.

use super::globals::{Shared, last_line};
use super::stream::Io;
use crate::eval::prelude::*;

pub const PRINTING_METHODS: &[Row] = methods! { "puts" => puts, "print" => print, "printf" => printf, "<<" => append };

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.io, PRINTING_METHODS);
    vm.define_module_functions(
        vm.classes.kernel,
        methods! { "puts" => kernel_puts, "print" => kernel_print, "printf" => kernel_printf, "p" => p },
    );
    vm.define_primitives(primitives! { "IO":
        "puts_to" => |vm: &mut Vm, _: Value, output: Value, values: &[Value]| puts(vm, output, values),
        "print_to" => |vm: &mut Vm, _: Value, output: Value, values: &[Value]| print(vm, output, values),
    });
}

/// Writes to `$stdout`.
pub fn write_out(vm: &mut Vm, bytes: &[u8]) -> Result<()> {
    write(vm, Shared::of(vm).stdout.stored(), &[vm.new_string(bytes).into()])
}

/// Hands `pieces` to the `write` of `output`: at once, unless that takes only one argument.
fn write(vm: &mut Vm, output: Value, pieces: &[Value]) -> Result<()> {
    match output.cast::<Io>() {
        Some(io) if vm.runs_builtin(output, "write") => io.write(vm, pieces).map(drop),
        _ if pieces.len() > 1 && vm.call_primitive(primitive!("IO.writes_several?"), &[output])?.is_truthy() => {
            vm.call(output, "write", pieces).map(drop)
        }
        _ => pieces.iter().try_for_each(|&piece| vm.call(output, "write", &[piece]).map(drop)),
    }
}

fn append(vm: &mut Vm, output: Value, value: Value) -> Result<Value> {
    write(vm, output, &[value]).map(|()| output)
}

fn puts(vm: &mut Vm, output: Value, values: &[Value]) -> Result<()> {
    let newline = Shared::of(vm).newline.into();
    if values.is_empty() {
        return write(vm, output, &[newline]);
    }
    values.iter().try_for_each(|&value| put_lines(vm, output, value, newline))
}

fn put_lines(vm: &mut Vm, output: Value, value: Value, newline: Value) -> Result<()> {
    if !value.is::<RString>()
        && let Some(array) = vm.try_convert::<RArray>(value, "to_ary")?
    {
        vm.check_stack()?;
        let put_each = |vm: &mut Vm| array.iter().try_for_each(|element| put_lines(vm, output, element, newline));
        return match vm.guard_recursion("puts", value, Value::NIL, put_each)? {
            Some(()) => Ok(()),
            None => write(vm, output, &[vm.new_string("[...]").into(), newline]),
        };
    }
    let text = vm.stringify(value)?;
    let pieces = [text.into(), newline];
    match text.bytes(vm).last() {
        None => write(vm, output, &pieces[1..]),
        Some(b'\n') => write(vm, output, &pieces[..1]),
        Some(_) => write(vm, output, &pieces),
    }
}

fn print(vm: &mut Vm, output: Value, values: &[Value]) -> Result<()> {
    let shared = Shared::of(vm);
    if values.is_empty() {
        write(vm, output, &[last_line(vm)])?;
    }
    for (index, &value) in values.iter().enumerate() {
        if let Some(separator) = shared.field_separator.stored().non_nil().filter(|_| index > 0) {
            write(vm, output, &[separator])?;
        }
        write(vm, output, &[value])?;
    }
    shared.output_separator.stored().non_nil().map_or(Ok(()), |separator| write(vm, output, &[separator]))
}

fn printf(vm: &mut Vm, output: Value, arguments: &[Value]) -> Result<()> {
    let Some((&template, values)) = arguments.split_first() else { return Ok(()) };
    let text = vm.call_primitive(primitive!("String.format"), &[template, vm.new_array_from(values).into()])?;
    write(vm, output, &[text])
}

fn kernel_puts(vm: &mut Vm, this: Value, values: &[Value]) -> Result<Value> {
    let stdout = Shared::of(vm).stdout.stored();
    if stdout == this { puts(vm, stdout, values).map(|()| Value::NIL) } else { vm.call(stdout, "puts", values) }
}

fn kernel_print(vm: &mut Vm, _: Value, values: &[Value]) -> Result<()> {
    print(vm, Shared::of(vm).stdout.stored(), values)
}

fn kernel_printf(vm: &mut Vm, _: Value, arguments: &[Value]) -> Result<()> {
    match arguments.split_first() {
        Some((&output, rest)) if !output.is::<RString>() => printf(vm, output, rest),
        _ => printf(vm, Shared::of(vm).stdout.stored(), arguments),
    }
}

/// Flushes, because what `p` prints is usually a clue to what happens next.
fn p(vm: &mut Vm, _: Value, values: &[Value]) -> Result<Value> {
    let shared = Shared::of(vm);
    for &value in values {
        let text = vm.inspect(value)?;
        write(vm, shared.stdout.stored(), &[text.into(), shared.newline.into()])?;
    }
    if let Some(io) = shared.stdout.stored().cast::<Io>().filter(|_| !values.is_empty()) {
        io.flush(vm)?;
    }
    Ok(match values {
        [] => Value::NIL,
        [only] => *only,
        _ => vm.new_array_from(values).into(),
    })
}
