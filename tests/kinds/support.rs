//! What these tests share.

#[path = "../common/allocator.rs"]
mod allocator;
#[path = "../common/events.rs"]
mod events;

pub use allocator::*;
pub use events::*;
