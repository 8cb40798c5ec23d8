//! Runs a function on worker threads and gives the results back in the order of the inputs.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

#[coro::coroutine(yield = U)]
fn parallel_map<T, U>(inputs: Vec<T>, threads: usize, work: fn(T) -> U)
where
    T: Send + 'static,
    U: Send + 'static,
{
    let inputs = Arc::new(Mutex::new(inputs.into_iter().enumerate()));
    let (sender, receiver) = mpsc::channel();
    let mut workers = Vec::new();
    for _ in 0..threads {
        let (inputs, sender) = (Arc::clone(&inputs), sender.clone());
        workers.push(thread::spawn(move || {
            loop {
                let Some((index, input)) = inputs.lock().unwrap().next() else {
                    break;
                };
                if sender.send((index, work(input))).is_err() {
                    break;
                }
            }
        }));
    }
    drop(sender);

    let mut early = BTreeMap::new();
    let mut wanted = 0;
    for (index, output) in receiver {
        early.insert(index, output);
        while let Some(output) = early.remove(&wanted) {
            yield_!(output);
            wanted += 1;
        }
    }
    for worker in workers {
        worker.join().unwrap();
    }
}

fn collatz_steps(mut n: u64) -> u32 {
    let mut steps = 0;
    while n != 1 {
        n = if n & 1 == 0 { n / 2 } else { 3 * n + 1 };
        steps += 1;
    }
    steps
}

#[test]
fn works() {
    let steps: Vec<_> = parallel_map(vec![27, 1, 6, 97], 3, collatz_steps).collect();
    assert_eq!(steps, [111, 0, 8, 118]);
    let many = parallel_map((1..500).collect(), 4, collatz_steps);
    assert!(many.eq((1..500).map(collatz_steps)));
    assert_eq!(parallel_map(vec![], 2, collatz_steps).next(), None);
}
