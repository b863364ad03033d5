# How an exception is shown.

class Exception
  def detailed_message(highlight: false, **)
    Primitive::Exception.titled_message(self, Primitive.try_convert(protocol(self).message, String, :to_str) || "", Primitive::Exception.highlight?(highlight))
  end

  def full_message(highlight: nil, order: nil, **options)
    highlight = highlight.nil? ? Exception.to_tty? : Primitive::Exception.highlight?(highlight)
    unless order.nil? || order == :top || order == :bottom
      raise ArgumentError, "expected :top or :bottom as order: #{order.inspect}"
    end

    Primitive::Exception.full_report(self, order == :bottom, options.merge(highlight:))
  end
end

class NameError
  def corrections = DidYouMean.corrections_for(self)
  def original_message = protocol(self).to_s

  def detailed_message(did_you_mean: true, error_highlight: true, **options)
    message = Primitive::Exception.with_underline(self, super(**options), error_highlight, options[:highlight])
    Primitive::Exception.with_suggestions(self, message, did_you_mean, options[:highlight])
  end
end

class TypeError
  def detailed_message(error_highlight: true, **options)
    Primitive::Exception.with_underline(self, super(**options), error_highlight, options[:highlight])
  end
end

class ArgumentError
  def detailed_message(error_highlight: true, **options)
    Primitive::Exception.with_underline(self, super(**options), error_highlight, options[:highlight])
  end
end

class KeyError
  def corrections = DidYouMean.corrections_for(self)
  def original_message = protocol(self).to_s

  def detailed_message(did_you_mean: true, **options)
    Primitive::Exception.with_suggestions(self, super(**options), did_you_mean, options[:highlight])
  end
end

class NoMatchingPatternKeyError
  def corrections = DidYouMean.corrections_for(self)
  def original_message = protocol(self).to_s

  def detailed_message(did_you_mean: true, **options)
    Primitive::Exception.with_suggestions(self, super(**options), did_you_mean, options[:highlight])
  end
end

class Thread::Backtrace
  def self.limit = Primitive.hidden(Primitive, :backtrace_limit) || -1
end

module Primitive::Exception
  # The text for an exception that nothing rescued.
  def self.error_report(error, highlight)
    full_report(error, false, { highlight: })
  rescue Exception # rubocop:disable Lint/RescueException
    "#{Primitive.class_of(error)}\n"
  end

  def self.report_error(error)
    protocol($stderr).write(error_report(error, Exception.to_tty?)) unless SystemExit === error
  end

  def self.highlight?(option)
    return option == true if option.nil? || option == true || option == false

    raise ArgumentError, "expected true or false as highlight: #{option.inspect}"
  end

  def self.bold(text, highlight) = highlight && !text.empty? ? "\e[1m#{text}\e[m" : text

  # The message, with the class's name after its first line.
  def self.titled_message(error, message, highlight)
    name = Primitive.class_of(error).name
    if message.empty?
      title = RuntimeError.equal?(Primitive.class_of(error)) ? "unhandled exception" : Primitive.class_of(error).to_s
      return highlight ? "\e[1;4m#{title}\e[m" : title
    end

    first, *rest = message.each_line.map { |line| line.delete_suffix("\n") }
    first = highlight ? "#{first} (\e[1;4m#{name}\e[m\e[1m)" : "#{first} (#{name})" if name
    rest << "" if rest.any? && message.end_with?("\n")
    [first, *rest].map { |line| bold(line, highlight) }.join("\n")
  end

  def self.with_suggestions(error, message, wanted, highlight)
    return message if !wanted || Primitive.hidden(Primitive, :hides_suggestions)

    hint = DidYouMean.formatter.message_for(DidYouMean.corrections_for(error))
    message + hint.split("\n").map { |line| bold(line, highlight) }.join("\n")
  rescue StandardError
    message
  end

  # As in CRuby, only code from a file is shown.
  def self.with_underline(error, message, wanted, highlight)
    lines = wanted && error.backtrace_locations&.first&.absolute_path ? underlined_lines(error) : []
    lines.empty? ? message : [message, "", *lines.map { |line| bold(line, highlight) }].join("\n")
  rescue StandardError
    message
  end

  # The line that failed, and a line that marks the name or the arguments in it.
  def self.underlined_lines(error)
    return [] unless NameError === error || TypeError === error || ArgumentError === error

    place, outer = error.backtrace_locations
    return [] if place.nil? || Primitive.hidden(Primitive, :hides_underlines)
    return name_excerpt(place) || [] if NameError === error
    return arguments_excerpt(place) || [] unless ArgumentError === error && outer && misfit?(error, place)

    ends = at_entry?(place) ? { "caller" => outer, "callee" => place } : { "caller" => place }
    ends.flat_map do |role, location|
      text, marks = name_excerpt(location)
      text ? ["    #{role}: #{location.path}:#{location.lineno}", "    | #{text}", "      #{marks}"] : []
    end
  end

  # Whether the arguments didn't fit the parameters.
  def self.misfit?(error, place)
    at_entry?(place) || error.message.b.start_with?("wrong number of arguments", "missing keyword", "unknown keyword")
  end

  # The exception and its causes, each with its backtrace.
  def self.full_report(error, reversed, options)
    chain = [error]
    while Exception === (cause = protocol(chain.last).cause) && chain.none? { |known| known.equal?(cause) }
      chain << cause
    end
    sections = chain.map do |link|
      trace = Array === (trace = protocol(link).backtrace) ? trace : []
      heading = report_heading(link, trace.first, options)
      heading += "\n" unless heading.end_with?("\n")
      reversed ? numbered_callers(trace) + heading : heading + listed_callers(link, trace)
    end
    reversed ? "#{bold("Traceback", options[:highlight])} (most recent call last):\n#{sections.reverse.join}" : sections.join
  end

  def self.report_heading(error, place, options)
    place ||= program_locations(2).fetch(1, $PROGRAM_NAME)
    text = Primitive.try_convert(protocol(error).detailed_message(**options), String, :to_str) if Primitive.responds_to?(error, :detailed_message)
    text ||= options[:highlight] ? "\e[1;4m#{Primitive.class_of(error)}\e[m" : Primitive.class_of(error).to_s
    "#{place}: #{text}"
  end

  def self.listed_callers(error, trace)
    lines = trace.drop(1).map { |line| "\tfrom #{line}\n" }
    limit = Thread::Backtrace.limit
    if SystemStackError === error && lines.size > 17
      lines[8...-4] = "\t ... #{lines.size - 12} levels...\n"
    elsif limit >= 0 && lines.size > limit + 1
      lines[limit..] = "\t ... #{lines.size - limit} levels...\n"
    end
    lines.join
  end

  def self.numbered_callers(trace)
    width = trace.size.to_s.size + 4
    (trace.size - 1).downto(1).map { |depth| "\t#{depth.to_s.rjust(width)}: from #{trace[depth]}\n" }.join
  end
end
