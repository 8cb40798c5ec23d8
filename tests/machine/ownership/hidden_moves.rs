//! A value with no destructor of its own may be consumed by a method, or lose a field, before a
//! yield.

struct Builder {
    parts: Vec<&'static str>,
}

impl Builder {
    fn add(&mut self, part: &'static str) {
        self.parts.push(part);
    }

    fn finish(self) -> String {
        self.parts.join("-")
    }
}

#[coro::coroutine(yield = String)]
fn build() {
    let mut builder = Builder { parts: vec!["a"] };
    yield_!("started".to_string());
    builder.add("b");
    let text = builder.finish();
    yield_!(text);
    builder = Builder { parts: vec!["c"] };
    yield_!(builder.finish());
    yield_!("finished".to_string());
}

struct User {
    name: String,
    roles: Vec<String>,
}

#[coro::coroutine(yield = String)]
fn names_with_roles(users: Vec<User>) {
    for user in users {
        if !user.roles.is_empty() {
            yield_!(user.name);
        }
    }
}

#[test]
fn works() {
    assert_eq!(
        build().collect::<Vec<_>>(),
        ["started", "a-b", "c", "finished"]
    );
    let users = [("ann", 1), ("bob", 0), ("cy", 2)].map(|(name, roles)| User {
        name: name.to_string(),
        roles: vec![String::new(); roles],
    });
    assert_eq!(
        names_with_roles(users.into()).collect::<Vec<_>>(),
        ["ann", "cy"]
    );
}
