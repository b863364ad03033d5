# Whether `IO#expect` shows what it reads.
$expect_verbose = false

class IO
  # Reads up to the end of the first match for `pattern`, and gives all that it read, followed by the match's groups.
  # If the input ends, or pauses for `timeout` seconds, it gives nil and keeps the text for the next call.
  def expect(pattern, timeout = 9_999_999)
    pattern = Regexp.new(Regexp.escape(pattern)) if String === pattern
    raise TypeError, "unsupported pattern class: #{pattern.class}" unless Regexp === pattern

    kept = Primitive.hidden(self, :unmatched) || []
    text = String.new(encoding: internal_encoding || external_encoding || Encoding.default_external)
    match = nil
    while !match && (char = kept.shift || next_expected_char(timeout))
      text << char
      match = pattern.match(text.scrub)
    end
    Primitive.set_hidden(self, :unmatched, match ? kept : text.chars)
    result = match && [text, *match.captures]
    return result unless block_given?

    yield result
    nil
  end

  helper def next_expected_char(timeout)
    char = getc if wait_readable(timeout)
    $stdout.tap { |output| output.print(char) }.flush if char && $expect_verbose
    char
  end
end
