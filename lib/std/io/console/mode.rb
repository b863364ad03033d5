# native: true

class IO
  # A terminal's settings, to be changed and then given to `console_mode=`.
  class ConsoleMode
    VERSION = "0.8.2".freeze

    singleton_class.undef_method :new

    def echo=(echoes)
      @settings = Primitive::OS.mode_with_echo(@settings, echoes)
    end

    # A read waits for `min` bytes or `time` seconds. With `intr`, Ctrl-C and Ctrl-Z still send their signals.
    def raw!(min: nil, time: nil, intr: nil)
      raise ArgumentError, "true or false expected as intr: #{intr.inspect}" unless [true, false, nil].include?(intr)

      holding(Primitive::OS.raw_mode(@settings, min || (time ? 0 : 1), (time || 0) * 10, intr))
    end

    def raw(**options) = ConsoleMode.allocate.holding(@settings).raw!(**options)

    helper def cooked = ConsoleMode.allocate.holding(Primitive::OS.cooked_mode(@settings))
    helper def echoes? = Primitive::OS.mode_echoes?(@settings)
    helper def settings = @settings

    helper def holding(settings)
      @settings = settings
      self
    end
  end
end
