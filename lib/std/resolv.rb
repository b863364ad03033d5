# frozen_string_literal: true

require "socket"
require "timeout"

# Looks up names and addresses in Ruby, by asking a list of resolvers in turn: usually the hosts file, and then DNS.
class Resolv
  VERSION = "0.7.0"

  class ResolvError < StandardError; end
  class ResolvTimeout < Timeout::Error; end

  # The other ways to ask, for a resolver that has `each_address` and `each_name`.
  module Lookups
    def getaddresses(name) = enum_for(:each_address, name).to_a #: Array[untyped]
    def getnames(address) = enum_for(:each_name, address).to_a #: Array[untyped]

    #: (untyped) -> untyped
    def getaddress(name) = enum_for(:each_address, name).first || raise(ResolvError, nothing_found("address", name))

    #: (untyped) -> untyped
    def getname(address) = enum_for(:each_name, address).first || raise(ResolvError, nothing_found("name", address))

    helper def nothing_found(kind, key) = "no #{kind} for #{key}"
  end
  private_constant :Lookups
end

require "resolv/addresses"
require "resolv/hosts"
require "resolv/dns"

class Resolv
  include Lookups

  AddressRegex = Regexp.union(IPv4::Regex, IPv6::Regex)

  class << self
    %i[getaddress getaddresses each_address getname getnames each_name].each do |name|
      define_method(name) { |key, &block| DefaultResolver.public_send(name, key, &block) }
    end
  end

  # `resolvers` is a list of them, or a Hash of settings for DNS.
  #: (?(Array[untyped] | Hash[Symbol, untyped])?, ?use_ipv6: bool?) -> void
  def initialize(resolvers = nil, use_ipv6: nil, **settings)
    resolvers ||= settings
    if resolvers.is_a?(Hash)
      resolvers = [Hosts.new, DNS.new(DNS::Config.default_config_hash.merge({ use_ipv6: }.compact, resolvers))]
    end
    @resolvers = resolvers
  end

  #: (String) { (String) -> void } -> void
  def each_address(name, &block)
    AddressRegex.match?(name) ? yield(name) : ask_in_turn(:each_address, name, &block)
    nil
  end

  #: (String) { (String) -> void } -> void
  def each_name(address, &block) = ask_in_turn(:each_name, address, &block)

  # Stops after the first resolver that knows anything.
  helper def ask_in_turn(question, key)
    @resolvers.each do |resolver|
      answered = false
      resolver.public_send(question, key) do |answer|
        answered = true
        yield answer.to_s
      end
      break if answered
    end
    nil
  end

  DefaultResolver = new
  def DefaultResolver.replace_resolvers(resolvers) = @resolvers = resolvers
end
