# The standard kinds of argument. A converter is given nil when an optional argument is left out.
class OptionParser
  digits = '\d+(?:_\d+)*'
  prefixed = '0(?:b[01]+(?:_[01]+)*|x\h+(?:_\h+)*)'
  real = "(?:#{digits}(?:\\.(?:#{digits})?)?|\\.#{digits})(?:e[-+]?#{digits})?"
  signed = ->(source) { Regexp.new("\\A[-+]?(?:#{source})\\z", Regexp::IGNORECASE) }

  # The patterns that name kinds of argument.
  Acceptables = Module.new
  Acceptables::DecimalInteger = DecimalInteger = signed.call(digits)
  Acceptables::OctalInteger = OctalInteger = signed.call("[0-7]+(?:_[0-7]+)*")
  Acceptables::DecimalNumeric = DecimalNumeric = signed.call(real)

  integer = ->(text, base) { text && (Integer(text, base, exception: false) or raise InvalidArgument, text) }
  number = lambda do |text|
    next text.split("/").map(&:to_r).inject(:/) if text&.include?("/")

    text&.match?(/\A[^x]*[.e]/i) ? text.to_f : integer.call(text, 0)
  end
  truths = CompletingHash["+", true, "yes", true, "true", true, "-", false, "no", false, "false", false, "nil", false]

  DefaultList.accept(Object) { |text| text.nil? || text }
  DefaultList.accept(NilClass) { |text| text }
  DefaultList.accept(String, /.+/m) { |text| text }
  DefaultList.accept(Integer, signed.call("#{prefixed}|#{digits}")) { |text| integer.call(text, 0) }
  DefaultList.accept(Float, DecimalNumeric) { |text| text&.to_f }
  DefaultList.accept(Numeric, signed.call("#{prefixed}|#{real}(?:/#{real})?")) { |text| number.call(text) }
  DefaultList.accept(DecimalInteger, DecimalInteger) { |text| integer.call(text, 10) }
  DefaultList.accept(OctalInteger, OctalInteger) { |text| text&.oct }
  DefaultList.accept(DecimalNumeric, DecimalNumeric) { |text| number.call(text) }
  DefaultList.accept(TrueClass, truths) { |_, truth = true| truth }
  DefaultList.accept(FalseClass, truths) { |_, truth = false| truth }
  DefaultList.accept(Array) { |text| text&.split(",")&.map { |item| item unless item.empty? } }

  DefaultList.accept(Regexp, %r{\A/(.*)/([[:alpha:]]*)\z|.*}m) do |text, source, letters|
    next text && Regexp.new(text) unless source

    unknown = letters.delete("imxnesu")
    raise InvalidArgument, "unknown regexp option - #{unknown}" unless unknown.empty?

    flags = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED, "n" => Regexp::NOENCODING }
    encoding = { "e" => "EUC-JP", "s" => "Windows-31J", "u" => "UTF-8" }[letters.delete("imxn")[-1]]
    options = letters.chars.uniq.sum { |letter| flags.fetch(letter, 0) }
    encoding ? Regexp.new(source.encode(encoding), options | Regexp::FIXEDENCODING) : Regexp.new(source, options)
  end
end
