require "psych"

module Psych
  module Handlers
    # Keeps each event as its method's name and arguments.
    class Recorder < Handler
      def events = (@events ||= [])

      EVENTS.each { |name| define_method(name) { |*arguments| events << [name, arguments] } }
    end
  end
end
