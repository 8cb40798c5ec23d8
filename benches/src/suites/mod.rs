//! The tables. To add one, write a module with a `suites` function and list it in [`all`].

mod compile_time;
mod fallback;
mod kinds;
mod lending;
mod machine;
mod options;
mod recursion;
mod stacks;
mod switch;

use crate::harness::Suite;

pub fn all() -> Vec<Suite> {
    let mut suites = Vec::new();
    suites.extend(machine::suites());
    suites.extend(fallback::suites());
    suites.extend(kinds::suites());
    suites.extend(lending::suites());
    suites.extend(recursion::suites());
    suites.extend(switch::suites());
    suites.extend(stacks::suites());
    suites.extend(options::suites());
    suites.extend(compile_time::suites());
    suites
}
