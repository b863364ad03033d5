# An object whose fields come into being when they are assigned.
class OpenStruct
  VERSION = "0.6.3"

  # A field can hide any method, so each is also there with a `!`.
  (instance_methods.grep(/\A\w+\z/) + [:raise]).each { |name| alias_method "#{name}!", name }

  def initialize(fields = nil)
    update_to_values!(fields)
  end

  def [](name) = @table[name.to_sym]

  def []=(name, value)
    set_ostruct_member_value!(name, value)
  end

  def dig(name, *path)
    raise! TypeError, "#{name} is not a symbol nor a string" unless name.respond_to?(:to_sym)
    @table.dig(name.to_sym, *path)
  end

  def to_h(&) = defined?(yield) ? @table.to_h(&) : @table.dup

  def each_pair(&)
    return to_enum!(:each_pair) { @table.size } unless defined?(yield)

    @table.each_pair(&)
    self
  end

  def delete_field(name)
    name = name.to_sym
    Primitive.check_frozen(self)
    unless @table.key?(name)
      return yield if defined?(yield)

      raise! NameError.new("no field '#{name}' in #{self}", name)
    end
    own = singleton_methods!(false) & [name, :"#{name}="]
    singleton_class!.remove_method(*own)
    @table.delete(name)
  end

  def ==(other) = OpenStruct === other && @table == other.table!
  def eql?(other) = OpenStruct === other && @table.eql?(other.table!)
  def hash = @table.hash

  def freeze
    @table.freeze
    super
  end

  def inspect
    fields = Primitive.guard_recursion(:inspect, self, nil, " ...") do
      @table.map { |name, value| " #{name}=#{value.inspect}" }.join(",")
    end
    "#<#{class!}#{fields}>"
  end
  alias to_s inspect

  def marshal_dump = @table

  # For YAML. A lone field called `table` is written in the older form, which would otherwise be taken for it.
  def encode_with(coder)
    return coder["table"] = @table if @table.keys == [:table]

    @table.each { |name, value| coder[name.to_s] = value }
  end

  def init_with(coder)
    fields = coder.map
    update_to_values!(fields.keys == ["table"] ? fields["table"] : fields)
  end

  %i[dig to_h each_pair delete_field hash freeze inspect to_s marshal_dump encode_with init_with].each do |name|
    alias_method "#{name}!", name
  end

  protected

  attr_reader :table
  alias table! table

  private

  def update_to_values!(fields)
    @table = {}
    fields&.each_pair { |name, value| set_ostruct_member_value!(name, value) }
  end
  alias marshal_load update_to_values!

  def initialize_dup(original)
    super
    update_to_values!(original.table!)
  end

  def initialize_clone(original, **)
    super
    @table = @table.dup
  end

  # Most fields are reached through `method_missing`, which spares each instance a singleton class. A field needs
  # methods of its own only if it hides an inherited one, or if a subclass has taken `method_missing` over.
  def set_ostruct_member_value!(name, value)
    name = name.to_sym
    Primitive.check_frozen(self)
    define_field_methods!(name) unless @table.key?(name)
    @table[name] = value
  end

  helper def define_field_methods!(name)
    kind = class!
    is_taken_over = !kind.equal?(OpenStruct) &&
                    %i[method_missing respond_to_missing?].any? { |hook| kind.instance_method(hook).owner != OpenStruct }
    define_singleton_method!(name) { @table[name] } if field_may_define!(name, is_taken_over)
    return unless is_taken_over && field_may_define!(:"#{name}=", true)

    define_singleton_method!(:"#{name}=") { |value| @table[name] = value }
  end

  # Subclasses call this to make a field exist.
  def new_ostruct_member!(name) = set_ostruct_member_value!(name, @table[name.to_sym])

  # A field hides the methods that every object has, but not a subclass's own.
  helper def field_may_define!(name, if_undefined)
    return if_undefined unless class!.method_defined?(name) || class!.private_method_defined?(name)

    !name.end_with?("!") && !name.start_with?("__", "initialize") && OpenStruct <= class!.instance_method(name).owner
  end

  def method_missing(name, *arguments)
    if name.end_with?("=")
      raise! ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 1)", Kernel.caller(1) if arguments.size != 1
      set_ostruct_member_value!(name[...-1], arguments.first)
    elsif arguments.empty?
      @table[name]
    elsif @table.key?(name)
      raise! ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 0)", Kernel.caller(1)
    else
      begin
        super
      rescue NoMethodError => e
        e.set_backtrace(Kernel.caller(1))
        raise!
      end
    end
  end

  def respond_to_missing?(name, _include_private)
    @table ? @table.key?(name.end_with?("=") ? name[...-1].to_sym : name) : false
  end

  public def methods(regular = true) = regular ? super | singleton_methods : singleton_methods
  public def public_methods(all = true) = super | singleton_methods
  public def singleton_methods(*) = super | @table.keys.flat_map { |name| [name, :"#{name}="] }
end
