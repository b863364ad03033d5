//! What a Set holds: the keys of a Hash that only it can reach. Their values are true.

use crate::eval::prelude::*;

pub struct Members(pub RHash);

pub type Set = Gc<Members>;

impl Data for Members {
    const NAME: &'static str = "Set";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.0);
    }

    fn replica(&self) -> Option<Replica> {
        Replica::new([self.0.into()], |parts| Members(parts[0].cast().expect("a Hash is copied as one")))
    }
}

#[inline]
pub fn table(set: Set) -> RHash {
    (*set).0
}
