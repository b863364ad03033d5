# Seeing a Time from another zone: an offset, the text of one, or an object that knows a zone's rules.
class Time
  def utc = utc? ? self : Primitive::Time.time_set_utc(self)
  alias gmtime utc

  def getutc = Primitive::Time.time_set_utc(Primitive.class_of(self).at(self))
  alias getgm getutc

  def localtime(zone = nil)
    return self if zone.nil? && !utc? && (Primitive::Time.time_is_local?(self) || Primitive::Time.zone_object?(self.zone))

    Primitive::Time.time_move(self, zone)
  end

  def getlocal(zone = nil) = Primitive::Time.time_move(Primitive.class_of(self).at(self), zone)
end

module Primitive::Time
  def self.zone_object?(zone) = !(nil.equal?(zone) || String === zone)

  # Changes the zone of `time` and keeps its instant.
  def self.time_move(time, zone)
    case (zone = resolve_zone(time, zone, :utc_to_local))
    when nil then time_set_local(time)
    when :utc then time_set_utc(time)
    when Integer, Rational then time_set_offset(time, zone, nil, false)
    else
      in_utc = Time.at(time.to_i).utc
      time_set_offset(time, reading_of(zone.utc_to_local(in_utc)) - time.to_i, zone, zone_dst?(zone, in_utc))
    end
  end

  # Initialises `time` to when the clocks of `zone` show `reading`.
  def self.time_from_reading(time, reading, zone, is_dst)
    case (zone = resolve_zone(time, zone, :local_to_utc))
    when nil then time_set_local(time_set(time, reading - local_offset(reading.floor, is_dst)))
    when :utc then time_set(time, reading)
    when Integer, Rational then time_set_offset(time_set(time, reading - zone), zone, nil, false)
    else
      shown = Time.at(reading.floor).utc
      answer = zone.local_to_utc(shown)
      offset = reading.floor - (Primitive.responds_to?(answer, :to_i) ? answer.to_i : reading_of(answer))
      time_set_offset(time_set(time, reading - offset), offset, zone, zone_dst?(zone, shown))
    end
  end

  # nil for the system's zone, :utc, an offset, or an object that has the method `conversion`.
  def self.resolve_zone(time, zone, conversion)
    return zone if nil.equal?(zone) || Integer === zone || (!(String === zone) && Primitive.responds_to?(zone, conversion))

    text = Primitive.try_convert(zone, String, :to_str)
    return exact_number(zone) unless text

    parse_offset(text) || find_timezone(Primitive.class_of(time), text) ||
      raise(ArgumentError, %("+HH:MM", "-HH:MM", "UTC" or "A".."I","K".."Z" expected for utc_offset: #{text.b}))
  end

  def self.find_timezone(time_class, name) = (time_class.find_timezone(name) if Primitive.responds_to?(time_class, :find_timezone))

  def self.parse_offset(text)
    return unless text.ascii_only?

    seconds = plain_offset(text)
    return seconds if seconds
    return :utc if text == "Z" || text == "-00:00" || text.casecmp?("UTC")

    hours = "YXWVUTSRQPONZABCDEFGHIKLM".index(text) if text.size == 1
    return (hours - 12) * 3600 if hours

    match = /\A([-+])(\d\d)(?:(:?)([0-5]\d)(?:\3([0-5]\d))?)?\z/.match(text) or return
    seconds = match[2].to_i * 3600 + match[4].to_i * 60 + match[5].to_i
    match[1] == "-" ? -seconds : seconds
  end

  # What the clock shows in something like a Time, whatever its own zone.
  def self.reading_of(time)
    return time if Integer === time
    return time.to_i + time.utc_offset if Time === time

    clock_reading(time.year, time.mon, time.mday, time.hour, time.min, time.sec)
  end

  def self.zone_dst?(zone, time) = Primitive.responds_to?(zone, :dst?) && zone.dst?(time)

  def self.zone_abbreviation(zone, time)
    in_utc = Time.at(time.to_i).utc
    return zone.abbr(in_utc) if Primitive.responds_to?(zone, :abbr)
    return zone.strftime("%Z", in_utc) if Primitive.responds_to?(zone, :strftime)

    zone.name if Primitive.responds_to?(zone, :name)
  end
end
