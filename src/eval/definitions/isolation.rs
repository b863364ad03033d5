//! What a Ractor may not do with the classes that it has from another.

use crate::eval::{Result, Unwind, Vm};
use crate::object::{Class, Hidden, RArray, Sym};
use crate::value::Value;

/// The names of such a class's instance variables and class variables whose values stayed behind.
pub const WITHHELD: Hidden<RArray> = Hidden::new("<withheld>");

impl Vm {
    #[cold]
    pub fn isolation_error(&self, message: impl AsRef<[u8]>) -> Unwind {
        let class = self.variable(self.primitive, "isolation_error").and_then(Value::cast);
        self.error(class.unwrap_or(self.classes.runtime_error), message)
    }

    pub(in crate::eval) fn withheld_constant_error(&self, class: Class, name: Sym) -> Unwind {
        let path = format!("{}::{}", self.class_name(class), self.text_of(name));
        self.isolation_error(format!("can not access non-shareable objects in constant {path} by non-main ractor."))
    }

    #[inline]
    fn withheld_by(&self, object: Value) -> Option<RArray> {
        WITHHELD.get(self, object.cast::<Class>()?)
    }

    fn withholds(&self, object: Value, name: Sym) -> bool {
        self.withheld_by(object).is_some_and(|names| names.iter().any(|withheld| withheld == name.value()))
    }

    /// An instance variable, or nil if it has not been set.
    #[inline]
    pub fn read_variable(&self, object: Value, name: Sym) -> Result<Value> {
        match self.variable(object, name) {
            None if self.withholds(object, name) => Err(self.isolation_error(format!(
                "can not get unshareable values from instance variables of classes/modules from non-main Ractors ({} from {})",
                self.text_of(name),
                self.class_name(self.expect(object)?)
            ))),
            value => Ok(value.into()),
        }
    }

    /// Raises if `object` is frozen, or is another Ractor's class.
    #[inline]
    pub(in crate::eval) fn check_variable_assignable(&mut self, object: Value, name: Sym) -> Result<()> {
        self.check_frozen(object)?;
        if self.withheld_by(object).is_some() && self.name_of(name).starts_with(b"@") {
            return Err(self.isolation_error("can not set instance variables of classes/modules by non-main Ractors"));
        }
        Ok(())
    }

    /// For a class variable that was not found.
    pub(in crate::eval) fn check_class_variable_not_withheld(&self, class: Class, name: Sym) -> Result<()> {
        class.ancestors().find(|ancestor| self.withholds(ancestor.value(), name)).map_or(Ok(()), |owner| {
            let place = format!("{} from {}", self.text_of(name), self.class_name(owner));
            Err(self.isolation_error(format!("can not access class variables from non-main Ractors ({place})")))
        })
    }
}
