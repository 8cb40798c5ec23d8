//! Stands in for `overflow` on the systems where an overflow is left to the system to report.

pub(super) struct Watch;

impl Watch {
    pub(super) fn new(_: &super::Memory, _size: usize) -> Self {
        Self
    }

    #[inline]
    pub(super) fn set_name(&self, _: &'static str) {}
}
