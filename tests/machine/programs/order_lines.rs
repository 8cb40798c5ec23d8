//! Owned records that are taken apart as they are yielded.

use coro::Coroutine;

#[derive(Debug, Clone)]
struct Order {
    id: u32,
    customer: String,
    items: Vec<Item>,
    note: Option<String>,
}

#[derive(Debug, Clone)]
struct Item {
    name: String,
    qty: u32,
}

#[coro::coroutine(yield = (u32, String))]
fn a(os: Vec<Order>) {
    for o in os {
        for it in o.items {
            for _ in 0..it.qty {
                yield_!((o.id, it.name.clone()));
            }
        }
    }
}

#[coro::coroutine(yield = String)]
fn b(os: Vec<Order>) {
    for o in os {
        for it in o.items {
            yield_!(format!("{} {}", o.customer, it.name));
        }
        if let Some(n) = o.note {
            yield_!(n)
        }
    }
}

#[coro::coroutine(yield = String)]
fn c(os: &[Order]) {
    for o in os {
        yield_!(o.customer.clone());
        for it in &o.items {
            yield_!(format!("{}{}", o.id, it.qty));
        }
    }
}

#[coro::coroutine(yield = Result<String, ()>)]
fn d(o: Order) {
    yield_!(Ok(o.customer));
    for it in o.items {
        yield_!(Ok(it.name));
    }
}

#[coro::coroutine(yield = Result<String, ()>)]
fn e(o: Order) {
    yield_!(Ok(o.customer));
    yield_!(Ok(o.items.len().to_string()));
}

impl Order {
    #[coro::coroutine(yield = Item)]
    fn into_items(self) -> String {
        for it in self.items {
            yield_!(it);
        }
        self.customer
    }
    #[coro::coroutine(yield = Item)]
    fn drain(&mut self) {
        for it in std::mem::take(&mut self.items) {
            yield_!(it);
        }
        self.id += 1;
    }
}

#[test]
fn works() {
    let o = Order {
        id: 1,
        customer: "c".into(),
        items: vec![Item {
            name: "n".into(),
            qty: 2,
        }],
        note: None,
    };
    assert_eq!(a(vec![o.clone()]).count(), 2);
    assert_eq!(b(vec![o.clone()]).count(), 1);
    assert_eq!(c(std::slice::from_ref(&o)).count(), 2);
    assert_eq!(d(o.clone()).count(), 2);
    assert_eq!(e(o.clone()).count(), 2);
    o.clone().drain().count();
    let _ = o.into_items().resume(());
}
