#![allow(unsafe_code)]
use super::{Frame, Result, Vm};
use crate::object::node::{Node, ast::Scope};
use crate::object::{Class, Sym};
use crate::value::Value;
pub fn first_handler() -> *const () {
    std::ptr::null()
}
pub fn mark_tail_jumps(_: Scope) {}
pub fn run(_: &mut Vm, _: Frame, _: Node) -> Result<Value> {
    unimplemented!()
}
impl Vm {
    pub(super) fn note_redefinition(&self, _: Class, _: Sym) {}
    pub fn is_original(&self, name: Sym) -> bool {
        !self.redefined.borrow().contains(&name)
    }
    pub fn unlink_all_nodes(&self) {}
}
