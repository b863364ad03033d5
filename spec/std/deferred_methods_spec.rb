# A library's methods are parsed when they are first looked up, which a program must not be able to tell.
require_relative "../helper"
require "logger"

spec "a method that has never run has its parameters and its place" do
  method = Logger.instance_method(:add)
  assert_equal %i[req opt opt], method.parameters.map(&:first).first(3)
  assert method.source_location.last > 1
end

spec "a copy of a library's class sees the copy's constants" do
  copy = Logger::Formatter.dup
  format = copy.send(:remove_const, :Format)
  copy.const_set(:Format, "copied #{format}")
  assert copy.new.call("INFO", Time.at(0), nil, "text").start_with?("copied I")
  assert Logger::Formatter.new.call("INFO", Time.at(0), nil, "text").start_with?("I")
end

spec "a method's visibility can change before it has run" do
  Logger.send(:private, :fatal?)
  assert_raises(NoMethodError) { Logger.new(nil).fatal? }
  assert Logger.new(nil).send(:fatal?)
ensure
  Logger.send(:public, :fatal?)
end
