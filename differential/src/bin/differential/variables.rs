//! A small borrow checker, which tells the generator what it may do with each variable.

use crate::types::Type;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub is_mutable: bool,
    /// The index of the local that it borrows.
    pub lender: Option<usize>,
    /// A forced state machine would refuse the body if the latest use of it stayed the last.
    pub is_unclear: bool,
}

impl Variable {
    pub fn new(name: &str, ty: Type, is_mutable: bool) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            is_mutable,
            lender: None,
            is_unclear: false,
        }
    }

    /// Whether it points into the coroutine. A borrow of a temporary has no lender.
    fn is_local_borrow(&self) -> bool {
        self.lender.is_some() || matches!(self.ty, Type::Ref | Type::Mut | Type::RefMut)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    /// It has had no value on any path.
    Fresh,
    /// It has one on every path.
    Full,
    Unusable,
}

/// What is known at one place in the code.
#[derive(Clone)]
pub struct Flow {
    pub is_reachable: bool,
    pub contents: Vec<Contents>,
}

impl Flow {
    pub fn merge(&mut self, other: &Flow) {
        if !other.is_reachable {
            return;
        }
        for (own, other) in self.contents.iter_mut().zip(&other.contents) {
            *own = match self.is_reachable {
                true if own != other => Contents::Unusable,
                _ => *other,
            };
        }
        self.is_reachable = true;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Write,
    Move,
    Assign,
}

#[derive(Clone)]
pub struct Variables {
    pub all: Vec<Variable>,
    pub flow: Flow,
    /// The variables that an unfinished expression borrows, and whether it does so exclusively.
    pub locks: Vec<(usize, bool)>,
}

impl Variables {
    pub fn new() -> Self {
        Self {
            all: Vec::new(),
            flow: Flow {
                is_reachable: true,
                contents: Vec::new(),
            },
            locks: Vec::new(),
        }
    }

    pub fn declare(&mut self, variable: Variable, contents: Contents) {
        self.all.push(variable);
        self.flow.contents.push(contents);
    }

    /// Ends the scope of all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.all.truncate(count);
        self.flow.contents.truncate(count);
    }

    pub fn allows(&self, index: usize, usage: Use) -> bool {
        let (variable, contents) = (&self.all[index], self.flow.contents[index]);
        let usage: Use = self.effective(index, usage);
        let is_hidden: bool = self.all[index + 1..]
            .iter()
            .any(|it| it.name == variable.name);
        let forbids = |&(locked, is_exclusive): &(usize, bool)| {
            locked == index && (is_exclusive || usage != Use::Read)
        };
        let is_full: bool = contents == Contents::Full;
        !is_hidden
            && !self.locks.iter().any(forbids)
            && match usage {
                Use::Read | Use::Move => is_full,
                Use::Write => is_full && (variable.is_mutable || variable.ty.is_exclusive()),
                Use::Assign => variable.is_mutable || contents == Contents::Fresh,
            }
    }

    fn effective(&self, index: usize, usage: Use) -> Use {
        match usage {
            Use::Move if self.all[index].ty.is_copy() => Use::Read,
            _ => usage,
        }
    }

    pub fn apply(&mut self, index: usize, usage: Use) {
        let usage: Use = self.effective(index, usage);
        // A borrow ends with the one that it was made from. Lenders come first, so one pass will do.
        let mut ended = Vec::new();
        for (other, variable) in self.all.iter().enumerate() {
            let conflicts = usage != Use::Read || variable.ty.is_exclusive();
            if let Some(lender) = variable.lender
                && (lender == index && conflicts || ended.contains(&lender))
            {
                self.flow.contents[other] = Contents::Unusable;
                ended.push(other);
            }
        }
        match usage {
            Use::Move => self.flow.contents[index] = Contents::Unusable,
            Use::Assign => self.flow.contents[index] = Contents::Full,
            Use::Read | Use::Write => {}
        }
    }

    /// Borrows a variable for an unfinished expression, which keeps its lenders borrowed too.
    pub fn lock(&mut self, index: usize, is_exclusive: bool) {
        self.locks.push((index, is_exclusive));
        if let Some(lender) = self.all[index].lender {
            self.lock(lender, self.all[index].ty.is_exclusive());
        }
    }

    /// Forbids any further use of the borrows of locals that exist now.
    pub fn end_borrows(&mut self) {
        for (variable, contents) in self.all.iter().zip(&mut self.flow.contents) {
            if variable.is_local_borrow() {
                *contents = Contents::Unusable;
            }
        }
    }

    /// Whether a loop that began at `head` can go round from here.
    pub fn can_return_to(&self, head: &Flow) -> bool {
        (0..head.contents.len()).all(|index| match head.contents[index] {
            Contents::Unusable => true,
            Contents::Fresh if self.all[index].is_mutable => true,
            before => !self.flow.is_reachable || self.flow.contents[index] == before,
        })
    }
}
