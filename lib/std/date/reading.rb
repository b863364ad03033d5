# native: true
# frozen_string_literal: true

# Each way to read a date has two methods: one gives a Date, and one, with an underscore, the fields that it found.
class Date
  autoload :Fields, "date/fields"
  autoload :FreeForm, "date/free_form"
  autoload :Standards, "date/standards"
  private_constant :Fields, :FreeForm, :Standards

  class << self
    def _parse(text, complete_year = true, limit: 128)
      text = readable(text, limit)
      Primitive::Date.read_common(text, true) || FreeForm.new(text, complete_year).read
    end

    def _strptime(text, template = "%F") = Primitive::Date.read_template(readable(text, nil), readable(template, nil))

    def _iso8601(text, limit: 128) = standard_fields(:iso8601, text, limit)
    def _rfc3339(text, limit: 128) = standard_fields(:rfc3339, text, limit)
    def _xmlschema(text, limit: 128) = standard_fields(:xmlschema, text, limit)
    def _rfc2822(text, limit: 128) = standard_fields(:rfc2822, text, limit)
    def _httpdate(text, limit: 128) = standard_fields(:httpdate, text, limit)
    def _jisx0301(text, limit: 128) = standard_fields(:jisx0301, text, limit)
    alias _rfc822 _rfc2822

    def parse(text = "-4712-01-01", complete_year = true, start = ITALY, limit: 128) = from_fields(_parse(text, complete_year, limit:), start)
    def strptime(text = "-4712-01-01", template = "%F", start = ITALY) = from_fields(_strptime(text, template), start)

    def iso8601(text = "-4712-01-01", start = ITALY, limit: 128) = from_fields(standard_fields(:iso8601, text, limit), start)
    def rfc3339(text = "-4712-01-01T00:00:00Z", start = ITALY, limit: 128) = from_fields(standard_fields(:rfc3339, text, limit), start)
    def xmlschema(text = "-4712-01-01", start = ITALY, limit: 128) = from_fields(standard_fields(:xmlschema, text, limit), start)
    def rfc2822(text = "1 Jan -4712 00:00 GMT", start = ITALY, limit: 128) = from_fields(standard_fields(:rfc2822, text, limit), start)
    def jisx0301(text = "-4712-01-01", start = ITALY, limit: 128) = from_fields(standard_fields(:jisx0301, text, limit), start)
    alias rfc822 rfc2822

    def httpdate(text = "Mon, 01 Jan -4712 00:00:00 GMT", start = ITALY, limit: 128)
      from_fields(standard_fields(:httpdate, text, limit), start)
    end

    helper def readable(text, limit)
      text = Primitive.to_str(text)
      raise ArgumentError, "string length (#{text.bytesize}) exceeds the limit #{limit}" if limit && text.bytesize > limit
      raise ArgumentError, "string should have ASCII compatible encoding" unless text.ascii_only? || text.encoding.ascii_compatible?

      text
    end

    helper def standard_fields(standard, text, limit)
      return {} if text.nil?

      text = readable(text, limit)
      common = Primitive::Date.read_common(text, standard == :rfc3339) unless standard == :rfc2822 || standard == :httpdate
      common && (standard != :rfc3339 || common[:zone]) ? common : Standards.read(standard, text)
    end

    helper def from_fields(fields, start)
      raise Error, "invalid date" unless fields
      return from_timestamp(fields, start) if fields[:seconds]

      has_time = self <= DateTime
      number = Primitive::Date.civil(fields[:year], fields[:mon], fields[:mday], start) if fields[:mday] && fields[:mon] && fields[:year]
      number ||= Fields.day_number(fields, start, has_time)
      return Primitive::Date.make(self, number, 0, 0, 0, start) unless has_time

      Primitive::Date.make(self, number, second_in(fields), (fields[:sec_fraction] || 0) * 1_000_000_000, offset_in(fields), start)
    end

    helper def from_timestamp(fields, start)
      seconds, fraction = (fields[:seconds] + (fields[:offset] || 0)).divmod(1)
      return Primitive::Date.make(self, Primitive::Date::EPOCH + seconds / 86_400, 0, 0, 0, start) unless self <= DateTime

      Primitive::Date.make(self, Primitive::Date::EPOCH, seconds, fraction * 1_000_000_000, offset_in(fields), start)
    end

    # A leap second is taken for the one before it.
    helper def second_in(fields)
      minute = fields[:min] || 0
      second = fields[:sec] || 0
      total = (fields[:hour] || 0) * 3600 + minute * 60 + (second == 60 ? 59 : second)
      minute < 60 && second <= 60 && total <= 86_400 ? total : raise(Error, "invalid date")
    end

    helper def offset_in(fields) = Primitive::Date.usable_offset(fields[:offset] || 0)
  end
end

class DateTime
  def self._strptime(text, template = "%FT%T%z") = super
  def self.strptime(text = "-4712-01-01T00:00:00+00:00", template = "%FT%T%z", start = ITALY) = from_fields(_strptime(text, template), start)

  # DateTime has its own of these, so that a program that wraps Date's can wrap them apart.
  %i[parse iso8601 rfc3339 xmlschema rfc2822 rfc822 jisx0301 httpdate].each do |name|
    singleton_class.define_method(name, Date.singleton_class.instance_method(name))
  end
end
