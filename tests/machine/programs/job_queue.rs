//! Takes jobs from a shared queue one by one, leaving it unlocked while each job is handled.

use std::collections::VecDeque;
use std::sync::Mutex;

#[derive(Default)]
struct Queue {
    urgent: VecDeque<String>,
    normal: VecDeque<String>,
    served: usize,
}

#[coro::coroutine(yield = (usize, String))]
fn jobs(shared: &Mutex<Queue>) {
    loop {
        let mut queue = shared.lock().unwrap();
        let Some(job) = queue
            .urgent
            .pop_front()
            .or_else(|| queue.normal.pop_front())
        else {
            break;
        };
        queue.served += 1;
        let ticket = queue.served;
        drop(queue);
        yield_!((ticket, job));
    }
}

#[test]
fn works() {
    let shared = Mutex::new(Queue::default());
    shared.lock().unwrap().normal = ["build", "test"].map(String::from).into();

    let mut handled = Vec::new();
    for (ticket, job) in jobs(&shared) {
        let mut queue = shared.try_lock().expect("the queue is free between jobs");
        match job.as_str() {
            "build" => queue.urgent.push_back("sign".into()),
            "sign" => queue.normal.push_back("ship".into()),
            _ => {}
        }
        handled.push(format!("{ticket} {job}"));
    }
    assert_eq!(handled, ["1 build", "2 sign", "3 test", "4 ship"]);
    assert_eq!(shared.into_inner().unwrap().served, 4);
}
