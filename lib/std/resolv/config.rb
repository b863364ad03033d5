# frozen_string_literal: true

class Resolv
  class DNS
    # Which servers to ask, and for which names. It comes from a Hash, or from a file like resolv.conf.
    class Config
      DEFAULT_TIMEOUTS = [5, 10, 20, 40].freeze
      private_constant :DEFAULT_TIMEOUTS

      class << self
        #: (String) -> Hash[Symbol, untyped]
        def parse_resolv_conf(filename)
          settings = { nameserver: [], search: nil, ndots: 1 }
          File.binread(filename).each_line do |line|
            keyword, *values = line[/[^#;]*/].split
            case keyword
            when "nameserver" then settings[:nameserver].concat(values)
            when "domain", "search" then settings[:search] = values unless values.empty?
            when "options" then values.grep(/\Andots:(\d+)\z/) { settings[:ndots] = $1.to_i }
            end
          end
          settings
        end

        #: (?String) -> Hash[Symbol, untyped]
        def default_config_hash(filename = "/etc/resolv.conf") = File.readable?(filename) ? parse_resolv_conf(filename) : {}
      end

      #: (?(String | Hash[Symbol, untyped])?) -> void
      def initialize(source = nil)
        @source = source
        @timeouts = nil
      end

      # Seconds to wait for each server, in each round of asking.
      def timeouts = @timeouts || DEFAULT_TIMEOUTS #: Array[Numeric]

      #: ((Numeric | Array[Numeric])?) -> void
      def timeouts=(timeouts)
        Array(timeouts).each do |seconds|
          raise ArgumentError, "#{seconds.inspect} is not numeric" unless seconds.is_a?(Numeric)
          raise ArgumentError, "timeout=#{seconds} must be positive" unless seconds.positive?
        end
        @timeouts = timeouts && Array(timeouts)
      end

      def lazy_initialize = tap { settings } #: self
      def use_ipv6? = settings[:use_ipv6] #: bool?
      def raise_timeout_errors? = settings[:raise_timeout_errors] #: bool?

      #: () -> Array[[String, Integer]]
      def nameserver_port
        servers = settings[:nameserver_port] || Array(settings[:nameserver]).map { |host| [host, Port] }
        servers.empty? ? [["127.0.0.1", Port]] : servers
      end

      # The absolute names that `name` may stand for, most likely first.
      #: (Name | String) -> Array[Name]
      def generate_candidates(name)
        name = Name.create(name)
        return [name] if name.absolute?

        domains = Array(settings[:search] || Socket.gethostname.split(".", 2)[1])
        suffixes = domains.map { |domain| Label.split(domain) }
        suffixes.insert(name.length > settings.fetch(:ndots, 1) ? 0 : -1, [])
        suffixes.uniq.map { |suffix| Name.new(name.to_a + suffix) }
      end

      helper def settings
        @settings ||= case @source
                      when nil then Config.default_config_hash
                      when String then Config.parse_resolv_conf(@source)
                      when Hash then @source
                      else raise ArgumentError, "invalid resolv configuration: #{@source.inspect}"
                      end
      end
    end
  end
end
