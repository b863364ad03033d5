//! Class variables.

use crate::eval::{Result, Vm};
use crate::object::{Class, Sym};
use crate::value::Value;

impl Vm {
    /// The furthest ancestor that has `name`. A singleton class also sees those of the class that it belongs to.
    pub fn class_variable_owner(&self, class: Class, name: Sym) -> Result<Option<Class>> {
        let start = class.attached().cast::<Class>().unwrap_or(class);
        let candidates = std::iter::once(class).chain(start.ancestors());
        let mut owners = candidates.filter(|ancestor| ancestor.tables().class_variables.contains_key(&name));
        let Some(nearest) = owners.next() else {
            return self.check_class_variable_not_withheld(start, name).map(|()| None);
        };
        match owners.last() {
            Some(furthest) if furthest != nearest => {
                let nearest = self.class_name(nearest);
                let furthest = self.class_name(furthest);
                Err(self.runtime_error(format!(
                    "class variable {} of {nearest} is overtaken by {furthest}",
                    self.text_of(name)
                )))
            }
            _ => Ok(Some(nearest)),
        }
    }

    pub fn class_variable(&self, class: Class, name: Sym) -> Result<Value> {
        let value = self
            .class_variable_owner(class, name)?
            .and_then(|owner| owner.tables().class_variables.get(&name).copied());
        value.ok_or_else(|| {
            let message = format!("uninitialized class variable {} in {}", self.text_of(name), self.class_name(class));
            self.name_error(message, name.into(), class.into())
        })
    }

    pub fn assign_class_variable(&mut self, class: Class, name: Sym, value: Value) -> Result<()> {
        let owner = self.class_variable_owner(class, name)?.unwrap_or(class);
        self.check_frozen(owner)?;
        if owner.tables_mut().class_variables.insert(self.keep_symbol(name), value).is_none() {
            self.invalidate_constant(name);
        }
        Ok(())
    }
}
