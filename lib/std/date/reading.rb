# frozen_string_literal: true

# Each way to read a date has two methods: one gives a Date, and one, with an underscore, the fields that it found.
class Date
  class << self
    def _parse(text, complete_year = true, limit: 128) = FreeForm.new(readable(text, limit), complete_year).read
    def _strptime(text, template = "%F") = Template.new(readable(text, nil)).read(readable(template, nil))

    def parse(text = "-4712-01-01", complete_year = true, start = ITALY, limit: 128)
      from_fields(_parse(text, complete_year, limit:), start)
    end

    def strptime(text = "-4712-01-01", template = "%F", start = ITALY) = from_fields(_strptime(text, template), start)

    %i[iso8601 rfc3339 xmlschema rfc2822 httpdate jisx0301].each do |standard|
      define_method(:"_#{standard}") { |text, limit: 128| text.nil? ? {} : Standards.read(standard, readable(text, limit)) }

      define_method(standard) do |text = Primitive::ABSENT, start = ITALY, limit: 128|
        Primitive::ABSENT.equal?(text) ? new : from_fields(public_send(:"_#{standard}", text, limit:), start)
      end
    end
    alias _rfc822 _rfc2822
    alias rfc822 rfc2822

    private

    def readable(text, limit)
      text = Primitive.to_str(text)
      raise ArgumentError, "string length too long: #{text.size}" if limit && text.size > limit
      raise ArgumentError, "invalid string (not ASCII compatible)" unless text.encoding.ascii_compatible?

      text
    end

    def from_fields(fields, start)
      day_number, seconds = Fields.resolve(fields, start)
      on(day_number && day_number + (fields[:seconds] ? seconds.div(SECONDS_PER_DAY) : 0), start)
    end
  end
end

class DateTime
  class << self
    def _strptime(text, template = "%FT%T%z") = super
    def strptime(text = "-4712-01-01T00:00:00+00:00", template = "%FT%T%z", start = ITALY) = super

    private

    # A time alone is today's.
    def from_fields(fields, start)
      day_number, seconds = Fields.resolve(fields, start)
      day_number ||= Date.today.jd if seconds && fields[:hour] && Fields::NAMINGS.values.flatten.none? { |key| fields.key?(key) }
      on(day_number, start, seconds, fields&.[](:offset) || 0)
    end
  end
end
