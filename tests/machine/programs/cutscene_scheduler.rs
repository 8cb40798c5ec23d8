//! Runs several scripts against one stage, waking each when the delay it asked for is over.

use coro::{Boxed, Coroutine, CoroutineState};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
struct Stage {
    frame: u32,
    gate_open: bool,
    events: Vec<String>,
}

impl Stage {
    fn show(&mut self, event: &str) {
        self.events.push(format!("{}:{event}", self.frame));
    }
}

struct Frames(u32);

#[coro::coroutine(yield = Frames, boxed)]
fn gatekeeper(stage: Rc<RefCell<Stage>>) {
    for line in ["halt", "pass"] {
        stage.borrow_mut().show(line);
        yield_!(Frames(2));
    }
    let mut scene = stage.borrow_mut();
    scene.gate_open = true;
    scene.show("open");
}

#[coro::coroutine(yield = Frames, boxed)]
fn riders(stage: Rc<RefCell<Stage>>, count: u32) {
    while !stage.borrow().gate_open {
        yield_!(Frames(1));
    }
    for rider in 1..=count {
        stage.borrow_mut().show(&format!("rider{rider}"));
        yield_!(Frames(rider));
    }
}

struct Task {
    wake_at: u32,
    script: Boxed<'static, Frames, (), ()>,
}

#[test]
fn works() {
    let stage = Rc::new(RefCell::new(Stage::default()));
    let scripts = [riders(stage.clone(), 3), gatekeeper(stage.clone())];
    let mut tasks = Vec::from(scripts.map(|script| Task { wake_at: 0, script }));
    while let Some(now) = tasks.iter().map(|task| task.wake_at).min() {
        stage.borrow_mut().frame = now;
        tasks.retain_mut(|task| {
            if task.wake_at == now {
                match task.script.resume(()) {
                    CoroutineState::Yielded(Frames(delay)) => task.wake_at += delay,
                    CoroutineState::Complete(()) => return false,
                }
            }
            true
        });
    }
    let stage = stage.borrow();
    let expected = "0:halt 2:pass 4:open 5:rider1 6:rider2 8:rider3";
    assert_eq!(stage.events.join(" "), expected);
    assert_eq!(stage.frame, 11);
}
