use std::cell::RefCell;

fn make() -> Vec<u32> {
    Vec::new()
}

#[coro::coroutine(yield = u32, machine)]
fn temporary() {
    for n in &make() {
        yield_!(*n);
    }
}

#[coro::coroutine(yield = u32, machine)]
fn temporary_inside_a_loop() {
    for _ in 0..3 {
        for n in make().iter() {
            yield_!(*n);
        }
    }
}

#[coro::coroutine(yield = u32, machine)]
fn closure(base: u32) {
    let add = |n: u32| n + base;
    yield_!(add(1));
    yield_!(add(2));
}

#[coro::coroutine(yield = u32, machine)]
fn guard_of_a_local() {
    let cell = RefCell::new(1);
    let mut guard = cell.borrow_mut();
    yield_!(*guard);
    *guard += 1;
}

#[coro::coroutine(yield = usize, machine)]
fn pattern(name: Option<String>) {
    if let Some(name) = &name {
        yield_!(0);
        yield_!(name.len());
    }
}

struct Basket(Vec<u32>);

impl Basket {
    fn items(&self) -> &[u32] {
        &self.0
    }

    #[coro::coroutine(yield = u32, machine)]
    fn self_used_again(&mut self) {
        for item in self.items() {
            yield_!(*item);
        }
        self.0.clear();
    }

    #[coro::coroutine(yield = u32, machine)]
    fn self_used_in_the_next_round(&mut self) {
        loop {
            for item in self.items() {
                yield_!(*item);
            }
        }
    }
}

#[coro::coroutine(yield = u32, machine)]
fn owner_of_one_round(baskets: Vec<Basket>) {
    for basket in baskets {
        for item in basket.items() {
            yield_!(*item);
        }
    }
}

#[coro::coroutine(yield = usize, machine)]
fn part_of_a_loan(#[resume] mut chunk: &[u8]) {
    let head = &chunk[..1];
    chunk = yield_!(0);
    yield_!(head.len() + chunk.len());
}

#[coro::coroutine(yield = usize, machine)]
fn stale_loan(#[resume] chunk: &[u8]) {
    yield_!(0);
    yield_!(chunk.len());
}

fn main() {}
