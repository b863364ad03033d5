# frozen_string_literal: true

require "json"

module Primitive::JSON
  # What each file in json/add does: `type` is written as an object that has its class's name and the members that
  # `write` gives, and is made again by calling `read` with the class and that object.
  def self.add(type, write:, read:)
    type.define_singleton_method(:json_create) { |object| read.call(self, object) }
    type.define_method(:as_json) do |*|
      name = self.class.name or raise ::JSON::JSONError, "Only named #{type.name.downcase}s are supported!"
      { ::JSON.create_id => name, **write.call(self) }
    end
    type.define_method(:to_json) { |*arguments| as_json.to_json(*arguments) }
  end
end
