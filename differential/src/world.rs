//! The surroundings of one run: the log, the source of its choices, and where it is cut short.

use std::cell::RefCell;
use std::panic;

/// Ends every loop: the effect after this many panics.
const FUEL: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The call with this number ran.
    Effect(i32),
    Saw(i32),
    Text(String),
    Dropped(i32),
    /// The drop of a loose value, which `machine`, `clone` and `serde` allow to come early.
    Released(i32),
    Yielded,
    Completed,
    Panicked(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interruption {
    None,
    /// The coroutine is dropped after this many yields.
    Drop(usize),
    /// The effect after this many panics.
    Panic(usize),
}

/// Unwinds a plain function whose coroutine would have been dropped.
pub struct Cancelled;

pub struct World {
    pub log: Vec<Event>,
    pub effects: usize,
    pub yields: usize,
    choices: fastrand::Rng,
    interruption: Interruption,
    values: i32,
    is_muted: bool,
}

thread_local! {
    static WORLD: RefCell<World> = RefCell::new(World::new(0, Interruption::None));
}

impl World {
    fn new(script: u64, interruption: Interruption) -> Self {
        Self {
            log: Vec::new(),
            effects: 0,
            yields: 0,
            choices: fastrand::Rng::with_seed(script),
            interruption,
            values: 0,
            is_muted: false,
        }
    }

    /// What is left once `body` has run in a new world.
    pub fn after(script: u64, interruption: Interruption, body: &dyn Fn()) -> Self {
        WORLD.set(Self::new(script, interruption));
        if let Err(payload) = panic::catch_unwind(panic::AssertUnwindSafe(body))
            && !payload.is::<Cancelled>()
        {
            let literal: Option<&str> = payload.downcast_ref::<&str>().copied();
            let formatted: Option<&str> = payload.downcast_ref::<String>().map(String::as_str);
            log(Event::Panicked(literal.or(formatted).unwrap_or("").into()));
        }
        WORLD.replace(Self::new(0, Interruption::None))
    }
}

pub fn log(event: Event) {
    WORLD.with_borrow_mut(|world| {
        if !world.is_muted {
            world.log.push(event);
        }
    });
}

/// Runs `work` without a trace in the log.
pub fn muted(work: impl FnOnce()) {
    WORLD.with_borrow_mut(|world| world.is_muted = true);
    work();
    WORLD.with_borrow_mut(|world| world.is_muted = false);
}

/// A number below 4.
pub fn choose() -> i32 {
    WORLD.with_borrow_mut(|world| world.choices.i32(0..4))
}

/// Tells apart the values that one call makes.
pub fn serial() -> i32 {
    WORLD.with_borrow_mut(|world| {
        world.values += 1;
        world.values
    })
}

/// Logs a call, which may be the one that panics.
pub fn effect(site: i32) {
    log(Event::Effect(site));
    let panics: bool = WORLD.with_borrow_mut(|world| {
        world.effects += 1;
        world.effects > FUEL || world.interruption == Interruption::Panic(world.effects - 1)
    });
    if panics {
        panic::resume_unwind(Box::new("injected"));
    }
}

/// Logs a yield.
pub fn yielded() {
    log(Event::Yielded);
    WORLD.with_borrow_mut(|world| world.yields += 1);
}

/// Whether the coroutine is to be dropped where it now stands.
pub fn is_cancelled() -> bool {
    WORLD.with_borrow(|it| it.yields > FUEL || it.interruption == Interruption::Drop(it.yields))
}
