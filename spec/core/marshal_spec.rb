require_relative "../helper"

Point = Struct.new(:x, :y)
Size = Data.define(:width)

class Packed
  attr_reader :text

  def initialize(text) = @text = text
  def _dump(_depth) = text
  def self._load(text) = new(text)
end

def round_trip(value) = Marshal.load(Marshal.dump(value))

spec "the bytes are CRuby's" do
  text = "é"
  expected = "\x04\b[\fi\x02,\x01i\xFAf\b1e2:\x06a;\x00I\"\a\xC3\xA9\x06:\x06ET@\a".b
  assert_equal expected, Marshal.dump([300, -1, 100.0, :a, :a, text, text])
end

spec "values come back equal" do
  [2**70, -2**31, 0.1, -Float::INFINITY, :é, "\xff".b, /é/i, 1...3, { a: [nil] }, Set[1], 2/3r, 1i, Comparable,
   Point.new(1, "y"), Size.new(2), Time.at(1, 5, :nsec, in: "+09:00")].each do |value|
    assert_equal value, round_trip(value)
  end
  assert_equal "é", round_trip(Packed.new("é")).text
  assert_equal ["lost", 1], (round_trip(KeyError.new("lost", key: 1)).then { |error| [error.message, error.key] })
end

spec "sharing and cycles are kept" do
  list = [+"shared"]
  list << list[0] << list
  copy = round_trip(list)
  assert copy[0].equal?(copy[1]) && copy[2].equal?(copy)
end

spec "what can't come back is refused" do
  [proc {}, Class.new, Hash.new { 1 }, "a".match(/a/), Object.new.tap { |object| def object.own = 1 }].each do |value|
    assert_raises(TypeError) { Marshal.dump(value) }
  end
end

spec "data that stops early is an error wherever it stops" do
  bytes = Marshal.dump([2**70, "text", { key: 1.5 }, Point.new(1, 2)])
  bytes.size.times { |size| assert_raises(ArgumentError) { Marshal.load(bytes[0, size]) } }
end

spec "data that lies is an error" do
  ["[\x04\xff\xff\xff\x3f", "\"\x04\xff\xff\xff\x3f", "@\x06", ";\x06", "o:\x0bString\x00", "C:\x0bString[\x00", "?"].each do |body|
    assert_raises(ArgumentError) { Marshal.load("\x04\b#{body}") }
  end
  assert_raises(TypeError) { Marshal.load("\x04\bS:\x0aPoint\x06:\x06xi\x00") }
end

spec "a Pathname keeps its text in @path, also when it was written without the @" do
  assert_equal "\x04\bo:\rPathname\x06:\n@path\"\x06a".b, Marshal.dump(Pathname("a".b))
  assert_equal Pathname("a"), Marshal.load("\x04\bo:\rPathname\x06:\tpath\"\x06a".b)
end

spec "an Encoding survives a round trip" do
  assert_equal [Encoding::UTF_8, Encoding::ISO_8859_1], Marshal.load(Marshal.dump([Encoding::UTF_8, Encoding::ISO_8859_1]))
end

class SavedDir < Dir
  def _dump_data = path
  def _load_data(path) = initialize(path)
end

spec "a subclass of a native class can have _dump_data and _load_data" do
  data = SavedDir.open(".") { Marshal.dump(it) }
  assert data.start_with?("\x04\bd:\rSavedDir")
  assert_equal ".", Marshal.load(data).tap(&:close).path
end
