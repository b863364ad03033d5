class Regexp
  def self.try_convert(object) = Primitive.try_convert(object, Regexp, :to_regexp)

  def self.union(*patterns)
    patterns = Primitive.try_convert(patterns[0], Array, :to_ary) || patterns if patterns.size == 1
    return /(?!)/ if patterns.empty?
    return try_convert(patterns[0]) || new(escape(patterns[0])) if patterns.size == 1

    parts = patterns.map { |pattern| try_convert(pattern) || escape(pattern) }
    encoding = Primitive::Regexp.union_encoding(parts)
    source = parts.map { |part| part.to_s.b }.join(encoding.nil? || encoding.ascii_compatible? ? "|" : "|".encode(encoding).b)
    new(source.force_encoding(encoding || Encoding::BINARY))
  end

  def casefold? = options & IGNORECASE != 0

  def fixed_encoding? = options & FIXEDENCODING != 0
end

class MatchData
  def offset(group) = [self.begin(group), self.end(group)]

  def byteoffset(group) = [bytebegin(group), byteend(group)]

  def match_length(group) = match(group)&.length

  def values_at(*keys)
    groups = to_a
    keys.flat_map { |key| Range === key ? groups.values_at(key) : [self[key]] }
  end

  def deconstruct_keys(keys)
    captures = named_captures(symbolize_names: true)
    return captures if nil.equal?(keys)
    raise TypeError, "wrong argument type #{Primitive.class_of(keys)} (expected Array)" unless Array === keys
    return {} if keys.size > captures.size

    known = keys.take_while do |key|
      raise TypeError, "wrong argument type #{Primitive.class_of(key)} (expected Symbol)" unless Symbol === key

      captures.key?(key)
    end
    captures.slice(*known)
  end

  def inspect
    labels = {}
    regexp.named_captures.each { |name, groups| groups.each { |group| labels[group] = name } }
    groups = (1...size).map { |group| " #{labels[group] || group}:#{self[group].inspect}" }
    "#<MatchData #{to_s.inspect}#{groups.join}>"
  end
end

module Primitive::Regexp
  # The one encoding that the Strings and Regexps of a union need, or nil if they are all ASCII.
  def self.union_encoding(parts)
    fixed, free = parts.partition { |part| Regexp === part ? part.fixed_encoding? : !part.ascii_only? }
    first, second = fixed.map { it.encoding }.uniq
    raise ArgumentError, "incompatible encodings: #{first} and #{second}" if second
    raise ArgumentError, "ASCII incompatible encoding: #{first}" if first && !first.ascii_compatible? && !free.empty?

    first
  end
end
