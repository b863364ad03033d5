# native: true
# frozen_string_literal: true

module Zlib
  # What compressing and decompressing share. Output waits in the stream until a method hands it over.
  # With a block, it is handed over in chunks of one size, and then what is left at the stream's end.
  class ZStream
    CHUNK = 16_384
    private_constant :CHUNK

    def initialize_copy(original)
      start(Primitive::Zlib.copy(original.codec)) unless equal?(original)
    end

    def avail_in = Primitive::Zlib.pending(codec)
    def avail_out = Primitive::Zlib.room(codec)

    def avail_out=(size)
      Primitive::Zlib.make_room(codec, size)
    end

    def total_in = Primitive::Zlib.figures(codec)[0]
    def total_out = Primitive::Zlib.figures(codec)[1]
    def adler = Primitive::Zlib.figures(codec)[2]
    def data_type = Primitive::Zlib.figures(codec)[3]

    def finished? = Primitive::Zlib.finished?(codec)
    alias stream_end? finished?

    def closed? = @codec.nil?
    alias ended? closed?

    def close
      Primitive::Zlib.release(codec)
      @codec = nil
    end
    alias end close

    def reset = Primitive::Zlib.reset(codec)

    def finish(&block)
      exclusively do
        run(FINISH, &block) unless finished?
        hand_over(&block)
      end
    end

    def flush_next_in = Primitive::Zlib.take_input(codec)
    def flush_next_out(&block) = hand_over(&block)

    helper def start(codec)
      @lock = Thread::Mutex.new
      @codec = codec
    end

    helper def codec = @codec || raise(Error, "stream is not ready")
    helper def exclusively(&block) = codec && @lock.synchronize(&block)
    helper def pump(flush, limit) = Primitive::Zlib.pump(codec, flush, limit)

    helper def run(flush)
      return pump(flush, nil) unless block_given?

      yield Primitive::Zlib.take(codec, CHUNK) while pump(flush, CHUNK)
    end

    helper def hand_over
      return Primitive::Zlib.take(codec) unless block_given?

      yield Primitive::Zlib.take(codec) if finished?
      nil
    end

    # All of a stream's work in one call.
    helper def convert(data, &block)
      Primitive::Zlib.feed(codec, data)
      run(FINISH, &block)
      hand_over(&block)
    ensure
      close
    end
  end

  class Deflate < ZStream
    # zlib's Z_BLOCK.
    END_BLOCK = 5
    private_constant :END_BLOCK

    def self.deflate(data, level = nil, &block) = Deflate.new(level).convert(data, &block)

    def initialize(level = nil, window_bits = nil, memory_level = nil, strategy = nil) # rubocop:disable Lint/MissingSuper
      start(Primitive::Zlib.deflater(level || DEFAULT_COMPRESSION, window_bits || MAX_WBITS, memory_level || DEF_MEM_LEVEL, strategy || DEFAULT_STRATEGY))
    end

    def deflate(data, flush = nil, &block)
      exclusively do
        compress(data, flush || NO_FLUSH, &block)
        hand_over(&block)
      end
    end

    def <<(data)
      exclusively { compress(data, NO_FLUSH) }
      self
    end

    def flush(flush = nil, &block) = deflate("", flush || SYNC_FLUSH, &block)

    def params(level, strategy)
      exclusively do
        run(END_BLOCK) if total_in + avail_in > 0
        Primitive::Zlib.set_parameters(codec, level || DEFAULT_COMPRESSION, strategy || DEFAULT_STRATEGY)
      end
    end

    def set_dictionary(dictionary)
      Primitive::Zlib.set_dictionary(codec, dictionary)
      dictionary
    end

    # Nil for `data` ends the stream.
    helper def compress(data, flush, &block)
      return run(FINISH, &block) if data.nil?

      data = Primitive.to_str(data)
      return if data.empty? && flush == NO_FLUSH
      raise StreamError, "stream error" if finished? && !data.empty?

      Primitive::Zlib.feed(codec, data)
      run(flush, &block)
    end
  end

  # Whatever follows the end of the compressed data passes through unchanged.
  class Inflate < ZStream
    def self.inflate(data, &block) = Inflate.new.convert(data, &block)

    def initialize(window_bits = nil) # rubocop:disable Lint/MissingSuper
      start(Primitive::Zlib.inflater(window_bits || MAX_WBITS))
    end

    def inflate(data, buffer: nil, &block)
      buffer &&= String.try_convert(buffer) || raise(TypeError, "buffer argument must be a string")
      return decompress(data, &block) unless buffer
      return decompress(data) { yield buffer.replace(it) } if block

      buffer.replace(decompress(data))
    end

    def <<(data)
      exclusively do
        Primitive::Zlib.feed(codec, data) unless data.nil?
        run(data.nil? ? FINISH : NO_FLUSH) unless finished?
        Primitive::Zlib.pass_through(codec) if finished?
      end
      self
    end

    def sync(data)
      Primitive::Zlib.feed(codec, data)
      Primitive::Zlib.synchronize(codec)
    end

    def sync_point? = Primitive::Zlib.at_flush?(codec)

    def set_dictionary(dictionary)
      Primitive::Zlib.set_dictionary(codec, dictionary)
      dictionary
    end

    # Offers a dictionary, which is used if the data asks for it.
    def add_dictionary(dictionary)
      @dictionaries = { **@dictionaries.to_h, Zlib.adler32(dictionary) => dictionary }
      nil
    end

    helper def pump(flush, limit)
      Primitive::Zlib.pump(codec, flush, limit)
    rescue NeedDict
      set_dictionary(@dictionaries&.[](adler) || raise)
      retry
    end

    helper def decompress(data, &block)
      exclusively do
        Primitive::Zlib.feed(codec, data) unless data.nil?
        was_finished = finished?
        run(data.nil? ? FINISH : NO_FLUSH, &block) unless was_finished
        result = was_finished && !data.nil? ? "".b : hand_over(&block)
        Primitive::Zlib.pass_through(codec) if finished?
        result
      end
    end
  end
end
