//! What a suite is, and how one becomes a table.

mod checksum;
mod filter;
mod measure;
mod table;

pub use checksum::{Checksum, Digest, drain, drain_dyn};
pub use filter::Filter;
pub use measure::{CALLGRIND, REPEAT_FLAG, collected, repeat};

use std::io::Write;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// One table. Ratios are taken against its first column.
pub struct Suite {
    /// The first part of a filter.
    pub name: &'static str,
    pub title: &'static str,
    pub unit: Unit,
    pub rows: Vec<Row>,
}

/// What the cases of a suite return.
#[derive(Clone, Copy)]
pub enum Unit {
    /// A checksum, on which a row must agree. The harness measures instructions and time.
    PerItem,
    /// The figure itself, in the named unit.
    Figure(&'static str),
    /// The same, for a figure that needs valgrind.
    Count(&'static str),
}

/// One workload in each implementation.
pub struct Row {
    name: &'static str,
    items: fn() -> u64,
    cases: Vec<Case>,
}

struct Case {
    implementation: &'static str,
    run: fn() -> u64,
}

impl Row {
    /// A row whose cases each handle `items()` items in one run.
    pub fn new(name: &'static str, items: fn() -> u64) -> Self {
        let cases = Vec::new();
        Self { name, items, cases }
    }

    /// A row of a [`Unit::Figure`] suite.
    pub fn of_figures(name: &'static str) -> Self {
        Self::new(name, || 1)
    }

    /// Adds a column. Setup belongs in a `LazyLock`, since only repeated work is counted.
    pub fn case(&mut self, implementation: &'static str, run: fn() -> u64) -> &mut Self {
        self.cases.push(Case {
            implementation,
            run,
        });
        self
    }

    /// The case in that column, for another table to show without compiling it again.
    pub fn run_of(&self, implementation: &str) -> fn() -> u64 {
        let mut cases = self.cases.iter();
        let found = cases.find(|case| case.implementation == implementation);
        found.expect("the row has that column").run
    }
}

impl Suite {
    fn path(&self, row: &Row, case: &Case) -> String {
        format!("{}/{}/{}", self.name, row.name, case.implementation)
    }

    fn cases(&self) -> impl Iterator<Item = (String, &Case)> {
        self.rows.iter().flat_map(move |row| {
            row.cases
                .iter()
                .map(move |case| (self.path(row, case), case))
        })
    }
}

pub fn list(suites: &[Suite], out: &mut impl Write) -> Result<()> {
    for (path, _) in suites.iter().flat_map(Suite::cases) {
        writeln!(out, "{path}")?;
    }
    Ok(())
}

pub fn report(suites: &[Suite], count_instructions: bool, out: &mut impl Write) -> Result<()> {
    for suite in suites {
        if matches!(suite.unit, Unit::Count(_)) && !count_instructions {
            continue;
        }
        writeln!(out, "### {} (`{}`)\n", suite.title, suite.name)?;
        match suite.unit {
            Unit::Figure(unit) | Unit::Count(unit) => table::write(out, suite, unit, 0, |row| {
                Ok(row.cases.iter().map(|case| (case.run)() as f64).collect())
            })?,
            Unit::PerItem => {
                for row in &suite.rows {
                    measure::check_agreement(suite, row)?;
                }
                if count_instructions {
                    table::write(out, suite, "Instructions per item", 1, |row| {
                        measure::instructions_per_item(suite, row)
                    })?;
                }
                table::write(out, suite, "Nanoseconds per item", 2, |row| {
                    Ok(measure::nanoseconds_per_item(row))
                })?;
            }
        }
    }
    Ok(())
}
