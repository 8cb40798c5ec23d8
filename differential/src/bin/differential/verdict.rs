//! What became of one body.

use crate::body::Body;
use crate::grammar::UNCLEAR;
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Both twins built, and did the same.
    Same,
    /// coro refused it, in its own words.
    Refused,
    /// Neither twin builds: a slip of the generator.
    Invalid,
    Differed,
    /// The coroutine alone fails to build, with an error that is not coro's.
    Broke,
    /// The plain function alone fails to build.
    Accepted,
}

impl Outcome {
    pub fn is_fault(self) -> bool {
        self >= Self::Differed
    }
}

#[derive(Clone)]
pub struct Verdict {
    pub outcome: Outcome,
    /// The same for all failures of one kind.
    pub reason: String,
    pub detail: String,
}

impl Verdict {
    pub fn new(outcome: Outcome, reason: &str, detail: &str) -> Self {
        Self {
            outcome,
            reason: reason.to_owned(),
            detail: detail.to_owned(),
        }
    }

    /// Tells a refusal in coro's own words from any other `error` of rustc's.
    pub fn of_error(error: &Value, body: &Body) -> Self {
        let message: &str = error["message"].as_str().unwrap_or_default();
        let rendered: &str = error["rendered"].as_str().unwrap_or_default();
        // The bodies hold no borrow across a yield, so rustc's error about one is not among these.
        let is_ours: bool = ["`pinned`", "in a `let`"]
            .iter()
            .any(|it| rendered.contains(it));
        if let Some((name, _)) = message.split_once("` has a destructor")
            && !body
                .code
                .to_string()
                .contains(&format!("{}{UNCLEAR}", &name[1..]))
        {
            return Self::new(
                Outcome::Refused,
                "_ has a destructor, though each use of it is evident",
                rendered,
            );
        }
        let prose: Vec<&str> = message.split('`').step_by(2).collect();
        let reason: String = prose.join("_");
        let reason: &str = reason.split(": ").next().unwrap_or_default();
        Self::new(
            if is_ours {
                Outcome::Refused
            } else {
                Outcome::Broke
            },
            reason,
            rendered,
        )
    }
}
