//! Saves a recursive machine as a flat list of ordinary records, one for each frame.

use super::envelope::{self, Contents, Saved, Seed, Whole};
use super::layout::live;
use super::progress::Progress;
use super::{Refusal, Save};
use crate::machine::recursion::{Callee, NoCallers, Recursive, Stack};
use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use serde_core::de::{Error, SeqAccess, Unexpected, Visitor};
use serde_core::ser::SerializeSeq;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

/// Every call of its name was of another function, so it is saved as any other machine.
#[diagnostic::do_not_recommend]
impl<F: Save, T> Save for Recursive<F, NoCallers, T> {
    #[inline]
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.innermost.save(serializer)
    }

    #[inline]
    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        F::load(deserializer, refusal).map(|frame| Self::new(frame, NoCallers))
    }
}

#[diagnostic::do_not_recommend]
impl<F: Save, T> Save for Recursive<F, Stack<F>, T> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (callers, innermost) = (&self.callers.0, &self.innermost);
        let depth = callers.len() as u64 + 1;
        envelope::write::<Stack<F>, S>(serializer, depth, &Listed(callers, innermost))
    }

    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        let mut frames: Option<Stack<F>> = None;
        let depth = envelope::read(deserializer, &mut frames, refusal)?;
        let mut callers = live(&mut frames);
        match callers.0.pop() {
            Some(innermost) if depth == callers.0.len() as u64 + 1 => {
                Ok(Self::new(innermost, callers))
            }
            _ => Err(Progress::new(F::NAME, refusal)
                .damaged("its `depth` is not the number of its frames")),
        }
    }
}

impl<F: Save> Contents for Stack<F> {
    const COROUTINE: &'static str = F::NAME;
    const RECORD: &'static str = "Frames";
    const FIELDS: &'static [&'static str; 3] = &["format", "depth", "frames"];

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<Self>,
        refusal: &mut Option<Refusal>,
    ) -> Result<(), D::Error> {
        *place = Some(deserializer.deserialize_seq(List(refusal, PhantomData))?);
        Ok(())
    }
}

/// The callers, and then the innermost frame.
struct Listed<'a, F>(&'a [F], &'a F);

impl<F: Save> Serialize for Listed<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0.len() + 1))?;
        for frame in self.0.iter().chain([self.1]) {
            list.serialize_element(&Saved(frame))?;
        }
        list.end()
    }
}

/// In a call of its own, so that its copies are not on the stack while the next frame is read.
fn push<F>(frames: &mut Stack<F>, frame: &mut Option<Whole<F>>) {
    frames.0.push(live(frame).0);
}

struct List<'a, F>(&'a mut Option<Refusal>, PhantomData<F>);

impl<'de, F: Save> Visitor<'de> for List<'_, F> {
    type Value = Stack<F>;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of frames")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Stack<F>, A::Error> {
        let (mut frames, mut frame) = (Stack(Vec::new()), None::<Whole<F>>);
        while list.next_element_seed(Seed(&mut frame, self.0))?.is_some() {
            push(&mut frames, &mut frame);
        }
        Ok(frames)
    }
}

/// A caller's delegate is the next frame, so it is saved as a mere `true`.
impl<A> Serialize for Callee<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bool(true)
    }
}

impl<'de, A> Deserialize<'de> for Callee<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match bool::deserialize(deserializer)? {
            true => Ok(Self(PhantomData)),
            false => Err(Error::invalid_value(Unexpected::Bool(false), &"`true`")),
        }
    }
}
