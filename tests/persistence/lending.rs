//! A resume value that is a fresh borrow at each step.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use std::fmt::Write;

#[derive(Default)]
struct World {
    x: i32,
    name: String,
    log: Vec<i32>,
}

#[coro::coroutine(yield = i32, clone)]
fn walk(goal: i32, #[resume] mut world: &mut World) -> u32 {
    let mut steps = 0;
    while world.x != goal {
        world.x += (goal - world.x).signum();
        steps += 1;
        world = yield_!(world.x);
    }
    steps
}

/// Runs `script` to its end, and gives what it yielded and returned.
fn run<Y, T, C>(script: &mut C, world: &mut World) -> (Vec<Y>, T)
where
    C: for<'a> Coroutine<&'a mut World, Yield = Y, Return = T> + ?Sized,
{
    let mut items: Vec<Y> = Vec::new();
    loop {
        match script.resume(world) {
            Yielded(item) => items.push(item),
            Complete(result) => return (items, result),
        }
    }
}

#[test]
fn through_delegation() {
    #[coro::coroutine(yield = i32, clone)]
    fn patrol(#[resume] mut world: &mut World) -> u32 {
        let mut total = 0;
        for goal in [2, 0] {
            world.log.push(goal);
            total += yield_from!(walk(goal), world);
            world = yield_!(-1);
        }
        world.log.push(9);
        total
    }
    let mut world: World = World::default();
    assert_eq!(
        run(&mut patrol(), &mut world),
        (vec![1, 2, -1, 1, 0, -1], 4)
    );
    assert_eq!(world.log, [2, 0, 9]);
}

#[test]
fn a_delegate_can_hand_the_loan_back() {
    #[coro::coroutine]
    fn wait(ticks: u32, #[resume] mut world: &mut World) -> &mut World {
        for _ in 0..ticks {
            world = yield_!();
        }
        world
    }
    #[coro::coroutine]
    fn twice(#[resume] mut world: &mut World) {
        world = yield_from!(wait(1), world);
        world.log.push(1);
        let world = yield_from!(wait(2), world);
        world.log.push(2);
    }
    let mut world: World = World::default();
    assert_eq!(run(&mut twice(), &mut world).0.len(), 3);
    assert_eq!(world.log, [1, 2]);
}

type Script = Box<dyn for<'a> Coroutine<&'a mut World, Yield = i32, Return = u32>>;

#[test]
fn behind_dyn() {
    #[coro::coroutine(yield = i32)]
    fn sequence(scripts: Vec<Script>, #[resume] mut world: &mut World) -> u32 {
        let mut total = 0;
        for script in scripts {
            total += yield_from!(script, world);
            world = yield_!(0);
        }
        total
    }
    let mut script: Script = Box::new(sequence(vec![Box::new(walk(1)), Box::new(walk(3))]));
    assert_eq!(
        run(&mut *script, &mut World::default()),
        (vec![1, 0, 2, 3, 0], 3)
    );
}

#[test]
fn yields_borrow_from_the_loan_through_delegation() {
    #[coro::coroutine(yield = &mut String)]
    fn name(#[resume] world: &mut World) {
        yield_!(&mut world.name);
    }
    #[coro::coroutine(yield = &mut String)]
    fn names(#[resume] world: &mut World) {
        let world = yield_!(&mut world.name);
        yield_from!(name(), world);
    }
    let (mut script, mut world) = (names(), World::default());
    while let Yielded(name) = script.resume(&mut world) {
        name.push('a');
        world.name.push('b');
    }
    assert_eq!(world.name, "abab");
}

#[test]
fn tuples_of_loans() {
    #[coro::coroutine]
    fn copy(#[resume] (mut from, mut to, mut count): (&str, &mut String, usize)) {
        while count > 0 {
            to.push_str(&from.repeat(count));
            (from, to, count) = yield_!();
        }
    }
    #[coro::coroutine]
    fn later(#[resume] (from, to, count): (&str, &mut String, usize)) {
        to.push_str(from);
        let (from, to, _) = yield_!();
        to.push_str(&from.repeat(count));
    }
    let (mut coroutine, mut output) = (copy(), String::new());
    assert_eq!(
        coroutine.resume((&String::from("a"), &mut output, 2)),
        Yielded(())
    );
    assert_eq!(
        coroutine.resume((&output.clone(), &mut output, 1)),
        Yielded(())
    );
    assert_eq!(coroutine.resume(("", &mut output, 0)), Complete(()));
    let mut coroutine = later();
    coroutine.resume(("b", &mut output, 2));
    coroutine.resume(("c", &mut output, 9));
    assert_eq!(output, "aaaabcc");
}

#[test]
fn loans_inside_other_types() {
    struct Context<'a> {
        world: &'a mut World,
        tick: i32,
    }
    #[coro::coroutine]
    fn ticks(#[resume] mut context: Context<'_>) {
        loop {
            context.world.x += context.tick;
            context = yield_!();
        }
    }
    #[coro::coroutine]
    fn nested(#[resume] mut context: &mut Context<'_>) {
        loop {
            context.world.x *= context.tick;
            context = yield_!();
        }
    }
    #[coro::coroutine]
    fn total(#[resume] mut chunk: Option<&[u8]>) -> usize {
        let mut length = 0;
        while let Some(bytes) = chunk {
            length += bytes.len();
            chunk = yield_!();
        }
        length
    }
    let (mut adding, mut scaling, mut world) = (ticks(), nested(), World::default());
    for tick in 2..4 {
        adding.resume(Context {
            world: &mut world,
            tick,
        });
        scaling.resume(&mut Context {
            world: &mut world,
            tick,
        });
    }
    assert_eq!(world.x, 21);
    let mut length = total();
    length.resume(Some(String::from("abc").as_bytes()));
    assert_eq!(length.resume(None), Complete(3));
}

#[test]
fn trait_objects_as_loans() {
    #[coro::coroutine]
    fn print(#[resume] mut output: &mut dyn Write) -> std::fmt::Result {
        for n in 0..2 {
            write!(output, "{n}")?;
            output = yield_!();
        }
        Ok(())
    }
    let (mut coroutine, mut text) = (print(), String::new());
    while coroutine.resume(&mut text) == Yielded(()) {
        text.push(',');
    }
    assert_eq!(text, "0,1,");
}

#[test]
fn methods_and_generics() {
    struct Feeder<T>(Vec<T>);
    impl<T: Clone> Feeder<T> {
        #[coro::coroutine(yield = &T)]
        fn feed<S: Extend<T>>(&self, #[resume] mut sink: &mut S) {
            for item in &self.0 {
                sink.extend([item.clone()]);
                sink = yield_!(item);
            }
        }
    }
    let (feeder, mut text) = (Feeder(vec!['a', 'b']), String::new());
    let mut coroutine = feeder.feed();
    while let Yielded(item) = coroutine.resume(&mut text) {
        text.push(item.to_ascii_uppercase());
    }
    assert_eq!(text, "aAbB");
}

#[test]
fn trait_methods() {
    trait Behaviour {
        #[coro::coroutine(yield = i32)]
        fn act(&self, #[resume] world: &mut World) -> u32;
    }
    impl Behaviour for i32 {
        #[coro::coroutine(yield = i32)]
        fn act(&self, #[resume] world: &mut World) -> u32 {
            yield_from!(walk(*self), world)
        }
    }
    assert_eq!(run(&mut 2.act(), &mut World::default()), (vec![1, 2], 2));
}

#[test]
fn fallible_bodies() {
    #[coro::coroutine(yield = Result<&str, std::str::Utf8Error>)]
    fn decode(#[resume] mut bytes: &[u8]) {
        loop {
            bytes = yield_!(Ok(std::str::from_utf8(bytes)?));
        }
    }
    #[coro::coroutine]
    fn first_word(#[resume] mut line: &str) -> anyhow::Result<&str> {
        while line.is_empty() {
            line = yield_!();
        }
        anyhow::ensure!(line.is_ascii(), "not ASCII");
        Ok(line.split(' ').next().unwrap_or_default())
    }
    let mut text = decode();
    assert_eq!(text.resume(&Vec::from("a")), Yielded(Ok("a")));
    assert!(matches!(text.resume(&[0xff]), Yielded(Err(_))));
    assert_eq!(text.resume(&[]), Complete(()));
    let mut word = first_word();
    assert!(matches!(word.resume(""), Yielded(())));
    assert!(matches!(
        word.resume(&String::from("a b")),
        Complete(Ok("a"))
    ));
}

#[test]
fn loans_that_are_not_named_or_not_used() {
    #[coro::coroutine]
    fn direct(#[resume] _: &mut World) -> i32 {
        yield_!();
        yield_!().x += 1;
        let _unused = yield_!();
        let World { x, log, .. } = yield_!();
        log.push(*x);
        yield_!().x + yield_!().x
    }
    let mut world: World = World::default();
    assert_eq!(run(&mut direct(), &mut world).1, 2);
    assert_eq!(world.log, [1]);
}

#[test]
fn borrows_of_the_loan_end_with_the_step() {
    #[coro::coroutine(yield = usize)]
    fn drain(#[resume] mut world: &mut World) {
        loop {
            let log = &mut world.log;
            let name = world.name.as_str();
            let Some(last) = log.pop() else { break };
            world = match log.first() {
                Some(first) if *first < last => yield_!(name.len()),
                _ => yield_!(log.len() + 10),
            };
        }
    }
    let mut world: World = World {
        log: vec![1, 2],
        ..World::default()
    };
    assert_eq!(run(&mut drain(), &mut world).0, [0, 10]);
}

#[test]
fn generators() {
    let step: i32 = 2;
    let mut script = coro::generator!(|mut world: &mut World| while world.x < 4 {
        world.x += step;
        world = yield world.x;
    });
    assert_eq!(run(&mut script, &mut World::default()).0, [2, 4]);
    let mut trim = coro::generator!(yield = &str, |mut line: &str| loop {
        line = yield line.trim();
    });
    for text in [" a", "b "] {
        assert_eq!(trim.resume(&String::from(text)), Yielded(text.trim()));
    }
}
