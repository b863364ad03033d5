# What the command line's options, and a script's `__END__`, ask for.
module Primitive::Kernel
  # DATA reads the script's own file where that is possible, since programs rewind it and lock it.
  def self.define_data(text, path, offset)
    data = File.new(offset ? path : File::NULL)
    offset ? data.seek(offset) : data.ungetbyte(text)
    Object.const_set(:DATA, data.set_encoding(text.encoding))
  end

  # The functions that edit `$_` under `-n` and `-p`.
  def self.define_line_functions
    %i[chomp chop sub gsub].each do |name|
      Kernel.define_method(name) { |*arguments, &block| Primitive::Kernel.edit_last_line(name, arguments, block) }
      Kernel.__send__(:module_function, name)
    end
  end

  def self.edit_last_line(name, arguments, block)
    line = Primitive::IO.last_line
    raise TypeError, "$_ value need to be String (#{line.nil? ? "nil" : line.class} given)" unless String === line

    line.public_send(name, *arguments, &block).tap { Primitive::IO.set_last_line(it) }
  end

  def self.take_switches
    while ARGV.first&.match?(/\A-./m) && (switch = ARGV.shift) != "--"
      name, value = switch[1..].split("=", 2)
      raise NameError, "invalid name for global variable - #{switch}" unless name.match?(/\A[\w-]+\z/)

      Primitive::IO.set_global(:"$#{name.tr("-", "_")}", value || true)
    end
  end

  def self.choose_warnings(category, enabled)
    return Warning[category.to_sym] = enabled if Warning.categories.include?(category.to_sym)

    protocol($stderr).puts "warning: unknown warning category: '#{category}'"
  end

  # Unlike an assignment by the program, this deserves no warning.
  def self.choose_encoding(setter, name)
    verbose, $VERBOSE = $VERBOSE, nil
    Encoding.public_send(setter, name)
    [STDIN, STDOUT, STDERR].each { it.set_encoding(nil) } if Encoding.default_internal
    ARGV.each { it.force_encoding(Encoding.default_external) }
  rescue ArgumentError => e
    raise e.message, cause: nil
  ensure
    $VERBOSE = verbose
  end
end
