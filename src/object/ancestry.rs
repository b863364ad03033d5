//! The order of ancestors, and what must hear when it or a method changes.
//!
//! A class's ancestors are its own *segment* (prepended modules, itself, included modules), then its
//! superclass's ancestors.

use super::{Class, Space, Sym};
use crate::heap::{Heap, write_barrier_bulk};
use crate::value::Value;

impl Class {
    /// The module at `index` in this class's segment.
    #[inline]
    pub fn segment_at(self, index: usize) -> Option<Class> {
        let segment = self.segment.borrow();
        if segment.is_empty() { (index == 0).then_some(self) } else { segment.get(index).copied() }
    }

    pub fn segment(self) -> impl Iterator<Item = Class> {
        (0..).map_while(move |index| self.segment_at(index))
    }

    pub fn ancestors(self) -> impl Iterator<Item = Class> {
        self.superclasses().flat_map(Class::segment)
    }

    /// Whether `module` is among the ancestors.
    #[inline]
    pub fn inherits(self, module: Class) -> bool {
        if module.is_module() {
            self.superclasses().any(|class| class == module || class.segment.borrow().contains(&module))
        } else {
            self.superclasses().any(|class| class == module)
        }
    }

    /// A class's direct subclasses, singleton ones too, or whatever a module is mixed into.
    pub fn dependents(self) -> Vec<Class> {
        self.dependents.borrow().clone()
    }

    /// Adds the modules of `incoming` to the segment, in order, next to `anchor`.
    fn splice_modules(self, anchor: Class, incoming: &[Class], prepend: bool) {
        let mut segment: Vec<Class> = self.segment().collect();
        let position = |segment: &[Class], module: Class| segment.iter().position(|&known| known == module);
        let mut at = if prepend && anchor == self {
            0
        } else {
            position(&segment, anchor).map_or(0, |at| at + usize::from(!prepend))
        };
        for &module in incoming {
            let own = position(&segment, self).unwrap_or(0);
            let (offset, side) = if at <= own { (0, &segment[..own]) } else { (own, &segment[own..]) };
            if let Some(known) = position(side, module) {
                at = at.max(offset + known + 1);
            } else if at <= own
                || !(segment.contains(&module) || self.superclass().is_some_and(|above| above.inherits(module)))
            {
                segment.insert(at, module);
                module.dependents.borrow_mut().push(self);
                at += 1;
            }
        }
        *self.segment.borrow_mut() = segment;
        write_barrier_bulk(self.value());
    }
}

impl Space {
    /// Includes or prepends `module`, unless that would make a cycle. It calls no hook.
    pub fn splice_module(&self, class: Class, module: Class, prepend: bool) -> bool {
        let incoming: Vec<Class> = module.segment().collect();
        if incoming.contains(&class) {
            return false;
        }
        let includers = if class.is_module() { class.dependents() } else { Vec::new() };
        let first = class.segment_at(0).unwrap_or(class);
        for target in includers {
            target.splice_modules(if prepend { first } else { class }, &incoming, prepend);
        }
        class.splice_modules(class, &incoming, prepend);
        self.invalidate_methods(class, None);
        true
    }

    /// Makes `modules`, which has `class` in it, that class's segment. It calls no hook.
    pub fn set_segment(&self, class: Class, modules: Vec<Class>) {
        if class.segment().eq(modules.iter().copied()) {
            return;
        }
        for module in class.segment().filter(|&module| module != class) {
            module.dependents.borrow_mut().retain(|&dependent| dependent != class);
        }
        for module in modules.iter().filter(|&&module| module != class) {
            module.dependents.borrow_mut().push(class);
        }
        *class.segment.borrow_mut() = modules;
        write_barrier_bulk(class.value());
        self.invalidate_methods(class, None);
    }

    /// Notes that one more class has cached a lookup of `name`.
    pub fn count_cached_lookup(&self, name: Sym) {
        *self.cached_lookups.borrow_mut().entry(name).or_default() += 1;
    }

    /// Forgets the cached lookups of `name`, or of every name, that pass through `class`. It goes down the tree
    /// only while some class has such a lookup, so a new method of Object doesn't cost the number of classes.
    pub fn invalidate_methods(&self, class: Class, name: Option<Sym>) {
        let is_done = || name.is_some_and(|name| !self.cached_lookups.borrow().contains_key(&name));
        let mut waiting = smallvec::SmallVec::<[Class; 16]>::from_slice(&[class]);
        while let Some(class) = waiting.pop() {
            if self.forget_lookups(class, name) {
                class.renumber(self);
            }
            if is_done() {
                return;
            }
            waiting.extend_from_slice(&class.dependents.borrow());
        }
    }

    /// Takes `name`, or every name, out of the caches of `class`, and answers whether anything was there.
    pub(super) fn forget_lookups(&self, class: Class, name: Option<Sym>) -> bool {
        let mut counts = self.cached_lookups.borrow_mut();
        let mut forgot = false;
        let mut uncount = |name: Sym| {
            forgot = true;
            match counts.get_mut(&name) {
                Some(count @ 2..) => *count -= 1,
                _ => drop(counts.remove(&name)),
            }
        };
        // Taking references away needs no barrier.
        let tables = &mut *class.tables.borrow_mut();
        let hidden_cache = tables.hidden.as_mut().map(|hidden| &mut hidden.cache);
        for cache in std::iter::once(&mut tables.method_cache).chain(hidden_cache) {
            match name {
                Some(name) => cache.remove_entry(&name).into_iter().for_each(|entry| uncount(entry.0)),
                None => std::mem::take(cache).into_keys().for_each(&mut uncount),
            }
        }
        forgot
    }
}

/// Takes dead classes out of the lists of their live ancestors.
pub(super) fn forget_dependents(dead: &[Value]) {
    let dead = dead.iter().filter_map(|class| class.cast::<Class>());
    let mut parents: Vec<Class> = dead.flat_map(|class| class.segment().chain(class.superclass())).collect();
    parents.sort_unstable_by_key(|parent| parent.value().bits());
    parents.dedup();
    for parent in parents {
        parent.dependents.borrow_mut().retain(|dependent| Heap::is_marked(dependent.value()));
    }
}
