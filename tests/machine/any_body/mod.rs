//! With no option, a body builds and means what it means in a plain function.

mod borrow_by_filter_closure;
mod borrow_of_guard_in_loop_head;
mod borrow_of_local_across_yield;
mod borrow_of_refilled_buffer;
mod compound_assignment_to_a_computed_place;
#[cfg(feature = "stream")]
mod error_exit_hidden_in_own_macro;
mod everyday_bodies_do_not_allocate;
mod fallback_is_an_ordinary_iterator;
mod field_use_of_destructor_value_before_yield;
mod generator_consumes_capture_without_move;
mod guard_behind_a_type_parameter;
mod guard_in_a_ref_pattern;
mod guard_inside_a_struct;
#[cfg(not(least_rust))]
mod if_let_guard_that_yields;
mod last_use_is_a_field;
mod last_use_of_a_cell_guard;
mod last_use_of_a_sender;
mod machine_is_unpin_for_any_contents;
mod macro_yields_error_and_returns;
mod method_named_into_that_borrows;
mod operand_before_diverging_yield_block;
mod operand_temporaries_end_at_the_yield;
mod question_mark_in_macro_tokens;
mod reborrow_of_mut_self_in_loop;
mod return_hidden_in_a_macro;
mod two_lifetimes_chained;
mod untyped_resume_parameter;
mod yield_inside_an_unknown_macro;
