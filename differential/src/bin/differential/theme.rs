//! The groups of rules that only some bodies may use.
//!
//! One hard form makes a whole body fall back, which hides what the state machine would have done
//! with the rest. So each body draws its themes first, and most get one or none.

use crate::grammar::{self, Rule};
use crate::kind::Kind;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Theme {
    Borrows,
    Guards,
    Patterns,
    Temporaries,
    Macros,
}

/// Each theme, and the percentage of bodies that have it: with no option, and where they must be
/// state machines. The first column leaves 42% of the bodies with no theme.
const SHARES: [(Theme, u32, u32); 5] = [
    (Theme::Borrows, 20, 0),
    (Theme::Guards, 22, 50),
    (Theme::Patterns, 13, 25),
    (Theme::Temporaries, 13, 25),
    (Theme::Macros, 10, 20),
];

impl Theme {
    /// The themes of one body.
    pub fn draw(rng: &mut Rng, kind: Kind) -> Vec<Self> {
        let drawn = SHARES
            .into_iter()
            .filter(|&(_, default, machine)| match kind {
                Kind::Default => rng.u32(0..100) < default,
                Kind::Machine | Kind::Clone | Kind::Serde => rng.u32(0..100) < machine,
                Kind::Pinned | Kind::Stackful => true,
            });
        drawn.map(|(theme, ..)| theme).collect()
    }

    pub fn statements(self) -> &'static [Rule] {
        match self {
            Self::Borrows => grammar::borrows::STATEMENTS,
            Self::Guards => grammar::guards::STATEMENTS,
            Self::Patterns => grammar::patterns::STATEMENTS,
            Self::Temporaries => grammar::temporaries::STATEMENTS,
            Self::Macros => grammar::macros::STATEMENTS,
        }
    }

    pub fn expressions(self) -> &'static [Rule] {
        match self {
            Self::Borrows => grammar::borrows::EXPRESSIONS,
            Self::Guards => grammar::guards::EXPRESSIONS,
            Self::Patterns => grammar::patterns::EXPRESSIONS,
            Self::Temporaries => grammar::temporaries::EXPRESSIONS,
            Self::Macros => grammar::macros::EXPRESSIONS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Kind, Rng, Theme};

    #[test]
    fn two_in_five_bodies_with_no_option_have_no_theme() {
        let mut rng = Rng::with_seed(0);
        let unthemed = (0..10_000).filter(|_| Theme::draw(&mut rng, Kind::Default).is_empty());
        assert!(unthemed.count() >= 4_000);
    }
}
