//! The errors and warnings that native code gives.
//!
//! An exception is a plain object with hidden variables: `message`, `cause`, its `FRAMES`,
//! `backtrace` (once formatted or set), and whatever its class adds, such as `name` and `receiver`.

pub mod backtrace;
mod failed_frames;
pub mod unwind;
pub mod warnings;

use super::{Frame, Method, Result, Unwind, Visibility, Vm};
use crate::object::node::Note;
use crate::object::{Class, RString, Sym};
use crate::value::Value;

/// Why a call found no method to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Undefined,
    /// The call looked like a variable.
    BareName,
    Private,
    Protected,
    Super,
}

impl Missing {
    /// For a method that may not be called, or for none.
    pub fn because_of(refused: Option<Method>) -> Missing {
        match refused.map(|method| method.visibility) {
            Some(Visibility::Private) => Missing::Private,
            Some(Visibility::Protected) => Missing::Protected,
            _ => Missing::Undefined,
        }
    }
}

pub(in crate::eval) fn arity_message(given: usize, least: usize, most: Option<usize>) -> String {
    let expected = match most {
        Some(most) if most == least => least.to_string(),
        Some(most) => format!("{least}..{most}"),
        None => format!("{least}+"),
    };
    format!("wrong number of arguments (given {given}, expected {expected})")
}

macro_rules! shorthands {
    ($($class:ident)*) => {$(
        #[cold]
        pub fn $class(&self, message: impl AsRef<[u8]>) -> Unwind {
            self.error_from(self.classes.$class, message.as_ref(), &[])
        }
    )*};
}

impl Vm {
    shorthands!(argument_error type_error range_error index_error runtime_error not_implemented_error io_error zero_division_error float_domain_error);

    /// Raises an instance of `class`, without calling its `initialize`.
    #[cold]
    pub fn error(&self, class: Class, message: impl AsRef<[u8]>) -> Unwind {
        self.error_from(class, message.as_ref(), &[])
    }

    /// As `error`, with hidden variables.
    #[cold]
    pub fn error_with(&self, class: Class, message: impl AsRef<[u8]>, details: &[(&'static str, Value)]) -> Unwind {
        self.error_from(class, message.as_ref(), details)
    }

    #[inline(never)]
    fn error_from(&self, class: Class, message: &[u8], details: &[(&'static str, Value)]) -> Unwind {
        let exception = self.new_object(class);
        self.set_variable(exception, "message", self.new_string(message));
        details.iter().for_each(|&(name, value)| self.set_variable(exception, name, value));
        self.raise(exception.into())
    }

    /// Raises an instance of the class at `path`, such as `"Math::DomainError"`.
    #[cold]
    pub fn error_at(&mut self, path: &'static str, message: impl AsRef<[u8]>) -> Unwind {
        self.class_at(path).map_or_else(|unwind| unwind, |class| self.error(class, message))
    }

    /// Raises the Errno exception for `error`. `detail`, such as a path, may be empty.
    #[cold]
    pub fn system_error(&mut self, error: std::io::Error, detail: impl AsRef<[u8]>) -> Unwind {
        let Some(number) = error.raw_os_error() else { return self.io_error(error.to_string()) };
        let detail = Some(detail.as_ref()).filter(|detail| !detail.is_empty()).map(|detail| self.new_string(detail));
        let exception = self.call_original(
            self.classes.system_call_error,
            Sym::NEW,
            &[detail.into(), Value::fixnum(number.into())],
        );
        exception.map_or_else(|unwind| unwind, |exception| self.raise(exception))
    }

    #[cold]
    #[inline(never)]
    pub fn arity_error(&self, given: usize, least: usize, most: Option<usize>) -> Unwind {
        self.argument_error(arity_message(given, least, most))
    }

    #[cold]
    #[inline(never)]
    pub fn wrong_type_error(&self, value: Value, expected: &str) -> Unwind {
        self.type_error(format!("wrong argument type {} (expected {expected})", self.type_name(value)))
    }

    #[cold]
    pub fn name_error(&self, message: impl AsRef<[u8]>, name: Value, receiver: Value) -> Unwind {
        self.error_with(self.classes.name_error, message, &[("name", name), ("receiver", receiver)])
    }

    #[cold]
    pub fn no_block_error(&self) -> Unwind {
        self.local_jump_error("no block given (yield)", "noreason", Value::NIL)
    }

    #[cold]
    pub(in crate::eval) fn local_jump_error(&self, message: &str, reason: &'static str, value: Value) -> Unwind {
        self.error_with(
            self.classes.local_jump_error,
            message,
            &[("reason", self.sym(reason).into()), ("exit_value", value)],
        )
    }

    #[cold]
    pub fn stack_error(&self) -> Unwind {
        self.error(self.classes.system_stack_error, "stack level too deep")
    }

    #[cold]
    pub fn memory_error(&self) -> Unwind {
        self.collector.watcher.iter().for_each(|watcher| watcher.memory_ran_out(self));
        self.error(self.classes.no_memory_error, "failed to allocate memory")
    }

    #[cold]
    pub fn no_method_error(&mut self, receiver: Value, name: Sym, arguments: &[Value], why: Missing) -> Unwind {
        let subject = match self.describe_by_own_name(receiver) {
            Ok(subject) => subject,
            Err(unwind) => return unwind,
        };
        let text = self.text_of(name);
        let message = match why {
            Missing::Undefined => format!("undefined method '{text}' for {subject}"),
            Missing::BareName => format!("undefined local variable or method '{text}' for {subject}"),
            Missing::Private => format!("private method '{text}' called for {subject}"),
            Missing::Protected => format!("protected method '{text}' called for {subject}"),
            Missing::Super => format!("super: no superclass method '{text}' for {subject}"),
        };
        let caller = self.ruby_frame();
        let details = [("name", name.into()), ("receiver", receiver)];
        if why == Missing::BareName {
            let locals = self.collect_array(caller.into_iter().flat_map(Frame::visible_locals).map(|local| local.0));
            return self.error_with(
                self.classes.name_error,
                message,
                &[details[0], details[1], ("locals", locals.into())],
            );
        }
        let is_private_call = caller.and_then(Frame::position).is_some_and(|call| call.has(Note::PRIVATE_OK));
        let arguments = ("args", self.new_array_from(arguments).into());
        let private_call = ("private_call", is_private_call.into());
        self.error_with(self.classes.no_method_error, message, &[details[0], details[1], arguments, private_call])
    }

    /// As `describe_receiver`, for a class that may have its own idea of its `name`.
    fn describe_by_own_name(&mut self, value: Value) -> Result<String> {
        let class = value.cast().unwrap_or(self.real_class_of(value));
        let description = self.describe_receiver(value);
        match description.strip_suffix(&self.class_name(class)) {
            Some(start) if self.has_method(class.into(), "name") && !self.runs_builtin(class.into(), "name") => {
                let name = self.guard_recursion("name", class.into(), Value::NIL, |vm| vm.call(class, "name", &[]));
                let name = name.or_else(|unwind| self.rescue(unwind, self.classes.standard_error).map(|_| None))?;
                Ok(name
                    .and_then(Value::cast::<RString>)
                    .map_or(description.clone(), |name| format!("{start}{}", name.text(self))))
            }
            _ => Ok(description),
        }
    }

    /// "nil", "class Foo", "an instance of Foo" and the like.
    pub fn describe_receiver(&self, value: Value) -> String {
        match value.cast::<Class>() {
            Some(class) => format!("{} {}", if class.is_module() { "module" } else { "class" }, self.class_name(class)),
            None if matches!(value, Value::NIL | Value::TRUE | Value::FALSE) => self.type_name(value),
            None if value == self.main => "main".into(),
            None if self.class_of(value).is_singleton() => self.describe(value),
            None => format!("an instance of {}", self.class_name_of(value)),
        }
    }

    /// What conversion errors call a value: "nil", "true", "false", or its class.
    pub fn type_name(&self, value: Value) -> String {
        match value {
            Value::NIL | Value::TRUE | Value::FALSE => format!("{value:?}"),
            _ => self.class_name_of(value),
        }
    }

    #[inline(always)]
    pub fn check_frozen(&mut self, value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        if value.is_frozen_or_chilled() { self.check_guarded(value) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn check_guarded(&mut self, value: Value) -> Result<()> {
        self.thaw(value)?;
        if value.is_frozen() { Err(self.frozen_error(value)) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    pub fn frozen_error(&mut self, value: Value) -> Unwind {
        match self.guard_recursion("frozen", value, Value::NIL, |vm| vm.inspect_text(value)) {
            Ok(shown) => {
                let message = format!(
                    "can't modify frozen {}: {}",
                    self.class_name(self.class_of(value)),
                    shown.as_deref().unwrap_or(" ...")
                );
                self.error_with(self.classes.frozen_error, message, &[("receiver", value)])
            }
            Err(unwind) => unwind,
        }
    }
}
