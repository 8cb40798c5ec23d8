// A body that is written by hand cannot end a borrow while its loan waits.
use coro::__private::{Arguments, Family, Lends, Slot, Types};
use std::marker::PhantomData;

type Text = PhantomData<dyn for<'l> Family<'l, Item = &'l str>>;

fn main() {
    let _ = Arguments::<Slot<Lends<Text>, ()>, _>::new(()).returning(async |entry| {
        let (handle, (), ()) = entry.open();
        let text = String::new();
        let mut loan = std::pin::pin!(Types::of(&handle).lend(&text, handle));
        let _ = futures::poll!(loan.as_mut());
        drop(text);
        std::future::pending::<()>().await;
    });
}
