# frozen_string_literal: true

# Message digests.
module Digest
  def self.hexencode(bytes) = Primitive.to_str(bytes).unpack1("H*")

  # What a digest can do, given `update`, `finish`, `reset` and `block_length`.
  module Instance
    %i[update finish reset block_length].each do |name|
      define_method(name) { |*| raise "#{self.class} does not implement #{name}()" }
    end
    alias << update
    private :finish

    def digest(data = Primitive::ABSENT) = Primitive::ABSENT.equal?(data) ? dup.__send__(:finish) : reset.update(data).digest!
    def digest! = finish.tap { reset }
    def hexdigest(...) = Digest.hexencode(digest(...))
    def hexdigest! = Digest.hexencode(digest!)
    def base64digest(data = nil) = [data ? digest(data) : digest].pack("m0")
    def base64digest! = [digest!].pack("m0")

    def digest_length = digest.bytesize
    def length = digest_length
    alias size length

    def new = dup.reset
    def to_s = hexdigest
    def inspect = "#<#{self.class}: #{hexdigest}>"
    def ==(other) = other.is_a?(Instance) ? digest == other.digest : hexdigest == String.try_convert(other)

    def file(path)
      buffer = String.new
      File.open(path, "rb") { |file| update(buffer) while file.read(65_536, buffer) }
      self
    end
  end

  # Adds the class methods that digest one String or file.
  class Class
    include Instance

    def self.digest(data, *parameters) = new(*parameters).digest(Primitive.to_str(data))
    def self.hexdigest(...) = Digest.hexencode(digest(...))
    def self.base64digest(...) = [digest(...)].pack("m0")
    def self.file(path, *parameters) = new(*parameters).file(path)
  end

  # A digest that is computed natively. `algorithm` names it.
  class Base < Digest::Class
    def initialize
      super
      reset
    end

    def initialize_copy(other)
      @state = Primitive::Digest.digest_copy(other.instance_variable_get(:@state))
    end

    def reset
      @state = Primitive::Digest.digest_start(algorithm)
      self
    end

    def update(data)
      Primitive::Digest.digest_update(@state, data)
      self
    end
    alias << update

    private

    def finish = Primitive::Digest.digest_finish(@state)
    def algorithm = raise(NotImplementedError, "Digest::Base is an abstract class")
  end

  { MD5: 64, RMD160: 64, SHA1: 64, SHA256: 64, SHA384: 128, SHA512: 128 }.each do |name, block_length|
    const_set(name, ::Class.new(Base)).class_eval do
      define_method(:block_length) { block_length }
      private define_method(:algorithm) { name }
    end
  end

  # SHA-2 of a length that is chosen at run time.
  class SHA2 < Base
    def initialize(bits = 256)
      raise ArgumentError, "unsupported bit length: #{bits.inspect}" unless [256, 384, 512].include?(bits)

      @bits = bits
      super()
    end

    def block_length = @bits == 256 ? 64 : 128
    def inspect = "#<#{self.class}:#{@bits} #{hexdigest}>"

    private

    def algorithm = :"SHA#{@bits}"
  end
end

module Kernel
  private def Digest(name) = Digest.const_defined?(name, false) ? Digest.const_get(name) : raise(LoadError, "library not found for class Digest::#{name}")
end
