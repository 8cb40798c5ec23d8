//! How `cargo coro` learns the answers to the questions that generated code puts to rustc.
//!
//! It checks the user's crate with [`FLAG`] on rustc's command line. The macro then behaves as with
//! the feature `warn-fallback`, and also has rustc give each answer as a warning:
//!
//! ```text
//! this coroutine falls back to a boxed future, because ..
//! coro's answer: yes: not(MemoryOnly(text·0))
//! ```
//!
//! The tool compiles the coroutine again with those answers, which leaves no question in the output.
#![cfg_attr(not(feature = "inspect"), allow(dead_code, unreachable_pub))]

/// A flag reaches one crate alone, where a feature or a variable would rebuild its dependencies.
pub const FLAG: &str = "--cfg=coro_inquiry";
/// Begins the warning of a fallback. The cause follows.
pub const FALLS_BACK: &str = "this coroutine falls back to a boxed future, because ";
/// Shows that rustc has seen the coroutine, so that silence means a state machine.
pub const CHECKED: &str = "coro has its answers";
/// Begins the warning of a condition that holds. The condition's key follows.
pub const YES: &str = "coro's answer: yes: ";
/// Begins the warning of a condition that does not hold.
pub const NO: &str = "coro's answer: no: ";

/// What is done about the questions that only types can answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Inquiry {
    /// The output asks them.
    #[default]
    Open,
    /// The output asks them, and has rustc print the answers.
    Reported,
    /// The body is a state machine. These are the keys of its conditions, and whether each holds.
    Answered(Vec<(String, bool)>),
    /// The body is taken to be a state machine, none of whose types is known to pass a test.
    Guessed,
    /// The body falls back, if any types could make it.
    FallsBack,
}

impl Inquiry {
    /// That of a macro, which runs in rustc's own process.
    pub(crate) fn of_this_build() -> Self {
        match std::env::args_os().any(|it| it == FLAG) {
            true => Self::Reported,
            false => Self::Open,
        }
    }
}
