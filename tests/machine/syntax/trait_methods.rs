//! A trait's provided method may be a coroutine, and an implementation may replace it with another.

trait Source {
    type Item;

    fn get(&self, index: usize) -> Option<Self::Item>;

    #[coro::coroutine(yield = Self::Item)]
    fn all(&self) {
        let mut index = 0;
        while let Some(item) = Self::get(self, index) {
            yield_!(item);
            index += 1;
        }
    }
}

struct Squares(usize);
struct Backwards(&'static str);

impl Source for Squares {
    type Item = usize;

    fn get(&self, index: usize) -> Option<usize> {
        (index < self.0).then_some(index * index)
    }
}

impl Source for Backwards {
    type Item = char;

    fn get(&self, index: usize) -> Option<char> {
        self.0.chars().nth(index)
    }

    #[coro::coroutine(yield = Self::Item)]
    fn all(&self) {
        for letter in self.0.chars().rev() {
            yield_!(letter);
        }
    }
}

fn gather<S: Source>(source: &S) -> Vec<S::Item> {
    source.all().collect()
}

#[test]
fn works() {
    assert_eq!(gather(&Squares(4)), [0, 1, 4, 9]);
    assert_eq!(gather(&Backwards("abc")), ['c', 'b', 'a']);
}
