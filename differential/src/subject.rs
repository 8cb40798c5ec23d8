//! The two ways to run a body: as a coroutine behind one interface, and with each yield as a call.

use crate::values::{Input, Value};
use crate::world::{self, Cancelled, Event};
use coro::{Coroutine, CoroutineState};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::marker::PhantomData;

/// Where a plain function stands in for a coroutine that may be dropped.
pub fn begin() {
    if world::is_cancelled() {
        std::panic::resume_unwind(Box::new(Cancelled));
    }
}

/// `yield_!` as a call.
pub fn suspend<Y: Value, R: Input>(item: Y) -> R {
    item.report();
    world::yielded();
    begin();
    R::make()
}

/// `yield_from!` as a call.
pub fn delegate<C: Coroutine<R, Yield: Value>, R: Input>(mut inner: C, mut input: R) -> C::Return {
    loop {
        match inner.resume(input) {
            CoroutineState::Yielded(item) => input = suspend(item),
            CoroutineState::Complete(result) => return result,
        }
    }
}

/// A coroutine of any type.
pub trait Subject {
    /// Resumes it, and tells whether it yielded.
    fn step(&mut self) -> bool;

    /// Replaces it with its clone, or with what its save loads as.
    fn replace(&mut self);
}

struct Erased<C, R> {
    coroutine: C,
    copy: Option<fn(&C) -> C>,
    input: PhantomData<R>,
}

impl<C: Coroutine<R, Yield: Value, Return: Value>, R: Input> Subject for Erased<C, R> {
    fn step(&mut self) -> bool {
        match self.coroutine.resume(R::make()) {
            CoroutineState::Yielded(item) => {
                item.report();
                true
            }
            CoroutineState::Complete(result) => {
                result.report();
                false
            }
        }
    }

    fn replace(&mut self) {
        if let Some(copy) = self.copy {
            self.coroutine = copy(&self.coroutine);
        }
    }
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident: [$($bounds:tt)*] $copy:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name<R: Input + 'static, C>(coroutine: C) -> Box<dyn Subject>
        where
            C: Coroutine<R, Yield: Value, Return: Value> + $($bounds)* 'static,
        {
            Box::new(Erased { coroutine, copy: $copy, input: PhantomData::<R> })
        }
    )*};
}

constructors! {
    /// A subject that is never replaced.
    as_is: [] None;
    /// A subject that is replaced with its clone.
    cloned: [Clone +] Some(C::clone);
    /// A subject that is replaced with what its save loads as.
    saved: [Serialize + DeserializeOwned +] Some(reloaded);
}

fn reloaded<C: Serialize + DeserializeOwned>(coroutine: &C) -> C {
    let save: String = serde_json::to_string(coroutine).expect("a save");
    serde_json::from_str(&save).expect("a load")
}

/// Runs `subject` until it ends or is to be dropped.
pub(crate) fn drive(mut subject: Box<dyn Subject>, replaces: bool) {
    loop {
        if replaces {
            world::muted(|| subject.replace());
        }
        if world::is_cancelled() {
            return;
        }
        if !subject.step() {
            return world::log(Event::Completed);
        }
        world::yielded();
    }
}
