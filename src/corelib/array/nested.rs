//! The methods that go down into nested Arrays: `flatten`, `join` and `inspect`.

use crate::corelib::encoding::inspection::{append_inspected, start_inspection};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "flatten" => flatten,
    "flatten!" => flatten_in_place,
    "join" => join,
    "inspect" | "to_s" => inspect,
};

/// Whether `element` has no `to_ary`, and no way to make one up.
fn is_leaf(vm: &Vm, element: Value) -> bool {
    !vm.has_method(element, "to_ary")
        && ["respond_to?", "respond_to_missing?", "method_missing"]
            .into_iter()
            .all(|name| vm.runs_builtin(element, name))
}

/// The flattened elements, and whether any Array was opened. It keeps its own stack, so any depth will do.
fn flattened(vm: &mut Vm, array: RArray, levels: Option<i64>) -> Result<(RArray, bool)> {
    let levels = levels.and_then(|levels| usize::try_from(levels).ok());
    let (flat, outer, mut resume_at) = (vm.new_array_with_capacity(array.len()), vm.new_array().hidden(), Vec::new());
    let (mut current, mut position, mut opened) = (array, 0, false);
    // The class of the last element that was found to be no Array without running any Ruby code.
    let mut leaf_class = None;
    loop {
        let Some(element) = current.get(position) else {
            let Some(enclosing) = outer.pop(vm).and_then(Value::cast).zip(resume_at.pop()) else {
                return Ok((flat, opened));
            };
            (current, position) = enclosing;
            continue;
        };
        position += 1;
        let inner = match element.cast::<RArray>() {
            _ if levels == Some(outer.len()) || !element.is_heap() => None,
            Some(inner) => Some(inner),
            None if leaf_class == Some(vm.class_of(element)) => None,
            None => {
                leaf_class = is_leaf(vm, element).then(|| vm.class_of(element));
                if leaf_class.is_some() { None } else { vm.try_convert(element, "to_ary")? }
            }
        };
        let Some(inner) = inner else {
            flat.push(vm, element);
            continue;
        };
        outer.push(vm, current);
        resume_at.push(position);
        // Brent's method: a descent that goes round a cycle comes back to the Array at half its depth or more.
        if levels.is_none() && outer.at(outer.len().next_power_of_two() / 2) == inner.value() {
            return Err(vm.argument_error("tried to flatten recursive array"));
        }
        (current, position, opened) = (inner, 0, true);
        vm.poll()?;
    }
}

fn flatten(vm: &mut Vm, array: RArray, Nilable(levels): Nilable<i64>) -> Result<RArray> {
    if levels == Some(0) { Ok(array.share(vm)) } else { Ok(flattened(vm, array, levels)?.0) }
}

fn flatten_in_place(vm: &mut Vm, Mut(array): Mut<RArray>, Nilable(levels): Nilable<i64>) -> Result<Option<RArray>> {
    let (flat, changed) = flattened(vm, array, levels)?;
    array.replace(vm, flat);
    Ok(changed.then_some(array))
}

fn join(vm: &mut Vm, array: RArray, Nilable(mut separator): Nilable<Value>) -> Result<RString> {
    if separator.is_none() {
        separator = vm.global("$,").stored().non_nil();
        separator.map_or(Ok(()), |_| vm.warn_deprecated("$, is set to non-nil value"))?;
    }
    let separator = separator.filter(|_| !array.is_empty()).map(|separator| vm.to_string(separator)).transpose()?;
    joined(vm, array, separator)
}

pub fn joined(vm: &mut Vm, array: RArray, separator: Option<RString>) -> Result<RString> {
    let gap = separator.map_or(0, RString::len);
    let size_of = |element: Value| element.cast::<RString>().map_or(4, RString::len) + gap;
    let expected = array.iter().map(size_of).fold(0, usize::saturating_add);
    vm.reserve(expected)?;
    let mut joiner =
        Joiner { text: vm.new_string_with_capacity(expected, Encoding::US_ASCII), separator, started: false };
    joiner.add_all(vm, array)?;
    Ok(joiner.text)
}

struct Joiner {
    text: RString,
    separator: Option<RString>,
    /// Whether a first piece has set the encoding.
    started: bool,
}

impl Joiner {
    fn add_all(&mut self, vm: &mut Vm, array: RArray) -> Result<()> {
        for (position, element) in array.iter().enumerate() {
            if let Some(separator) = self.separator.filter(|_| position > 0) {
                vm.append(self.text, separator)?;
            }
            match element.cast() {
                Some(piece) => self.add_text(vm, piece)?,
                None => self.add_other(vm, element).and_then(|()| vm.check_stop())?,
            }
        }
        Ok(())
    }

    #[inline]
    fn add_text(&mut self, vm: &mut Vm, piece: RString) -> Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            self.text.set_encoding(piece.encoding());
        }
        vm.append(self.text, piece)
    }

    fn add_other(&mut self, vm: &mut Vm, element: Value) -> Result<()> {
        if element.is_heap() {
            if !element.is::<RArray>()
                && let Some(piece) = vm.try_convert(element, "to_str")?
            {
                return self.add_text(vm, piece);
            }
            if let Some(inner) = vm.try_convert(element, "to_ary")? {
                vm.poll()?;
                return vm
                    .guard_recursion("join", element, Value::NIL, |vm| self.add_all(vm, inner))?
                    .ok_or_else(|| vm.argument_error("recursive array join"));
            }
        }
        let piece = vm.stringify(element)?;
        self.add_text(vm, piece)
    }
}

fn inspect(vm: &mut Vm, array: RArray) -> Result<RString> {
    if array.is_empty() {
        return Ok(vm.new_string_in(b"[]", Encoding::US_ASCII));
    }
    let shown = vm.guard_recursion("inspect", array.into(), Value::NIL, |vm| {
        let text = start_inspection(vm, b"[");
        for (position, element) in array.iter().enumerate() {
            if position > 0 {
                text.append(vm, b", ");
            }
            append_inspected(vm, text, element)?;
            vm.check_stop()?;
        }
        text.append(vm, b"]");
        Ok(text)
    })?;
    Ok(shown.unwrap_or_else(|| vm.new_string_in(b"[...]", Encoding::US_ASCII)))
}
