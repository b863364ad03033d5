require "rbconfig"

module RbConfig
  # The bytes in each of C's types.
  SIZEOF = {
    "char" => "c", "short" => "s!", "int" => "i!", "long" => "l!", "long long" => "q!", "float" => "f", "double" => "d",
    "void*" => "J", "size_t" => "J", "intptr_t" => "j", "time_t" => "l!", "off_t" => "q",
    "int8_t" => "c", "int16_t" => "s", "int32_t" => "l", "int64_t" => "q"
  }.transform_values { [0].pack(it).bytesize }.freeze

  signed = %w[char short int long].push("long long", "int8_t", "int16_t", "int32_t", "int64_t", "intptr_t")
  limits = signed.zip(%w[CHAR SHRT INT LONG LLONG INT8 INT16 INT32 INT64 INTPTR]).flat_map do |type, name|
    half = 1 << ((SIZEOF[type] * 8) - 1)
    [["#{name}_MIN", -half], ["#{name}_MAX", half - 1], ["U#{name}_MAX", (half * 2) - 1]]
  end
  # The range of each of C's types, and of the Integers that need no allocation.
  LIMITS = { **limits.to_h, "FIXNUM_MIN" => -(1 << 62), "FIXNUM_MAX" => (1 << 62) - 1 }.freeze
end
