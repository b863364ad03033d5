module Psych
  module Visitors
    # The part of YAMLTree that writes objects as scalars.
    module ScalarVisits
      def visit_NilClass(_nothing) = @emitter.scalar("", nil, "tag:yaml.org,2002:null", true, false, Nodes::Scalar::ANY)

      def visit_Integer(number) = word(number.to_s)
      alias visit_TrueClass visit_Integer
      alias visit_FalseClass visit_Integer

      def visit_Float(number)
        return word(number.to_s) if number.finite?

        word(number.nan? ? ".nan" : "#{"-" if number < 0}.inf")
      end

      def visit_Symbol(symbol) = symbol.empty? ? word("", "!ruby/symbol") : word(":#{symbol}")

      def visit_String(string)
        type = string.class
        if type != ::String && string.instance_variables.any?
          mapping(string, class_tag("string", type.name)) do
            field("str", ::String.new(string))
            dump_ivars(string)
          end
        elsif string.encoding == ::Encoding::BINARY && !string.ascii_only?
          @emitter.scalar([string].pack("m0"), nil, "!binary", false, false, Nodes::Scalar::LITERAL)
        else
          write_text(string, type == ::String ? ("tag:yaml.org,2002:str" if string == "<<") : class_tag("string", type.name))
        end
      end

      def visit_BigDecimal(number) = word(number._dump, "!ruby/object:BigDecimal")

      def visit_Encoding(encoding) = word(encoding.name, "!ruby/encoding")

      def visit_Regexp(regexp) = register(regexp, word(regexp.inspect, "!ruby/regexp"))

      def visit_Time(time) = register(time, word(format_time(time)))

      def visit_Date(date) = register(date, word(date.gregorian.strftime("%F")))

      def visit_DateTime(time) = register(time, word(format_time(time.gregorian, time.offset.zero?), "!ruby/object:DateTime"))

      def visit_Module(type) = write_module(type, "module")

      def visit_Class(type) = write_module(type, "class")

      helper def write_text(string, tag)
        text = string.ascii_only? ? string : string.encode(::Encoding::UTF_8)
        style = Primitive::YAML.string_style(text, @line_width)
        # A program's own scanner may read more words as values.
        if style == Nodes::Scalar::PLAIN && !(Shortcuts.are_open && @ss.instance_of?(ScalarScanner))
          style = Nodes::Scalar::SINGLE_QUOTED unless ::String === @ss.tokenize(text)
        end
        @emitter.scalar(text, nil, tag, tag.nil?, tag.nil?, style)
      end

      helper def write_module(type, kind)
        raise TypeError, "can't dump anonymous #{kind}: #{type}" unless type.name

        register(type, @emitter.scalar(type.name, nil, "!ruby/#{kind}", false, false, Nodes::Scalar::SINGLE_QUOTED))
      end
    end
    private_constant :ScalarVisits
  end
end
