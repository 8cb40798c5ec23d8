//! What the syntax of a body does not show: temporaries in macros, pointers, and types with no name.

use crate::allocator::allocations;
use crate::support::{Noisy, expect, log, run};
use std::pin::pin;
use std::rc::Rc;

macro_rules! borrowed {
    ($value:expr) => {
        &$value
    };
}

macro_rules! with_text {
    ($value:expr) => {
        (stringify!($value), $value)
    };
}

#[test]
fn a_let_keeps_the_temporary_of_a_macro() {
    #[coro::coroutine(yield = u8)]
    fn in_a_tuple() {
        let (a, n) = (borrowed!(Noisy("a")), 1);
        log(a.0);
        yield_!(n);
    }
    run(in_a_tuple());
    expect("a Y(1) ~a Done(())");

    #[coro::coroutine(yield = usize)]
    fn pinned_twice() {
        let (a, b) = (pin!(Noisy("a")), pin!(Noisy("b")));
        yield_!(a.0.len() + b.0.len());
    }
    run(pinned_twice());
    expect("Y(2) ~b ~a Done(())");
}

#[test]
fn a_let_keeps_a_borrowed_constant() {
    const NOISY: Noisy = Noisy("c");
    static TABLE: [u8; 2] = [1, 2];

    #[coro::coroutine(yield = u8)]
    fn constant() {
        let borrow = &NOISY;
        log(borrow.0);
        yield_!(1);
    }
    run(constant());
    expect("c Y(1) ~c Done(())");

    #[coro::coroutine(yield = u8)]
    fn table() {
        let table = &TABLE;
        yield_!(table[0]);
        yield_!(table[1]);
    }
    assert_eq!(allocations(|| assert!(table().eq([1, 2]))), (0, 0));
}

struct Counter(u8);

impl Counter {
    #[coro::coroutine(yield = (&'static str, u8))]
    fn shared(&self, extra: u8) {
        yield_!(with_text!(self.0 + extra));
    }

    #[coro::coroutine(yield = usize)]
    fn exclusive(&mut self) {
        for _ in 0..2 {
            self.0 += 1;
            yield_!(with_text!(self.0).0.len());
        }
    }

    #[coro::coroutine(yield = (&'static str, u8))]
    fn owned(self) {
        yield_!(with_text!(self.0));
    }

    #[coro::coroutine(yield = String, machine)]
    fn strict(&self) {
        macro_rules! text {
            ($template:literal) => {
                format!($template)
            };
        }
        let self_id = self.0;
        yield_!(text!("{self:p} {self_id}"));
    }
}

#[test]
fn a_macro_is_given_self_by_that_name() {
    let mut counter = Counter(1);
    let count = allocations(|| {
        assert!(counter.shared(2).eq([("self.0 + extra", 3)]));
        assert!(counter.exclusive().eq(["self.0".len(); 2]));
    });
    assert_eq!(count, (0, 0));
    assert!(counter.strict().eq([format!("{:p} 3", &counter)]));
    assert!(counter.owned().eq([("self.0", 3)]));
}

#[test]
fn what_a_pointer_is_made_of_stays() {
    #[coro::coroutine(yield = bool)]
    fn weak() {
        let owner = Rc::new(1);
        let weak = Rc::downgrade(&owner);
        yield_!(true);
        yield_!(weak.upgrade().is_some());
    }
    assert!(weak().eq([true, true]));

    #[coro::coroutine(yield = *const u8)]
    fn addresses() {
        let bytes = [1_u8; 4];
        yield_!(bytes.as_ptr());
        yield_!(bytes.as_ptr());
    }
    let mut co = addresses();
    let first = co.next();
    let mut moved = Box::new(co);
    assert_eq!(moved.next(), first);
}

struct Config(u8);

impl Config {
    fn size(&self) -> u8 {
        self.0
    }
}

#[test]
fn the_caller_gives_the_type_of_an_item_made_with_a_closure() {
    fn rows(config: Config, text: &str) -> impl Iterator<Item = Vec<u8>> {
        coro::generator!(move || {
            let size = config.size();
            yield text.bytes().map(|it| it + size).collect();
        })
    }
    assert!(rows(Config(1), "a").eq([b"b"]));

    fn check(text: &str) -> impl Iterator<Item = Result<u8, std::num::ParseIntError>> {
        coro::generator!(move || {
            text.parse::<u8>()?;
        })
    }
    assert!(check("x").map(|it| it.is_err()).eq([true]));
}

#[test]
fn a_type_with_no_name_can_leave_a_generator() {
    let config = Config(2);
    let nested = coro::generator!(move || for i in 0..config.size() {
        yield coro::generator!(move || yield i);
    });
    assert!(nested.flatten().eq([0, 1]));

    let mut callbacks = Vec::new();
    let pushing = coro::generator!(|| {
        let config = Config(7);
        let size = config.size();
        callbacks.push(move || size);
        yield;
    });
    assert_eq!(pushing.count(), 1);
    assert_eq!(callbacks[0](), 7);
}

#[test]
#[allow(non_local_definitions)]
fn a_macro_can_implement_a_trait() {
    trait Tagged {
        const TAG: u8 = 4;
    }
    macro_rules! tagged {
        ($ty:ty) => {
            impl Tagged for $ty {}
        };
    }

    #[coro::coroutine(yield = u8)]
    fn tags() {
        yield_!(Config::TAG);
        tagged!(Config);
    }
    assert!(tags().eq([4]));
}

#[test]
fn a_generator_borrows_only_the_fields_that_it_uses() {
    let mut pair = (vec![1], vec![0]);
    pair.1.extend(coro::generator!(|| for n in pair.0.iter() {
        yield *n;
    }));
    assert_eq!(pair.1, [0, 1]);
}

#[test]
fn a_pattern_a_closure_or_a_macro_can_consume_a_capture() {
    let name = Some(Noisy("a"));
    run(coro::generator!(|| if let Some(name) = name {
        yield name.0;
    }));
    expect(r#"Y("a") ~a Done(())"#);

    let text = String::from("a");
    let lengths = coro::generator!(|| for n in (0..2).map(move |it| it + text.len()) {
        yield n;
    });
    assert!(lengths.eq([1, 2]));

    let text = String::from("a");
    let texts = coro::generator!(move || yield with_text!(text).1);
    assert!(texts.eq(["a"]));
}

#[test]
fn a_generic_function_is_no_capture() {
    fn make<T: Default>() -> T {
        T::default()
    }
    let zeros = coro::generator!(move || {
        yield make::<u8>();
        let zero: u16 = make();
        yield zero as u8;
    });
    assert!(zeros.eq([0, 0]));
}

#[test]
fn a_temporary_lasts_across_a_yield_inside_a_condition() {
    fn is_there(_: &Noisy) -> bool {
        true
    }

    #[coro::coroutine(yield = u32)]
    fn body() {
        let is_never = if match is_there(&Noisy("temporary")) {
            true => {
                yield_!(1);
                return;
            }
            false => false,
        } {
            "yes"
        } else {
            "no"
        };
        log(is_never);
    }

    #[coro::coroutine(yield = u32)]
    fn statement() {
        if match is_there(&Noisy("temporary")) {
            true => {
                yield_!(1);
                return;
            }
            false => false,
        } {
            log("never");
        }
    }

    run(body());
    expect("Y(1) ~temporary Done(())");
    run(statement());
    expect("Y(1) ~temporary Done(())");
}

#[test]
#[allow(unreachable_code)]
fn a_name_in_unreachable_code_keeps_the_order_of_drops_in_a_panic() {
    #[coro::coroutine(yield = u32)]
    fn body(older: Noisy, _younger: Noisy, stops: bool) {
        loop {
            assert!(stops);
            if stops {
                return;
                drop(older);
            }
            yield_!(1);
        }
    }

    crate::support::panic_message(|| body(Noisy("older"), Noisy("younger"), false).next());
    expect("~younger ~older");
}
