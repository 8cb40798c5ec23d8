//! A channel stays connected until the sender's scope ends, not just until its last message.

use std::sync::mpsc::{Sender, TryRecvError, channel};

#[coro::coroutine]
fn announce(sender: Sender<u8>) {
    sender.send(7).unwrap();
    yield_!();
}

#[test]
fn works() {
    let (sender, receiver) = channel();
    let mut co = announce(sender);
    assert_eq!(co.next(), Some(()));
    assert_eq!(receiver.try_recv(), Ok(7));
    assert_eq!(receiver.try_recv(), Err(TryRecvError::Empty));
    assert_eq!(co.next(), None);
    assert_eq!(receiver.try_recv(), Err(TryRecvError::Disconnected));
}
