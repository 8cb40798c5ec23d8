//! A `&mut self` generator may run another `&mut self` generator on each turn of a loop.

struct Till {
    total: u32,
}

impl Till {
    #[coro::coroutine(yield = u32)]
    fn ring_up(&mut self, basket: Vec<u32>) {
        for price in basket {
            self.total += price;
            yield_!(self.total);
        }
    }

    #[coro::coroutine(yield = u32)]
    fn serve(&mut self, baskets: Vec<Vec<u32>>) {
        for basket in baskets {
            for total in self.ring_up(basket) {
                yield_!(total);
            }
        }
    }
}

#[test]
fn works() {
    let mut till = Till { total: 0 };
    assert_eq!(
        till.serve(vec![vec![1, 2], vec![4]]).collect::<Vec<_>>(),
        [1, 3, 7]
    );
    assert_eq!(till.total, 7);
}
