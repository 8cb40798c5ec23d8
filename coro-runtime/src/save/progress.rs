//! What a load has learnt so far, and how it reports a fault.

use super::layout::Tally;
use super::origin::Origin;
use super::refusal::{Fault, Refusal};
use core::fmt::{self, Formatter};
use serde_core::de::Error;

pub(super) struct Progress<'a> {
    pub coroutine: &'static str,
    /// The caller's, as [`super::Save::load`] describes it.
    pub refusal: &'a mut Option<Refusal>,
    /// The caller tells the reason itself, so an error should not.
    pub is_quiet: bool,
    pub version: Option<u32>,
    /// `None` before the fingerprint.
    pub origin: Option<Origin>,
    pub check: Option<u32>,
    pub point: usize,
    pub tally: Tally,
    /// A fault of a state that came before the fingerprint, which may yet explain it.
    pub deferred: Option<Fault>,
}

impl<'a> Progress<'a> {
    #[inline]
    pub fn new(coroutine: &'static str, refusal: &'a mut Option<Refusal>) -> Self {
        Self {
            coroutine,
            is_quiet: refusal.is_some(),
            refusal,
            version: None,
            origin: None,
            check: None,
            point: 0,
            tally: Tally::default(),
            deferred: None,
        }
    }

    /// Whether another body of this version wrote the save.
    #[inline]
    pub fn is_edited(&self) -> bool {
        matches!(self.origin, Some(Origin::Version { edit: Some(_), .. }))
    }

    #[inline(always)]
    pub fn refuse<E: Error>(&mut self, fault: Fault, is_change: bool) -> E {
        #[cold]
        fn error<E: Error>(coroutine: &str, refusal: &Refusal, is_quiet: bool) -> E {
            match is_quiet {
                true => E::custom("stopped reading"),
                false => E::custom(refusal.of(coroutine)),
            }
        }
        // An envelope knows of the version only through the records in it.
        let version = self.version.or(self.refusal.and_then(|it| it.version));
        let refusal = self.refusal.insert(Refusal {
            version,
            fault,
            is_change,
        });
        error(self.coroutine, refusal, self.is_quiet)
    }

    #[inline(always)]
    pub fn damaged<E: Error>(&mut self, how: &'static str) -> E {
        self.refuse(Fault::Damaged(how), false)
    }

    pub fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.is_quiet {
            true => formatter.write_str("a saved coroutine"),
            false => write!(formatter, "a save of coroutine `{}`", self.coroutine),
        }
    }

    /// The next field, in a format that has no keys.
    #[inline(always)]
    pub fn present<T, E: Error>(&mut self, field: Option<T>) -> Result<T, E> {
        match field {
            Some(field) => Ok(field),
            None => Err(self.damaged("the save ends too soon")),
        }
    }

    /// Checks that each of `fields` has been `seen`, and no other.
    pub fn require_fields<E: Error>(
        &mut self,
        fields: &[&'static str],
        seen: &[bool],
        has_stray: bool,
    ) -> Result<(), E> {
        match seen.iter().position(|it| !it) {
            _ if has_stray => Err(self.damaged("the save has an unknown or repeated field")),
            Some(field) => Err(self.refuse(Fault::NoField(fields[field]), false)),
            None => Ok(()),
        }
    }

    /// The state does not fit this code. If this returns `Ok`, the caller skips what does not.
    #[inline(always)]
    pub fn misfit<E: Error>(&mut self, fault: Fault) -> Result<(), E> {
        if self.origin.is_some() {
            return Err(self.refuse(fault, self.is_edited()));
        }
        self.deferred.get_or_insert(fault);
        Ok(())
    }

    /// The data format has failed with `cause` in the value of `variable`.
    #[inline(always)]
    pub fn bad_value<E: Error>(&mut self, variable: &'static str, cause: E) -> E {
        #[cold]
        fn explained<E: Error>(coroutine: &str, refusal: &Refusal, cause: E) -> E {
            E::custom(format_args!("{}: {cause}", refusal.of(coroutine)))
        }
        // With the same code no edit is to blame, and the error keeps its own kind.
        let explains = !self.is_quiet && (self.version.is_some() || self.origin.is_none());
        let refusal = self.refusal.insert(Refusal {
            version: self.version,
            fault: Fault::Value(variable),
            is_change: false,
        });
        match explains {
            true => explained(self.coroutine, refusal, cause),
            false => cause,
        }
    }
}
