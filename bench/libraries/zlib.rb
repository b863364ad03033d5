# Compresses a log in the ways that programs do: whole, a line at a time, and as many small messages.

require "stringio"
require "zlib"

random = Random.new(1)
paths = Array.new(200) { |index| "/#{%w[users orders items search].sample(random: random)}/#{index * 37}" }
lines = Array.new(20_000) do |index|
  "10.0.#{random.rand(16)}.#{random.rand(256)} [#{1_700_000_000 + index}] GET #{paths.sample(random: random)} #{random.rand(90_000)}\n"
end
log = lines.join
checksum = 0

8.times do
  checksum = Zlib.crc32(Zlib.gunzip(Zlib.gzip(log)), checksum)
  checksum = Zlib.adler32(Zlib.inflate(Zlib.deflate(log, Zlib::BEST_SPEED)), checksum)

  file = StringIO.new
  Zlib::GzipWriter.wrap(file) { |writer| lines.each { |line| writer.write(line) } }
  Zlib::GzipReader.wrap(StringIO.new(file.string)) { |reader| reader.each_line { |line| checksum += line.bytesize } }

  lines.each_slice(40) { |message| checksum = Zlib.crc32(Zlib.inflate(Zlib.deflate(message.join)), checksum) }
end

puts checksum
