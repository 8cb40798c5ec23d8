//! Pattern matching that backtracks by resuming: section 4.3 of *Revisiting Coroutines*.

use coro::{Stackful, Yielder};

enum Pattern {
    Literal(&'static str),
    Either(Box<Pattern>, Box<Pattern>),
    Then(Box<Pattern>, Box<Pattern>),
}

use Pattern::Literal;

impl Pattern {
    fn or(self, other: Self) -> Self {
        Self::Either(Box::new(self), Box::new(other))
    }

    fn then(self, other: Self) -> Self {
        Self::Then(Box::new(self), Box::new(other))
    }

    /// Yields what is left of `text` after each way to match its beginning.
    fn solve<'t>(&self, text: &'t str, yielder: &Yielder<&'t str>) {
        match self {
            Self::Literal(literal) => {
                if let Some(rest) = text.strip_prefix(literal) {
                    yielder.suspend(rest);
                }
            }
            Self::Either(first, second) => {
                first.solve(text, yielder);
                second.solve(text, yielder);
            }
            Self::Then(first, second) => {
                let backtrack_point = Stackful::new(|inner, ()| first.solve(text, inner));
                backtrack_point.scoped(|rests| rests.for_each(|rest| second.solve(rest, yielder)));
            }
        }
    }

    fn matches(&self, text: &str) -> bool {
        Stackful::new(|yielder, ()| self.solve(text, yielder))
            .scoped(|rests| rests.any(str::is_empty))
    }
}

fn main() {
    let from_the_paper: Pattern = Literal("abc").or(Literal("de")).then(Literal("x"));
    for text in ["abcx", "dex", "abx", "dexx"] {
        println!("(abc|de)x on {text}: {}", from_the_paper.matches(text));
    }
    // The first alternative fits, but only the second leads to a match.
    let ambiguous: Pattern = Literal("a").or(Literal("ab")).then(Literal("c"));
    println!("(a|ab)c on abc: {}", ambiguous.matches("abc"));
}
