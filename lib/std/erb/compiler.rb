# frozen_string_literal: true

require "erb/scanner"

class ERB
  # Turns a template into Ruby source in which each piece of code is on its line of the template.
  # Gems add tags by overriding `make_scanner` and the `compile_` methods, and change the output with the `add_` ones.
  class Compiler
    # The source being written. Statements on one line are joined by semicolons.
    class Buffer
      attr_reader :script

      def initialize(compiler, encoding = nil, frozen = nil)
        @compiler = compiler
        @script = String.new
        @script << "#coding:#{encoding}\n" if encoding
        @script << "#frozen-string-literal:#{frozen}\n" unless frozen.nil?
        @separator = ""
        compiler.pre_cmd.each { |statement| push(statement) }
      end

      def push(statement)
        @script << @separator << statement.b
        @separator = "; "
      end

      def cr
        @script << "\n"
        @separator = ""
      end

      def close = @compiler.post_cmd.each { |statement| push(statement) }
    end

    TRIM_MODES = { 0 => "", 1 => ">", 2 => "<>", nil => "" }.freeze
    private_constant :TRIM_MODES

    attr_reader :percent, :trim_mode
    attr_accessor :put_cmd, :insert_cmd, :pre_cmd, :post_cmd

    def initialize(trim_mode)
      @percent, @trim_mode = prepare_trim_mode(trim_mode)
      @put_cmd = @insert_cmd = "print"
      @pre_cmd = []
      @post_cmd = []
    end

    # Returns whether lines that start with % are code, and which of "-", "<>" and ">" removes line ends.
    def prepare_trim_mode(mode)
      flags = TRIM_MODES.fetch(mode) do
        warn_of_trim_mode(mode) unless mode.is_a?(String) && mode.match?(/\A(?:%|-|>|<>){1,2}\z/)
        mode.is_a?(String) ? mode : ""
      end
      [flags.include?("%"), ["-", "<>", ">"].find { |flag| flags.include?(flag) }]
    end

    def make_scanner(source) = Scanner.make_scanner(source, @trim_mode, @percent)

    # Returns the source, its encoding, and the template's frozen-string-literal setting.
    def compile(template)
      raise ArgumentError, "#{template.encoding} is not ASCII compatible" if template.encoding.dummy?

      source = template.b
      encoding, frozen = magic_comments(source)
      encoding ||= template.encoding
      out = Buffer.new(self, encoding, frozen)
      self.content = +""
      scanner = make_scanner(source)
      scanner.scan { |token| scanner.stag ? compile_etag(token, out, scanner) : compile_stag(token, out, scanner) }
      put_content(out)
      out.close
      [out.script.force_encoding(encoding), encoding, frozen]
    end

    def add_put_cmd(out, text) = out.push("#{@put_cmd} #{text.dump}.freeze#{"\n" * text.count("\n")}")
    def add_insert_cmd(out, code) = out.push("#{@insert_cmd}((#{code}).to_s)")

    # Takes a token from outside the tags.
    def compile_stag(token, out, scanner)
      case token
      when "<%", "<%=", "<%#"
        put_content(out)
        scanner.stag = token
      when "<%%" then content << "<%"
      when "\n" then put_content(out, "\n")
      when :cr then out.cr
      when PercentLine
        put_content(out)
        out.push(token.value)
        out.cr
      else content << token
      end
    end

    # Takes a token from inside a tag.
    def compile_etag(token, out, scanner)
      return content << (token == "%%>" ? "%>" : token) unless token == "%>"

      compile_content(scanner.stag, out)
      self.content = +""
      scanner.stag = nil
    end

    def compile_content(tag, out)
      if tag == "<%="
        add_insert_cmd(out, content)
      elsif tag == "<%#"
        out.push("\n" * content.count("\n"))
      elsif tag == "<%"
        out.push(content.delete_suffix("\n"))
        out.cr if content.end_with?("\n")
      end
    end

    private

    # The text or the code that has been read and not yet written.
    attr_accessor :content

    def put_content(out, ending = "")
      text = content << ending
      return if text.empty?

      add_put_cmd(out, text)
      self.content = +""
    end

    def magic_comments(source)
      comments = source[@percent ? /\A(?:<%#.*%>|%#.*\n)+/ : /\A(?:<%#.*%>)+/] or return
      name = comments[/coding\s*[=:]\s*([\w-]+)/, 1]
      [name && Encoding.find(name.sub(/-(?:mac|dos|unix)\z/i, "")), comments[/frozen[-_]string[-_]literal\s*:\s*(\w+)/, 1]]
    end

    def warn_of_trim_mode(mode)
      depth = caller_locations(0).index { |place| place.base_label == "make_compiler" }
      warn "Invalid ERB trim mode: #{mode.inspect} (trim_mode: nil, 0, 1, 2, or String composed of '%' and/or '-', '>', '<>')",
           uplevel: depth ? depth + 2 : 5
    end
  end
end
