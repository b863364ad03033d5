# Marshal's form of a Time is two words of bit fields, in UTC. What doesn't fit in them follows them, if it is
# part of the year, or else rides on the String as hidden variables.
class Time
  private def _dump(_depth = nil)
    data = Primitive::Time.time_words(self, utc?)
    instance_variables.each { |name| data.instance_variable_set(name, instance_variable_get(name)) }
    Primitive::Time.add_nanoseconds(data, self) unless Primitive::Time.time_has_whole_microseconds?(self)
    Primitive.set_hidden(data, :offset, utc_offset) unless utc?
    zone = self.zone
    Primitive.set_hidden(data, :zone, Primitive::Time.zone_object?(zone) ? zone.name : zone)
    data
  end

  private def self._load(data)
    text = Primitive.to_str(data)
    time = allocate
    is_utc = Primitive::Time.time_set_from_words(time, text) unless Primitive.hidden(data, :nano_den) || Primitive.hidden(data, :submicro)
    if is_utc.nil?
      date, clock, _, *rest = text.unpack("VVC*")
      raise TypeError, "marshaled time format differ" unless clock
      return at(date, clock) if date[31] == 0

      Primitive::Time.time_set(time, Primitive::Time.loaded_seconds(date, clock, rest, Primitive::Time.loaded_nanoseconds(data)))
      is_utc = date[30] == 1
    end
    data.instance_variables.each { |name| time.instance_variable_set(name, data.instance_variable_get(name)) }
    is_utc ? time : Primitive::Time.restore_zone(time, Primitive.hidden(data, :offset), Primitive.hidden(data, :zone))
  end
end

module Primitive::Time
  def self.add_nanoseconds(data, time)
    nanoseconds = time.subsec * 1_000_000_000 % 1000
    Primitive.set_hidden(data, :nano_num, nanoseconds.numerator)
    Primitive.set_hidden(data, :nano_den, nanoseconds.denominator)
    Primitive.set_hidden(data, :submicro, ["%03d" % nanoseconds.floor].pack("H*").delete_suffix("\0")) if nanoseconds >= 1
  end

  # `rest` has the bytes of the year's distance from the one in `date`.
  def self.loaded_seconds(date, clock, rest, nanoseconds)
    distance = rest.reverse.inject(0) { |sum, byte| sum * 256 + byte }
    year = date[14, 16] == 0 ? 1900 - distance : 1900 + date[14, 16] + distance
    seconds = clock_reading(year, date[10, 4] + 1, date[5, 5], date[0, 5], clock[26, 6], clock[20, 6])
    seconds + (clock[0, 20] * 1000 + nanoseconds) / 1_000_000_000r
  end

  def self.loaded_nanoseconds(data)
    return Rational(Primitive.hidden(data, :nano_num), Primitive.hidden(data, :nano_den)) if Primitive.hidden(data, :nano_den)

    digits = Primitive.hidden(data, :submicro)
    String === digits ? digits.unpack1("H*").ljust(3, "0")[0, 3].to_i : 0
  end

  def self.restore_zone(time, offset, name)
    name = nil unless String === name
    zone = Primitive::Rational.quietly { find_timezone(Primitive.class_of(time), name) } if name
    return time_move(time, zone) if zone && Primitive.responds_to?(zone, :utc_to_local)

    Primitive::Rational.quietly { time_set_offset(time, exact_number(offset), name&.to_sym, false) } || time_set_local(time)
  end
end
