require "optparse"

class OptionParser
  # A parser for options in the style of a `configure` script. Each comes with an opposite that the help leaves out.
  class AC < OptionParser
    declare = lambda do |parser, shown, hidden, name, help, block, if_bare, if_opposite|
      raise ArgumentError, name unless name.match?(/\A\w[-\w]*\z/)
      raise ArgumentError, "no block given" unless block

      switches = [[shown, if_bare], [hidden, if_opposite]].to_h do |prefix, value|
        style = value ? Switch::OptionalArgument : Switch::NoArgument
        converter = proc { |text| text || value }
        ["#{prefix}-#{name}", style.new(nil, converter, [], ["--#{prefix}-#{name}"], nil, [help], block)]
      end
      parser.top.long.update(switches)
      parser.top.append(switches.values.first).last
    end

    define_method(:ac_arg_enable) { |name, help, &block| declare.call(self, "enable", "disable", name, help, block, true, false) }
    define_method(:ac_arg_disable) { |name, help, &block| declare.call(self, "disable", "enable", name, help, block, false, true) }
    define_method(:ac_arg_with) { |name, help, &block| declare.call(self, "with", "without", name, help, block, true, nil) }
  end
end
