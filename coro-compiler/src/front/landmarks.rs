//! Marks the yields, loops and variables of a body, so that an edited body can recognise them.
//!
//! With `serde(version = N)` a save may meet another body. Its names alone would mislead: `yield 2`,
//! `for 1` and `x` can each have come to mean something else. So the save has several *marks* of each
//! such *landmark*, hashes of different parts of the source, and an edit must leave one of them.
//!
//! ```text
//! let x = a; yield_!('p); let x = b;      the first `x`:    "let x = a"    and    "_, let x = b"
//! ```
//!
//! Landmarks that could be taken for each other are a *family*, and those of a family that read the
//! same are *twins*. `docs/save-format.md` defines all this, and users' saves depend on every detail.

use super::fingerprint::{hash, words};
use super::names::Name;
use crate::definition::Definition;
use crate::std_macros::StdMacro;
use crate::syntax::{Operator, arguments_as_code};
use crate::walk::visit::{self, Visit};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Block, Expr, Pat, Stmt};

/// All marks here are as a fingerprint spells them.
#[derive(Clone, Default)]
pub(crate) struct Landmarks {
    /// In the order of the text.
    pub yields: Vec<Surroundings>,
    /// The marks of each parameter as a whole.
    pub parameters: Vec<String>,
    /// The first two marks of every twin.
    pub twins: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Surroundings {
    /// The marks of the yield, which it needs only if it has no name.
    pub own: String,
    /// Those of the loops around it, from the outermost.
    pub loops: Vec<String>,
    /// The name and the marks of each variable in scope, from the oldest.
    pub variables: Vec<(String, String)>,
    /// The mark of the operands that wait at it.
    pub operands: String,
    /// The mark of any other value that has no name.
    pub unnamed: String,
}

pub(crate) fn of(definition: &Definition, names: &[Option<Name>]) -> Landmarks {
    let mut walk = Walk {
        names,
        // The parameters are in a block of their own.
        blocks: vec![Vec::new()],
        ..Walk::default()
    };
    let mut parameters = Vec::new();
    for parameter in &definition.parameters {
        parameters.push(walk.add(Family::Parameter, text(&parameter.pattern)));
        walk.declare(&parameter.pattern);
    }
    walk.statements(&definition.body.stmts);

    let marks: Vec<Marks> = (0..walk.all.len()).map(|it| walk.marks(it)).collect();
    let spelt = |index: &usize| marks[*index].to_string();
    let surroundings = |site: &Site| {
        let variable = |index: &usize| match &walk.all[*index].family {
            Family::Variable(name) => Some((name.clone(), spelt(index))),
            _ => None,
        };
        let declarations = site.scope.iter().map(|it| walk.all[*it].text.as_str());
        let operands = site.operations.iter().map(String::as_str);
        Surroundings {
            own: spelt(&site.landmark),
            loops: site.loops.iter().map(spelt).collect(),
            variables: site.scope.iter().filter_map(variable).collect(),
            operands: mark(operands.clone()),
            unnamed: mark(operands.chain(declarations)),
        }
    };
    let twins = marks.iter().filter(|it| it.rank.is_some());
    Landmarks {
        yields: walk.yields.iter().map(surroundings).collect(),
        parameters: parameters.iter().map(spelt).collect(),
        twins: twins.flat_map(|it| it.hashes[..2].to_vec()).collect(),
    }
}

struct Marks {
    hashes: Vec<String>,
    /// Which of its twins it is, from 1.
    rank: Option<usize>,
}

impl std::fmt::Display for Marks {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.hashes.join(":"))?;
        self.rank.map_or(Ok(()), |it| write!(formatter, "/{it}"))
    }
}

fn mark<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let hash = hash(texts);
    format!("{:08x}", (hash ^ (hash >> 32)) as u32)
}

fn text(node: &dyn ToTokens) -> String {
    words(node.to_token_stream()).join(" ")
}

/// `words` without what is inside the brackets that `is_emptied` picks, given the words up to them.
fn emptied(words: Vec<String>, is_emptied: fn(&[String]) -> bool) -> Vec<String> {
    let (mut kept, mut depth) = (Vec::new(), 0);
    for word in words {
        match word.as_str() {
            "(" | "[" | "{" if depth > 0 => depth += 1,
            ")" | "]" | "}" if depth > 0 => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            kept.push(word);
            depth = usize::from(is_emptied(&kept));
        }
    }
    kept
}

fn opens_braces(words: &[String]) -> bool {
    words.last().is_some_and(|it| it == "{")
}

fn opens_a_yield(words: &[String]) -> bool {
    matches!(words, [.., name, bang, _] if bang == "!" && (name == "yield_" || name == "yield_from"))
}

#[derive(Clone, PartialEq)]
enum Family {
    Yield,
    Parameter,
    /// With the loop's keyword, and for a `for` its head without literals.
    Loop(String),
    Variable(String),
}

struct Landmark {
    family: Family,
    text: String,
    /// It is a yield that has a name, which is then its text.
    is_named: bool,
    place: Place,
    /// The block of a loop's body.
    body: Option<usize>,
}

/// Where the walk is.
#[derive(Clone, Default)]
struct Place {
    block: usize,
    statement: usize,
    /// The words of that statement, with its braces empty.
    head: Vec<String>,
    /// How many blocks of that statement have been entered.
    branches: usize,
    /// The head of each statement around it, and which block or arm of that it is in.
    path: Vec<String>,
    /// The same, with the family of each loop in place of its head.
    outline: Vec<String>,
    /// The path without the bodies of loops.
    conditions: Vec<String>,
}

/// One yield. Its numbers are indices of landmarks.
struct Site {
    landmark: usize,
    loops: Vec<usize>,
    scope: Vec<usize>,
    /// The code that decides what waits for it, with the operands of all yields left out.
    operations: Vec<String>,
}

#[derive(Default)]
struct Walk<'a> {
    names: &'a [Option<Name>],
    all: Vec<Landmark>,
    yields: Vec<Site>,
    /// The head of each statement of each block. `None` if a named yield is in that, as those come and go.
    blocks: Vec<Vec<Option<String>>>,
    place: Place,
    loops: Vec<usize>,
    scope: Vec<usize>,
}

impl Walk<'_> {
    fn marks(&self, index: usize) -> Marks {
        let Landmark {
            family,
            text,
            place,
            ..
        } = &self.all[index];
        let relatives = (self.all.iter().enumerate()).filter(|(_, it)| it.family == *family);
        let twins = relatives.clone().filter(|(_, it)| it.text == *text);
        let twins: Vec<usize> = twins.map(|(index, _)| index).collect();
        let name = match family {
            Family::Yield => "yield",
            Family::Parameter => "parameter",
            Family::Loop(name) | Family::Variable(name) => name,
        };
        let (before, after) = match self.all[index].body {
            Some(body) => {
                let mut heads = self.blocks[body].iter().flatten();
                (heads.clone().next(), heads.next_back())
            }
            None => {
                let (before, rest) = self.blocks[place.block].split_at(place.statement);
                let mut after = rest.iter().skip(1).flatten();
                (before.iter().flatten().next_back(), after.next())
            }
        };
        let sides = [("<", before), (">", after)];
        let sides = sides.map(|(side, it)| [side, it.map_or("", String::as_str)]);
        if twins.len() > 1 {
            let count = twins.len().to_string();
            let texts = [name, text, &count].into_iter();
            let exact = texts.clone().chain(place.path.iter().map(String::as_str));
            // It lets the head of a loop around the twin be edited.
            let loose = texts.chain(place.outline.iter().map(String::as_str));
            let [before, after] = sides.map(|it| mark(exact.clone().chain(it)));
            return Marks {
                hashes: vec![before, after, mark(loose.chain(sides.concat()))],
                rank: twins.iter().position(|it| *it == index).map(|it| it + 1),
            };
        }
        let others = relatives.map(|(at, it)| if at == index { "" } else { &it.text });
        let others = [name].into_iter().chain(others);
        let mut hashes = vec![mark([name, text])];
        match family {
            // With neither its name nor its text to go by, a yield must not have moved.
            Family::Yield => {
                let texts = others.chain(place.conditions.iter().map(String::as_str));
                hashes.extend(sides.map(|it| mark(texts.clone().chain(it))));
            }
            _ => hashes.push(mark(others)),
        }
        Marks { hashes, rank: None }
    }

    fn add(&mut self, family: Family, text: String) -> usize {
        self.all.push(Landmark {
            family,
            text,
            is_named: false,
            place: self.place.clone(),
            body: None,
        });
        self.all.len() - 1
    }

    fn declare(&mut self, pattern: &Pat) {
        let mut bindings = Bindings(Vec::new());
        bindings.visit_pat(pattern);
        let text = format!("{} {}", self.place.head.join(" "), text(pattern));
        for name in bindings.0 {
            let landmark = self.add(Family::Variable(name), text.clone());
            self.scope.push(landmark);
        }
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let depth = self.scope.len();
        inside(self);
        self.scope.truncate(depth);
    }

    fn statements(&mut self, statements: &[Stmt]) {
        let (outer, block) = (self.place.clone(), self.blocks.len());
        self.blocks.push(Vec::new());
        self.scoped(|this| {
            for (index, statement) in statements.iter().enumerate() {
                let mut head = emptied(words(statement.to_token_stream()), opens_braces);
                head.pop_if(|it| it == ";");
                let (joined, first) = (head.join(" "), this.yields.len());
                let place = &mut this.place;
                (place.block, place.statement, place.head, place.branches) =
                    (block, index, head, 0);
                this.visit_stmt(statement);
                let mut inside = this.yields[first..].iter().map(|it| &this.all[it.landmark]);
                let has_name = inside.any(|it| it.is_named && it.place.block == block);
                this.blocks[block].push((!has_name).then_some(joined));
            }
        });
        self.place = outer;
    }

    /// Walks the `statements` of a block or an arm, which `branch` tells from the others of its statement.
    fn enter(&mut self, branch: &str, loop_family: Option<&str>, statements: &[Stmt]) {
        let outer = self.place.clone();
        let step = format!("{} {branch}", outer.head.join(" "));
        (self.place.conditions).extend(loop_family.is_none().then(|| step.clone()));
        (self.place.outline).push(loop_family.unwrap_or(&step).to_owned());
        self.place.path.push(step);
        self.statements(statements);
        self.place = outer;
    }

    /// `head` visits what is in the loop and comes before its `body`.
    fn repeat(&mut self, family: String, text: String, body: &Block, head: impl FnOnce(&mut Self)) {
        let landmark = self.add(Family::Loop(family.clone()), text);
        self.loops.push(landmark);
        self.scoped(|this| {
            head(this);
            this.all[landmark].body = Some(this.blocks.len());
            this.enter("loop", Some(&family), &body.stmts);
        });
        self.loops.pop();
    }

    fn arm(&mut self, arm: &syn::Arm) {
        self.declare(&arm.pat);
        let (pattern, guard) = (&arm.pat, arm.guard.as_ref().map(|(_, it)| it));
        guard.into_iter().for_each(|it| self.visit_expr(it));
        let branch = text(&quote!(#pattern #guard));
        // rustfmt adds and removes these braces.
        match &*arm.body {
            Expr::Block(it) if it.label.is_none() => self.enter(&branch, None, &it.block.stmts),
            other => self.enter(&branch, None, &[Stmt::Expr(other.clone(), None)]),
        }
    }

    fn suspend(&mut self, call: &syn::Macro) {
        let name = self.names.get(self.yields.len()).and_then(Option::as_ref);
        let own = match name {
            Some(name) => format!("'{}", name.text),
            None => format!("{} {}", self.place.head.join(" "), text(call)),
        };
        let landmark = self.add(Family::Yield, own);
        self.all[landmark].is_named = name.is_some();
        let mut operations = self.place.conditions.clone();
        operations.push(emptied(self.place.head.clone(), opens_a_yield).join(" "));
        self.yields.push(Site {
            landmark,
            loops: self.loops.clone(),
            scope: self.scope.clone(),
            operations,
        });
    }

    /// Walks the operands of `node`, which may wait for a yield among them.
    fn operation(&mut self, node: &dyn ToTokens, operands: impl FnOnce(&mut Self)) {
        let first = self.yields.len();
        operands(self);
        if first < self.yields.len() {
            let text = emptied(words(node.to_token_stream()), opens_a_yield).join(" ");
            for site in &mut self.yields[first..] {
                site.operations.push(text.clone());
            }
        }
    }

    fn arguments(&mut self, tokens: &TokenStream) {
        if let Some(code) = arguments_as_code(tokens) {
            return code.iter().for_each(|it| self.visit_stmt(it));
        }
        // Those of `matches!`: a value, a pattern and perhaps a guard.
        if let Ok(choice) = syn::parse2::<Expr>(as_match(tokens)) {
            self.visit_expr(&choice);
        }
    }
}

/// `value, pattern` as `match (value) { pattern => () }`.
fn as_match(arguments: &TokenStream) -> TokenStream {
    let split = |input: syn::parse::ParseStream<'_>| {
        let (value, _): (Expr, syn::Token![,]) = (input.parse()?, input.parse()?);
        let mut arm = Vec::<TokenTree>::from_iter(input.parse::<TokenStream>()?);
        arm.pop_if(|it| crate::syntax::is_punct(it, ','));
        Ok(quote!(match (#value) { #(#arm)* => () }))
    };
    syn::parse::Parser::parse2(split, arguments.clone()).unwrap_or_default()
}

impl Visit<'_> for Walk<'_> {
    fn visit_block(&mut self, block: &Block) {
        self.place.branches += 1;
        self.enter(&self.place.branches.to_string(), None, &block.stmts);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|this| this.arm(arm));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        if let Some(init) = &local.init {
            self.visit_expr(&init.expr);
            init.diverge.iter().for_each(|(_, it)| self.visit_expr(it));
        }
        self.declare(&local.pat);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Async(_) | Expr::Closure(_) | Expr::Const(_) => {}
            Expr::ForLoop(it) => {
                self.visit_expr(&it.expr);
                let (pattern, items) = (&it.pat, &it.expr);
                let head = words(quote!(for #pattern in #items));
                let is_literal = |word: &str| {
                    word.starts_with(|it: char| it.is_ascii_digit())
                        || (word.len() > 1 && word.ends_with(['"', '\'', '#']))
                };
                let family = head.iter().filter(|it| !is_literal(it));
                let family = Vec::from_iter(family.map(String::as_str)).join(" ");
                self.repeat(family, head.join(" "), &it.body, |this| {
                    this.declare(pattern)
                });
            }
            Expr::While(it) => {
                let head = |this: &mut Self| this.visit_expr(&it.cond);
                self.repeat("while".to_owned(), text(&it.cond), &it.body, head);
            }
            Expr::Loop(it) => self.repeat("loop".to_owned(), String::new(), &it.body, |_| {}),
            Expr::If(it) => {
                self.scoped(|this| {
                    this.visit_expr(&it.cond);
                    this.visit_block(&it.then_branch);
                });
                it.else_branch
                    .iter()
                    .for_each(|(_, it)| self.visit_expr(it));
            }
            Expr::Let(it) => {
                self.visit_expr(&it.expr);
                self.declare(&it.pat);
            }
            Expr::Block(_) | Expr::Macro(_) | Expr::Match(_) | Expr::Unsafe(_) => {
                visit::visit_expr(self, expr);
            }
            _ => self.operation(expr, |this| visit::visit_expr(this, expr)),
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match (Operator::called_by(call), StdMacro::at(&call.path)) {
            (Some(Operator::Yield | Operator::YieldFrom), _) => {
                self.suspend(call);
                self.arguments(&call.tokens);
            }
            // No other macro can have a yield in a coroutine that is saved.
            (_, None | Some(StdMacro::Inert)) => {}
            _ => self.operation(call, |this| this.arguments(&call.tokens)),
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

/// The names that a pattern binds, each once.
struct Bindings(Vec<String>);

impl Visit<'_> for Bindings {
    fn visit_pat(&mut self, pattern: &Pat) {
        if let Pat::Ident(it) = pattern {
            let name = it.ident.unraw().to_string();
            if !name.starts_with(char::is_uppercase) && !self.0.contains(&name) {
                self.0.push(name);
            }
        }
        visit::visit_pat(self, pattern);
    }
}
