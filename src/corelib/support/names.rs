//! Which Symbols can name each kind of variable.

use bstr::ByteSlice;

use crate::eval::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Local,
    Constant,
    Instance,
    Class,
    Attribute,
}

fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii())
}

fn is_capitalized(name: &[u8]) -> bool {
    // A title-case letter is not upper case, but has a different lower case.
    name.chars().next().is_some_and(|first| first.is_uppercase() || first.to_lowercase().ne([first]))
}

impl NameKind {
    pub fn allows(self, name: &[u8]) -> bool {
        match self {
            NameKind::Local => is_identifier(name) && !is_capitalized(name),
            NameKind::Constant => is_identifier(name) && is_capitalized(name),
            NameKind::Instance => name.strip_prefix(b"@").is_some_and(is_identifier),
            NameKind::Class => name.strip_prefix(b"@@").is_some_and(is_identifier),
            NameKind::Attribute => is_identifier(name),
        }
    }

    /// Converts `name`, and raises a NameError about `receiver` if it is not of this kind.
    #[inline]
    pub fn check(self, vm: &mut Vm, name: Value, receiver: impl Into<Value>) -> Result<Sym> {
        let symbol = vm.to_symbol(name)?;
        if self.allows(vm.name_of(symbol)) {
            return Ok(symbol);
        }
        let name = if name.is::<RString>() { name } else { symbol.into() };
        Err(vm.name_error(self.complaint(&vm.text_of(symbol)), name, receiver.into()))
    }

    pub fn complaint(self, name: &str) -> String {
        match self {
            NameKind::Local => format!("'{name}' is not allowed as a local variable name"),
            NameKind::Constant => format!("wrong constant name {name}"),
            NameKind::Instance => format!("'{name}' is not allowed as an instance variable name"),
            NameKind::Class => format!("'{name}' is not allowed as a class variable name"),
            NameKind::Attribute => format!("invalid attribute name '{name}'"),
        }
    }
}
