//! Errors as a host sees them.

use std::fmt;
use std::sync::Arc;

/// What nearly every call into Ruby returns.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call into Ruby failed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A Ruby exception, which may be SyntaxError, SystemExit or NoMemoryError.
    Exception,
    /// Ruby code is leaving a host function early, as by `break` or `throw`. Return the error to let it.
    Jump,
    /// The time limit ran out.
    TimedOut,
    /// An [`Interrupter`](crate::Interrupter) stopped the call.
    Interrupted,
    /// Balas itself has failed, and this interpreter will run nothing more.
    Broken,
}

/// A failure in Ruby, or one to raise there. It holds no Ruby object, so it can go to any thread.
#[derive(Clone)]
pub struct Error(Arc<Details>);

struct Details {
    kind: ErrorKind,
    class: String,
    message: String,
    backtrace: Vec<String>,
}

impl Error {
    /// An error that raises an instance of the class at the path `class` when a host function returns it.
    pub fn new(class: impl Into<String>, message: impl Into<String>) -> Error {
        Error::exception(class.into(), message.into(), Vec::new())
    }

    pub(super) fn exception(class: String, message: String, backtrace: Vec<String>) -> Error {
        Error(Arc::new(Details { kind: ErrorKind::Exception, class, message, backtrace }))
    }

    pub(super) fn of_kind(kind: ErrorKind) -> Error {
        let (class, message) = match kind {
            ErrorKind::Exception | ErrorKind::Jump => ("LocalJumpError", "the code was left early"),
            ErrorKind::TimedOut => ("Interrupt", "the time limit ran out"),
            ErrorKind::Interrupted => ("Interrupt", "interrupted by the host"),
            ErrorKind::Broken => ("Exception", "the interpreter has failed"),
        };
        Error(Arc::new(Details { kind, class: class.into(), message: message.into(), backtrace: Vec::new() }))
    }

    /// Whether one is a clone of the other.
    pub(super) fn is(&self, other: &Error) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The full name of the exception's class.
    pub fn class(&self) -> &str {
        &self.0.class
    }

    /// The exception's message, with invalid UTF-8 replaced.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The lines of the exception's backtrace, innermost first.
    pub fn backtrace(&self) -> &[String] {
        &self.0.backtrace
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.backtrace().first() {
            write!(out, "{place}: ")?;
        }
        write!(out, "{} ({})", self.message(), self.class())
    }
}

/// Ruby's report of an uncaught exception, which is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}")?;
        self.backtrace().iter().skip(1).try_for_each(|place| write!(out, "\n\tfrom {place}"))
    }
}

impl std::error::Error for Error {}
