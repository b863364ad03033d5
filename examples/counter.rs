//! Gives Ruby a class that is written in Rust, and that calls back into Ruby.

use balas::{Error, Held, Result, Ruby, Value, Wrapped};

struct Counter {
    count: i64,
    listeners: Vec<Held>,
}

fn new(ruby: &mut Ruby, class: Value, count: i64) -> Result<Wrapped<Counter>> {
    ruby.wrap(&class, Counter { count, listeners: Vec::new() })
}

fn on_change(ruby: &mut Ruby, this: Wrapped<Counter>) -> Result<()> {
    let block = ruby.block().ok_or_else(|| Error::new("ArgumentError", "no block given"))?;
    let listener = this.hold(ruby, block)?;
    this.borrow_mut()?.listeners.push(listener);
    Ok(())
}

fn add(ruby: &mut Ruby, this: Wrapped<Counter>, amount: i64) -> Result<i64> {
    let count = this.borrow()?.count.checked_add(amount).ok_or_else(|| Error::new("RangeError", "too large"))?;
    this.borrow_mut()?.count = count;
    // The borrow ends here, so that a listener may use the counter.
    let listeners: Vec<Value> =
        this.borrow()?.listeners.iter().map(|held| this.held(ruby, held)).collect::<Result<_>>()?;
    listeners.iter().try_for_each(|listener| ruby.call(listener, "call", (count,)))?;
    Ok(count)
}

fn main() -> Result<()> {
    let mut ruby = Ruby::new()?;
    let class = ruby.define_class("Counter")?;
    ruby.define_singleton_method(&class, "new", new)?;
    ruby.define_method(&class, "on_change", on_change)?;
    ruby.define_method(&class, "add", add)?;
    ruby.eval(
        r#"
        counter = Counter.new(40)
        counter.on_change { |count| puts "now #{count}" }
        2.times { counter.add(1) }
        "#,
    )
}
