//! Choosing cases by `suite/workload/implementation`.

use super::Suite;

/// Keeps the cases that match any of its patterns, or every case if it has none.
#[derive(Default)]
pub struct Filter {
    patterns: Vec<String>,
}

impl Filter {
    pub fn add(&mut self, pattern: &str) {
        self.patterns.push(pattern.to_owned());
    }

    pub fn select(&self, mut suites: Vec<Suite>) -> Vec<Suite> {
        for suite in &mut suites {
            for row in &mut suite.rows {
                row.cases
                    .retain(|case| self.accepts([suite.name, row.name, case.implementation]));
            }
            suite.rows.retain(|row| !row.cases.is_empty());
        }
        suites.retain(|suite| !suite.rows.is_empty());
        suites
    }

    fn accepts(&self, names: [&str; 3]) -> bool {
        let matches = |pattern: &String| {
            let mut parts = pattern.splitn(3, '/').zip(names);
            parts.all(|(part, name)| part.split(',').any(|prefix| name.starts_with(prefix)))
        };
        self.patterns.is_empty() || self.patterns.iter().any(matches)
    }
}
