//! The rules of section 5.1 of *Revisiting Coroutines*.

use coro::Status;
use coro::symmetric::{Current, Peer};

use crate::support::{Noisy, expect, log};

#[test]
fn a_transfer_resumes_its_target_where_it_stopped() {
    let adder: Peer<u32> = Peer::new(|current, mut total: u32| {
        loop {
            total += current.transfer(&Peer::main(), total).unwrap();
        }
    });
    let main: Current<'_, u32> = Current::main();
    assert_eq!(
        [1, 2, 3].map(|n| main.transfer(&adder, n).unwrap()),
        [1, 3, 6]
    );
}

#[test]
fn the_end_of_a_peer_goes_to_main_and_not_to_its_activator() {
    let last: Peer<u32> = Peer::new(|_, n: u32| n + 1);
    let shared: Peer<u32> = last.clone();
    let first: Peer<u32> = Peer::new(move |current, n: u32| {
        let _frame: Noisy = Noisy("first");
        log(current.transfer(&shared, n * 10).unwrap());
        0
    });
    let main: Current<'_, u32> = Current::main();
    assert_eq!(main.transfer(&first, 4), Ok(41));
    assert_eq!(
        main.transfer(&last, 0).unwrap_err().status(),
        Status::Complete
    );
    expect("");
    assert_eq!(first.close(), Ok(()));
    expect("~first");
}

#[test]
fn a_transfer_to_the_current_peer_returns_its_argument() {
    let main: Current<'_, u32> = Current::main();
    assert_eq!(main.peer(), Peer::main());
    assert_eq!(main.transfer(&main.peer(), 1), Ok(1));
    let peer: Peer<u32> = Peer::new(|current, n: u32| {
        assert_ne!(current.peer(), Peer::main());
        current.transfer(&current.peer(), n).unwrap() + 1
    });
    assert_eq!(main.transfer(&peer, 1), Ok(2));
}
