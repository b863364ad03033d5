//! Finding methods.
//!
//! Each class caches the lookups that start at it, and keeps their results alive. Call sites and the
//! shared cache hold them weakly, under the class's serial, which changes when its cache drops one.

use std::cell::{Cell, RefCell};

use crate::eval::{Body, Call, Method, Result, Visibility, Vm};
use crate::object::node::{Node, ast};
use crate::object::{Class, IntoSym, Sym, WordMap};
use crate::value::Value;

const SHARED_ENTRIES: usize = 1024;

type SharedEntry = Cell<Option<(u64, Sym, Option<Method>)>>;

/// What calls rely on, besides the caches in classes and in nodes.
#[derive(Default)]
pub(in crate::eval) struct MethodCaches {
    shared: SharedCache,
    /// The inlined methods that the program has redefined.
    pub redefined: RefCell<Vec<Sym>>,
    /// Whether any lexical scope has used a refinement.
    pub has_refinements: Cell<bool>,
}

/// For call sites that see many classes, and for calls from native code.
struct SharedCache(Box<[SharedEntry; SHARED_ENTRIES]>);

impl Default for SharedCache {
    fn default() -> SharedCache {
        SharedCache(Box::new([const { Cell::new(None) }; SHARED_ENTRIES]))
    }
}

impl SharedCache {
    #[inline(always)]
    fn entry(&self, serial: u64, name: Sym) -> &SharedEntry {
        &self.0[(serial.wrapping_mul(37) ^ name.value().bits() >> 8) as usize % SHARED_ENTRIES]
    }
}

/// Each ancestor of `class`, with the class whose segment it is in.
fn places(class: Class) -> impl Iterator<Item = (Class, Class)> {
    class.superclasses().flat_map(|host| host.segment().map(move |module| (host, module)))
}

/// Adds the instance variables that the methods of `modules` mention.
fn add_variable_names(modules: impl Iterator<Item = Class>, names: &mut WordMap<Sym, ()>) {
    let mut waiting: Vec<Node> = Vec::new();
    for module in modules {
        for method in module.tables().methods.values().filter_map(|method| method.cast::<Method>()) {
            if let Body::Ruby(scope) = method.body() {
                waiting.push(scope.body());
            }
        }
    }
    while let Some(node) = waiting.pop() {
        match node.cast::<ast::InstanceVariable>() {
            Some(variable) => drop(names.insert(variable.name(), ())),
            None => waiting.extend(node.each_child()),
        }
    }
}

impl Vm {
    /// The method that instances of `class` run for `name`.
    #[inline]
    pub fn find_method(&self, class: Class, name: impl IntoSym) -> Option<Method> {
        let name = self.sym(name);
        match self.method_caches.shared.entry(class.serial(), name).get() {
            Some((serial, cached_name, method)) if serial == class.serial() && cached_name == name => method,
            _ => self.find_and_cache(class, name),
        }
    }

    #[inline(never)]
    fn find_and_cache(&self, class: Class, name: Sym) -> Option<Method> {
        // A name made at run time is kept once a table has it, which installing a builtin can bring about.
        if !name.is_kept() {
            class.ancestors().for_each(|ancestor| self.install_methods(ancestor));
        }
        if !name.is_kept() {
            return None;
        }
        let cached = class.tables().method_cache.get(&name).copied();
        let method = cached.map(|method| method?.cast()).unwrap_or_else(|| {
            let method = self.search(places(class), name);
            class.tables_mut().method_cache.insert(name, method.map(Into::into));
            self.count_cached_lookup(name);
            if name == Sym::INITIALIZE {
                self.size_instances(class);
            }
            method
        });
        self.method_caches.shared.entry(class.serial(), name).set(Some((class.serial(), name, method)));
        method
    }

    fn search(&self, places: impl Iterator<Item = (Class, Class)>, name: Sym) -> Option<Method> {
        self.search_places(places, |module| self.own_method(module, name))
    }

    /// Searches the ancestors of `class`, asking `entry_in` for each one's own method.
    pub(super) fn search_with(&self, class: Class, entry_in: impl Fn(Class) -> Option<Method>) -> Option<Method> {
        self.search_places(places(class), entry_in)
    }

    fn search_places(
        &self,
        places: impl Iterator<Item = (Class, Class)>,
        entry_in: impl Fn(Class) -> Option<Method>,
    ) -> Option<Method> {
        let mut changer = None;
        for (host, module) in places {
            let Some(method) = entry_in(module) else { continue };
            match method.body() {
                Body::Undefined => return None,
                Body::Inherited => changer = changer.or(Some(method)),
                _ => {
                    self.parse_if_unparsed(method);
                    let rehost = method.host != host && method.host.is_module();
                    if changer.is_none() && !rehost {
                        return Some(method);
                    }
                    let mut copy = method.copy();
                    copy.host = if rehost { host } else { method.host };
                    if let Some(changer) = changer {
                        (copy.visibility, copy.owner) = (changer.visibility, changer.owner);
                    }
                    return Some(self.new_internal(copy));
                }
            }
        }
        None
    }

    /// The method that `super` reaches from `method`, running on an instance of `class`.
    #[inline]
    pub fn find_super_method(&self, method: Method, class: Class) -> Option<Method> {
        match method.above.get() {
            Some((serial, above)) if serial == method.host.serial() => Some(above),
            _ => self.search_above(method, class),
        }
    }

    fn search_above(&self, method: Method, class: Class) -> Option<Method> {
        let origin = method.origin;
        let name = method.original_name;
        let after_origin = |class| places(class).skip_while(move |place| place.1 != origin).skip(1);
        if !method.host.is_module() && method.host.inherits(origin) {
            let host = method.host;
            // With the name in the host's cache, a change to any ancestor's method changes its serial.
            self.find_method(host, name);
            let above = self.search(after_origin(host), name)?;
            method.set_field(|method| &method.above, Some((host.serial(), above)));
            Some(above)
        } else if let Some(target) = self.refined_class(origin) {
            let from_target = places(class).skip_while(|&(host, module)| host != target && module != target);
            self.weaker_refinement(method, target).or_else(|| self.search(from_target, name))
        } else if class.inherits(origin) {
            self.search(after_origin(class), name)
        } else {
            self.search(places(class), name)
        }
    }

    /// Gives instances of `class` room for every variable that its own and its ancestors' methods assign.
    fn size_instances(&self, class: Class) {
        let mut names = match class.superclass() {
            Some(superclass) if superclass != self.classes.object => self.inherited_variable_names(superclass),
            _ => WordMap::default(),
        };
        if class != self.classes.object {
            add_variable_names(class.segment(), &mut names);
        }
        class.expect_variables(names.len());
    }

    /// These are found once, for all its subclasses. A method that is added later only makes the size less apt.
    fn inherited_variable_names(&self, superclass: Class) -> WordMap<Sym, ()> {
        let known = superclass.tables().hidden.as_ref().and_then(|hidden| hidden.variable_names.clone());
        known.unwrap_or_else(|| {
            let mut names = WordMap::default();
            add_variable_names(
                superclass.ancestors().take_while(|&ancestor| ancestor != self.classes.object),
                &mut names,
            );
            superclass.tables_mut().hidden.get_or_insert_default().variable_names = Some(names.clone());
            names
        })
    }

    /// Whether `value` has a method `name`, without asking it.
    #[inline]
    pub fn has_method(&self, value: Value, name: impl IntoSym) -> bool {
        self.find_method(self.class_of(value), name).is_some()
    }

    /// Whether the method that `value` runs for `name` comes with Balas.
    #[inline]
    pub fn runs_builtin(&self, value: Value, name: impl IntoSym) -> bool {
        self.find_method(self.class_of(value), name).is_some_and(|method| method.is_builtin())
    }

    /// What `value.respond_to?(name, include_private)` answers.
    pub fn responds_to(&mut self, value: Value, name: impl IntoSym, include_private: bool) -> Result<bool> {
        let name = self.sym(name);
        match self.find_method(self.class_of(value), "respond_to?").filter(|method| !method.is_builtin()) {
            Some(method) => {
                let count = if include_private && method.arity() != 1 { 2 } else { 1 };
                Ok(self.invoke(method, value, &[name.into(), Value::TRUE][..count], Call::PLAIN)?.is_truthy())
            }
            None => self.responds_by_default(value, name, include_private),
        }
    }

    /// What `Kernel#respond_to?` answers.
    pub fn responds_by_default(&mut self, value: Value, name: Sym, include_private: bool) -> Result<bool> {
        let method = self.find_method(self.class_of(value), name);
        if method.is_some_and(|method| include_private || method.visibility == Visibility::Public) {
            return Ok(true);
        }
        Ok(self.responds_to_missing(value, name, include_private)? == Some(true))
    }

    /// What the program's own `respond_to_missing?` answers, if there is one.
    pub fn responds_to_missing(&mut self, value: Value, name: Sym, include_private: bool) -> Result<Option<bool>> {
        let own = self.find_method(self.class_of(value), "respond_to_missing?").filter(|method| !method.is_builtin());
        own.map(|method| {
            Ok(self.invoke(method, value, &[name.into(), include_private.into()], Call::PLAIN)?.is_truthy())
        })
        .transpose()
    }

    /// Calls a conversion method such as `to_ary`, unless `value` doesn't respond to it.
    pub fn call_if_responds(&mut self, value: Value, name: impl IntoSym, arguments: &[Value]) -> Result<Option<Value>> {
        let class = self.class_of(value);
        let name = self.sym(name);
        let has_own =
            |vm: &Vm, name: &'static str| vm.find_method(class, name).is_some_and(|method| !method.is_builtin());
        if has_own(self, "respond_to?") && !self.responds_to(value, name, true)? {
            return Ok(None);
        }
        if let Some(method) = self.find_method(class, name) {
            return self.invoke(method, value, arguments, Call::PLAIN).map(Some);
        }
        let promised = self.responds_to_missing(value, name, true)?;
        if promised == Some(false) || !has_own(self, "method_missing") {
            return Ok(None);
        }
        match self.call(value, name, arguments) {
            Err(unwind) => match self.rescue(unwind, self.classes.no_method_error)? {
                error if promised == Some(true) => Err(self.raise(error)),
                _ => Ok(None),
            },
            result => result.map(Some),
        }
    }
}
