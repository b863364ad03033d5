//! The public interface, as a host uses it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use balas::{Bytes, Error, ErrorKind, Held, Result, Ruby, Symbol, Value, Wrapped};

fn failure(ruby: &mut Ruby, source: &str) -> Error {
    ruby.eval::<()>(source).expect_err(source)
}

#[test]
fn values_convert_both_ways() -> Result<()> {
    let mut ruby = Ruby::new()?;
    let table = BTreeMap::from([(Symbol("a".into()), vec![Some(1.5), None])]);
    let original = (u128::MAX, true, "é".to_owned(), Bytes(vec![0xff]), table);
    let shown: String = ruby.call(original.clone(), "inspect", ())?;
    assert_eq!(shown, format!(r#"[{}, true, "é", "\xFF", {{a: [1.5, nil]}}]"#, u128::MAX));
    assert_eq!(original, ruby.eval(shown)?);
    Ok(())
}

#[test]
fn a_value_of_the_wrong_kind_is_an_error() -> Result<()> {
    let mut ruby = Ruby::new()?;
    assert_eq!(ruby.eval::<i64>("'1'").unwrap_err().message(), "wrong argument type String (expected Integer)");
    assert_eq!(ruby.eval::<u8>("256").unwrap_err().class(), "RangeError");
    assert_eq!(ruby.eval::<String>(r#""\xff""#).unwrap_err().class(), "EncodingError");
    assert_eq!(ruby.eval::<(i64, i64)>("[1]").unwrap_err().class(), "ArgumentError");
    Ok(())
}

#[test]
fn an_error_has_a_class_a_message_and_a_backtrace() -> Result<()> {
    let mut ruby = Ruby::new()?;
    let error = ruby.eval_named::<()>("rules.rb", "def check = raise(KeyError, 'lost')\ncheck").unwrap_err();
    assert_eq!((error.kind(), error.class(), error.message()), (ErrorKind::Exception, "KeyError", "lost"));
    assert_eq!(error.backtrace()[0], "rules.rb:1:in 'Object#check'");
    for (source, class) in
        [("1 +", "SyntaxError"), ("exit", "SystemExit"), ("def deep = deep; deep", "SystemStackError")]
    {
        assert_eq!(failure(&mut ruby, source).class(), class);
    }
    Ok(())
}

#[test]
fn a_value_keeps_its_object_and_belongs_to_one_interpreter() -> Result<()> {
    let (mut ruby, mut other) = (Ruby::new()?, Ruby::new()?);
    let kept: Value = ruby.eval("'kept' * 2")?;
    ruby.eval::<()>("GC.start; GC.compact; Array.new(10_000) { 'filler' * 2 }")?;
    assert_eq!(ruby.call::<String>(&kept, "itself", ())?, "keptkept");
    drop(ruby);
    assert_eq!(other.call::<()>(&kept, "size", ()).unwrap_err().message(), "the value belongs to another interpreter");
    other.define_function("foreign", move || kept.clone())?;
    assert_eq!(failure(&mut other, "foreign").class(), "ArgumentError");
    Ok(())
}

#[test]
fn a_function_checks_its_arguments_and_can_fail_or_panic() -> Result<()> {
    let mut ruby = Ruby::new()?;
    ruby.define_function("divide", |left: i64, right: i64| left / right)?;
    ruby.define_function("refuse", || Err::<(), _>(Error::new("Math::DomainError", "no")))?;
    assert_eq!(ruby.eval::<i64>("divide(84, 2)")?, 42);
    assert_eq!(failure(&mut ruby, "divide(1)").message(), "wrong number of arguments (given 1, expected 2)");
    assert_eq!(failure(&mut ruby, "refuse").class(), "Math::DomainError");
    let rescued: String = ruby.eval("begin; divide(1, 0); rescue => error; error.message; end")?;
    assert_eq!(rescued, "a host function panicked: attempt to divide by zero");
    Ok(())
}

#[test]
fn exceptions_and_jumps_pass_through_a_function() -> Result<()> {
    let mut ruby = Ruby::new()?;
    ruby.define_function("around", |ruby: &mut Ruby| {
        let result = ruby.call::<Value>(ruby.block(), "call", ());
        ruby.eval::<()>("GC.start").and(result)
    })?;
    let source = "error = IOError.new
        same = begin; around { raise error }; rescue IOError; $!.equal?(error); end
        [same, around { break 1 }, catch(:out) { around { throw :out, 2 } }, Fiber.new { around { Fiber.yield 3 } }.resume]";
    assert_eq!(ruby.eval::<(bool, i64, i64, i64)>(source)?, (true, 1, 2, 3));
    Ok(())
}

struct Tracked {
    drops: Rc<Cell<usize>>,
    friend: Option<Held>,
}

impl Drop for Tracked {
    fn drop(&mut self) {
        self.drops.update(|count| count + 1);
    }
}

fn with_tracked_class(drops: &Rc<Cell<usize>>) -> Result<Ruby<'static>> {
    let (mut ruby, drops) = (Ruby::new()?, drops.clone());
    let class = ruby.define_class("Tracked")?;
    ruby.define_singleton_method(&class, "new", move |ruby: &mut Ruby, class: Value| {
        ruby.wrap(&class, Tracked { drops: drops.clone(), friend: None })
    })?;
    ruby.define_method(&class, "friend=", |ruby: &mut Ruby, this: Wrapped<Tracked>, friend: Value| {
        this.borrow_mut()?.friend = Some(this.hold(ruby, friend)?);
        Ok(())
    })?;
    ruby.define_method(&class, "friend", |ruby: &mut Ruby, this: Wrapped<Tracked>| {
        this.borrow()?.friend.as_ref().map(|friend| this.held(ruby, friend)).transpose()
    })?;
    Ok(ruby)
}

#[test]
fn a_wrapped_value_keeps_what_it_holds() -> Result<()> {
    let mut ruby = with_tracked_class(&Rc::default())?;
    ruby.eval::<()>("$old = Tracked.new; 4.times { GC.start }; $old.friend = 'young' * 2; nil")?;
    let friend: String =
        ruby.eval("GC.start(full_mark: false); Array.new(10_000) { 'filler' }; GC.compact; $old.friend")?;
    assert_eq!(friend, "youngyoung");
    assert_eq!(failure(&mut ruby, "Tracked.allocate.friend").class(), "TypeError");
    let array: Value = ruby.constant("Array")?;
    assert!(ruby.wrap(&array, 0).is_err());
    Ok(())
}

#[test]
fn wrapped_values_are_dropped_once_even_in_cycles() -> Result<()> {
    let drops = Rc::default();
    let mut ruby = with_tracked_class(&drops)?;
    ruby.eval::<()>("$kept = Tracked.new; 100.times { tracked = Tracked.new; tracked.friend = [tracked] }")?;
    ruby.eval::<()>("GC.start")?;
    // The stack is scanned conservatively, so a few may linger.
    assert!((90..=100).contains(&drops.get()), "{}", drops.get());
    drop(ruby);
    assert_eq!((drops.get(), Rc::strong_count(&drops)), (101, 1));
    Ok(())
}

#[test]
fn nothing_outlasts_the_time_limit() -> Result<()> {
    let scripts = [
        "loop {}",
        "begin; loop {}; rescue Exception; retry; end",
        "def stay = begin; loop {}; ensure; stay; end; stay",
        "def leave = begin; loop {}; ensure; return; end; leave while true",
        "sleep",
        "Thread.new { loop {} }.join",
        "Fiber.new { loop {} }.resume",
        "(1..).sum { 0 }",
        r"('a' * 60 + '!b') =~ /^(a*)*\1b/",
        "class Slow < Exception; def message = loop {}; end; raise Slow",
    ];
    let mut ruby = Ruby::builder().time_limit(Duration::from_millis(300)).build()?;
    for script in scripts {
        assert_eq!(failure(&mut ruby, script).kind(), ErrorKind::TimedOut, "{script}");
    }
    assert_eq!(ruby.eval::<i64>("[6, 7].inject(:*)")?, 42);
    Ok(())
}

/// Each of these would take from minutes to days, and reaches no safepoint.
#[test]
fn the_time_limit_stops_long_native_steps() -> Result<()> {
    let scripts = [
        "7**(10**9)",
        "((1 << 900_000_000) - 1).to_s",
        "((1 << 900_000_000) - 1) / ((1 << 400_000_000) - 3)",
        "Integer.sqrt(3 << 900_000_000)",
        "3.pow(1 << 9_000_000, 7**9000)",
        "format('%d', (1 << 900_000_000) - 1)",
        "format('%.90000000f', 1r / 3)",
        "('7' * 90_000_000).to_r",
        "eval('7' * 90_000_000)",
        "require 'json'; JSON.generate((1 << 900_000_000) - 1)",
        "require 'json'; JSON.parse('7' * 90_000_000)",
        "require 'bigdecimal'; BigDecimal(1).div(7, 24_000_000).to_s",
        "require 'openssl'; OpenSSL::KDF.pbkdf2_hmac('a', salt: 'b', iterations: 2**31 - 1, length: 64, hash: 'sha1')",
        "require 'openssl'; OpenSSL::KDF.scrypt('a', salt: 'b', N: 2**15, r: 8, p: 20_000, length: 64)",
        "File.fnmatch('*' + 'a' * 90_000 + 'b', 'a' * 9_000_000)",
        "('z' * 200_000_000).succ",
        "(['a' * 9_000_000] * 900_000).hash",
        "(['a' * 9_000_000] * 900_000).uniq",
        "(['a' * 9_000_000] * 900_000).include?('a' * 8_999_999 + 'b')",
    ];
    let mut ruby = Ruby::builder().time_limit(Duration::from_millis(200)).build()?;
    for script in scripts {
        assert_eq!(failure(&mut ruby, script).kind(), ErrorKind::TimedOut, "{script}");
    }
    Ok(())
}

#[test]
fn long_arithmetic_is_the_same_under_a_time_limit() -> Result<()> {
    let script = "a, b = (-7)**100_001, 3**90_000 + 1
        [a, a * b, a.divmod(b), a.remainder(-b), (a * 6).gcd(b * 7), Integer.sqrt(a * a * 3), a.to_s.to_i - a]
          .flatten.map { it.to_s(16) } + [a.to_s, a.abs.digits(1000).join, 5.pow(b >> 130_000, 7**1000).to_s]";
    let stepwise: Vec<String> = Ruby::builder().time_limit(Duration::from_secs(600)).build()?.eval(script)?;
    assert!(stepwise == Ruby::new()?.eval::<Vec<String>>(script)?);
    Ok(())
}

#[test]
fn libraries_give_the_same_answers_under_a_time_limit() -> Result<()> {
    let script = "%w[bigdecimal json openssl yaml].each { require it }
        a = (-7)**100_001
        d = BigDecimal(a.to_s) / BigDecimal(3**50_000)
        keys = [[2, 1, 1], [16, 3, 2]].map { |n, r, p| OpenSSL::KDF.scrypt('a', salt: 'b', N: n, r:, p:, length: 70) }
        keys << OpenSSL::KDF.pbkdf2_hmac('a', salt: 'b', iterations: 9, length: 50, hash: 'sha1')
        [format('%d %#o', a, a), JSON.parse(JSON.generate(a)), YAML.load(YAML.dump(a)), eval(a.to_s), a.to_s.to_r,
         d, d * d, d.round(-9), d.to_f, *keys.map { it.unpack1('H*') }].map(&:to_s)";
    let stepwise: Vec<String> = Ruby::builder().time_limit(Duration::from_secs(600)).build()?.eval(script)?;
    assert!(stepwise == Ruby::new()?.eval::<Vec<String>>(script)?);
    Ok(())
}

#[test]
fn a_script_can_neither_raise_the_heap_limit_nor_rescue_its_error_for_ever() -> Result<()> {
    let mut ruby = Ruby::builder().heap_limit(8 << 20).build()?;
    assert_eq!(ruby.eval::<usize>("GC.heap_limit = nil; GC.heap_limit = 1 << 30; GC.heap_limit")?, 8 << 20);
    let error = failure(&mut ruby, "all = []; begin; loop { all << 'a' * 100_000 }; rescue NoMemoryError; retry; end");
    assert_eq!((error.kind(), error.class()), (ErrorKind::Exception, "NoMemoryError"));
    assert_eq!(ruby.eval::<i64>("[6, 7].inject(:*)")?, 42);
    Ok(())
}

#[test]
fn another_thread_can_interrupt() -> Result<()> {
    let mut ruby = Ruby::new()?;
    let (interrupter, (started, wait)) = (ruby.interrupter(), std::sync::mpsc::channel());
    ruby.define_function("started", move || started.send(()).is_ok())?;
    std::thread::spawn(move || wait.recv().map(|()| interrupter.interrupt()));
    assert_eq!(failure(&mut ruby, "started; loop {}").kind(), ErrorKind::Interrupted);
    assert_eq!(ruby.eval::<i64>("[1].sum")?, 1);
    Ok(())
}

#[test]
fn the_heap_limit_is_an_error_from_which_the_interpreter_recovers() -> Result<()> {
    let mut ruby = Ruby::builder().heap_limit(16 << 20).capture_output().build()?;
    for script in ["'a' * 2**30", "list = []; loop { list << 'a' * 100 }", "loop { print 'a' * 1000 }"] {
        assert_eq!(failure(&mut ruby, script).class(), "NoMemoryError", "{script}");
    }
    assert!(!ruby.take_stdout().is_empty());
    assert_eq!(ruby.eval::<usize>("Array.new(1000) { 'a' * 100 }.size")?, 1000);
    Ok(())
}

#[test]
fn a_sandbox_has_no_files_processes_or_environment() -> Result<()> {
    let mut ruby = Ruby::builder().sandbox().build()?;
    let scripts = [
        "File.read('Cargo.toml')",
        "File.exist?('Cargo.toml')",
        "File.expand_path('.')",
        "Dir.children('.')",
        "IO.new(1)",
        "IO.pipe",
        "require 'socket'; TCPServer.new('127.0.0.1', 0)",
        "require 'socket'; UDPSocket.new",
        "require 'socket'; UNIXSocket.pair",
        "require 'socket'; Addrinfo.ip('localhost')",
        "require 'socket'; Socket.getifaddrs",
        "load 'spec/helper.rb'",
        "`true`",
        "spawn('true')",
        "fork {}",
        "Process.daemon",
        "Process.kill(0, $$)",
        "trap('USR1') {}",
        "ENV['NAME'] = 'value'",
        "exit!",
    ];
    for script in scripts {
        assert_eq!(failure(&mut ruby, script).class(), "SecurityError", "{script}");
    }
    assert_eq!(failure(&mut ruby, "require './spec/helper'").class(), "LoadError");
    assert_eq!(failure(&mut ruby, "raise Errno::ENOENT").class(), "Errno::ENOENT");
    assert_eq!(failure(&mut ruby, "$stdin.read").class(), "IOError");
    assert_eq!(ruby.eval::<String>("require 'json'; [ENV.to_h, ENV['PATH']].to_json")?, "[{},null]");
    let others = "[ENV.size, ENV.keys, ENV.values, ENV.key?('PATH'), ENV.key('/'), ENV.value?('/')].inspect";
    assert_eq!(ruby.eval::<String>(others)?, "[0, [], [], false, nil, false]");
    Ok(())
}

#[test]
fn output_is_captured_and_finishing_runs_the_exit_handlers() -> Result<()> {
    let mut ruby = Ruby::builder().capture_output().build()?;
    failure(&mut ruby, "puts 1; STDOUT.print 2; warn 'careful'; raise");
    assert_eq!(
        (ruby.take_stdout(), ruby.take_stderr(), ruby.take_stdout()),
        (b"1\n2".into(), b"careful\n".into(), vec![])
    );
    ruby.eval::<()>("at_exit { exit 3 }")?;
    assert_eq!(ruby.finish().unwrap_err().class(), "SystemExit");
    Ok(())
}

#[test]
fn interpreters_on_several_threads_share_nothing() -> Result<()> {
    let work = |number: i64| {
        let mut ruby = Ruby::new()?;
        ruby.set_constant("NUMBER", number)?;
        ruby.eval::<i64>("$sum ||= 0; 50_000.times { $sum += NUMBER.to_s.to_i }; $sum")
    };
    for (number, thread) in [1, 2, 3].map(|number| (number, std::thread::spawn(move || work(number)))) {
        assert_eq!(thread.join().expect("no panic")?, 50_000 * number);
    }
    Ok(())
}
