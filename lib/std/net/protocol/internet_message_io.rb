# frozen_string_literal: true

module Net
  # Reads and writes the messages of SMTP and POP: lines that end in CRLF, with a leading dot doubled, up to a lone dot.
  class InternetMessageIO < BufferedIO
    def each_message_chunk
      until (line = readuntil("\r\n")) == ".\r\n"
        yield line.delete_prefix(".")
      end
    end

    def each_list_item = each_message_chunk { |line| yield line.chop }

    # `source` is a String, or anything whose `each` gives Strings. Returns the number of bytes written.
    def write_message(source)
      write_message_by_block { |out| source.respond_to?(:each) ? source.each { out.write(_1) } : out.write(source) }
    end

    def write_message_by_block
      pending = "".b
      written = 0
      writer = lambda do |text|
        # A last CR waits, since its LF may come next.
        *lines, pending = (pending + text.b + "$").split(/\r\n|\n|\r(?!\$\z)/, -1)
        pending.chop!
        lines.sum { |line| write_stuffed(line) }.tap { written += _1 }
      end
      yield WriteAdapter.new(writer)
      written += write_stuffed(pending.chomp) if !pending.empty? || written.zero?
      written + write(".\r\n")
    end

    private

    def write_stuffed(line) = writeline(line.start_with?(".") ? ".#{line}" : line)
  end
end
