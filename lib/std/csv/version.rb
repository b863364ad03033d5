# frozen_string_literal: true

class CSV
  VERSION = "3.3.5"
end
