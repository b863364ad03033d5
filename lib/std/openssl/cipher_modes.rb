# native: true
# frozen_string_literal: true

# How far a message has got, in each kind of mode.
module Primitive::OpenSSL
  # CBC, and ECB whose IV is empty. Bytes wait until they fill a block.
  class Blocks
    SIZE = 16

    def initialize(key, iv, encrypts)
      @key = key
      @iv = iv
      @encrypts = encrypts
      @waiting = "".b
    end

    def update(data, pads)
      data = @waiting + data
      kept = data.bytesize % SIZE
      # The last block holds the padding, and any might be the last.
      kept = SIZE if kept.zero? && pads && !@encrypts && !data.empty?
      @waiting = data.byteslice(data.bytesize - kept, kept)
      convert(data.byteslice(0, data.bytesize - kept))
    end

    def final(pads)
      rest = @waiting
      @waiting = "".b
      if pads && @encrypts
        convert(rest.ljust(SIZE, (SIZE - rest.bytesize).chr))
      elsif rest.bytesize == SIZE
        pads ? unpadded(convert(rest)) : convert(rest)
      else
        rest.empty? && !pads ? rest : raise(OpenSSL::Cipher::CipherError, "cipher final failed: wrong final block length")
      end
    end

    private

    def convert(blocks)
      output = Primitive::OpenSSL.aes_blocks(@key, @iv, @encrypts, blocks)
      @iv = (@encrypts ? output : blocks).byteslice(-SIZE, SIZE) unless @iv.empty? || blocks.empty?
      output
    end

    def unpadded(block)
      count = block.getbyte(-1)
      is_padded = (1..SIZE).cover?(count) && Primitive::OpenSSL.same_bytes?(block.byteslice(-count, count), count.chr * count)
      is_padded ? block.byteslice(0, SIZE - count) : raise(OpenSSL::Cipher::CipherError, "cipher final failed: bad decrypt")
    end
  end

  # CTR.
  class Counter
    def initialize(key, iv)
      @key = key
      @iv = iv
      @offset = 0
    end

    def update(data, _pads) = Primitive::OpenSSL.aes_ctr(@key, @iv, @offset, data).tap { @offset += data.bytesize }
    def final(_pads) = "".b
  end

  # GCM. Its crate takes only whole messages, so the plain text is kept for `final` to compute the tag from.
  # The first part is encrypted as a message, and later ones with the keystream, which is what zeroes encrypt to.
  class Galois
    TAG_SIZE = 16

    def initialize(key, iv, encrypts)
      @key = key
      @iv = iv
      @encrypts = encrypts
      @associated = "".b
      @keystream = "".b
      @plain = "".b
    end

    def initialize_copy(_original)
      @plain = @plain.dup
    end

    def tag = @tag
    def used? = !@plain.empty? || !@tag.nil?

    def associate(data)
      raise OpenSSL::Cipher::CipherError, "couldn't set additional authenticated data: cipher operation failed" if used?

      @associated += data.b
      @tag_so_far = nil
    end

    def update(data, _pads)
      raise OpenSSL::Cipher::CipherError, "EVP_CipherUpdate: cipher operation failed" if @tag

      output, tag = @plain.empty? ? seal(data) : with_keystream(data)
      @tag_so_far = (tag if @encrypts)
      @plain << (@encrypts ? data : output)
      output
    end

    def final(expected_tag)
      @tag = @tag_so_far || seal(@plain).last
      return "".b if @encrypts || (expected_tag && Primitive::OpenSSL.same_bytes?(@tag.byteslice(0, expected_tag.bytesize), expected_tag))

      raise OpenSSL::Cipher::AuthTagError, "AEAD authentication tag verification failed"
    end

    private

    # The encrypted text and the tag.
    def seal(text)
      sealed = Primitive::OpenSSL.aes_gcm(@key, @iv, @associated, text)
      tag = sealed.slice!(-TAG_SIZE, TAG_SIZE)
      [sealed, tag]
    end

    def with_keystream(data)
      needed = @plain.bytesize + data.bytesize
      @keystream, = seal("\0" * [needed, 2 * @keystream.bytesize].max) if needed > @keystream.bytesize
      Primitive::OpenSSL.xor(@keystream, @plain.bytesize, data)
    end
  end
end
