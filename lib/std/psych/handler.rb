module Psych
  # Takes a Parser's events, and does nothing with them. `event_location` comes before each.
  class Handler
    class DumperOptions
      attr_accessor :line_width, :indentation, :canonical

      def initialize
        @canonical = false
        @indentation = 2
        @line_width = 0
      end
    end

    OPTIONS = DumperOptions.new
    EVENTS = %i[alias empty end_document end_mapping end_sequence end_stream scalar start_document start_mapping
                start_sequence start_stream].freeze

    def start_stream(_encoding) = nil
    def end_stream = nil
    def start_document(_version, _tag_directives, _implicit) = nil
    def end_document(_implicit) = nil
    def start_sequence(_anchor, _tag, _implicit, _style) = nil
    def end_sequence = nil
    def start_mapping(_anchor, _tag, _implicit, _style) = nil
    def end_mapping = nil
    def scalar(_value, _anchor, _tag, _plain, _quoted, _style) = nil
    def alias(_anchor) = nil
    def empty = nil
    def event_location(_start_line, _start_column, _end_line, _end_column) = nil
    def streaming? = false
  end
end
