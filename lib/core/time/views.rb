# A Time rounded, taken apart or written out.
class Time
  def sunday? = wday == 0
  def monday? = wday == 1
  def tuesday? = wday == 2
  def wednesday? = wday == 3
  def thursday? = wday == 4
  def friday? = wday == 5
  def saturday? = wday == 6

  def round(digits = nil) = Primitive::Time.round_time(self, digits) { |part, places| part.round(places) }
  def floor(digits = nil) = Primitive::Time.round_time(self, digits) { |part, places| part.floor(places) }
  def ceil(digits = nil) = Primitive::Time.round_time(self, digits) { |part, places| part.ceil(places) }

  def deconstruct_keys(keys)
    raise TypeError, "wrong argument type #{keys.class} (expected Array or nil)" unless keys.nil? || Array === keys

    all = { year:, month:, day:, yday:, wday:, hour:, min:, sec:, subsec:, dst: dst?, zone: }
    keys ? all.merge(mon:).slice(*keys) : all
  end

  def ctime = strftime("%a %b %e %T %Y").force_encoding(Encoding::US_ASCII)
  alias asctime ctime
end

module Primitive::Time
  def self.round_time(time, digits)
    digits = digits.nil? ? 0 : Primitive.to_int(digits)
    raise ArgumentError, "negative ndigits given" if digits < 0

    part = time.subsec
    time + (part == 0 ? 0 : yield(part, digits) - part)
  end
end
