//! The tree of the parts of one variable that the body names. Each has one bit.
//!
//! ```text
//! f(x.a.b); g(x.c)    =>    x (bit 0) -+- x.a.b (bit 1)
//!                                      +- x.c (bit 2)
//! ```

use super::dataflow::{Facts, bits};
use syn::Member;

pub(super) struct MovePaths(Vec<Vec<Member>>);

impl MovePaths {
    pub const WHOLE: Facts = 1;

    pub fn new() -> Self {
        Self(vec![Vec::new()])
    }

    /// Past the last bit, a part counts as all of the variable.
    pub fn add(&mut self, path: Vec<Member>) {
        if self.0.len() < Facts::BITS as usize && !self.0.contains(&path) {
            self.0.push(path);
        }
    }

    fn select(&self, test: &dyn Fn(&[Member]) -> bool) -> Facts {
        let chosen = self.0.iter().enumerate().filter(|(_, it)| test(it));
        chosen.fold(0, |all, (index, _)| all | 1 << index)
    }

    pub fn bit(&self, path: &[Member]) -> Facts {
        self.select(&|it| it == path).max(Self::WHOLE)
    }

    /// `path` and the parts inside it.
    pub fn within(&self, path: &[Member]) -> Facts {
        self.select(&|it| it.starts_with(path))
    }

    /// Every part that shares memory with `path`.
    pub fn overlapping(&self, path: &[Member]) -> Facts {
        self.select(&|it| it.starts_with(path) || path.starts_with(it))
    }

    pub fn paths(&self, facts: Facts) -> impl Iterator<Item = &[Member]> {
        bits(facts).map(|it| &self.0[it][..])
    }
}
