# Marshal's form of a Time is two words of bit fields, in UTC. What doesn't fit in them follows them, if it is
# part of the year, or else rides on the String as hidden variables.
class Time
  private def _dump(_depth = nil)
    time = getutc
    stored_year = time.year.clamp(1900, 1900 + 0xffff)
    date = 1 << 31 | (utc? ? 1 << 30 : 0) | (stored_year - 1900) << 14 | (time.month - 1) << 10 | time.day << 5 | time.hour
    data = [date, time.min << 26 | time.sec << 20 | usec].pack("VV")
    unless time.year == stored_year
      rest = (time.year - stored_year).abs.digits(256)
      data << [rest.size + 5, *rest].pack("C*")
    end
    instance_variables.each { |name| data.instance_variable_set(name, instance_variable_get(name)) }
    Primitive::Time.time_extras(self).each { |name, value| Primitive.set_hidden(data, name, value) }
    data
  end

  private def self._load(data)
    date, clock, _, *rest = Primitive.to_str(data).unpack("VVC*")
    raise TypeError, "marshaled time format differ" unless clock
    return at(date, clock) if date[31] == 0

    distance = rest.reverse.inject(0) { |sum, byte| sum * 256 + byte }
    year = date[14, 16] == 0 ? 1900 - distance : 1900 + date[14, 16] + distance
    seconds = Primitive::Time.clock_reading(year, date[10, 4] + 1, date[5, 5], date[0, 5], clock[26, 6], clock[20, 6])
    time = Primitive::Time.time_set(allocate, seconds + (clock[0, 20] * 1000 + Primitive::Time.loaded_nanoseconds(data)) / 1_000_000_000r)
    data.instance_variables.each { |name| time.instance_variable_set(name, data.instance_variable_get(name)) }
    date[30] == 1 ? time : Primitive::Time.restore_zone(time, Primitive.hidden(data, :offset), Primitive.hidden(data, :zone))
  end
end

module Primitive::Time
  def self.time_extras(time)
    extras = {}
    nanoseconds = time.subsec * 1_000_000_000 % 1000
    extras.update(nano_num: nanoseconds.numerator, nano_den: nanoseconds.denominator) unless nanoseconds == 0
    extras[:submicro] = ["%03d" % nanoseconds.floor].pack("H*").delete_suffix("\0") if nanoseconds >= 1
    extras[:offset] = time.utc_offset unless time.utc?
    extras.update(zone: zone_object?(time.zone) ? time.zone.name : time.zone)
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
