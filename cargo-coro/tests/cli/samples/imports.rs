use coro::{coroutine as resumable, generator as make};

mod other {
    /// Not coro's, though it has the name.
    macro_rules! generator {
        ($value:expr) => {
            $value
        };
    }

    thread_local!(static SEVEN: u8 = const { 7 });

    pub fn number() -> u8 {
        generator!(SEVEN.with(|it| *it))
    }
}

mod inner {
    use super::*;
    use coro as library;

    pub struct Tree(pub Vec<u8>);

    impl Tree {
        /// The attribute need not come first.
        #[inline]
        #[resumable(yield = &u8)]
        pub fn walk(&self) {
            for item in &self.0 {
                yield_!(item);
            }
        }
    }

    pub trait Source {
        #[library::coroutine(yield = u8)]
        fn required(&self);

        #[::coro::coroutine(yield = u8)]
        fn provided(&self) {
            yield_from!(self.required());
        }
    }

    impl Source for Tree {
        #[crate::resumable(yield = u8)]
        fn required(&self) {
            let first = self.0[0];
            let twice = coro::generator!(move || {
                yield first;
                yield first;
            });
            yield_from!(twice);
        }
    }
}

#[resumable(yield = usize, pinned)]
fn lengths(text: &str) {
    for word in text.split(' ') {
        yield_!(word.len());
    }
}

#[resumable(yield = &'static str)]
fn configured() {
    #[cfg(all(debug_assertions, not(test)))]
    yield_!("debug");
    #[cfg(any(test, not(debug_assertions)))]
    yield_!("other");
}

fn main() {
    use inner::Source;
    let tree = inner::Tree(vec![other::number(), 8]);
    println!("{:?}", tree.walk().collect::<Vec<_>>());
    println!("{:?}", tree.provided().collect::<Vec<_>>());
    println!("{:?}", lengths("a bc").into_iter().collect::<Vec<_>>());
    println!("{:?}", configured().collect::<Vec<_>>());
    println!("{}", make!(|| yield 5).sum::<u8>());
}
