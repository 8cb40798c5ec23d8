//! rustc ignores the attributes of a macro statement, so those of a yield go on a block around it.

use crate::syntax::Operator;
use crate::walk::visit_mut::{self, VisitMut};
use syn::{Block, Stmt};

pub(super) fn move_off_operators(body: &mut Block) {
    Mover.visit_block_mut(body);
}

struct Mover;

impl VisitMut for Mover {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Macro(it) if !it.attrs.is_empty() && Operator::called_by(&it.mac).is_some() => {
                let (attributes, call) = (&it.attrs, &it.mac);
                *statement =
                    Stmt::Expr(syn::parse_quote!(#(#attributes)* { #call }), it.semi_token);
            }
            Stmt::Item(_) => {}
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
    }
}
