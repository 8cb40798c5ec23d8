//! Runs the bodies that the test `edits` writes, and prints what each old save does in each.
#![allow(unused)]

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::RefCell;

include!(env!("BODIES"));

thread_local!(static EVENTS: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) });

fn note(event: u32) {
    EVENTS.with_borrow_mut(|it| it.push(event));
}

fn note_first(event: u32, (): ()) {
    note(event);
}

fn below(counter: &mut u32, limit: u32) -> bool {
    *counter += 1;
    *counter <= limit
}

struct Guard(u32);

impl Drop for Guard {
    fn drop(&mut self) {
        note(200 + self.0);
    }
}

impl Serialize for Guard {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Guard {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u32::deserialize(deserializer).map(Self)
    }
}

fn saves_of(mut coroutine: impl Iterator + Serialize, steps: usize) -> Vec<String> {
    let step = || {
        coroutine.next()?;
        serde_json::to_string(&coroutine).ok()
    };
    std::iter::from_fn(step).take(steps).collect()
}

type Loaded = serde_json::Result<Box<dyn Iterator<Item = u32>>>;

fn load<C>(_: fn(u32, u32) -> C, save: &str) -> Loaded
where
    C: Iterator<Item = u32> + serde::de::DeserializeOwned + 'static,
{
    Ok(Box::new(serde_json::from_str::<C>(save)?))
}

fn report(saves: &[String], load: fn(&str) -> Loaded) {
    let events = |save: &String| -> Result<Vec<u32>, String> {
        EVENTS.take();
        let coroutine = load(save).map_err(|it| it.to_string())?;
        coroutine.for_each(|item| note(100 + item));
        Ok(EVENTS.take())
    };
    let results: Vec<_> = saves.iter().map(events).collect();
    println!("{}", serde_json::to_string(&results).unwrap());
}
