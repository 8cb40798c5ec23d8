//! A game script that is lent its world at each tick, and that the game can rewind.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};

#[derive(Clone, Default)]
struct World {
    hero: u32,
    bridge_is_down: bool,
}

/// Takes one step a tick, and hands the last loan back to its caller.
#[coro::coroutine(yield = String, clone)]
fn walk_to(goal: u32, #[resume] mut world: &mut World) -> &mut World {
    while world.hero < goal {
        world.hero += 1;
        world = yield_!(format!("walks to {}", world.hero));
    }
    world
}

#[coro::coroutine(yield = String, clone)]
fn cross_the_moat(#[resume] world: &mut World) -> &'static str {
    let world = yield_from!(walk_to(2), world);
    if !world.bridge_is_down {
        return "falls into the moat";
    }
    yield_from!(walk_to(4), world);
    "reaches the castle"
}

fn main() {
    let (mut world, mut script) = (World::default(), cross_the_moat());
    let mut history = Vec::new();
    loop {
        history.push((world.clone(), script.clone()));
        match script.resume(&mut world) {
            Yielded(event) => println!("tick {}: {event}", history.len()),
            Complete(ending) => {
                println!("tick {}: {ending}", history.len());
                if world.bridge_is_down {
                    break;
                }
                println!("rewind to tick 2, and lower the bridge");
                history.truncate(2);
                (world, script) = history.remove(1);
                world.bridge_is_down = true;
            }
        }
    }
}
