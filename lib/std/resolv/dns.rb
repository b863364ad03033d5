# frozen_string_literal: true

require "resolv/name"
require "resolv/resources"
require "resolv/wire"
require "resolv/message"
require "resolv/config"
require "resolv/exchange"

class Resolv
  # Asks name servers for records.
  class DNS
    include Lookups

    Port = 53
    UDPSize = 512

    class DecodeError < StandardError; end
    class EncodeError < StandardError; end

    module OpCode
      { Query: 0, IQuery: 1, Status: 2, Notify: 4, Update: 5 }.each { |name, code| const_set(name, code) }
    end

    module RCode
      %i[NoError FormErr ServFail NXDomain NotImp Refused YXDomain YXRRSet NXRRSet NotAuth NotZone]
        .each_with_index { |name, code| const_set(name, code) }
    end

    #: (?(String | Hash[Symbol, untyped])?) ?{ (DNS) -> untyped } -> untyped
    def self.open(settings = nil)
      resolver = new(settings)
      block_given? ? yield(resolver) : resolver
    end

    #: (?(String | Hash[Symbol, untyped])?) -> void
    def initialize(settings = nil)
      @config = Config.new(settings)
    end

    #: ((Numeric | Array[Numeric])?) -> void
    def timeouts=(timeouts)
      @config.timeouts = timeouts
    end

    def lazy_initialize = tap { @config.lazy_initialize } #: self

    # No socket outlives its question, so there is nothing to release.
    def close = nil #: nil

    #: (Name | String) { (IPv4 | IPv6) -> void } -> void
    def each_address(name)
      each_resource(name, Resource::IN::AAAA) { |record| yield record.address } if wants_ipv6?
      each_resource(name, Resource::IN::A) { |record| yield record.address }
    end

    #: (Name | IPv4 | IPv6 | String) { (Name) -> void } -> void
    def each_name(address)
      each_resource(reverse_name(address), Resource::IN::PTR) { |record| yield record.name }
    end

    def getresources(name, type) = enum_for(:each_resource, name, type).to_a #: Array[Resource]

    #: (Name | String, Class) -> Resource
    def getresource(name, type)
      enum_for(:each_resource, name, type).first || raise(ResolvError, nothing_found("record", name))
    end

    #: (Name | String, Class) { (Resource) -> void } -> void
    def each_resource(name, type, &block)
      fetch_resource(name, type) { |reply, full_name| extract_resources(reply, full_name, type, &block) }
    end

    # Yields the reply for the first name that exists, of those that `name` may stand for.
    #: (Name | String, Class) { (Message, Name) -> void } -> void
    def fetch_resource(name, type)
      @config.generate_candidates(name).each do |candidate|
        reply = ask(candidate, type)
        next if reply&.rcode == RCode::NXDomain

        yield reply, candidate if reply&.rcode == RCode::NoError
        break
      end
      nil
    end

    # Yields the reply's records for a name, or else for what that name is an alias of.
    #: (Message, Name, Class) { (Resource) -> void } -> void
    def extract_resources(reply, name, type, &block)
      wanted = type <= Resource::ANY ? Resource : type
      by_name = reply.records.group_by(&:first)
      while (records = by_name.delete(name)&.map(&:last))
        return records.grep(wanted).each(&block) if records.any?(wanted)

        name = records.grep(Resource::CNAME).first&.name
      end
    end

    helper def ask(name, type)
      query = Message.new
      query.rd = 1
      query.add_question(name, type)
      @config.timeouts.product(@config.nameserver_port) do |seconds, (host, port)|
        reply = Exchange.new(query, host, port, seconds).reply
        return reply if reply
      end
      raise ResolvError, "DNS resolv timeout: #{name}" if @config.raise_timeout_errors?
    rescue EncodeError => e
      raise ResolvError, e.message
    end

    helper def wants_ipv6?
      return @config.use_ipv6? unless @config.use_ipv6?.nil?

      Socket.ip_address_list.any? { |own| own.ipv6? && !own.ipv6_loopback? && !own.ipv6_linklocal? }
    end

    helper def reverse_name(address)
      case address
      when Name then address
      when IPv4, IPv4::Regex then IPv4.create(address).to_name
      when IPv6, IPv6::Regex then IPv6.create(address).to_name
      else raise ResolvError, "cannot interpret as address: #{address}"
      end
    end

    helper def nothing_found(_kind, key) = "DNS result has no information for #{key}"
  end
end
