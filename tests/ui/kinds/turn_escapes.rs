// A turn points to the stack of one poll, so it must not get out of the future.
use coro::__private::{Arguments, ByMailbox, first_resume};

fn main() {
    let mut kept = None;
    let _ = Arguments::<ByMailbox<u8, ()>, _>::new(()).returning(async |entry| {
        kept = Some(first_resume().await.open(entry).1);
    });
}
