//! The front end: from the user's tokens to a validated `Definition`. `plan` gives the order.

pub(crate) mod cfg;
pub(crate) mod choice;
pub(crate) mod fingerprint;
pub(crate) mod form;
pub(crate) mod function;
mod generator;
pub(crate) mod groups;
pub(crate) mod interface;
pub(crate) mod nesting;
pub(crate) mod options;
pub(crate) mod plan;
pub(crate) mod spelling;
pub(crate) mod stub;
pub(crate) mod survey;
pub(crate) mod types;
pub(crate) mod values;
