//! What became of one body.

use crate::body::Body;
use crate::grammar::UNCLEAR;
use serde_json::Value;

/// What follows a variable's name where coro cannot tell whether to hold it.
const DESTRUCTOR: &str = "` has a destructor";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Both twins built, and did the same.
    Same,
    /// coro refused it in its own words, under an option that allows that.
    Refused,
    /// Neither twin builds: a slip of the generator.
    Invalid,
    Differed,
    /// The coroutine alone fails to build, and that is not a refusal.
    Broke,
    /// The plain function alone fails to build.
    Accepted,
}

impl Outcome {
    pub const ALL: [Self; 6] = [
        Self::Same,
        Self::Refused,
        Self::Invalid,
        Self::Differed,
        Self::Broke,
        Self::Accepted,
    ];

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
    /// The coroutine was built as a future in place of a state machine.
    pub fell_back: bool,
}

impl Verdict {
    pub fn new(outcome: Outcome, reason: &str, detail: &str) -> Self {
        Self {
            outcome,
            reason: reason.to_owned(),
            detail: detail.to_owned(),
            fell_back: false,
        }
    }

    /// Tells a refusal in coro's own words from any other `error` of rustc's.
    pub fn of_error(error: &Value, body: &Body) -> Self {
        let message = error["message"].as_str().unwrap_or_default();
        let rendered = error["rendered"].as_str().unwrap_or_default();
        let is_ours = ["`pinned`", "`machine`", "in a `let`", DESTRUCTOR]
            .iter()
            .any(|it| rendered.contains(it));
        // An exact kind promises to take every body, so there even coro's own error is a fault.
        let outcome = match is_ours && !body.signature.kind.is_exact() {
            true => Outcome::Refused,
            false => Outcome::Broke,
        };
        if outcome == Outcome::Refused
            && let Some((name, _)) = message.split_once(DESTRUCTOR)
            && !(body.code.to_string()).contains(&format!("{}{UNCLEAR}", &name[1..]))
        {
            let reason = "_ has a destructor, though no use of it is unclear";
            return Self::new(outcome, reason, rendered);
        }
        let prose: Vec<&str> = message.split('`').step_by(2).collect();
        let reason = prose.join("_");
        Self::new(
            outcome,
            reason.split(": ").next().unwrap_or_default(),
            rendered,
        )
    }
}
