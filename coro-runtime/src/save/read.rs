//! Reads a save, in one pass and with no allocation of its own. Keys may come in any order.
//!
//! The state is put in a place that the caller owns. Returning it through each layer of serde would
//! copy it into dozens of stack frames in a debug build.

use super::layout::{Layout, Point};
use super::origin::{self, Origin};
use super::progress::Progress;
use super::refusal::{Fault, Refusal};
use super::state::Tagged;
use super::text::{Field, Text};
use super::{ENVELOPE, FIELDS, RECORD, format_of};
use crate::machine::support::machine::State;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use serde_core::Deserializer;
use serde_core::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

const MISMATCH: &str = "its `check` does not match its `state`";

/// Fills `state` if it succeeds.
#[inline]
pub(super) fn read<'de, S: State, L: Layout<S>, D: Deserializer<'de>>(
    deserializer: D,
    state: &mut Option<S>,
    refusal: &mut Option<Refusal>,
) -> Result<(), D::Error> {
    let record = Record::<S, L> {
        state,
        progress: Progress::new(S::NAME, refusal),
        layout: PhantomData,
    };
    deserializer.deserialize_struct(RECORD, FIELDS, record)
}

struct Record<'a, S, L> {
    state: &'a mut Option<S>,
    progress: Progress<'a>,
    layout: PhantomData<L>,
}

impl<S: State, L: Layout<S>> Record<'_, S, L> {
    #[inline(always)]
    fn format<E: Error>(&mut self, format: u32) -> Result<u32, E> {
        match format {
            1 | 2 => Ok(format),
            ENVELOPE => Err(self.progress.refuse(Fault::Envelope, true)),
            _ => Err(self.progress.refuse(Fault::Format(format), false)),
        }
    }

    #[inline(always)]
    fn name<'de>() -> impl DeserializeSeed<'de, Value = bool> {
        Text(|name: &[u8]| name == S::NAME.as_bytes())
    }

    #[inline(always)]
    fn coroutine<E: Error>(&mut self, is_ours: bool) -> Result<(), E> {
        match is_ours {
            true => Ok(()),
            false => Err(self.progress.refuse(Fault::Foreign, false)),
        }
    }

    #[inline(always)]
    fn fingerprint<E: Error>(
        &mut self,
        (version, origin): (Option<u32>, Result<Origin, Fault>),
    ) -> Result<(), E> {
        self.progress.version = version;
        if let Some(refusal) = self.progress.refusal {
            refusal.version = version;
        }
        match origin {
            Ok(origin) => self.progress.origin = Some(origin),
            Err(fault) => return Err(self.progress.refuse(fault, true)),
        }
        Ok(())
    }

    #[inline(always)]
    fn state<'de>(&mut self) -> impl DeserializeSeed<'de, Value = ()> {
        Tagged::<S, L>::new(self.state, &mut self.progress)
    }

    /// Checks the fields against each other, once all have been read.
    #[inline(always)]
    fn finish<E: Error>(&mut self, format: u32, check: u32) -> Result<(), E> {
        let progress = &mut self.progress;
        if format != format_of(progress.version) {
            return Err(progress.refuse(Fault::Format(format), false));
        }
        if let Some(fault) = progress.deferred {
            return progress.misfit(fault);
        }
        let (point, tally): (&Point, _) = (&L::POINTS[progress.point], progress.tally);
        let least = tally.read + tally.omitted;
        let (base, counts) = match progress.origin {
            Some(Origin::Version { point, .. }) if point != progress.point => {
                return Err(progress.damaged(MISMATCH));
            }
            Some(Origin::Version { edit: Some(it), .. }) => {
                let lacking = it.required & tally.absent;
                if lacking != 0 {
                    let name = point.variables[lacking.trailing_zeros() as usize];
                    return progress.misfit(Fault::Missing(name));
                }
                (it.check, tally.read..it.listed + 1)
            }
            _ if tally.has_skipped => return Err(progress.damaged(MISMATCH)),
            Some(Origin::Former(it)) => {
                (it.check(progress.point), least..least + tally.optional + 1)
            }
            _ => (point.check, least..least + tally.optional + 1),
        };
        if counts.contains(&(check.wrapping_sub(base) as usize)) {
            return Ok(());
        }
        match tally.first_omitted {
            Some(index) => progress.misfit(Fault::Missing(point.variables[index])),
            None => Err(progress.damaged(MISMATCH)),
        }
    }
}

impl<'de, S: State, L: Layout<S>> Visitor<'de> for Record<'_, S, L> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.progress.expecting(formatter)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<(), A::Error> {
        let format = self.progress.present(fields.next_element()?)?;
        self.format(format)?;
        let is_ours = self
            .progress
            .present(fields.next_element_seed(Self::name())?)?;
        self.coroutine(is_ours)?;
        let origin = self
            .progress
            .present(fields.next_element_seed(Text(origin::of::<S, L>))?)?;
        self.fingerprint(origin)?;
        let state = fields.next_element_seed(self.state())?;
        self.progress.present(state)?;
        let check = self.progress.present(fields.next_element()?)?;
        self.finish(format, check)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<(), A::Error> {
        let (mut seen, mut has_stray, mut format) = ([false; FIELDS.len()], false, 0);
        while let Some(field) = fields.next_key_seed(Field(FIELDS))? {
            match field.filter(|it| !core::mem::replace(&mut seen[*it], true)) {
                Some(0) => format = self.format(fields.next_value()?)?,
                Some(1) => self.coroutine(fields.next_value_seed(Self::name())?)?,
                Some(2) => self.fingerprint(fields.next_value_seed(Text(origin::of::<S, L>))?)?,
                Some(3) => fields.next_value_seed(self.state())?,
                Some(_) => self.progress.check = Some(fields.next_value()?),
                // The format, which may be still to come, can explain it.
                None => (IgnoredAny, has_stray) = (fields.next_value()?, true),
            }
        }
        self.progress.require_fields(FIELDS, &seen, has_stray)?;
        self.finish(format, self.progress.check.unwrap_or_default())
    }
}
