//! A `RefCell` guard made in the head of a `for` loop lasts for the loop, across its yields, and ends with it.

use std::cell::RefCell;

struct Shelf {
    weights: RefCell<Vec<u32>>,
}

impl Shelf {
    #[coro::coroutine(yield = u32)]
    fn heavy(&self) {
        for weight in self.weights.borrow().iter() {
            if *weight > 10 {
                yield_!(*weight);
            }
        }
    }
}

#[test]
fn works() {
    let shelf = Shelf {
        weights: RefCell::new(vec![12, 3, 40]),
    };
    let mut heavy = shelf.heavy();
    assert_eq!(heavy.next(), Some(12));
    assert!(shelf.weights.try_borrow_mut().is_err());
    assert_eq!(heavy.collect::<Vec<_>>(), [40]);
    assert!(shelf.weights.try_borrow_mut().is_ok());
}
