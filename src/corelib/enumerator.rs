//! The heart of Enumerator: a method call, saved for later. The rest is in `lib/core/enumerator.rb`.
//!
//! Its hidden variables are `receiver`, `method`, `arguments`, `size`, and `keywords` if the last argument
//! holds those.

use crate::eval::prelude::*;
use crate::object::Store;

#[derive(Default)]
struct Known {
    enumerator: Option<Class>,
    /// How the variables of a new Enumerator are set.
    stores: [Store; 4],
}

impl Data for Known {
    const NAME: &'static str = "Enumerator's class";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.enumerator);
    }
}

pub fn install(vm: &mut Vm) {
    let class = vm.define_class(vm.classes.object, "Enumerator", vm.classes.object);
    class.expect_variables(8);
    vm.splice_module(class, vm.classes.enumerable, false);
    vm.state::<Known>().get_mut(vm).enumerator = Some(class);
    vm.define_methods(class, methods! { "each" => each });
    vm.define_methods(vm.classes.kernel, methods! { "to_enum" | "enum_for" => to_enum });
    vm.define_primitives(primitives! { "Enumerator": "enumerator" => enumerator });
}

/// `size` is nil, a Proc to call with the arguments, or the name of a Primitive to call with the receiver too.
fn enumerator(vm: &mut Vm, _: Value, receiver: Value, method: Value, arguments: Value, size: Value) -> Result<Value> {
    let known = vm.state::<Known>().get(vm);
    let class = known.enumerator.expect("it was installed");
    let made = vm.new_object(class);
    let variables = [("receiver", receiver), ("method", method), ("arguments", arguments), ("size", size)];
    for (store, (name, value)) in known.stores.iter().zip(variables) {
        if !store.repeat(made.into(), value) {
            store.learn(vm, made, vm.sym(name), value);
        }
    }
    // What a lazy Enumerator makes is lazy too.
    if vm.is_a(receiver, class) && vm.variable(receiver, "lazy").is_some() {
        return vm.call_primitive(primitive!("Enumerator.lazy_enumerator"), &[made.into()]);
    }
    Ok(made.into())
}

fn to_enum(vm: &mut Vm, this: Value, arguments: &[Value], call: Call) -> Result<Value> {
    let (method, arguments) = match arguments.split_first() {
        Some((&name, rest)) => (vm.to_symbol(name)?, rest),
        None => (Sym::EACH, arguments),
    };
    let size = call.block().map(|block| block.to_proc(vm));
    let made = enumerator(vm, Value::NIL, this, method.into(), vm.new_array_from(arguments).into(), size.into())?;
    if call.has_keywords() {
        vm.set_variable(made, "keywords", Value::TRUE);
    }
    Ok(made)
}

fn each(vm: &mut Vm, this: Value, extra: &[Value], block: Option<Block>) -> Result<Value> {
    let saved = |name| vm.variable(this, name).ok_or_else(|| vm.argument_error("uninitialized enumerator"));
    let (receiver, method, mut arguments) =
        (saved("receiver")?, vm.expect::<Sym>(saved("method")?)?, vm.expect::<RArray>(saved("arguments")?)?);
    if !extra.is_empty() {
        arguments = arguments.duplicate(vm);
        arguments.extend(vm, extra);
    }
    let call = Call::with(block);
    if block.is_none() {
        return if extra.is_empty() {
            Ok(this)
        } else {
            vm.call_primitive(primitive!("Enumerator.with_arguments"), &[this, arguments.into()])
        };
    }
    let keywords = arguments.last().and_then(Value::cast::<RHash>).filter(|hash| {
        extra.is_empty() && !hash.is_empty() && vm.variable(this, "keywords").is_some_and(Value::is_truthy)
    });
    match (arguments.len(), keywords) {
        (0, _) => vm.call_with(receiver, method, &[], call),
        (1, None) => vm.call_with(receiver, method, &[arguments.at(0)], call),
        (len, _) => {
            if let Some(keywords) = keywords {
                arguments = arguments.duplicate(vm);
                arguments.set(vm, len - 1, keywords.duplicate(vm));
            }
            let call = call.and_keywords(keywords.is_some());
            vm.with_arguments(arguments, |vm, arguments| vm.call_with(receiver, method, arguments, call))
        }
    }
}
