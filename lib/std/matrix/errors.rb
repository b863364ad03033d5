# What Matrix and Vector raise.
module ExceptionForMatrix
  class ErrDimensionMismatch < StandardError
    def initialize(message = nil) = super(message || "Dimension mismatch")
  end

  class ErrNotRegular < StandardError
    def initialize(message = nil) = super(message || "Not Regular Matrix")
  end

  # These two take a message, or an Array of the operator and the classes of its operands.
  class ErrOperationNotDefined < StandardError
    def initialize(about) = super(Array === about ? "Operation(%s) can't be defined: %s op %s" % about : about)
  end

  class ErrOperationNotImplemented < StandardError
    def initialize(about) = super(Array === about ? "Sorry, Operation(%s) not implemented: %s op %s" % about : about)
  end
end
