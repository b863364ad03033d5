//! Places where characters are known to start, in the few long Strings that were last indexed.
//!
//! The shelf knows a String by its address, and doesn't keep it alive. A later String at that address lacks the
//! `BOOKMARKED` flag, as does one whose bytes or encoding have changed, and so it starts afresh.

use std::cell::Cell;

use super::string_code_range::BOOKMARKED;
use super::{RString, Space};

/// The start of a character, or the end of the String, by what comes before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Bookmark {
    pub bytes: usize,
    pub chars: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Bookmarks {
    /// The place that was last looked for.
    pub recent: Bookmark,
    /// Where the String ended when it was last measured.
    pub measured: Bookmark,
}

/// Enough for a loop that compares or merges a few Strings.
const SHELF_SIZE: usize = 4;

#[derive(Default)]
pub(super) struct Shelf {
    owners: [Cell<Option<RString>>; SHELF_SIZE],
    bookmarks: [Cell<Bookmarks>; SHELF_SIZE],
    next_to_replace: Cell<usize>,
}

impl Shelf {
    fn place_of(&self, string: RString) -> Option<usize> {
        self.owners.iter().position(|owner| owner.get() == Some(string))
    }
}

impl RString {
    /// Both are at the start if none have been kept.
    #[inline]
    pub fn bookmarks(self, space: &Space) -> Bookmarks {
        match space.bookmarks.place_of(self) {
            Some(place) if self.has_flag(BOOKMARKED) => space.bookmarks.bookmarks[place].get(),
            _ => Bookmarks::default(),
        }
    }

    #[inline]
    pub fn keep_bookmarks(self, space: &Space, bookmarks: Bookmarks) {
        let shelf = &space.bookmarks;
        let place = shelf.place_of(self).unwrap_or_else(|| {
            shelf.next_to_replace.update(|place| (place + 1) % SHELF_SIZE);
            shelf.next_to_replace.get()
        });
        shelf.owners[place].set(Some(self));
        shelf.bookmarks[place].set(bookmarks);
        self.set_flag(BOOKMARKED);
    }

    /// For an edit that leaves the bytes before `at` as they are.
    #[inline]
    pub(super) fn drop_bookmarks_after(self, space: &Space, at: usize) {
        if self.has_flag(BOOKMARKED) {
            let Bookmarks { recent, measured } = self.bookmarks(space);
            let recent = if recent.bytes <= at { recent } else { Bookmark::default() };
            let measured = if measured.bytes <= at { measured } else { recent };
            self.keep_bookmarks(space, Bookmarks { recent, measured });
        }
    }
}
