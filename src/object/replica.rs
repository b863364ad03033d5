//! How a Rust value in one heap is made again in another.

use super::{Data, Space};
use crate::value::Value;

/// Makes an object with this class word, from the other heap's copies of the parts. It refers to no heap.
pub type Mould = Box<dyn Fn(&Space, Value, &[Value]) -> Value + Send + Sync>;

/// A Rust value, taken apart into the objects that it refers to and everything else.
pub struct Replica {
    pub parts: Vec<Value>,
    pub mould: Mould,
}

impl Replica {
    /// `build` must only store the parts, since their contents may not have arrived yet.
    pub fn new<T: Data>(
        parts: impl Into<Vec<Value>>,
        build: impl Fn(&[Value]) -> T + Send + Sync + 'static,
    ) -> Option<Replica> {
        let mould: Mould = Box::new(move |space, class, parts| {
            let object = space.new_internal(build(parts)).value();
            object.set_class_word(class);
            object
        });
        Some(Replica { parts: parts.into(), mould })
    }
}
