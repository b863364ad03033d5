# The variables that the core keeps on objects are out of a program's reach.
require_relative "../helper"

def raised(error)
  raise error
rescue Exception => e # rubocop:disable Lint/RescueException
  e
end

# Marshal data for an object, with a field of any name.
def with_field(prefix, name, value) = "\x04\b#{prefix}\x06:#{(name.size + 5).chr}#{name}#{Marshal.dump(value)[2..]}".b

class Plain; end # rubocop:disable Lint/EmptyClass

spec "an attribute is the program's own, even if a core method calls attr_reader" do
  person = Class.new do
    def initialize = @name = "Ann"
    %i[name].each_entry(&method(:attr_reader))
  end
  assert_equal "Ann", person.new.name
end

spec "attributes don't read or write an exception's hidden variables" do
  failure = Class.new(StandardError) { %i[frames cause].each { |name| name.then(&method(:attr_accessor)) } }
  error = raised(failure.new("kept"))
  assert_equal nil, error.frames
  error.frames = [1, 2, 3, 4]
  assert_equal [:@frames], error.instance_variables
  assert_equal true, error.backtrace.first.include?("raised")
end

spec "reflection refuses the names of hidden variables" do
  error = raised(RuntimeError.new("kept"))
  [:message, :frames, :"<frames>"].each do |name|
    assert_raises(NameError) { error.instance_variable_get(name) }
    assert_raises(NameError) { error.instance_variable_set(name, 1) }
    assert_raises(NameError) { error.remove_instance_variable(name) }
  end
  assert_raises(NameError) { RuntimeError.attr_reader(:"<frames>") }
  assert_equal "kept", error.message
end

spec "Marshal data doesn't set hidden variables" do
  # An object with a hidden `step` would be taken for an arithmetic sequence.
  index = Marshal.load(with_field("o:\x0APlain", "step", 1))
  assert_raises(TypeError) { [1, 2][index] }
  assert_equal Marshal.dump(Plain.new), Marshal.dump(index)

  pointer = ["text"].pack("p")
  %w[pointees <pointees>].each do |name|
    forged = Marshal.load(with_field("I\"\x0D#{pointer}".b, name, ["text"]))
    assert_raises(ArgumentError) { forged.unpack("p") }
  end
end

spec "Marshal data doesn't make an Enumerator call a primitive" do
  assert_equal [1, 2], Marshal.load(Marshal.dump([1, 2].each)).to_a
  forged = "\x04\bo:\x0FEnumerator\t:\rreceiver[\x00:\vmethod:\teach:\x0Earguments[\x00:\tsize:\x0E.class_of".b
  assert_equal nil, Marshal.load(forged).size
end

spec "the classes whose Marshal data has hidden variables come back whole" do
  time = Time.new(2026, 1, 2, 3, 4, 5.123456789r, "+09:00")
  copy = Marshal.load(Marshal.dump(time))
  assert_equal [time, 9 * 3600], [copy, copy.utc_offset]
  assert_equal [1, 3], Marshal.load(Marshal.dump((1..3).step(2))).to_a
  status = Marshal.load("\x04\bo:\x14Process::Status\a:\bpidi\x0C:\tbitsi\x02\x00\x03".b)
  assert_equal [7, 3], [status.pid, status.exitstatus]
end
