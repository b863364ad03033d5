require_relative "../../examples"

spec "encodings are described" do
  gives([false, true, false]) { [Encoding::UTF_16LE.ascii_compatible?, Encoding::UTF_16.dummy?, Encoding::UTF_8.dummy?] }
  gives(["UTF-8", nil]) { [Encoding.compatible?("a".b, "é").name, Encoding.compatible?("\xFF".b, "é")] }
  gives(true) { Encoding.name_list.include?("CP1252") }
  gives(true) { Encoding.find(Encoding.locale_charmap) == Encoding.find("locale") }
  gives(true) { (Encoding.default_external = Encoding.default_external) == Encoding.find("external") }
  gives(nil) { (Encoding.default_internal = nil) || Encoding.default_internal }
end

spec "a Converter tells its way, and what went wrong" do
  gives(["ISO-8859-1", "UTF-16BE", 2, 0]) { Encoding::Converter.new("ISO-8859-1", "UTF-16BE").then { |way| [way.source_encoding.name, way.destination_encoding.name, way.convpath.size, way.finish.size] } }
  gives(["ISO-8859-1", "UTF-8"]) { Encoding::Converter.search_convpath("ISO-8859-1", "UTF-8").flatten.map { |encoding| encoding.name } }
  gives("UTF-8") { Encoding::Converter.asciicompat_encoding("UTF-16BE").name }
  gives(Encoding::UndefinedConversionError) { Encoding::Converter.new("UTF-8", "US-ASCII").tap { |way| raised { way.convert("é") } }.last_error.class }
  gives(["é", "UTF-8", "UTF-8", "US-ASCII", "US-ASCII"]) { raised { "é".encode("US-ASCII") }.then { |e| [e.error_char, e.source_encoding.name, e.source_encoding_name, e.destination_encoding.name, e.destination_encoding_name] } }
  gives([[227], [97], false]) { raised { "\xE3a".encode("UTF-16BE") }.then { |e| [e.error_bytes.bytes, e.readagain_bytes.bytes, e.incomplete_input?] } }
end
