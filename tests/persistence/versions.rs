//! Saves that meet an edited body, under `serde(version = N)`.

use crate::support::{Guard, dropped, reversed};
use coro::LoadError;
use serde::Serialize;
use serde_json::Value;

/// `run(5)`, in a scope of its own.
macro_rules! body {
    ($option:meta; $id:ident; $($body:tt)*) => {{
        #[allow(unused_variables, unused_mut)]
        #[coro::coroutine(yield = u32, $option)]
        fn run($id: u32) { $($body)* }
        run
    }};
    ($id:ident; $($body:tt)*) => { body!(serde(version = 1); $id; $($body)*) };
}

type Outcome = Result<Vec<u32>, String>;

/// What `new` makes of a save of `old` after `steps`, which must not depend on the format or its order of keys.
#[track_caller]
fn outcome<Old, New>(old: fn(u32) -> Old, steps: usize, _: fn(u32) -> New) -> Outcome
where
    Old: Iterator + Serialize,
    New: Iterator<Item = u32> + serde::de::DeserializeOwned,
{
    let mut running = old(5);
    running.by_ref().take(steps).for_each(drop);
    let (text, value) = (serde_json::to_string(&running), to_value(&running));
    let finish = |loaded: Result<New, serde_json::Error>| match loaded {
        Ok(coroutine) => Ok(coroutine.collect()),
        Err(error) => Err(error
            .to_string()
            .split(" at line")
            .next()
            .unwrap()
            .to_owned()),
    };
    let outcome: Outcome = finish(serde_json::from_str(&text.unwrap()));
    assert_eq!(finish(serde_json::from_str(&reversed(&value))), outcome);
    let toml = toml::from_str::<New>(&toml::to_string(&running).unwrap());
    assert_eq!(toml.ok().map(Vec::from_iter), outcome.clone().ok());
    outcome
}

fn to_value(coroutine: &impl Serialize) -> Value {
    serde_json::to_value(coroutine).unwrap()
}

macro_rules! loads {
    ($old:expr, $steps:expr, $new:expr, $rest:expr) => {
        assert_eq!(outcome($old, $steps, $new), Ok($rest.to_vec()))
    };
}

macro_rules! refuses {
    ($old:expr, $steps:expr, $new:expr, $reason:expr) => {{
        let error: String = outcome($old, $steps, $new).unwrap_err();
        assert!(error.contains($reason), "{error}");
    }};
}

fn log(_: u32) {}

fn look<T>(_: &T) {}

#[test]
fn named_yields_come_go_and_move() {
    let old = body!(id; yield_!('a 1); yield_!('b 2); yield_!(3); yield_!('c id););
    let new = body!(id; yield_!('z 0); yield_!('c 4); yield_!('y 7); yield_!(3); yield_!('a id););
    loads!(old, 0, new, [0, 4, 7, 3, 5]);
    loads!(old, 1, new, []);
    refuses!(old, 2, new, "no such suspension point as `b`");
    loads!(old, 3, new, [5]);
    refuses!(old, 4, new, "`id` is missing");
    loads!(old, 5, new, []);
}

#[test]
fn an_unnamed_yield_survives_edits_around_it_and_of_it() {
    let old = body!(id; for n in 0..3 { yield_!(n); } yield_!(id););
    let logged = body!(id; log(0); for n in 0..3 { log(n); yield_!(n); log(1); } yield_!(id + 1); yield_!(9););
    loads!(old, 2, logged, [2, 6, 9]);
    let edited = body!(id; for n in 0..9 { log(n); yield_!(n * 10); } yield_!(id););
    loads!(old, 2, edited, [20, 5]);
}

#[test]
fn an_unnamed_yield_that_may_have_shifted_is_refused() {
    const SHIFTED: &str = "`yield 1` has no name";
    let old = body!(id; yield_!(1); log(1); log(2); yield_!(2); log(3););
    refuses!(
        old,
        1,
        body!(id; yield_!(0); yield_!(1); log(1); log(2); yield_!(2); log(3);),
        SHIFTED
    );
    refuses!(
        old,
        1,
        body!(id; log(1); log(2); yield_!(2); log(3);),
        SHIFTED
    );
    refuses!(
        old,
        1,
        body!(id; yield_!(2); log(1); log(2); yield_!(1); log(3);),
        SHIFTED
    );
    refuses!(
        old,
        1,
        body!(id; yield_!(0); yield_!(1); log(1); log(2); log(3);),
        SHIFTED
    );
    refuses!(
        old,
        1,
        body!(id; log(1); yield_!(7); log(2); yield_!(2); log(3);),
        SHIFTED
    );
    refuses!(
        old,
        1,
        body!(id; yield_!(0); yield_!('a 1); log(1); log(2); yield_!(2); log(3);),
        SHIFTED
    );
}

#[test]
fn yields_that_read_the_same_are_known_by_their_neighbours() {
    let old = body!(id; log(1); yield_!(0); log(2); yield_!(0); log(3););
    let edited = body!(id; log(1); yield_!(0); log(7); yield_!('a 8); yield_!(0); log(3););
    loads!(old, 1, edited, [8, 0]);
    loads!(old, 2, edited, []);
    let shifted = body!(id; log(1); yield_!(0); log(7); yield_!(0); log(2); log(3););
    refuses!(old, 1, shifted, "`yield 1` has no name");
    let waits = body!(id; for _ in 0..2 { yield_!(0); } for _ in 0..1 { yield_!(0); });
    loads!(
        waits,
        1,
        body!(id; for _ in 0..7 { yield_!(0); } for _ in 0..1 { yield_!(0); }),
        [0, 0]
    );
    loads!(
        waits,
        1,
        body!(id; for _ in 0..2 { log(1); yield_!(0); } for _ in 0..1 { yield_!(0); }),
        [0, 0]
    );
    let arms = body!(id; match id { 5 => yield_!(0), 6 => yield_!(0), _ => {} });
    let swapped = body!(id; match id { 6 => yield_!(0), 5 => yield_!(0), _ => {} });
    refuses!(arms, 1, swapped, "`yield 1` has no name");
}

#[test]
fn a_save_stays_in_its_loop() {
    const MOVED: &str = "the loops around `a` have changed";
    let old = body!(id; for n in 0..3 { yield_!('a n); } for n in 7..9 { log(n); });
    loads!(
        old,
        2,
        body!(id; for n in 7..9 { yield_!('b n); } for n in 0..3 { yield_!('a n); }),
        [2]
    );
    refuses!(
        old,
        1,
        body!(id; for n in 0..3 { log(n); } for n in 7..9 { yield_!('a n); }),
        MOVED
    );
    refuses!(
        old,
        1,
        body!(id; for n in 0..id { yield_!('a n); } for n in 7..9 { log(n); }),
        MOVED
    );
    refuses!(old, 1, body!(id; yield_!('a 0);), MOVED);
    let nested = body!(id; for i in 0..2 { for j in 0..2 { yield_!('a 0); } });
    refuses!(
        nested,
        1,
        body!(id; for j in 0..2 { for i in 0..2 { yield_!('a 0); } }),
        MOVED
    );
    let first = body!(id; loop { yield_!('a 0); if id > 0 { break } } loop { if id > 0 { break } });
    let second =
        body!(id; loop { if id > 0 { break } } loop { yield_!('a 0); if id > 0 { break } });
    refuses!(first, 1, second, MOVED);
    let counting = body!(id; let mut n = 0; while n < 2 { n += 1; yield_!('a n); });
    loads!(
        counting,
        2,
        body!(id; let mut n = 0; while n <= 2 { n += 1; yield_!('a n); }),
        [3]
    );
}

#[test]
fn a_variable_is_not_taken_for_its_namesake() {
    let old = body!(id; let x = 1; { let x = 2; yield_!('a 0); yield_!('b x); } yield_!('c x););
    let swapped = body!(id; let x = 2; { let x = 1; yield_!('a 0); yield_!('b x); } yield_!('c x););
    refuses!(old, 1, swapped, "`x` may now be another value");
    let edited = body!(id; let x = 1; { let x = 3; yield_!('a 0); yield_!('b x); } yield_!('c x););
    loads!(old, 1, edited, [2, 1]);
    let apart = body!(id; { let x = 1; yield_!('a 0); log(x); } { let x = 2; log(x); });
    refuses!(
        apart,
        1,
        body!(id; { let x = 1; log(x); } { let x = 2; yield_!('a 0); log(x); }),
        "`x`"
    );
}

#[test]
fn an_operand_stays_in_its_expression() {
    fn both(a: u32, b: u32, (): ()) -> u32 {
        a * 10 + b
    }
    let old = body!(id; let n = both(id + 1, id + 2, yield_!('a 0)); yield_!(n););
    loads!(
        old,
        1,
        body!(id; log(0); let n = both(id + 1, id + 2, yield_!('a 9)); yield_!(n);),
        [67]
    );
    let swapped = body!(id; let n = both(id + 2, id + 1, yield_!('a 0)); yield_!(n););
    refuses!(old, 1, swapped, "`operand 1` may now be another value");
}

#[test]
fn a_guard_is_neither_made_up_nor_lost() {
    let bare = body!(id; yield_!('a 0););
    let guarded = body!(id; let guard = Guard(1); yield_!('a 0););
    refuses!(bare, 1, guarded, "`guard` is missing");
    refuses!(guarded, 1, bare, "`guard`");
    refuses!(
        guarded,
        1,
        body!(id; let guard = Guard(1); drop(guard); yield_!('a 0);),
        "`guard`"
    );
    let plain = body!(id; let guard = Some(u32::pow(id, 2)); look(&guard); yield_!('a 0););
    refuses!(plain, 1, guarded, "`guard` is missing");

    let maybe = body!(id; let guard = Guard(1); if id == 5 { drop(guard) } yield_!('a 0););
    loads!(maybe, 1, guarded, []);
    let used = body!(id; let guard = Guard(1); yield_!('a 0); yield_!(guard.0.into()););
    refuses!(maybe, 1, used, "`guard` is missing");
    loads!(guarded, 1, used, [1]);

    let mut running = guarded(5);
    running.next();
    let loaded = coro::load(maybe, to_value(&running)).unwrap();
    dropped();
    assert_eq!((loaded.count(), dropped()), (0, vec![1]));
}

#[test]
fn a_new_option_is_not_taken_for_none() {
    let old = body!(id; let a = id.checked_sub(9); yield_!('a 0); yield_!(a.unwrap_or(1)););
    loads!(
        old,
        1,
        body!(id; log(0); let a = id.checked_sub(8); yield_!('a 0); yield_!(a.unwrap_or(2));),
        [2]
    );
    let new = body!(id; let b = Some(id); yield_!('a 0); yield_!(b.unwrap_or(1)););
    refuses!(old, 1, new, "`b` is missing");
    let unsaved = body!(id; let b = id.checked_sub(1); look(&b); yield_!('a 0););
    refuses!(unsaved, 1, new, "`b` is missing");
}

#[test]
fn a_variable_that_is_no_longer_needed_is_passed_over() {
    let old = body!(id; let n = 4; yield_!('a 0); yield_!('b id + n););
    let new =
        body!(id; let n = 4; let text = id.to_string(); look(&text); yield_!('a 0); yield_!('c 1););
    loads!(old, 1, new, [1]);
    refuses!(old, 1, body!(id; yield_!('a 0);), "unknown variable, `n`");

    let mut running = old(5);
    running.next();
    let bytes = postcard::to_allocvec(&running).unwrap();
    let error = coro::load(new, &mut postcard::Deserializer::from_bytes(&bytes)).unwrap_err();
    assert!(
        error.to_string().contains("`id` is no longer held"),
        "{error}"
    );
}

#[test]
fn each_refusal_gives_the_stored_version() {
    let mut running = body!(serde(version = 7); id; let n = id; yield_!('a 0); yield_!(n);)(5);
    running.next();
    let (value, bytes) = (to_value(&running), postcard::to_allocvec(&running).unwrap());
    macro_rules! error {
        ($function:expr, $reason:expr) => {{
            let function = $function;
            let binary = coro::load(function, &mut postcard::Deserializer::from_bytes(&bytes));
            let error = coro::load(function, &value).unwrap_err();
            let message = concat!(
                "cannot load coroutine `run` from a save of version 7: ",
                $reason
            );
            assert_eq!(
                (error.stored_version(), &*error.to_string()),
                (Some(7), message)
            );
            assert_eq!(binary.unwrap_err().to_string(), message);
            error
        }};
    }
    let errors = [
        error!(
            body!(serde(version = 8); id; yield_!(0);),
            "its code is version 8"
        ),
        error!(body!(serde; id; yield_!(0);), "its code declares none"),
        error!(
            body!(serde(version = 7); id; yield_!('a 0); yield_!(id);),
            "`id` is missing"
        ),
    ];
    assert!(
        errors
            .iter()
            .all(|it| matches!(it, LoadError::Changed { .. }))
    );
    let retyped = body!(serde(version = 7); id; let n = id > 0; yield_!('a 0); yield_!(n.into()););
    let error = error!(retyped, "the value of `n` does not load");
    assert!(matches!(error, LoadError::Unreadable { .. }));
}

#[test]
fn a_function_that_adopts_a_version_loads_what_it_wrote_before() {
    let released = body!(serde; id; yield_!(1); yield_!(2); yield_!(id););
    let named = body!(serde; id; yield_!('a 1); yield_!(2); yield_!(id););
    let adopted = body!(id; yield_!('a 1); yield_!(2); yield_!(id););
    for (steps, rest) in [&[1, 2, 5][..], &[2, 5], &[5], &[]].into_iter().enumerate() {
        loads!(named, steps, named, rest);
        loads!(adopted, steps, adopted, rest);
        let (mut first, mut second) = (released(5), named(5));
        (first.by_ref().zip(&mut second)).take(steps).for_each(drop);
        assert_eq!(
            Vec::from_iter(coro::load(named, to_value(&first)).unwrap()),
            rest
        );
        for save in [to_value(&first), to_value(&second)] {
            // This is the order of PostgreSQL's `jsonb`, in which the state precedes the fingerprint.
            let keys = ["check", "state", "format", "coroutine", "fingerprint"];
            let text = keys.map(|it| format!("{it:?}:{}", save[it])).join(",");
            let loaded = coro::load_with(adopted, || serde_json::from_str(&format!("{{{text}}}")));
            assert_eq!(Vec::from_iter(loaded.unwrap()), rest);
            assert_eq!(Vec::from_iter(coro::load(adopted, save).unwrap()), rest);
        }
    }

    // Once the body is edited, the save goes through the body that it knows.
    let edited = body!(id; log(0); yield_!('a 1); yield_!('b 9); yield_!(2); yield_!(id););
    let mut running = released(5);
    running.next();
    let error = coro::load(edited, to_value(&running)).unwrap_err();
    assert!(matches!(error, LoadError::Changed { .. }) && error.stored_version().is_none());
    let upgraded = to_value(&coro::load(adopted, to_value(&running)).unwrap());
    assert_eq!(
        Vec::from_iter(coro::load(edited, upgraded).unwrap()),
        [9, 2, 5]
    );
}

#[test]
fn without_a_version_names_do_not_excuse_an_edit() {
    let old = body!(serde; id; yield_!('a 1); yield_!('b 2););
    refuses!(
        old,
        1,
        body!(serde; id; yield_!('b 1); yield_!('a 2);),
        "its code has changed"
    );
}

#[test]
fn a_delegate_has_a_version_of_its_own() {
    macro_rules! parent {
        ($child:meta; $($extra:tt)*) => {{
            #[coro::coroutine(yield = u32, $child)]
            fn child() {
                yield_!('one 1);
                $($extra)*
            }
            body!(id; yield_from!('inner child()); yield_!(id);)
        }};
    }
    let old = parent!(serde(version = 3););
    loads!(
        old,
        1,
        parent!(serde(version = 3); yield_!('two 2);),
        [2, 5]
    );
    let mut running = old(5);
    running.next();
    let error = coro::load(parent!(serde(version = 4);), to_value(&running)).unwrap_err();
    let cause = std::error::Error::source(&error).unwrap().to_string();
    assert!(
        cause.contains("`child` from a save of version 3"),
        "{cause}"
    );
}

#[test]
fn each_frame_of_a_recursive_coroutine_meets_the_edit() {
    let old = body!(id; if id > 3 { yield_from!('deeper run(id - 1)); } yield_!('own id););
    let new = body!(id; yield_!('z 0); if id > 3 { yield_from!('deeper run(id - 1)); } yield_!('own id * 2););
    loads!(old, 1, new, [8, 10]);
    refuses!(
        old,
        1,
        body!(id; if id > 3 { yield_from!('other run(id - 1)); } yield_!('own id);),
        "`deeper`"
    );
    let flat = body!(id; yield_!('own id););
    refuses!(old, 1, flat, "gained or lost its recursion");
    refuses!(flat, 1, old, "gained or lost its recursion");
}

#[test]
fn a_damaged_fingerprint_is_an_error() {
    let function = body!(id; for n in 0..id { let _guard = Guard(1); yield_!(n); yield_!('b n); });
    let mut running = function(5);
    running.next();
    let save = to_value(&running);
    let text = save["fingerprint"].as_str().unwrap();
    for at in 0..text.len() {
        for piece in ["", "é", ", ", "=", "0", "~"]
            .into_iter()
            .filter(|it| *it != &text[at..=at])
        {
            let mut damaged = save.clone();
            damaged["fingerprint"] = format!("{}{piece}{}", &text[..at], &text[at + 1..]).into();
            assert!(coro::load(function, &damaged).is_err(), "{damaged}");
        }
    }
}
