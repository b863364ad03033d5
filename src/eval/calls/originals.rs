//! How the Ruby in `lib/` finds methods, so that a program can neither disturb it nor see its helpers.
//!
//! Each class has a hidden table beside its ordinary one. It holds the class's helpers, and each original method
//! that the program has replaced or removed. Every call in `lib/` sees the helpers. A call in native code, which
//! stands for CRuby's C, is also *bound*: it runs the original method, unless it is written `protocol(x).name`.

use crate::eval::{Body, Call, Method, MethodData, Result, Standing, Visibility, Vm};
use crate::object::node::{Note, ast};
use crate::object::{Class, IntoSym, Sym};
use crate::value::Value;

impl Vm {
    /// The method that a call written in `lib/` runs on an instance of `class`.
    #[inline(never)]
    pub(in crate::eval) fn find_method_for_library(&self, class: Class, call: ast::Call) -> Option<Method> {
        let current = self.find_method(class, call.name());
        let Some(original) = self.find_original(class, call.name()) else { return current };
        let is_bound = match original.standing {
            Standing::Helper => true,
            _ if !call.has(Note::BOUND) => false,
            _ if call.has(Note::PRIVATE_OK) => true,
            _ => original.visibility == Visibility::Public && !self.is_customised(original, current),
        };
        if is_bound { Some(original) } else { current }
    }

    /// Whether another class has its own version of a method that is there for any class to override, such as
    /// `inspect`, `==` or `to_a`. When native code is given such an object, the call is always a protocol.
    fn is_customised(&self, original: Method, current: Option<Method>) -> bool {
        let classes = &self.classes;
        let general = [classes.basic_object, classes.kernel, classes.comparable, classes.enumerable, classes.numeric];
        general.contains(&original.origin) && current.is_none_or(|current| current.owner != original.owner)
    }

    /// The helper, or else the method that `class` would have if the program had defined none.
    pub fn find_original(&self, class: Class, name: Sym) -> Option<Method> {
        let cached = class.tables().hidden.as_ref().and_then(|hidden| hidden.cache.get(&name).copied());
        if let Some(method) = cached {
            return method?.cast();
        }
        let method = self.search_with(class, |module| self.own_original(module, name));
        if name.is_kept() {
            class.tables_mut().hidden.get_or_insert_default().cache.insert(name, method.map(Into::into));
            self.count_cached_lookup(name);
        }
        method
    }

    /// Calls a helper, or an original method whatever the program has put in its place.
    pub fn call_original(
        &mut self,
        receiver: impl Into<Value>,
        name: impl IntoSym,
        arguments: &[Value],
    ) -> Result<Value> {
        self.call_original_with(receiver.into(), self.sym(name), arguments, Call::PLAIN)
    }

    /// As `call_original`, with a block or keywords.
    pub fn call_original_with(&mut self, receiver: Value, name: Sym, arguments: &[Value], call: Call) -> Result<Value> {
        let class = self.class_of(receiver);
        let untouched = self.find_method(class, name).filter(|method| method.standing != Standing::Program);
        match untouched.or_else(|| self.find_original(class, name)) {
            Some(method) => self.invoke(method, receiver, arguments, call),
            None => self.call_with(receiver, name, arguments, call),
        }
    }

    fn own_original(&self, class: Class, name: Sym) -> Option<Method> {
        let visible = self.own_method(class, name).filter(|method| method.standing != Standing::Program);
        self.hidden_method(class, name).or(visible)
    }

    pub fn hidden_method(&self, class: Class, name: Sym) -> Option<Method> {
        class.tables().hidden.as_ref()?.methods.get(&name)?.cast()
    }

    pub(in crate::eval) fn hide_method(&self, method: Method) {
        let mut tables = method.owner.tables_mut();
        tables.hidden.get_or_insert_default().methods.insert(method.name, method.into());
    }

    /// Defines a method that only code in `lib/` can see. It calls no hook.
    pub fn add_helper(&self, method: MethodData) {
        let class = method.owner;
        let name = method.name;
        self.install_methods(class);
        self.hide_method(self.new_internal(method.with_standing(Standing::Helper)));
        self.invalidate_methods(class, Some(name));
    }

    /// Keeps the original, if the entry for `name` is one and the program is about to change it.
    pub(in crate::eval) fn keep_original(&self, class: Class, name: Sym) {
        let original = self.own_method(class, name).filter(|method| method.standing != Standing::Program);
        if let Some(original) = original
            && !matches!(original.body(), Body::Inherited)
            && self.hidden_method(class, name).is_none()
            && self.standing_of_definitions() == Standing::Program
        {
            self.hide_method(original);
        }
    }

    /// What is defined while the top level or a class body of a native file runs is original.
    pub(in crate::eval) fn standing_of_definitions(&self) -> Standing {
        let is_loading = self.ruby_frame().is_some_and(|frame| frame.is_core() && frame.method().is_none());
        if is_loading && self.context.is_loading_native_file { Standing::Original } else { Standing::Program }
    }
}
