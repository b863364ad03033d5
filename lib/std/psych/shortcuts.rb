module Psych
  # Plain data is loaded and dumped natively, without the classes that otherwise do it. Those classes are extended with
  # this module, and the shortcuts close for good when a program changes one, so that its change takes effect.
  module Shortcuts
    @are_open = true

    class << self
      attr_accessor :are_open

      def watch(*types) = types.each { |type| type.extend(self).instance_variable_set(:@is_watched, true) }
    end

    def prepend(*modules)
      Shortcuts.are_open = false if @is_watched
      super
    end

    private def method_added(name)
      Shortcuts.are_open = false if @is_watched
      super
    end
  end
  private_constant :Shortcuts
end
