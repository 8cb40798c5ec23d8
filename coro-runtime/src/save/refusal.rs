//! Why a save is refused, in a form that needs no allocation and outlives the format's error.

use core::fmt::{self, Debug, Display, Formatter};

/// What is known of a load that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The version that the save states, if the load got that far.
    pub(super) version: Option<u32>,
    pub(super) fault: Fault,
    /// The save may well be intact, and be of other code.
    pub(super) is_change: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// Only the data format can say what is wrong.
    Unreadable,
    Damaged(&'static str),
    NoField(&'static str),
    Format(u32),
    /// Either the save or the code has an envelope.
    Envelope,
    Foreign,
    Fingerprint,
    /// With the version of the code.
    Version(Option<u32>),
    NoPoint(Name),
    Shifted(&'static str),
    OtherLoop(&'static str),
    Missing(&'static str),
    Redeclared(&'static str),
    Unknown(Name),
    Unskippable(&'static str),
    Repeated(&'static str),
    Value(&'static str),
}

impl Refusal {
    pub(super) const UNREADABLE: Self = Self {
        version: None,
        fault: Fault::Unreadable,
        is_change: false,
    };

    /// The whole message.
    pub(super) fn of(self, coroutine: &str) -> impl Display {
        Message(coroutine, self)
    }
}

struct Message<'a>(&'a str, Refusal);

impl Display for Message<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let Self(coroutine, refusal) = self;
        write!(formatter, "cannot load coroutine `{coroutine}`")?;
        if let Some(version) = refusal.version {
            write!(formatter, " from a save of version {version}")?;
        }
        write!(formatter, ": {}", refusal.fault)
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable => f.write_str("the save is unreadable"),
            Self::Damaged(how) => f.write_str(how),
            Self::NoField(field) => write!(f, "the save has no `{field}`"),
            Self::Format(it) => write!(f, "this release of coro does not know save format {it}"),
            Self::Envelope => f.write_str("it has gained or lost its recursion or its `len`"),
            Self::Foreign => f.write_str("the save is of another coroutine"),
            Self::Fingerprint => f.write_str("its code has changed since the save was made"),
            Self::Version(Some(version)) => write!(f, "its code is version {version}"),
            Self::Version(None) => f.write_str("its code declares none"),
            Self::NoPoint(point) => write!(f, "it has no such suspension point as `{point}`"),
            Self::Shifted(point) => write!(f, "`{point}` has no name, and may now be another one"),
            Self::OtherLoop(point) => write!(f, "the loops around `{point}` have changed"),
            Self::Missing(variable) => write!(f, "`{variable}` is missing"),
            Self::Redeclared(variable) => write!(f, "`{variable}` may now be another value"),
            Self::Unknown(variable) => write!(f, "the save has an unknown variable, `{variable}`"),
            Self::Unskippable(variable) => write!(
                f,
                "`{variable}` is no longer held, and this data format cannot skip it"
            ),
            Self::Repeated(variable) => write!(f, "`{variable}` is saved twice"),
            Self::Value(variable) => write!(f, "the value of `{variable}` does not load"),
        }
    }
}

/// The start of a name that only the save has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Name {
    bytes: [u8; Self::ROOM],
    /// Of the whole name.
    length: u8,
}

impl Name {
    const ROOM: usize = 54;

    #[cold]
    pub fn new(name: &[u8]) -> Self {
        let (mut bytes, kept) = ([0; Self::ROOM], name.len().min(Self::ROOM));
        bytes[..kept].copy_from_slice(&name[..kept]);
        let length = u8::try_from(name.len()).unwrap_or(u8::MAX);
        Self { bytes, length }
    }
}

impl Display for Name {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let length = usize::from(self.length);
        let mut chunks = self.bytes[..length.min(Self::ROOM)].utf8_chunks();
        let text = chunks.next().map_or("", |it| it.valid());
        let cut = if text.len() < length { "…" } else { "" };
        // A damaged save must not put control characters into a log.
        let mut pieces = text.split(char::is_control);
        formatter.write_str(pieces.next().unwrap_or_default())?;
        pieces.try_for_each(|it| write!(formatter, "\u{fffd}{it}"))?;
        formatter.write_str(cut)
    }
}

impl Debug for Name {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{self}`")
    }
}
