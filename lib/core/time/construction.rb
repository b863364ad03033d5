# Making a Time from what a calendar and a clock show.
class Time
  def initialize(year = Primitive::ABSENT, month = Primitive::ABSENT, day = nil, hour = nil, minute = nil, second = nil, zone = nil, precision: 9, in: nil)
    named_zone = { in: }[:in]
    raise ArgumentError, "timezone argument given as positional and keyword arguments" if zone && named_zone

    zone ||= named_zone
    return Primitive::Time.time_move(Primitive::Time.time_set(self, Time.now), zone) if Primitive::ABSENT.equal?(year) # rubocop:disable Lint/ReturnInVoidContext

    if Primitive::ABSENT.equal?(month)
      return if String === year && !zone && Integer === precision && Primitive::Time.time_set_from_plain_text(self, year)

      month = nil
      year, month, day, hour, minute, second, zone = Primitive::Time.parse_time(year, precision, zone) if String === year
    end
    return if Primitive::Time.time_set_plainly(self, year, month, day, hour, minute, second, zone)

    is_dst = zone == :dst if Symbol === zone && (zone == :dst || zone == :std)
    reading = Primitive::Time.clock_reading(year, month, day, hour, minute, second)
    Primitive::Time.time_from_reading(self, reading, (zone if is_dst.nil?), is_dst)
  end
end

module Primitive::Time
  def self.utc_time(time, fields) = time_set(time, clock_reading(*time_fields(fields)))

  def self.local_time(time, fields)
    is_dst = fields[8] ? true : false if fields.size == 10
    time_from_reading(time, clock_reading(*time_fields(fields)), nil, is_dst)
  end

  # Ten fields are in the order of `Time#to_a`.
  def self.time_fields(fields)
    return fields.first(6).reverse if fields.size == 10
    raise ArgumentError, "wrong number of arguments (given #{fields.size}, expected 1..8)" unless fields.size.between?(1, 8)

    fields.size == 8 ? fields.first(6) : fields
  end

  # The exact seconds since 1970 began, if these were the fields of a time in UTC.
  def self.clock_reading(year, month = nil, day = nil, hour = nil, minute = nil, second = nil, microsecond = nil)
    year = String === year ? Integer(year, 10) : Primitive.to_int(year)
    month = time_field(month_number(month), "mon", 1, 12, 16)
    day = time_field(day, "mday", 1, 31, 32)
    hour = time_field(hour, "hour", 0, 24, 32)
    minute = time_field(minute, "min", 0, hour == 24 ? 0 : 59, 64)
    second = String === second ? Integer(second, 10) : exact_number(second || 0)
    whole_second = time_field(second.floor, "sec", 0, hour == 24 ? 0 : 60, 64)
    second = whole_second + microseconds(microsecond) if microsecond
    day_number(year, month, day) * 86_400 + hour * 3600 + minute * 60 + second
  end

  # Ruby names the field in its error only for a value below `limit`.
  def self.time_field(value, name, least, most, limit)
    return least if value.nil?

    value = String === value ? Integer(value, 10) : Primitive.to_int(value) unless Integer === value
    return value if value >= least && value <= most

    raise ArgumentError, "#{value >= 0 && value < limit ? name : "argument"} out of range"
  end

  def self.month_number(month)
    name = Primitive.try_convert(month, String, :to_str) unless Integer === month
    return month unless name

    %w[jan feb mar apr may jun jul aug sep oct nov dec].index(name.downcase)&.succ || name
  end

  def self.microseconds(count)
    count = String === count ? Integer(count, 10) : exact_number(count)
    raise ArgumentError, "subsecx out of range" unless count >= 0 && count < 1_000_000

    count.quo(1_000_000)
  end

  # An Integer or a Rational. Having `to_r` is not enough, or nil and Strings would do.
  def self.exact_number(value)
    return value if Integer === value

    exact = value if Rational === value
    if !exact && Primitive.responds_to?(value, :to_int)
      exact = Primitive.responds_to?(value, :to_r) ? value.to_r : value.to_int
    end
    return exact if Integer === exact
    return exact.denominator == 1 ? exact.numerator : exact if Rational === exact

    raise TypeError, "can't convert #{Primitive.class_of(value)} into an exact number"
  end

  # The arguments of Time.new that a text such as "2024-12-25 00:00:00 +09:00" stands for.
  def self.parse_time(text, precision, zone)
    raise ArgumentError, "time string should have ASCII compatible encoding" unless text.encoding.ascii_compatible?

    precision = precision.nil? ? -1 : Primitive.to_int(precision)
    return [text.to_i, 1, 1, 0, 0, 0, zone] if text.match?(/\A[-+]?\d{4,}\z/)
    raise ArgumentError, "no time information in #{text.inspect}" if text.match?(/\A[-+]?\d{4,}(-\d\d){1,2}\z/)

    match = /\A([-+]?\d{4,})-(\d\d)-(\d\d)(?:T|\s+)(\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:\s*([^\s\d.]\S*)(\s+\S.*)?)?\z/.match(text)
    raise ArgumentError, "can't parse: #{text.inspect}" unless match
    raise ArgumentError, "can't parse Time from:#{match[9]}" if match[9]

    *fields, second = match.captures.first(6).map { it.to_i }
    decimals = precision < 0 ? match[7].to_s : match[7].to_s[0, precision]
    [*fields, second + Rational(decimals.to_i, 10**decimals.size), match[8] || zone]
  end
end
