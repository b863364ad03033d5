# frozen_string_literal: true

# Message digests.
module Digest
  VERSION = "3.2.1"

  def hexencode(bytes) = Primitive::Digest.hexadecimal(bytes)
  module_function :hexencode

  # Another library may supply the algorithm, in a file named after it.
  def self.const_missing(name)
    feature = "digest/#{name.downcase}"
    begin
      require feature
    rescue LoadError
      raise LoadError, "library not found for class Digest::#{name} -- #{feature}", caller(1)
    end
    const_defined?(name, false) ? const_get(name, false) : super
  end

  # What a digest can do, given `update`, `finish`, `reset` and `block_length`.
  module Instance
    %i[update finish reset block_length].each do |name|
      define_method(name) { |*| raise "#{self.class} does not implement #{name}()" }
    end
    alias << update
    private :finish

    def digest(data = Primitive::ABSENT) = Primitive::ABSENT.equal?(data) ? dup.__send__(:finish) : reset.update(data).digest!

    def digest!
      bytes = finish
      reset
      bytes
    end

    def hexdigest(*data) = Primitive::Digest.hexadecimal(digest(*data))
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

    def self.digest(data = raise(ArgumentError, "no data given"), *parameters)
      new(*parameters).digest(Primitive.to_str(data))
    end

    def self.hexdigest(*arguments) = Primitive::Digest.hexadecimal(digest(*arguments))
    def self.base64digest(...) = [digest(...)].pack("m0")
    def self.file(path, *parameters) = new(*parameters).file(path)
  end

  # A digest that is computed natively. `algorithm` names it.
  class Base < Digest::Class
    def initialize = algorithm # rubocop:disable Lint/MissingSuper

    def initialize_copy(other)
      raise TypeError, "initialize_copy should take same class object" unless other.instance_of?(self.class)

      Primitive.set_hidden(self, :state, Primitive::Digest.digest_copy(other.digest_state))
    end

    def reset
      Primitive.set_hidden(self, :state, nil)
      self
    end

    def update(data)
      Primitive::Digest.digest_update(digest_state, data)
      self
    end
    alias << update

    # It is made when it is first needed.
    helper def digest_state
      state = Primitive.hidden(self, :state)
      Primitive.set_hidden(self, :state, state = Primitive::Digest.digest_start(algorithm)) unless state
      state
    end

    private

    def finish = Primitive::Digest.digest_finish(digest_state)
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
  # `require` makes other threads wait for a file that is loading, so they never see half of a class.
  private def Digest(name)
    begin
      require "digest/#{name.downcase}" unless name.match?(/\ASHA(?:256|384|512)\z/)
    rescue LoadError
      # It may be defined without a file. If it isn't, the lookup says so.
    end
    Digest.const_get(name, false)
  end
end
