use coro::{Stackful, Yielder};

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("~{}", self.0);
    }
}

fn holding(name: &'static str) -> impl FnOnce(&Yielder<()>, ()) {
    let held: Noisy = Noisy(name);
    move |yielder, ()| {
        yielder.suspend(());
        drop(held);
    }
}

fn main() {
    drop(Stackful::new(holding("unstarted")));
    Stackful::new(holding("finished")).count();
    Stackful::new(holding("suspended")).next();
    println!("dropped while suspended");
    Stackful::new(holding("finished in scope")).scoped(|co| co.count());
    Stackful::new(holding("suspended in scope")).scoped(|co| co.next());
    println!("left the scope");
}
