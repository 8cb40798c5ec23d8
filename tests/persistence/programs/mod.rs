//! Small programs, each of which shows one use.

mod after_a_move;
mod at_each_point;
mod backtracking;
#[path = "../../common/events.rs"]
mod events;
mod fresh_world_each_step;
mod independent_futures;
mod round_trip_at_every_step;
mod save_from_other_code;
mod yield_borrows_the_input;
