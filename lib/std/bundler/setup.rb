require_relative "../bundler"

Bundler.setup if Bundler::SharedHelpers.in_bundle? || !ENV.fetch("BUNDLE_GEMFILE", "").empty?
