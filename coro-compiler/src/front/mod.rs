//! The front end: from the user's tokens to a validated `Definition`. `plan` gives the order.
//!
//! `nesting`, `groups`, `for_await`, `spelling` and `crate_path` work on tokens.
//! `form`, `function`, `generator` and `options`
//! parse them, and `cfg` resolves `#[cfg]`. `survey` reads the body, `choice` picks the kind, and
//! `interface` settles the three types. `names` takes the names off yields. For saves, `fingerprint`
//! hashes the source and `landmarks` its parts. `stub` turns a mistake into one error. `types` and
//! `values` answer questions about syntax.

pub(crate) mod cfg;
pub(crate) mod choice;
pub(crate) mod crate_path;
pub(crate) mod fingerprint;
pub(crate) mod for_await;
pub(crate) mod form;
pub(crate) mod function;
mod generator;
pub(crate) mod groups;
pub(crate) mod interface;
pub(crate) mod landmarks;
pub(crate) mod names;
pub(crate) mod nesting;
pub(crate) mod options;
pub(crate) mod plan;
pub(crate) mod spelling;
pub(crate) mod stub;
pub(crate) mod survey;
pub(crate) mod types;
pub(crate) mod values;
