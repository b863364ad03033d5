# frozen_string_literal: true

class Date
  # An end for a Range of dates, from before Float::INFINITY served.
  class Infinity < Numeric
    def initialize(direction = 1)
      super()
      @direction = direction <=> 0
    end

    def zero? = false
    def finite? = false
    def infinite? = direction.nonzero?
    def nan? = direction.zero?

    def abs = self.class.new
    def -@ = self.class.new(-direction)
    def +@ = self.class.new(direction)
    def to_f = nan? ? 0 : direction * Float::INFINITY

    def <=>(other)
      return unless other.is_a?(Numeric)

      direction <=> (other.infinite? || 0)
    end

    def coerce(other) = other.is_a?(Numeric) ? [-direction, direction] : super

    # Marshal data from CRuby has it as `@d`.
    helper def direction = @direction || @d
  end
end
