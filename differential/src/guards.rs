//! Values that have a logged destructor somewhere inside them, and the ways to use them.

use crate::values::{D, Input, Value, both, d, loose};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Methods whose calls look alike, though some borrow the value and some consume it.
pub trait Guard {
    /// The value inside it that logs its drop.
    fn inner(&self) -> &D;

    /// [`Guard::inner`], to be changed.
    fn inner_mut(&mut self) -> &mut D;

    /// Borrows it.
    fn look(&self) -> i32 {
        self.inner().get()
    }

    /// Borrows it exclusively.
    fn touch(&mut self) {
        self.inner_mut().bump(1);
    }

    /// Borrows it, by a name that says otherwise.
    #[expect(clippy::wrong_self_convention, reason = "the name is meant to mislead")]
    fn into_size(&self) -> i32 {
        self.look()
    }

    /// An effect that borrows it for as long as the result lives.
    fn lease(&self, site: i32) -> Lease<'_> {
        Lease {
            lender: self.inner(),
            own: d(site),
        }
    }

    /// Consumes it, by a name that does not say so.
    fn finish(self) -> i32
    where
        Self: Sized,
    {
        self.look()
    }

    /// Consumes it, by a name that says so.
    fn into_number(self) -> i32
    where
        Self: Sized,
    {
        self.look()
    }
}

macro_rules! guards {
    ($($ty:ty: $it:ident => $inner:expr;)*) => {$(
        impl Guard for $ty {
            fn inner(&self) -> &D {
                let $it = self;
                &$inner
            }

            fn inner_mut(&mut self) -> &mut D {
                let $it = self;
                &mut $inner
            }
        }
    )*};
}

guards! {
    D: it => *it;
    (D, D): it => it.1;
    Pair: it => it.a;
    Wrapper: it => it.d;
    Counted: it => it.d;
}

impl Guard for Box<dyn Guard> {
    fn inner(&self) -> &D {
        (**self).inner()
    }

    fn inner_mut(&mut self) -> &mut D {
        (**self).inner_mut()
    }
}

/// The bound of a body's type parameter, which also serves under `clone` and `serde`.
pub trait Storable: Guard + Clone + Serialize + DeserializeOwned {}

impl Storable for Wrapper {}

/// It has no destructor of its own, so its fields can be moved out.
#[derive(Clone, Serialize, Deserialize)]
pub struct Pair {
    /// Dropped first.
    pub a: D,
    /// Dropped second.
    pub b: D,
}

impl Pair {
    /// Borrows each field in turn.
    pub fn each(&self) -> impl Iterator<Item = &D> {
        [&self.a, &self.b].into_iter()
    }
}

impl Value for Pair {
    fn report(self) -> i32 {
        both(self.a, self.b)
    }
}

/// An effect that makes two loose values.
pub fn pair(site: i32) -> Pair {
    Pair {
        a: loose(d(site)),
        b: loose(D::new(site)),
    }
}

/// [`pair`], as a tuple.
pub fn tuple(site: i32) -> (D, D) {
    let Pair { a, b } = pair(site);
    (a, b)
}

impl Input for (D, D) {
    fn make() -> Self {
        (loose(D::make()), loose(D::make()))
    }
}

impl Value for (D, D) {
    fn report(self) -> i32 {
        both(self.0, self.1)
    }
}

/// It has no destructor of its own, and the use of a field may be a copy or a move.
#[derive(Clone, Serialize, Deserialize)]
pub struct Wrapper {
    /// What is copied.
    pub n: i32,
    /// What is moved.
    pub d: D,
}

/// An effect that makes a [`Wrapper`] of a loose value.
pub fn wrapper(site: i32) -> Wrapper {
    Wrapper {
        n: site,
        d: loose(d(site)),
    }
}

/// [`wrapper`], with its type erased.
pub fn erased(site: i32) -> Box<dyn Guard> {
    Box::new(wrapper(site))
}

/// It has a destructor, so its number can only be copied.
#[derive(Clone, Serialize, Deserialize)]
pub struct Counted {
    /// What is copied.
    pub n: i32,
    /// What must be dropped on time.
    pub d: D,
}

impl Drop for Counted {
    fn drop(&mut self) {}
}

/// An effect that makes a [`Counted`].
pub fn counted(site: i32) -> Counted {
    Counted {
        n: site,
        d: d(site),
    }
}

/// Like a lock's guard, it uses what it borrows when it is dropped.
pub struct Lease<'a> {
    lender: &'a D,
    own: D,
}

impl Lease<'_> {
    /// Logs its identity, and gives a small number.
    pub fn get(&self) -> i32 {
        self.own.get()
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        self.lender.get();
    }
}

/// [`Guard::look`] as a function, which evidently only borrows.
pub fn inspect(guard: &impl Guard) -> i32 {
    guard.look()
}
