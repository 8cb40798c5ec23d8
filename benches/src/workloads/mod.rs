//! The programs that are measured, each as a coroutine body and as a hand-written state machine.

mod big_array;
mod everyday;
mod frame_parser;
mod input;
mod iterator;
mod loops;
mod parser;
mod protocols;
mod sequences;
mod tokenizer;
mod untuned;

pub use input::Tree;

use crate::harness::Row;

/// One program's row in each table. Only an iterator has the optional ones.
pub struct Workload {
    pub inlined: Row,
    pub behind_dyn: Row,
    pub size: Row,
    pub futures_inlined: Option<Row>,
    pub futures_behind_dyn: Option<Row>,
    pub fold: Option<Row>,
    pub for_each: Option<Row>,
    pub sum: Option<Row>,
}

/// The workloads that the shape of the compiler's output was chosen on.
pub fn tuned() -> Vec<Workload> {
    vec![
        loops::counter(),
        loops::fibonacci(),
        loops::nested(),
        tokenizer::workload(),
        frame_parser::workload(),
        loops::short_lived(),
        big_array::one_yield(),
        big_array::several_yields(),
    ]
}

/// The workloads that show whether that choice carries over.
pub fn untuned() -> Vec<Workload> {
    vec![
        untuned::set_bits(),
        untuned::varints(),
        untuned::escaping(),
        untuned::intervals(),
    ]
}

/// More workloads that the choice was checked on.
pub fn everyday() -> Vec<Workload> {
    vec![
        everyday::merge(),
        everyday::run_length(),
        everyday::neighbours(),
        everyday::tree_walk(),
        sequences::lines(),
        sequences::collatz(),
        sequences::distinct(),
        protocols::escaped_frames(),
        protocols::numbers(),
    ]
}
