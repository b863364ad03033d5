# frozen_string_literal: true

require "json"
require "ostruct"

module JSON
  # An OpenStruct for `object_class:`, whose members are read as methods.
  class GenericObject < OpenStruct
    class << self
      alias [] new

      attr_writer :json_creatable

      def json_creatable? = @json_creatable || false

      def json_create(members) = new(members.to_h.except(JSON.create_id))

      # Converts the Hashes within, too.
      def from_hash(object)
        return new(object.to_hash.transform_values { |value| from_hash(value) }) if object.respond_to?(:to_hash)

        object.respond_to?(:to_ary) ? object.to_ary.map { |item| from_hash(item) } : object
      end

      def load(source, on_load = nil, options = {})
        loaded = JSON.load(source, on_load, { **options, object_class: self }) # rubocop:disable Security/JSONLoad
        loaded.nil? ? new : loaded
      end

      def dump(object, *arguments) = JSON.dump(object, *arguments)
    end

    def to_hash = to_h
    def |(other) = self.class.new(other.to_hash.merge(to_hash))
    def as_json(*) = { JSON.create_id => self.class.name, **to_hash }
    def to_json(*arguments) = as_json.to_json(*arguments)
  end
end
