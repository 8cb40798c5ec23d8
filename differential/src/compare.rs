//! Runs a body both ways, under every interruption, and compares the logs.

use crate::subject::{self, Subject};
use crate::world::{self, Event, Interruption, World};
use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Duration;

/// How many sequences of choices each body runs with.
const SCRIPTS: u64 = 6;

/// A body that runs for this long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(30);

/// One body, as a coroutine and as a plain function.
pub struct Case {
    /// Makes the coroutine.
    pub coroutine: fn() -> Box<dyn Subject>,
    /// Calls the plain function, and reports its result.
    pub plain: fn() -> i32,
    /// The plain function can mimic a drop before the first resume.
    pub can_drop_unstarted: bool,
    /// It has the option `clone` or `serde`.
    pub can_be_replaced: bool,
    /// Even loose values must be dropped when the plain function drops them.
    pub is_exact: bool,
}

/// Prints a line for each case from the one that the first argument names: `same`, or a difference.
pub fn run(cases: &'static [Case]) {
    std::panic::set_hook(Box::new(|_| {}));
    let first: usize = std::env::args().nth(1).map_or(0, |it| it.parse().unwrap());
    let (sender, lines) = mpsc::channel::<String>();
    std::thread::spawn(move || {
        for case in &cases[first..] {
            _ = sender.send(case.check().err().unwrap_or("same".to_owned()));
        }
    });
    while let Ok(line) = lines.recv_timeout(PATIENCE) {
        println!("{line}");
    }
}

impl Case {
    fn check(&self) -> Result<(), String> {
        for script in 0..SCRIPTS {
            let whole: World = self.compare(script, Interruption::None)?;
            let first = usize::from(!self.can_drop_unstarted);
            let drops = (first..=whole.yields).map(Interruption::Drop);
            for interruption in drops.chain((0..whole.effects).map(Interruption::Panic)) {
                self.compare(script, interruption)?;
            }
        }
        Ok(())
    }

    fn compare(&self, script: u64, interruption: Interruption) -> Result<World, String> {
        let plain: World = World::after(script, interruption, &|| {
            (self.plain)();
            world::log(Event::Completed);
        });
        for replaces in [false, true] {
            if replaces && !self.can_be_replaced {
                continue;
            }
            let drive = || subject::drive((self.coroutine)(), replaces);
            let machine: World = World::after(script, interruption, &drive);
            let is_same = match self.is_exact {
                true => machine.log == plain.log,
                false => agrees(&machine.log, &plain.log),
            };
            if !is_same {
                return Err(format!(
                    "script {script}, interruption {interruption:?}, replaced {replaces}\t\
                     plain:     {:?}\tcoroutine: {:?}",
                    plain.log, machine.log
                ));
            }
        }
        Ok(plain)
    }
}

/// The exact events, and for each released value how many of those came before each of its drops.
fn split(log: &[Event]) -> (Vec<&Event>, BTreeMap<i32, Vec<usize>>) {
    let (mut exact, mut released): (Vec<&Event>, BTreeMap<i32, Vec<usize>>) = Default::default();
    for event in log {
        match event {
            Event::Released(id) => released.entry(*id).or_default().push(exact.len()),
            _ => exact.push(event),
        }
    }
    (exact, released)
}

/// The logs are equal, except that a loose value may be dropped early: never late, twice or not at all.
fn agrees(machine: &[Event], plain: &[Event]) -> bool {
    let ((events, released), (expected, due)) = (split(machine), split(plain));
    let is_in_time = |(at, due): (&Vec<usize>, &Vec<usize>)| at.len() == due.len() && at <= due;
    events == expected
        && released.keys().eq(due.keys())
        && released.values().zip(due.values()).all(is_in_time)
}

#[cfg(test)]
mod tests {
    use super::Event::{Dropped, Released, Yielded};
    use super::agrees;

    #[test]
    fn only_a_loose_value_may_be_dropped_early() {
        assert!(agrees(&[Released(1), Yielded], &[Yielded, Released(1)]));
        assert!(!agrees(&[Dropped(1), Yielded], &[Yielded, Dropped(1)]));
    }

    #[test]
    fn a_loose_value_is_dropped_once_and_never_late() {
        assert!(!agrees(&[Yielded, Released(1)], &[Released(1), Yielded]));
        assert!(!agrees(&[], &[Released(1)]));
        assert!(!agrees(&[Released(1), Released(1)], &[Released(1)]));
    }
}
