module Bundler
  # The Bundler whose behaviour this follows.
  VERSION = "4.0.0"
end
