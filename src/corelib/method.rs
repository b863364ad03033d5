//! Method and UnboundMethod.

use crate::corelib::support::objects::identity_hash;
use crate::corelib::support::objects::singleton_ancestors;
use crate::corelib::support::objects::source_location;
use crate::corelib::support::parameters;
use crate::eval::Standing;
use crate::eval::prelude::*;
use crate::eval::{Body, Method, MethodData, ProcBody, Visibility};

/// A Method, or without a receiver an UnboundMethod. One that `respond_to_missing?` vouched for has the
/// body `Undefined`, so that calling it reaches `method_missing`.
#[derive(Clone, Copy)]
pub struct MethodObject {
    pub receiver: Option<Value>,
    pub method: Method,
    /// Where the lookup started.
    class: Class,
}

impl Data for MethodObject {
    const NAME: &'static str = "Method";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.receiver.into(), self.method.value(), self.class.value()]);
    }
}

type This = Gc<MethodObject>;

const SHARED: &[Row] = methods! {
    "name" => name,
    "original_name" => original_name,
    "owner" => owner,
    "arity" => arity,
    "parameters" => parameter_list,
    "source_location" => location,
    "super_method" => super_method,
    "==" | "eql?" => equals,
    "hash" => hash,
    "inspect" | "to_s" => inspect,
};

const BOUND: &[Row] =
    methods! { "call" | "[]" | "===" => call, "receiver" => receiver, "unbind" => unbind, "to_proc" => to_proc };

const UNBOUND: &[Row] = methods! { "bind" => bind, "bind_call" => bind_call };

const KERNEL: &[Row] = methods! {
    "method" => method_of::<false>,
    "public_method" => method_of::<true>,
    "singleton_method" => singleton_method,
};

const MODULE: &[Row] =
    methods! { "instance_method" => instance_method::<false>, "public_instance_method" => instance_method::<true> };

pub fn install(vm: &Vm) {
    for (class, rows) in [(vm.classes.method, BOUND), (vm.classes.unbound_method, UNBOUND)] {
        vm.define_methods(class, SHARED);
        vm.define_methods(class, rows);
        vm.define_undefined(vm.singleton_class_of(class.into()), "new");
    }
    vm.define_methods(vm.classes.kernel, KERNEL);
    vm.define_methods(vm.classes.module, MODULE);
}

fn wrap(vm: &Vm, object: MethodObject) -> This {
    vm.new_data(if object.receiver.is_some() { vm.classes.method } else { vm.classes.unbound_method }, object)
}

fn refusal(vm: &Vm, class: Class, name: Sym, found: Option<Method>) -> Unwind {
    let Some(method) = found else { return vm.undefined_method_error(class, name) };
    let noun = if class.is_module() { "module" } else { "class" };
    let visibility = if method.visibility == Visibility::Private { "private" } else { "protected" };
    let message = format!("method '{}' for {noun} '{}' is {visibility}", vm.text_of(name), vm.class_name(class));
    vm.name_error(message, name.into(), class.into())
}

fn method_of<const PUBLIC: bool>(vm: &mut Vm, this: Value, name: Sym) -> Result<This> {
    let class = vm.class_of(this);
    let method = match vm.find_method_for_caller(class, name) {
        Some(method) if !PUBLIC || method.visibility == Visibility::Public => method,
        None if vm.responds_to_missing(this, name, !PUBLIC)? == Some(true) => {
            vm.new_internal(MethodData::new(vm, class, name, Body::Undefined))
        }
        None => {
            let message = format!("undefined method '{}' for {}", vm.text_of(name), vm.describe_receiver(this));
            return Err(vm.name_error(message, name.into(), this));
        }
        found => return Err(refusal(vm, class, name, found)),
    };
    Ok(wrap(vm, MethodObject { receiver: Some(this), method, class }))
}

fn singleton_method(vm: &mut Vm, this: Value, name: Sym) -> Result<This> {
    let own = singleton_ancestors(vm, this).next().and(vm.existing_singleton_class(this));
    let found = own.and_then(|class| Some((class, vm.find_method(class, name)?)));
    match found.filter(|(class, method)| class.segment().any(|module| module == method.owner)) {
        Some((class, method)) => Ok(wrap(vm, MethodObject { receiver: Some(this), method, class })),
        None => {
            let shown = vm.inspect_text(this)?;
            Err(vm.name_error(
                format!("undefined singleton method '{}' for {shown}", vm.text_of(name)),
                name.into(),
                this,
            ))
        }
    }
}

fn instance_method<const PUBLIC: bool>(vm: &mut Vm, class: Class, name: Sym) -> Result<This> {
    match vm.find_method_for_caller(class, name) {
        Some(method) if !PUBLIC || method.visibility == Visibility::Public => {
            Ok(wrap(vm, MethodObject { receiver: None, method, class }))
        }
        found => Err(refusal(vm, class, name, found)),
    }
}

fn call(vm: &mut Vm, this: This, arguments: &[Value], call: Call) -> Result<Value> {
    vm.invoke(this.method, this.receiver.into(), arguments, call)
}

fn receiver(_vm: &mut Vm, this: This) -> Option<Value> {
    this.receiver
}

fn to_proc(vm: &mut Vm, this: This) -> Proc {
    vm.new_proc(ProcBody::Method(this.receiver.into(), this.method), true)
}

fn unbind(vm: &mut Vm, this: This) -> This {
    wrap(vm, MethodObject { receiver: None, ..*this })
}

/// The method as it runs on `receiver`, which must be able to run it.
fn bound_to(vm: &Vm, this: This, receiver: Value) -> Result<Method> {
    let method = this.method;
    let needed = method.origin;
    if needed.is_module() {
        // Where the module stands among the new receiver's ancestors is worked out again by `super`.
        let mut copy = method.copy();
        copy.host = needed;
        Ok(if method.host == needed { method } else { vm.new_internal(copy) })
    } else if vm.is_a(receiver, needed) {
        Ok(method)
    } else if needed.is_singleton() {
        Err(vm.type_error("singleton method called for a different object"))
    } else {
        Err(vm.type_error(format!("bind argument must be an instance of {}", vm.class_name(needed))))
    }
}

fn bind(vm: &mut Vm, this: This, receiver: Value) -> Result<This> {
    let method = bound_to(vm, this, receiver)?;
    Ok(wrap(vm, MethodObject { receiver: Some(receiver), method, class: vm.class_of(receiver) }))
}

fn bind_call(vm: &mut Vm, this: This, receiver: Value, arguments: &[Value], call: Call) -> Result<Value> {
    vm.invoke(bound_to(vm, this, receiver)?, receiver, arguments, call)
}

fn name(_vm: &mut Vm, this: This) -> Sym {
    this.method.name
}

fn original_name(_vm: &mut Vm, this: This) -> Sym {
    this.method.original_name
}

fn owner(vm: &mut Vm, this: This) -> Class {
    if this.method.standing == Standing::Shortcut { vm.classes.enumerable } else { this.method.owner }
}

fn arity(_vm: &mut Vm, this: This) -> i64 {
    // As for those in Rust, the core's methods in Ruby don't say how many arguments they need at least.
    if this.method.is_builtin() { this.method.arity().max(-1) } else { this.method.arity() }
}

fn parameter_list(vm: &mut Vm, this: This) -> RArray {
    parameters::to_array(vm, parameters::of_method(this.method))
}

fn location(vm: &mut Vm, this: This) -> Option<RArray> {
    let place = parameters::place_of_method(this.method).or_else(|| place_in_core(vm, this.method));
    place.map(|place| source_location(vm, place))
}

/// A method that is Ruby in CRuby too doesn't hide where it is.
fn place_in_core(vm: &Vm, method: Method) -> Option<(RString, i32)> {
    let name = vm.name_of(method.original_name);
    let is_shown = matches!(name, b"tap" | b"then" | b"loop" | b"warn" | b"pp" | b"gem" | b"Pathname");
    let scope = method.scope().filter(|_| is_shown && method.origin == vm.classes.kernel)?;
    Some((scope.source().path(), scope.source().line_of(scope.span().start)))
}

fn super_method(vm: &mut Vm, this: This) -> Option<This> {
    let method = this.method;
    if !this.class.inherits(method.origin) || matches!(method.body(), Body::Undefined) {
        return None;
    }
    let method = vm.find_super_method(method, this.class)?;
    Some(wrap(
        vm,
        MethodObject { method, class: if method.host.is_module() { this.class } else { method.host }, ..*this },
    ))
}

/// What a method has in common with its aliases and with no other method of its module.
fn definition(method: Method) -> (u8, u64) {
    match method.body() {
        Body::Ruby(scope) => (0, Value::from(scope).bits()),
        Body::Proc(proc) => (0, proc.value().bits()),
        Body::Native(row) => (1, std::ptr::from_ref(row) as u64),
        Body::Reader(name) => (2, name.value().bits()),
        Body::Writer(name) => (3, name.value().bits()),
        _ => (4, method.original_name.value().bits()),
    }
}

fn equals(_vm: &mut Vm, this: This, other: Value) -> bool {
    other.cast::<This>().is_some_and(|other| {
        let (one, two) = (this.method, other.method);
        // Aliases in the core library are parsed separately, each when it is first used.
        let are_core_aliases = one.is_builtin() && two.is_builtin() && one.original_name == two.original_name;
        this.receiver == other.receiver
            && one.origin == two.origin
            && (are_core_aliases || definition(one) == definition(two))
    })
}

fn hash(_vm: &mut Vm, this: This) -> i64 {
    identity_hash(&[this.receiver.into(), this.method.origin.into(), Value::fixnum(this.method.arity())])
}

/// `Class(Owner)#`, or `object.` for a singleton method.
fn qualifier(vm: &mut Vm, this: This) -> Result<String> {
    let method = this.method;
    let owner =
        if method.origin.is_module() && method.name != method.original_name { method.owner } else { method.origin };
    let Some(receiver) = this.receiver else { return Ok(vm.inspect_text(owner.into())? + "#") };
    if owner.is_singleton() {
        let (shown, attached) = (vm.inspect_text(receiver)?, owner.attached());
        return Ok(if attached == receiver {
            shown + "."
        } else {
            format!("{shown}({}).", vm.inspect_text(attached)?)
        });
    }
    let class = if receiver.is::<Class>() { this.class } else { this.class.real() };
    let shown = vm.inspect_text(class.into())?;
    Ok(if class == owner { shown + "#" } else { format!("{shown}({})#", vm.inspect_text(owner.into())?) })
}

fn inspect(vm: &mut Vm, this: This) -> Result<String> {
    let (method, qualifier) = (this.method, qualifier(vm, this)?);
    let mut text = format!("#<{}: {qualifier}{}", vm.class_name_of(this), vm.text_of(method.name));
    if method.name != method.original_name {
        text += &format!("({})", vm.text_of(method.original_name));
    }
    text += &format!("({})", parameters::to_text(vm, parameters::of_method(method)));
    if let Some((path, line)) = parameters::place_of_method(method) {
        text += &format!(" {}:{line}", path.text(vm));
    }
    Ok(text + ">")
}
