# frozen_string_literal: true

require "erb/util"
require "erb/compiler"

# Templates with embedded Ruby: <% code %>, <%= value %> and <%# comment %>.
class ERB
  VERSION = "6.0.1.1"

  def self.version = VERSION

  module DefMethod
    # `template` is an ERB, or the name of a file.
    def def_erb_method(name, template)
      return template.def_method(self, name, template.filename || "(ERB)") unless template.is_a?(String)

      ERB.new(File.read(template)).def_method(self, name, template)
    end
    module_function :def_erb_method
    public :def_erb_method
  end

  attr_reader :src, :encoding
  attr_accessor :filename, :lineno

  def initialize(template, trim_mode: nil, eoutvar: "_erbout")
    compiler = make_compiler(trim_mode)
    set_eoutvar(compiler, eoutvar)
    @src, @encoding, @frozen_string = compiler.compile(template)
    @filename = nil
    @lineno = 0
    # Marshal can neither dump nor forge this, so loading data never leads to running its `src`.
    @_init = self.class.singleton_class
  end

  def make_compiler(trim_mode) = Compiler.new(trim_mode)

  def set_eoutvar(compiler, eoutvar = "_erbout")
    compiler.put_cmd = compiler.insert_cmd = "#{eoutvar}.<<"
    compiler.pre_cmd = ["#{eoutvar} = +''"]
    compiler.post_cmd = [eoutvar]
  end

  def location=(place)
    @filename, line = place
    @lineno = line if line
  end

  def result(scope = new_toplevel) = scope.eval(trusted_src, @filename || "(erb)", @lineno)
  def run(scope = new_toplevel) = print(result(scope))

  def result_with_hash(locals)
    scope = new_toplevel(locals.keys)
    locals.each_pair { |name, value| scope.local_variable_set(name, value) }
    result(scope)
  end

  # `signature` is a name, perhaps with parameters.
  def def_method(target, signature, filename = "(ERB)")
    source = trusted_src.b.sub(/\A(?:#.*\n)*/) { |comments| "#{comments}def #{signature}\n".b }
    target.module_eval(source.force_encoding(@src.encoding) << "\nend\n", filename, -1)
  end

  def def_module(signature = "erb") = Module.new.tap { |target| def_method(target, signature, @filename || "(ERB)") }

  def def_class(superclass = Object, signature = "result")
    Class.new(superclass).tap { |target| def_method(target, signature, @filename || "(ERB)") }
  end

  private

  helper def trusted_src = @_init.equal?(self.class.singleton_class) ? @src : raise(ArgumentError, "not initialized")

  # A scope that sees the main script's variables, apart from those named, and adds none to them.
  def new_toplevel(own_names = nil)
    shadowed = own_names&.select { |name| TOPLEVEL_BINDING.local_variable_defined?(name) }
    return TOPLEVEL_BINDING.dup if shadowed.nil? || shadowed.empty?

    TOPLEVEL_BINDING.eval("->(;#{shadowed.join(", ")}) { binding }").call
  end
end
