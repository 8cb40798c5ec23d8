//! The options that a coroutine is built with, and what each one promises.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// No option: a state machine, or a future where that would not be exact.
    Default,
    Machine,
    /// A state machine that is replaced with its clone at each yield.
    Clone,
    /// A state machine that is saved and loaded at each yield.
    Serde,
    Pinned,
    Stackful,
}

impl Kind {
    pub const ALL: [Self; 6] = [
        Self::Default,
        Self::Machine,
        Self::Clone,
        Self::Serde,
        Self::Pinned,
        Self::Stackful,
    ];

    pub fn random(rng: &mut Rng) -> Self {
        match rng.u32(0..100) {
            0..10 => Self::Machine,
            10..20 => Self::Clone,
            20..25 => Self::Serde,
            25..28 => Self::Pinned,
            28..30 => Self::Stackful,
            _ => Self::Default,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Its name on the command line. For all but the default, that is also the option.
    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Machine => "machine",
            Self::Clone => "clone",
            Self::Serde => "serde",
            Self::Pinned => "pinned",
            Self::Stackful => "stackful",
        }
    }

    /// Whether it takes every body and drops every value on time. The other kinds must be state
    /// machines, so they refuse some bodies and release some values early.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Default | Self::Pinned | Self::Stackful)
    }

    /// Whether the test replaces it with a copy at each yield.
    pub fn is_copied(self) -> bool {
        matches!(self, Self::Clone | Self::Serde)
    }
}
