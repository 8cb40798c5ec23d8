//! syn's visitors, behind `dyn`.
//!
//! Each implementation of syn's own traits instantiates its whole traversal, some 300 functions,
//! in every user's build. These instantiate it once. They have syn's names, stop only at the nodes
//! that some pass asks about, and never enter an attribute.

pub(crate) mod visit {
    macro_rules! nodes {
        ($($method:ident: $node:ident,)*) => {
            pub(crate) trait Visit<'ast>: Erase<'ast> {
                $(fn $method(&mut self, node: &'ast syn::$node) {
                    $method(self.erase(), node);
                })*
            }

            impl<'ast> syn::visit::Visit<'ast> for Adaptor<'_, 'ast> {
                $(fn $method(&mut self, node: &'ast syn::$node) {
                    self.0.$method(node);
                })*

                fn visit_attribute(&mut self, _: &syn::Attribute) {}
            }

            $(pub(crate) fn $method<'ast>(visitor: &mut dyn Visit<'ast>, node: &'ast syn::$node) {
                syn::visit::$method(&mut Adaptor(visitor), node);
            })*
        };
    }

    nodes! {
        visit_arm: Arm,
        visit_block: Block,
        visit_expr: Expr,
        visit_impl_item_fn: ImplItemFn,
        visit_item: Item,
        visit_lifetime: Lifetime,
        visit_local: Local,
        visit_macro: Macro,
        visit_parenthesized_generic_arguments: ParenthesizedGenericArguments,
        visit_pat: Pat,
        visit_path: Path,
        visit_stmt: Stmt,
        visit_trait_bound: TraitBound,
        visit_trait_item_fn: TraitItemFn,
        visit_type: Type,
    }

    struct Adaptor<'a, 'ast>(&'a mut dyn Visit<'ast>);

    pub(crate) trait Erase<'ast> {
        fn erase(&mut self) -> &mut dyn Visit<'ast>;
    }

    impl<'ast, V: Visit<'ast>> Erase<'ast> for V {
        fn erase(&mut self) -> &mut dyn Visit<'ast> {
            self
        }
    }
}

pub(crate) mod visit_mut {
    macro_rules! nodes {
        ($($method:ident: $node:ident,)*) => {
            pub(crate) trait VisitMut: Erase {
                $(fn $method(&mut self, node: &mut syn::$node) {
                    $method(self.erase(), node);
                })*

                fn visit_attributes_mut(&mut self, _: &mut Vec<syn::Attribute>) {}
            }

            impl syn::visit_mut::VisitMut for Adaptor<'_> {
                $(fn $method(&mut self, node: &mut syn::$node) {
                    self.0.$method(node);
                })*

                fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
                    self.0.visit_attributes_mut(attributes);
                }
            }

            $(pub(crate) fn $method(visitor: &mut dyn VisitMut, node: &mut syn::$node) {
                syn::visit_mut::$method(&mut Adaptor(visitor), node);
            })*
        };
    }

    nodes! {
        visit_arm_mut: Arm,
        visit_block_mut: Block,
        visit_expr_mut: Expr,
        visit_field_value_mut: FieldValue,
        visit_fn_arg_mut: FnArg,
        visit_generic_argument_mut: GenericArgument,
        visit_item_mut: Item,
        visit_lifetime_mut: Lifetime,
        visit_lifetime_param_mut: LifetimeParam,
        visit_local_mut: Local,
        visit_macro_mut: Macro,
        visit_parenthesized_generic_arguments_mut: ParenthesizedGenericArguments,
        visit_pat_mut: Pat,
        visit_path_mut: Path,
        visit_signature_mut: Signature,
        visit_stmt_mut: Stmt,
        visit_type_mut: Type,
    }

    struct Adaptor<'a>(&'a mut dyn VisitMut);

    pub(crate) trait Erase {
        fn erase(&mut self) -> &mut dyn VisitMut;
    }

    impl<V: VisitMut> Erase for V {
        fn erase(&mut self) -> &mut dyn VisitMut {
            self
        }
    }
}
