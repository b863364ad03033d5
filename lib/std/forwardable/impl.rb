module Forwardable
  # Writes a forwarding method out as source, so that forwarding costs one ordinary call.
  module ForwardingMethod
    # Defines `name` in `owner` to call `method` on `target`: a variable, a method or any expression.
    def self.define(owner, target, method, name)
      target = target.to_s
      target = "self.#{target}()" if owner.method_defined?(target) || owner.private_method_defined?(target)
      place = caller_locations(2).find { |location| !location.path.end_with?("forwardable.rb", "forwardable.rb>") }
      source = "def #{name}(...); #{body(target, method.to_sym)}; end"
      owner.module_eval(source, place&.path || __FILE__, place&.lineno || __LINE__)
    end

    # A private method is called only once the ordinary call has been refused. The source is one line, so that a
    # backtrace names the line that asked for it.
    def self.body(target, method)
      by_name = "__send__(#{method.inspect}, ...)"
      return "(#{target}).#{by_name}" unless method.match?(/\A[[:alpha:]_]\w*[?!]?\z/)

      "__target = (#{target}); begin; return __target.#{method}(...); rescue ::NoMethodError => __error; " \
        "::Forwardable::ForwardingMethod.allow_private(__error, self, __target, #{method.inspect}); end; __target.#{by_name}"
    end

    # Raises `error` again, unless it says that `method` of `target` is not public.
    def self.allow_private(error, forwarder, target, method)
      refused = error.name == method && error.message.match?(/\A(?:private|protected) method/)
      raise error unless refused && error.receiver.equal?(target)

      from, to = [forwarder, target].map { |object| Kernel.instance_method(:class).bind_call(object) }
      place = caller_locations(1, 1).first
      warn "#{from}##{place.base_label} at #{place.path}:#{place.lineno} forwarding to private method #{to}##{method}", uplevel: 2
    end
  end
end
