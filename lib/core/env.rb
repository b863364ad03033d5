# autoload: true
ENV = Object.new

class << ENV
  include Enumerable

  def [](name) = Primitive::OS.getenv(name)

  def []=(name, value)
    Primitive::OS.setenv(name, value)
    value # rubocop:disable Lint/Void
  end
  alias store []=

  def fetch(name, default = Primitive::ABSENT)
    has_default = !Primitive::ABSENT.equal?(default)
    Primitive.warn_here("block supersedes default value argument") if block_given? && has_default
    value = Primitive::OS.getenv(name)
    return value if value
    return yield name if block_given?
    return default if has_default

    raise KeyError.new("key not found: \"#{name}\"", receiver: self, key: name)
  end

  def delete(name)
    text = checked(name, :name)
    value = self[text]
    self[text] = nil if value
    value.nil? && block_given? ? yield(name) : value
  end

  def include?(name) = Primitive::OS.env?(name)
  alias member? include?
  alias key? include?
  alias has_key? include?

  def value?(value) = Primitive.try_convert(value, String, :to_str)&.then { !key(it).nil? }
  alias has_value? value?

  def key(value) = Primitive::OS.env_name_of(value)
  def assoc(name) = (value = self[name = checked(name, :name)]) && [name, value]
  def rassoc(value) = Primitive.try_convert(value, String, :to_str)&.then { |text| key(text)&.then { |name| [name, text] } }
  def values_at(*names) = names.map { self[it] }
  def slice(*names) = names.each_with_object({}) { |name, found| (value = self[name]) && found[name] = value }
  def except(*names) = to_hash.except(*names.map { checked(it, :name) })

  def to_a = to_hash.to_a
  def to_hash = Primitive::OS.env_hash
  def to_h(&block) = block ? to_hash.to_h(&block) : to_hash
  def keys = Primitive::OS.env_names
  def values = Primitive::OS.env_values
  def invert = to_hash.invert
  def empty? = size.zero?
  def size = Primitive::OS.env_size
  alias length size

  def to_s = "ENV"
  def inspect = to_hash.inspect
  def rehash = nil
  def freeze = raise(TypeError, "ENV cannot be frozen")
  def dup = raise(TypeError, "Cannot dup ENV, use ENV.to_h to get a copy of ENV as a hash")

  def clone(freeze: nil)
    raise ArgumentError, "unexpected value for freeze: #{freeze.class}" unless [nil, true, false].include?(freeze)

    raise TypeError, "Cannot clone ENV, use ENV.to_h to get a copy of ENV as a hash"
  end

  def each_pair(&block) = block ? to_hash.each_pair(&block) && self : sized(__callee__)
  alias each each_pair

  def each_key(&block) = block ? keys.each(&block) && self : sized(:each_key)
  def each_value(&block) = block ? values.each(&block) && self : sized(:each_value)
  def reject(&block) = block ? to_hash.reject(&block) : sized(:reject)
  def select(&block) = block ? to_hash.select(&block) : sized(__callee__)
  alias filter select

  def delete_if(&block) = block ? reject!(&block) || self : sized(:delete_if)
  def keep_if(&block) = block ? select!(&block) || self : sized(:keep_if)

  def reject!
    return sized(:reject!) unless block_given?

    self if to_a.count { |name, value| yield(name, value) && delete(name) } > 0
  end

  def select! = block_given? ? reject! { |name, value| !yield(name, value) } : sized(__callee__)
  alias filter! select!

  def clear = delete_if { true }
  def shift = to_a.first&.tap { |name, _| delete(name) }

  def merge!(*others)
    others.each do |other|
      Primitive.to_hash(other).each do |name, value|
        self[name] = block_given? && include?(name) ? yield(name, self[name], value) : value
      end
    end
    self
  end
  alias update merge!

  def replace(other)
    other = Primitive.to_hash(other).to_h { |name, value| [checked(name, :name), checked(value, :value)] }
    merge!(other).keep_if { |name, _| other.key?(name) }
  end

  helper def sized(method) = enum_for(method) { size }
  helper def checked(text, role) = Primitive::OS.env_text(text, role)
end
