module Primitive::Host
  # The body of a method that an embedding program defines in Rust.
  def self.host_method_body(function) = proc { |*arguments, &block| Primitive::Host.call_host(function, self, arguments, block) }
end
