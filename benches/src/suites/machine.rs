//! The default state machine on every workload, and the same bodies as futures.

use crate::harness::{Row, Suite, Unit};
use crate::workloads::{Workload, everyday, tuned, untuned};

pub fn suites() -> Vec<Suite> {
    let all = || {
        tuned()
            .into_iter()
            .chain(everyday())
            .chain(untuned())
            .collect()
    };
    let speed = |name, title, workloads, pick| Suite {
        name,
        title,
        unit: Unit::PerItem,
        rows: rows(workloads, pick),
    };
    vec![
        speed("inlined", "Inlined", tuned(), |w| Some(w.inlined)),
        speed("dyn", "Behind `dyn`", tuned(), |w| Some(w.behind_dyn)),
        speed(
            "everyday-inlined",
            "Everyday generators, inlined",
            everyday(),
            |w| Some(w.inlined),
        ),
        speed(
            "everyday-dyn",
            "Everyday generators, behind `dyn`",
            everyday(),
            |w| Some(w.behind_dyn),
        ),
        speed(
            "untuned-inlined",
            "Not tuned for, inlined",
            untuned(),
            |w| Some(w.inlined),
        ),
        speed(
            "untuned-dyn",
            "Not tuned for, behind `dyn`",
            untuned(),
            |w| Some(w.behind_dyn),
        ),
        speed(
            "futures-inlined",
            "The same bodies as futures, inlined",
            all(),
            |w| w.futures_inlined,
        ),
        speed(
            "futures-dyn",
            "The same bodies as futures, behind `dyn`",
            all(),
            |w| w.futures_behind_dyn,
        ),
        speed("fold", "`fold`", all(), |w| w.fold),
        speed("for_each", "`for_each`", all(), |w| w.for_each),
        speed("sum", "`sum`", all(), |w| w.sum),
        Suite {
            name: "size",
            title: "Size of the state",
            unit: Unit::Figure("Bytes"),
            rows: rows(all(), |w| Some(w.size)),
        },
    ]
}

fn rows(workloads: Vec<Workload>, pick: fn(Workload) -> Option<Row>) -> Vec<Row> {
    workloads.into_iter().filter_map(pick).collect()
}
