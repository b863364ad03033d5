//! The program's own definitions, which check for frozen classes and call hooks.

use crate::eval::{Body, Method, MethodData, Result, Standing, Unwind, Visibility, Vm};
use crate::object::{Bignum, Class, Sym};
use crate::text::Encoding;
use crate::value::Value;

const ALWAYS_PRIVATE: [&[u8]; 5] =
    [b"initialize", b"initialize_copy", b"initialize_clone", b"initialize_dup", b"respond_to_missing?"];

impl Vm {
    /// `value.singleton_class`.
    pub fn singleton_class(&self, value: Value) -> Result<Class> {
        let is_interned = value.cast().is_some_and(|string| self.is_interned(string));
        if value.is_fixnum() || value.is_float() || value.is::<Sym>() || value.is::<Bignum>() || is_interned {
            return Err(self.type_error("can't define singleton"));
        }
        let singleton = self.singleton_class_of(value);
        let is_singleton = |value: Value| value.cast::<Class>().is_some_and(|class| class.is_singleton());
        if value.cast::<Class>().is_some_and(|class| class.is_singleton() && !is_singleton(class.attached())) {
            // It is an instance of Class's singleton class of the same level only through one of its own.
            // Deeper levels go without, since each would cost as many classes as there are levels.
            self.singleton_class_of(singleton.into());
        }
        Ok(singleton)
    }

    /// Raises FrozenError, in the words for changing a class's methods.
    pub fn check_modifiable(&mut self, class: Class) -> Result<()> {
        if !class.value().is_frozen() {
            return Ok(());
        }
        let subject = if class.is_singleton() { class.attached() } else { class.into() };
        let text = self.stringify(subject)?;
        let message = format!("can't modify frozen {}: {}", self.class_name_of(subject), text.text(self));
        Err(self.error_with(self.classes.frozen_error, message, &[("receiver", subject)]))
    }

    pub(in crate::eval) fn visibility_for(&self, class: Class, name: Sym, wanted: Visibility) -> Visibility {
        if !class.is_singleton() && ALWAYS_PRIVATE.contains(&self.name_of(name)) { Visibility::Private } else { wanted }
    }

    /// Enters `method` in its owner's table.
    pub fn add_method(&mut self, mut method: MethodData) -> Result<()> {
        let class = method.owner;
        let name = method.name;
        self.check_modifiable(class)?;
        method.visibility = self.visibility_for(class, name, method.visibility);
        let method = self.new_internal(method.with_standing(self.standing_of_definitions()));
        if method.standing == Standing::Original {
            self.change_entry(class, name, Some(method));
            return Ok(());
        }
        self.warn_of_redefinition(method)?;
        let was_original = self.is_original(name);
        self.change_entry(class, name, Some(method));
        if self.settings.warnings.performance.get() && was_original && !self.is_original(name) {
            let method = format!("{}#{}", self.class_name(class), self.text_of(name));
            self.warn_in("performance", &format!("Redefining '{method}' disables interpreter and JIT optimizations"))?;
        }
        self.call_method_hook(class, name, "method_added", "singleton_method_added")
    }

    fn warn_of_redefinition(&mut self, method: Method) -> Result<()> {
        let is_definition = |old: &Method| {
            !matches!(old.body(), Body::Undefined | Body::Inherited) && old.name == old.original_name && !old.is_alias
        };
        let Some(old) = self.own_method(method.owner, method.name).filter(is_definition) else { return Ok(()) };
        let is_alias = |other: Method| other != old && other.original_name == old.name;
        if self.is_verbose()
            && !method.is_alias
            && method.name == method.original_name
            && !method.owner.tables().methods.values().filter_map(|other| other.cast()).any(is_alias)
        {
            self.warn(format!("method redefined; discarding old {}", self.text_of(method.name)))?;
        }
        Ok(())
    }

    /// Sets or removes an entry, and invalidates what depended on it.
    pub fn change_entry(&self, class: Class, name: Sym, method: Option<Method>) {
        self.keep_original(class, name);
        match method {
            Some(method) => class.tables_mut().methods.insert(name, method.into()),
            None => class.tables_mut().methods.swap_remove(&name),
        };
        self.invalidate_methods(class, Some(name));
        self.note_redefinition(class, name);
    }

    fn call_method_hook(
        &mut self,
        class: Class,
        name: Sym,
        hook: &'static str,
        singleton_hook: &'static str,
    ) -> Result<()> {
        let (receiver, hook) =
            if class.is_singleton() { (class.attached(), singleton_hook) } else { (class.into(), hook) };
        self.call(receiver, hook, &[name.into()]).map(drop)
    }

    /// The NameError for a method that `class` lacks.
    pub fn undefined_method_error(&self, class: Class, name: Sym) -> Unwind {
        let noun = if class.is_module() { "module" } else { "class" };
        let message = format!("undefined method '{}' for {noun} '{}'", self.text_of(name), self.class_name(class));
        self.name_error(message, name.into(), class.into())
    }

    /// The method to alias or to change the visibility of. A module also sees Object's.
    fn method_to_change(&self, class: Class, name: Sym) -> Result<Method> {
        let method = self
            .find_method(class, name)
            .or_else(|| self.find_method(self.refined_class(class)?, name))
            .or_else(|| if class.is_module() { self.find_method(self.classes.object, name) } else { None });
        method.ok_or_else(|| self.undefined_method_error(class, name))
    }

    pub fn alias_method(&mut self, class: Class, new_name: Sym, old_name: Sym) -> Result<()> {
        self.check_modifiable(class)?;
        let mut method = self.method_to_change(class, old_name)?.copy();
        (method.name, method.owner) = (self.keep_symbol(new_name), class);
        method.is_alias = true;
        self.add_method(method)
    }

    pub fn undefine_method(&mut self, class: Class, name: Sym) -> Result<()> {
        self.check_modifiable(class)?;
        self.warn_of_removal("undefining", name)?;
        if self.find_method(class, name).is_none() {
            let shown = class.attached().cast::<Class>().unwrap_or(class);
            return Err(self.undefined_method_error(shown, name));
        }
        let barrier = MethodData::new(self, class, name, Body::Undefined).with_standing(self.standing_of_definitions());
        self.change_entry(class, name, Some(self.new_internal(barrier)));
        self.call_method_hook(class, name, "method_undefined", "singleton_method_undefined")
    }

    pub fn remove_method(&mut self, class: Class, name: Sym) -> Result<()> {
        self.check_modifiable(class)?;
        self.warn_of_removal("removing", name)?;
        if self.own_method(class, name).is_none_or(|method| matches!(method.body(), Body::Undefined)) {
            let message = format!("method '{}' not defined in {}", self.text_of(name), self.class_name(class));
            return Err(self.name_error(message, name.into(), class.into()));
        }
        self.change_entry(class, name, None);
        self.call_method_hook(class, name, "method_removed", "singleton_method_removed")
    }

    fn warn_of_removal(&mut self, verb: &str, name: Sym) -> Result<()> {
        if [&b"object_id"[..], b"__id__", b"__send__", b"initialize"].contains(&self.name_of(name)) {
            self.warn(format!("{verb} '{}' may cause serious problems", self.text_of(name)))?;
        }
        Ok(())
    }

    pub fn set_visibility(&mut self, class: Class, name: Sym, visibility: Visibility) -> Result<()> {
        self.check_modifiable(class)?;
        if let Some(own) = self.own_method(class, name).filter(|own| !matches!(own.body(), Body::Undefined)) {
            if own.visibility != visibility {
                let changed = own.copy().with_visibility(visibility).with_standing(self.standing_of_definitions());
                self.change_entry(class, name, Some(self.new_internal(changed)));
            }
        } else if self.method_to_change(class, name)?.visibility != visibility {
            self.add_method(MethodData::new(self, class, name, Body::Inherited).with_visibility(visibility))?;
        }
        Ok(())
    }

    /// Includes or prepends `module`. It calls no hook.
    pub fn mix_in(&mut self, class: Class, module: Class, prepend: bool) -> Result<()> {
        self.check_modifiable(class)?;
        if !self.splice_module(class, module, prepend) {
            return Err(self.argument_error(format!("cyclic {} detected", if prepend { "prepend" } else { "include" })));
        }
        for added in module.segment() {
            self.install_methods(added);
            let tables = added.tables();
            tables
                .constants
                .keys()
                .chain(tables.class_variables.keys())
                .for_each(|&name| self.invalidate_constant(name));
            drop(tables);
            let names: Vec<Sym> = if prepend { added.tables().methods.keys().copied().collect() } else { Vec::new() };
            names.into_iter().for_each(|name| self.note_redefinition(class, name));
        }
        Ok(())
    }

    /// Checks that `superclass` can be inherited from.
    pub fn checked_superclass(&self, superclass: Value) -> Result<Class> {
        match superclass.cast::<Class>().filter(|class| !class.is_module()) {
            None => Err(self.type_error(format!(
                "superclass must be an instance of Class (given {})",
                if superclass.is::<Class>() {
                    "an instance of Module".into()
                } else {
                    self.describe_receiver(superclass)
                }
            ))),
            Some(class) if class.is_singleton() => Err(self.type_error("can't make subclass of singleton class")),
            Some(class) if class == self.classes.class => Err(self.type_error("can't make subclass of Class")),
            Some(class) if class.superclass().is_none() && class != self.classes.basic_object => {
                Err(self.type_error("can't inherit uninitialized class"))
            }
            Some(class) => Ok(class),
        }
    }

    /// Gives `class` the name that it has as `owner::name`, and renames what is nested in it.
    pub(in crate::eval) fn christen(&self, class: Class, owner: Class, name: Sym) {
        // Modules nest as deeply as a program likes, so this is a loop.
        let mut waiting = vec![(class, owner, name)];
        while let Some((class, owner, name)) = waiting.pop() {
            let permanent = owner.name_is_permanent.get();
            if class.name_is_permanent.get() || (class.name().is_some() && !permanent) {
                continue;
            }
            let prefix = if owner == self.classes.object { String::new() } else { self.class_name(owner) + "::" };
            let encoding = if prefix.is_ascii() { self.symbol_encoding(name) } else { Encoding::UTF_8 };
            let path = self.new_string_joining(&[prefix.as_bytes(), self.name_of(name)], encoding);
            path.value().frozen();
            class.set_name(Some(path), permanent);
            if permanent {
                let tables = class.tables();
                let constants = tables.constants.iter().rev();
                waiting.extend(constants.filter_map(|(&name, constant)| Some((constant.value.cast()?, class, name))));
            }
        }
    }
}
