//! Makes a body as small as it can be while it keeps its verdict.
//!
//! Each round builds a batch of edits, the boldest first, and takes the best that keeps the verdict.

use crate::batch::Builder;
use crate::body::Body;
use crate::tree::{Node, Piece, Sort};
use crate::verdict::Verdict;
use std::collections::BTreeSet;
use std::io;

/// How many edits a round tries.
const WIDTH: usize = 16;

/// Replaces a node with one inside it, or with the simplest of its sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edit {
    node: usize,
    inner: Option<usize>,
}

impl Edit {
    fn applied(self, mut body: Body) -> Body {
        if let Some(node) = body.code.find_mut(self.node) {
            match (self.inner, node.sort) {
                (Some(inner), _) => *node = node.find_mut(inner).cloned().unwrap_or(node.clone()),
                (None, Sort::Statement) => node.pieces.clear(),
                (None, Sort::Expression(ty)) => {
                    node.pieces = vec![Piece::Text(ty.simplest().into())]
                }
            }
        }
        body
    }
}

fn size(body: &Body) -> usize {
    body.code.to_string().len()
}

fn edits(node: &Node) -> impl Iterator<Item = Edit> {
    let inner = node
        .descendants()
        .into_iter()
        .filter(|it| it.sort == node.sort);
    let inner = inner.map(|it| Some(it.id)).chain([None]);
    inner.map(|inner| Edit {
        node: node.id,
        inner,
    })
}

pub fn shrink(
    builder: &Builder,
    mut body: Body,
    mut verdict: Verdict,
) -> io::Result<(Body, Verdict)> {
    let (mut failed, mut passed): (BTreeSet<Edit>, Vec<Edit>) = Default::default();
    let mut size_at_last_pass: usize = size(&body);
    loop {
        let untried = body.code.descendants().into_iter().flat_map(edits);
        let mut trials: Vec<(Option<Edit>, Body)> = untried
            .filter(|edit| !failed.contains(edit))
            .map(|edit| (Some(edit), edit.applied(body.clone())))
            .filter(|(_, trial)| size(trial) < size(&body))
            .collect();
        trials.sort_by_cached_key(|(_, trial)| size(trial));
        trials.truncate(WIDTH);
        if trials.is_empty() {
            // An edit that failed may work now that others have been made.
            if std::mem::replace(&mut size_at_last_pass, size(&body)) == size(&body) {
                return Ok((body, verdict));
            }
            failed.clear();
            continue;
        }
        // The edits that worked apart in the last round may well work together.
        let together: Body = passed
            .drain(..)
            .fold(body.clone(), |it, edit| edit.applied(it));
        trials.push((None, together));

        let (edits, bodies): (Vec<Option<Edit>>, Vec<Body>) = trials.into_iter().unzip();
        let verdicts: Vec<Verdict> = builder.judge(&bodies)?;
        for ((edit, trial), found) in edits.into_iter().zip(bodies).zip(verdicts) {
            if (found.outcome, &found.reason) != (verdict.outcome, &verdict.reason) {
                failed.extend(edit);
                continue;
            }
            passed.extend(edit);
            if size(&trial) < size(&body) {
                (body, verdict) = (trial, found);
            }
        }
    }
}
