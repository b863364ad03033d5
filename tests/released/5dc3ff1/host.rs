// A host written against that release's public API. It must go on compiling, unchanged, and exit 0.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use balas::{Builder, Bytes, Error, ErrorKind, Held, Interrupter, Result, Ruby, Symbol, Value, Wrapped};

struct Cell(Option<Held>);

fn put(ruby: &mut Ruby, this: Wrapped<Cell>, value: Value) -> Result<()> {
    let held = this.hold(ruby, value)?;
    this.borrow_mut()?.0 = Some(held);
    Ok(())
}

fn get(ruby: &mut Ruby, this: Wrapped<Cell>) -> Result<Value> {
    let cell = this.borrow()?;
    this.held(ruby, cell.0.as_ref().ok_or_else(|| Error::new("KeyError", "empty"))?)
}

fn converts_and_calls() -> Result<()> {
    let mut ruby = Ruby::new()?;
    ruby.set_constant("LIMIT", 3)?;
    assert_eq!(ruby.constant::<i64>("LIMIT")?, 3);
    assert_eq!(ruby.eval::<(Option<f64>, Vec<bool>)>("[nil, [true]]")?, (None, vec![true]));
    assert_eq!(ruby.eval::<Symbol>(":a")?.0, "a");
    assert_eq!(ruby.eval::<Bytes>(r#""\xFF".b"#)?.0, [255]);
    assert_eq!(ruby.eval::<HashMap<String, i64>>("{'a' => 1}")?["a"], 1);
    assert_eq!(ruby.eval::<BTreeMap<i64, String>>("{1 => 'a'}")?[&1], "a");

    ruby.define_function("twice", |ruby: &mut Ruby, n: i64| {
        let block = ruby.block().ok_or_else(|| Error::new("LocalJumpError", "no block"))?;
        ruby.call::<i64>(&block, "call", (n * 2,))
    })?;
    ruby.eval_named::<()>("rules.rb", "def answer(n) = twice(n) { it + 2 }")?;
    assert_eq!(ruby.call::<i64>(ruby.main(), "answer", (20,))?, 42);

    let class = ruby.define_class("Cell")?;
    ruby.define_singleton_method(&class, "new", |ruby: &mut Ruby, class: Value| ruby.wrap(&class, Cell(None)))?;
    ruby.define_method(&class, "put", put)?;
    ruby.define_method(&class, "get", get)?;
    assert_eq!(ruby.eval::<String>("cell = Cell.new; cell.put('kept' * 1); GC.start; cell.get")?, "kept");
    let error = ruby.eval_named::<()>("bad.rb", "Cell.new.get").unwrap_err();
    assert_eq!((error.class(), error.message()), ("KeyError", "empty"));
    assert!(error.backtrace().iter().any(|line| line.starts_with("bad.rb:1")));
    ruby.finish()
}

fn keeps_its_limits() -> Result<()> {
    let builder: Builder = Ruby::builder().heap_limit(32 << 20).time_limit(Duration::from_secs(2));
    let mut ruby = builder.sandbox().capture_output().build()?;
    let _: Interrupter = ruby.interrupter();
    ruby.eval::<()>("puts 1; warn 2")?;
    assert_eq!((ruby.take_stdout(), ruby.take_stderr()), (b"1\n".to_vec(), b"2\n".to_vec()));
    assert_eq!(ruby.eval::<()>("File.read('Cargo.toml')").unwrap_err().class(), "SecurityError");
    assert_eq!(ruby.eval::<()>("'x' * 10**9").unwrap_err().class(), "NoMemoryError");
    assert_eq!(ruby.eval::<()>("loop {}").unwrap_err().kind(), ErrorKind::TimedOut);
    Ok(())
}

fn main() {
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| converts_and_calls().and_then(|()| keeps_its_limits()).unwrap());
        }
    });
    println!("the released API holds");
}
