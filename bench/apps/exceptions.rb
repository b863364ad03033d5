# Validation that fails often: custom errors, causes, retries, ensure, and catch and throw.
class ValidationError < StandardError
  attr_reader :field

  def initialize(field, problem)
    @field = field
    super("#{field} #{problem}")
  end
end

class Importer
  attr_reader :stats

  def initialize
    @stats = Hash.new(0)
  end

  def import(record)
    attempts = 0
    begin
      save(validate(record), attempts += 1)
    rescue IOError
      retry if attempts < 2
      @stats[:lost] += 1
    rescue ValidationError => e
      @stats[e.cause ? :malformed : e.field] += e.message.size
    ensure
      @stats[:seen] += 1
    end
  end

  private

  def validate(record)
    raise ValidationError.new(:name, "is missing") unless record.key?(:name)

    Integer(record.fetch(:age))
  rescue ArgumentError
    raise ValidationError.new(:age, "is not a number")
  end

  def save(age, attempt)
    raise IOError, "busy" if (age + attempt) % 3 == 0

    @stats[:saved] += catch(:done) { [1, 2, 3].each { |n| throw :done, n if n > age % 3 } }
  end
end

importer = Importer.new
300_000.times do |i|
  importer.import(i % 7 == 0 ? { age: "1" } : { name: "n", age: i % 5 == 0 ? "old" : i.to_s })
end
puts importer.stats.sort.flatten.join(" ")
