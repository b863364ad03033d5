class OptionParser
  # Lets an Array of words parse itself. ARGV is one.
  module Arguable
    def options=(parser)
      @optparse = parser
    end

    # With a block, a ParseError becomes a warning.
    def options
      (@optparse ||= OptionParser.new).default_argv = self
      block_given? ? yield(@optparse) : @optparse
    rescue ParseError => e
      @optparse.warn(e)
      nil
    end

    def order!(...) = options.order!(self, ...)
    def permute!(...) = options.permute!(self, ...)
    def parse!(...) = options.parse!(self, ...)
    def getopts(...) = options.getopts(self, ...)
  end

  ARGV.extend(Arguable)
end
