//! How a long algorithm hears that it is to give up.

/// The work was given up, and has no result.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Stopped;

pub trait Watch {
    /// False if `check` never fails, so that work needn't be cut into steps.
    fn may_stop(&self) -> bool;
    /// Cheap enough to call for each character. Once it has failed it goes on failing.
    fn check(&self) -> Result<(), Stopped>;
}

/// For work that is known to be short.
pub struct Unwatched;

impl Watch for Unwatched {
    fn may_stop(&self) -> bool {
        false
    }

    fn check(&self) -> Result<(), Stopped> {
        Ok(())
    }
}

/// Runs `work` on `items`, which end early if it is to stop.
#[inline]
pub fn watching<'a, W: Watch, I: Iterator, T>(
    watch: &'a W,
    items: I,
    work: impl FnOnce(Watched<'a, W, I>) -> T,
) -> Result<T, Stopped> {
    let result = work(Watched { watch, items });
    watch.check().map(|()| result)
}

pub struct Watched<'a, W, I> {
    watch: &'a W,
    items: I,
}

impl<W: Watch, I: Iterator> Iterator for Watched<'_, W, I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.watch.check().ok()?;
        self.items.next()
    }
}
