//! The caller lends its state for one step at a time, and uses it between steps.
use coro::{
    Coroutine,
    CoroutineState::{Complete, Yielded},
};

struct World {
    door_open: bool,
    x: i32,
}

#[coro::coroutine(yield = &'static str)]
fn enter(goal: i32, #[resume] mut world: &mut World) -> u32 {
    let mut waited = 0;
    while !world.door_open {
        waited += 1;
        world = yield_!("waiting");
    }
    while world.x < goal {
        world.x += 1;
        world = yield_!("walking");
    }
    waited
}

#[test]
fn runs() {
    let mut world = World {
        door_open: false,
        x: 0,
    };
    let mut script = enter(2);
    assert_eq!(script.resume(&mut world), Yielded("waiting"));
    world.door_open = true;
    assert_eq!(script.resume(&mut world), Yielded("walking"));
    assert_eq!(world.x, 1);
    world.x = 5;
    assert_eq!(script.resume(&mut world), Complete(1));
}
