//! What can go wrong in getting a stack or activating a coroutine.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;
use core::error::Error;
use core::fmt;
use std::io;

use super::stack;
use crate::Status;

/// No stack could be had. Its message names the size and the cause.
#[derive(Debug)]
pub struct StackError {
    pub(super) size: usize,
    pub(super) cause: StackFailure,
}

#[derive(Debug)]
pub(super) enum StackFailure {
    TooLarge,
    Memory(io::Error),
    #[cfg(unix)]
    Guard(io::Error),
}

impl fmt::Display for StackError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "no stack of {} bytes: ", self.size)?;
        match &self.cause {
            StackFailure::TooLarge => {
                write!(formatter, "the largest `stack_size` is {}", stack::MAX_SIZE)
            }
            StackFailure::Memory(error) => {
                write!(formatter, "the system refused the memory: {error}")
            }
            #[cfg(unix)]
            StackFailure::Guard(error) => write!(
                formatter,
                "the system refused its guard page, as it does when a process has too many \
                 mappings (`vm.max_map_count` on Linux): {error}"
            ),
        }
    }
}

impl Error for StackError {}

/// A coroutine was activated while it was running or waiting, or after its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotSuspended(Status);

impl NotSuspended {
    pub(super) fn check(status: Status) -> Result<(), Self> {
        match status {
            Status::Suspended => Ok(()),
            _ => Err(Self(status)),
        }
    }

    /// The state that the coroutine was in.
    pub fn status(self) -> Status {
        self.0
    }
}

impl fmt::Display for NotSuspended {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state: &str = match self.0 {
            Status::Suspended => "is suspended",
            Status::Running => "is running",
            Status::Waiting => "is waiting for one that it resumed",
            Status::Complete => "has completed",
            Status::Panicked => "has panicked",
        };
        write!(formatter, "cannot activate a coroutine that {state}")
    }
}

impl Error for NotSuspended {}

/// Why a protected resume gave no value.
#[derive(Debug)]
#[non_exhaustive]
pub enum ResumeError {
    /// The coroutine could not be resumed, and none of it ran.
    NotSuspended(NotSuspended),
    /// It panicked with this payload, which [`std::panic::resume_unwind`] can pass on.
    Panicked(Box<dyn Any + Send>),
}

impl From<NotSuspended> for ResumeError {
    fn from(error: NotSuspended) -> Self {
        Self::NotSuspended(error)
    }
}

impl fmt::Display for ResumeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotSuspended(error) => error.fmt(formatter),
            Self::Panicked(payload) => {
                let literal: Option<&str> = payload.downcast_ref::<&str>().copied();
                match literal.or_else(|| payload.downcast_ref::<String>().map(String::as_str)) {
                    Some(message) => write!(formatter, "the coroutine panicked: {message}"),
                    None => formatter.write_str("the coroutine panicked"),
                }
            }
        }
    }
}

impl Error for ResumeError {}
