//! Counts the verdicts of each kind of coroutine, and the bodies that fell back.

use crate::body::Body;
use crate::kind::Kind;
use crate::verdict::{Outcome, Verdict};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tally {
    verdicts: BTreeMap<Kind, Row>,
    total: Row,
    /// The bodies with no option that were built.
    built: Fallbacks,
    /// Those of them that have no theme, which should nearly all be state machines.
    unthemed: Fallbacks,
}

/// A count for each outcome.
type Row = [usize; Outcome::ALL.len()];

#[derive(Default)]
struct Fallbacks {
    bodies: usize,
    fell_back: usize,
}

impl Fallbacks {
    fn add(&mut self, verdict: &Verdict) {
        self.bodies += 1;
        self.fell_back += usize::from(verdict.fell_back);
    }
}

impl Tally {
    pub fn add(&mut self, body: &Body, verdict: &Verdict) {
        let kind = body.signature.kind;
        self.verdicts.entry(kind).or_default()[verdict.outcome as usize] += 1;
        self.total[verdict.outcome as usize] += 1;
        if kind == Kind::Default && matches!(verdict.outcome, Outcome::Same | Outcome::Differed) {
            self.built.add(verdict);
            if body.signature.themes.is_empty() {
                self.unthemed.add(verdict);
            }
        }
    }

    pub fn bodies(&self) -> usize {
        self.total.iter().sum()
    }

    pub fn print_verdicts(&self) {
        let headings = Outcome::ALL.map(|it| format!("{:>10}", format!("{it:?}")));
        println!("{:<10}{:>10}{}", "Kind", "Bodies", headings.concat());
        let kinds = self.verdicts.iter().map(|(kind, row)| (kind.name(), row));
        for (name, row) in kinds.chain([("total", &self.total)]) {
            let cells = row.map(|count| format!("{count:>10}")).concat();
            println!("{name:<10}{:>10}{cells}", row.iter().sum::<usize>());
        }
    }

    pub fn print_fallbacks(&self) {
        let (built, unthemed) = (&self.built, &self.unthemed);
        println!(
            "Fell back: {} of the {} bodies with no option that built, \
             and {} of the {} among them that have no theme.",
            built.fell_back, built.bodies, unthemed.fell_back, unthemed.bodies
        );
    }
}
