# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Symbol,
  write: ->(symbol) { { "s" => symbol.name } },
  read: ->(_, object) { object["s"].to_sym }
)

# Strict JSON has no additions.
class Symbol
  remove_method :to_json

  def to_json(state = nil, *arguments) = (JSON::State.from_state(state).strict? ? name : as_json).to_json(state, *arguments)
end
