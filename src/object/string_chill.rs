//! Chilled Strings: those that can be changed today, but that a later Ruby will freeze.

use super::RString;
use super::string_code_range::SYMBOL_NAME;
use crate::heap::Flag;

/// Where a chilled String came from.
#[derive(Clone, Copy)]
pub enum Chill {
    /// A literal in a file that doesn't say whether those are frozen.
    Literal,
    /// `Symbol#to_s`.
    SymbolName,
}

impl RString {
    #[inline(always)]
    pub fn chilled(self, chill: Chill) -> RString {
        self.header().set(Flag::CHILLED);
        if let Chill::SymbolName = chill {
            self.set_flag(SYMBOL_NAME);
        }
        self
    }

    #[inline]
    pub fn chill(self) -> Option<Chill> {
        let chill = if self.has_flag(SYMBOL_NAME) { Chill::SymbolName } else { Chill::Literal };
        self.header().has(Flag::CHILLED).then_some(chill)
    }

    #[inline]
    pub fn take_chill(self) -> Option<Chill> {
        let chill = self.chill();
        self.header().clear(Flag::CHILLED);
        chill
    }
}
