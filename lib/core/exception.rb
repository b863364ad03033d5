# What exceptions carry. Making one is native: see src/corelib/exception/mod.rs.

class Exception
  def self.to_tty? = $stderr.equal?(STDERR) && STDERR.tty?

  def cause = @cause

  def ==(other)
    return true if equal?(other)

    own_class = Primitive.class_of(self)
    # Another kind of object may stand for an exception, as a delegator does.
    other = protocol(other).exception if Primitive.class_of(other) != own_class && Primitive.responds_to?(other, :exception)
    Primitive.class_of(other) == own_class &&
      Primitive.equal(@message, Primitive.hidden(other, :message)) && protocol(self).backtrace == protocol(other).backtrace
  end

  def inspect
    text = Primitive.to_s_of(self)
    name = Primitive.class_of(self).to_s
    return name if text.empty?

    text.include?("\n") ? "#<#{name}:#{text.inspect}>" : "#<#{name}: #{text}>"
  end
end

class NameError
  def initialize(message = nil, name = nil, receiver: Primitive::ABSENT)
    super(message)
    @name = name
    @receiver = receiver unless Primitive::ABSENT.equal?(receiver)
  end

  def name = @name
  def receiver = defined?(@receiver) ? @receiver : raise(ArgumentError, "no receiver is available")
  def local_variables = @locals ? @locals.grep_v(/\A[*&]/).uniq : []
end

class NoMethodError
  def initialize(message = nil, name = nil, args = nil, private_call = false, **options)
    super(message, name, **options)
    @args = args
    @private_call = private_call
  end

  def args = @args
  def private_call? = @private_call ? true : false
end

class FrozenError
  def initialize(message = nil, receiver: Primitive::ABSENT)
    super(message)
    @receiver = receiver unless Primitive::ABSENT.equal?(receiver)
  end

  def receiver = defined?(@receiver) ? @receiver : raise(ArgumentError, "no receiver is available")
end

class KeyError
  def initialize(message = nil, receiver: Primitive::ABSENT, key: Primitive::ABSENT)
    super(message)
    @receiver = receiver unless Primitive::ABSENT.equal?(receiver)
    @key = key unless Primitive::ABSENT.equal?(key)
  end

  def receiver = defined?(@receiver) ? @receiver : raise(ArgumentError, "no receiver is available")
  def key = defined?(@key) ? @key : raise(ArgumentError, "no key is available")
end

class NoMatchingPatternKeyError
  def initialize(message = nil, key: Primitive::ABSENT, matchee: Primitive::ABSENT)
    super(message)
    @key = key unless Primitive::ABSENT.equal?(key)
    @matchee = matchee unless Primitive::ABSENT.equal?(matchee)
  end

  def key = defined?(@key) ? @key : raise(ArgumentError, "no key is available")
  def matchee = defined?(@matchee) ? @matchee : raise(ArgumentError, "no matchee is available")
end

class StopIteration
  def result = @result
end

class LocalJumpError
  def exit_value = @exit_value
  def reason = @reason
end

class UncaughtThrowError
  def initialize(tag, value, template = nil)
    super(template && format(template, tag))
    @tag = tag
    @value = value
  end

  def tag = @tag
  def value = @value
end

class LoadError
  def path = @path || instance_variable_get(:@path)
end

class SyntaxError
  def initialize(message = "compile error") = super

  def path = @path
end

class SystemExit
  def initialize(*arguments)
    @status =
      case arguments.first
      when true, false then arguments.shift ? 0 : 1
      when Integer then arguments.shift
      else 0
      end
    super(*arguments)
  end

  def status = @status
  def success? = @status.nil? || @status == 0
end
