//! Keeps the frames that an exception was raised in, so that a prompt can open in them once they have been left.

use crate::eval::{Frame, Location, Result, Vm};
use crate::object::node::Origin;
use crate::object::{Hidden, RArray};
use crate::value::Value;

/// For each of the latest exceptions, an Array of it and then its frames' Bindings.
const FAILURES: Hidden<RArray> = Hidden::new("<failures>");
/// `ensure` clauses may raise and rescue others before the one that matters gets out.
const MOST_FAILURES: usize = 16;
const MOST_FRAMES: usize = 32;

impl Vm {
    /// Runs `body`. If that raises, answers the exception, and Bindings of the program's frames at that moment,
    /// innermost first.
    pub fn with_failed_frames(&mut self, body: impl FnOnce(&mut Vm) -> Result<()>) -> Result<Option<(Value, RArray)>> {
        self.settings.keeps_failed_frames.set(true);
        let result = body(self);
        self.settings.keeps_failed_frames.set(false);
        let failures = FAILURES.get(self, self.primitive);
        FAILURES.clear(self, self.primitive);

        let Err(unwind) = result else { return Ok(None) };
        let exception = self.rescue(unwind, self.classes.exception)?;
        let mut failures = failures.into_iter().flat_map(|all| all.iter()).filter_map(Value::cast::<RArray>);
        let failure = failures.find(|failure| failure.at(0) == exception);
        Ok(Some((exception, self.collect_array(failure.into_iter().flat_map(|failure| failure.iter().skip(1))))))
    }

    /// A method that refused its arguments has no variables to show, so it is left out.
    #[cold]
    pub(super) fn keep_failed_frames(&self, exception: Value) {
        let has_begun = |frame: &Frame| {
            let scope = frame.scope().filter(|scope| scope.source().origin() == Origin::Program);
            scope.is_some_and(|scope| frame.position() != Some(scope.node()))
        };
        let mut failure = vec![exception];
        for frame in self.context.frames().filter(has_begun).take(MOST_FRAMES) {
            failure.push(self.new_binding(frame.capture(self), Location::of(frame)).into());
        }
        let earlier = FAILURES.get(self, self.primitive).into_iter().flat_map(|all| all.iter());
        let all = std::iter::once(self.new_array_from(&failure).hidden().into()).chain(earlier);
        FAILURES.set(self, self.primitive, self.collect_array(all.take(MOST_FAILURES)).hidden());
    }
}
