//! Tells from a save's fingerprint which code wrote it, and whether it fits this code.
//!
//! The fingerprint of format 1 is a hash of the whole source. That of format 2 describes one point:
//!
//! ```text
//! version 1, charged, @loop=0c5f3a11:7be04d92, for 1, id=91d2c6f0:33aa18e7, ~lock=5e0b77c4:d81f2a06
//! ```
//!
//! After the version come the point, the loops around it and its variables. The numbers are *marks*,
//! which the compiler's `front/landmarks.rs` computes, and by which an edited body knows its own.

use super::layout::{Former, Layout, Point, Version, bit};
use super::refusal::{Fault, Name};

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// This very code, in format 1.
    Same,
    /// This code, before it named its yields or took a version.
    Former(&'static Former),
    /// Code of this version. `edit` is `None` if that describes the point as this code does.
    Version { point: usize, edit: Option<Edit> },
}

/// What remains to be checked of a save that another body of this version wrote.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    /// As [`Point::check`].
    pub check: u32,
    /// How many variables the save can have.
    pub listed: usize,
    /// The variables whose absence would not say what they held, each by its [`bit`].
    pub required: u64,
}

/// The version that `fingerprint` states, and what follows it.
fn split_version(fingerprint: &[u8]) -> Option<(u32, &str)> {
    let rest = core::str::from_utf8(fingerprint.strip_prefix(b"version ")?).ok()?;
    let (number, rest) = rest.split_once(", ")?;
    Some((number.parse().ok()?, rest))
}

/// The save's version, and its origin.
#[inline]
pub(super) fn of<S, L: Layout<S>>(fingerprint: &[u8]) -> (Option<u32>, Result<Origin, Fault>) {
    let is_at = |it: &Point| it.fingerprint.as_bytes() == fingerprint;
    let version = L::VERSION.map(|it| it.number);
    let origin = match version {
        None => is_at(&L::POINTS[0]).then_some(Origin::Same),
        Some(_) => (L::POINTS.iter().position(is_at)).map(|point| {
            let edit = None;
            Origin::Version { point, edit }
        }),
    };
    match origin {
        Some(origin) => (version, Ok(origin)),
        // Here the optimiser can see that a load which goes on has `Origin::Same`.
        None if version.is_none() && L::FORMER.is_empty() => {
            let (stored, origin) = of_other_code(fingerprint, &[], &[], None);
            (stored, origin.and(Err(Fault::Fingerprint)))
        }
        None => of_other_code(fingerprint, L::POINTS, L::FORMER, L::VERSION),
    }
}

#[cold]
fn of_other_code(
    fingerprint: &[u8],
    points: &'static [Point],
    former: &'static [Former],
    version: Option<Version>,
) -> (Option<u32>, Result<Origin, Fault>) {
    let Some((stored, entries)) = split_version(fingerprint) else {
        let is_meant = |it: &&Former| it.fingerprint.as_bytes() == fingerprint;
        let origin = former.iter().find(is_meant).map(Origin::Former);
        return (None, origin.ok_or(Fault::Fingerprint));
    };
    let origin = match version {
        Some(version) if version.number == stored => fit(fingerprint, entries, points, version),
        _ => Err(Fault::Version(version.map(|it| it.number))),
    };
    (Some(stored), origin)
}

/// Compares the `saved` entries of `fingerprint` with those of the point that they name.
fn fit(
    fingerprint: &[u8],
    saved: &str,
    points: &'static [Point],
    version: Version,
) -> Result<Origin, Fault> {
    let saved = Description::parse(saved);
    let name = saved.point.name;
    let index = (points.iter().position(|it| it.name == name))
        .ok_or_else(|| Fault::NoPoint(Name::new(name.as_bytes())))?;
    let (point, needs) = (&points[index], &version.needs[index]);
    let ours = split_version(point.fingerprint.as_bytes()).map_or("", |(_, it)| it);
    let ours = Description::parse(ours);
    let is_same = |old: Entry<'_>, new: Entry<'_>| old.is_same_as(new, version.twins);

    if !is_same(saved.point, ours.point) {
        return Err(Fault::Shifted(point.name));
    }
    if saved.loops().count() != ours.loops().count()
        || !(saved.loops().zip(ours.loops())).all(|(old, new)| is_same(old, new))
    {
        return Err(Fault::OtherLoop(point.name));
    }
    let mut required = 0;
    for (index, new) in ours.variables().enumerate() {
        if !needs.matters[index] {
            continue;
        }
        let old = saved.variables().find(|it| it.name == new.name);
        let old = old.ok_or(Fault::Missing(new.name))?;
        if !is_same(old, new) {
            return Err(Fault::Redeclared(new.name));
        }
        // The old body may have left it out for having no destructor, and not for having moved it.
        if old.waits && (!new.waits || old.marks().next() != new.marks().next()) {
            required |= bit(index);
        }
    }
    let is_known = |name: &str| point.variables.contains(&name) || needs.spare.contains(&name);
    if let Some(old) = (saved.variables()).find(|it| !it.waits && !is_known(it.name)) {
        return Err(Fault::Unknown(Name::new(old.name.as_bytes())));
    }
    let edit = Some(Edit {
        check: check(fingerprint, name),
        listed: saved.variables().count(),
        required,
    });
    Ok(Origin::Version { point: index, edit })
}

/// The `check` of a save with no variables: the upper half of the FNV-1a of these two words.
pub(super) fn check(fingerprint: &[u8], point: &str) -> u32 {
    let bytes = [fingerprint, &[0xff], point.as_bytes(), &[0xff]];
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x0100_0000_01b3);
    (bytes
        .into_iter()
        .flatten()
        .fold(0xcbf2_9ce4_8422_2325, step)
        >> 32) as u32
}

/// A fingerprint of format 2, without its version.
struct Description<'a> {
    point: Entry<'a>,
    rest: &'a str,
}

impl<'a> Description<'a> {
    fn parse(text: &'a str) -> Self {
        let (point, rest) = text.split_once(", ").unwrap_or((text, ""));
        let point = Entry::parse(point);
        Self { point, rest }
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'a>> {
        self.rest.split_terminator(", ").map(Entry::parse)
    }

    fn loops(&self) -> impl Iterator<Item = Entry<'a>> {
        self.entries().filter(|it| it.name == "@loop")
    }

    fn variables(&self) -> impl Iterator<Item = Entry<'a>> {
        self.entries().filter(|it| it.name != "@loop")
    }
}

/// `name`, `name=marks` or `name=marks/rank`, with a `:` between two marks.
#[derive(Clone, Copy)]
struct Entry<'a> {
    name: &'a str,
    /// It has a `~` before it: the variable only waits to be dropped.
    waits: bool,
    marks: &'a str,
    rank: &'a str,
}

impl<'a> Entry<'a> {
    fn parse(text: &'a str) -> Self {
        let (name, marks) = text.split_once('=').unwrap_or((text, ""));
        let (marks, rank) = marks.split_once('/').unwrap_or((marks, ""));
        Self {
            name: name.strip_prefix('~').unwrap_or(name),
            waits: name.starts_with('~'),
            marks,
            rank,
        }
    }

    fn marks(self) -> impl Iterator<Item = &'a str> {
        self.marks.split(':')
    }

    /// An edit may change all marks but one, unless a mark has gone to one of the new body's `twins`.
    fn is_same_as(self, new: Entry<'_>, twins: &[&str]) -> bool {
        let pairs = || self.marks().zip(new.marks());
        self.rank == new.rank
            && pairs().any(|(old, new)| old == new)
            && pairs().all(|(old, new)| old == new || !twins.contains(&old))
    }
}
