require_relative "../../scratch"

# U+0A00 and U+0A0A have the byte of an LF in them, and the emoji is a pair of surrogates.
TEXT = "a\u0A00\u0100\r\n\u{1F600}\u0A0Ab\n\n\nc\rd"

# Yields the ways to name each wide encoding, with the file "text" holding TEXT in it.
def each_wide_encoding
  in_scratch_folder do
    %w[16 32].product(%w[LE BE]) do |bits, order|
      name = "UTF-#{bits}#{order}"
      File.binwrite("text", TEXT.encode(name))
      yield name
      File.binwrite("text", "\uFEFF#{TEXT}".encode(name))
      yield "UTF-#{bits}"
      yield "BOM|UTF-8"
    end
  end
end

spec "wide encodings are read by lines" do
  each_wide_encoding do |name|
    mode = "rb:#{name}:UTF-8"
    assert_equal TEXT.lines, File.readlines("text", mode:)
    assert_equal TEXT.lines(chomp: true), File.readlines("text", mode:, chomp: true)
    assert_equal TEXT.lines("b"), File.readlines("text", "b", mode:)
    assert_equal ["a\u0A00\u0100\r\n\u{1F600}\u0A0Ab\n\n", "c\rd"], File.readlines("text", "", mode:)
    assert_equal TEXT.chars, File.open("text", mode) { it.each_char.to_a }
  end
end

spec "in text mode, any newline ends a line" do
  each_wide_encoding do |name|
    assert_equal TEXT.gsub(/\r\n?/, "\n").lines, File.readlines("text", mode: "rt:#{name}:UTF-8")
  end
  in_scratch_folder("text" => "a\rb\r\n\r\n\rc\r") do
    assert_equal ["a", "b", "", "", "c"], File.readlines("text", mode: "rt", chomp: true)
    assert_equal ["a\nb\n\n", "c\n"], File.readlines("text", "", mode: "rt")
    assert_equal "a\nb\n\n\nc\n".chars, File.open("text", "rt") { it.each_char.to_a }
  end
end

spec "the byte order holds for the rest of the file, and is read again after rewind" do
  in_scratch_folder("text" => "\uFEFFa\nb\n".encode("UTF-16LE")) do
    File.open("text", "rb:UTF-16:UTF-8") do |file|
      assert_equal ["a\n", nil, "éb\n"], [file.gets, file.ungetc("é"), file.read]
      file.rewind
      assert_equal ["a", Encoding::UTF_16], [file.getc, file.external_encoding]
    end
  end
end

spec "UTF-16 and UTF-32 are written with one mark" do
  in_scratch_folder do
    %w[UTF-16 UTF-32].each do |name|
      File.open("text", "w:#{name}") { it.puts("a", "b") }
      assert_equal "\uFEFFa\nb\n".encode("#{name}BE").b, File.binread("text")
    end
  end
end

spec "a separator isn't found inside a character" do
  in_scratch_folder("text" => "ソx\\y".encode("Shift_JIS")) do
    assert_equal ["ソx\\", "y"], File.readlines("text", "\\", mode: "r:Shift_JIS:UTF-8")
  end
end
