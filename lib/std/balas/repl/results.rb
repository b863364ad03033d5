module Balas
  class REPL
    # What the everyday core methods return, for completion. A String names a class, and Guess explains each Symbol.
    module Results
      # Without a block, these give an Enumerator.
      ITERATORS = %w[each each_with_index each_with_object each_slice each_cons reverse_each map collect flat_map select
                     filter filter_map reject sort_by group_by with_index with_object cycle].freeze

      # The first class that lists a method wins.
      TABLE = {
        String => {
          "String" => %w[[] b byteslice capitalize center chomp chop chr delete delete_prefix delete_suffix downcase dump
                         encode force_encoding gsub ljust lstrip next reverse rjust rstrip scrub slice squeeze strip sub
                         succ swapcase tr tr_s unicode_normalize upcase concat insert prepend replace],
          "Array[String]" => %w[chars grapheme_clusters lines partition rpartition scan split],
          "Array[Integer]" => %w[bytes codepoints],
          "Enumerator[String]" => %w[each_char each_grapheme_cluster each_line],
          "Integer" => %w[bytesize hex index oct ord rindex sum],
          "Array" => %w[unpack], "Encoding" => %w[encoding], "MatchData" => %w[match]
        },
        Symbol => { same: %w[capitalize downcase succ swapcase upcase], "String" => %w[[] name] },
        Integer => {
          "Integer" => %w[bit_length gcd lcm next pow pred succ], "Float" => %w[fdiv], "String" => %w[chr],
          "Array[Integer]" => %w[digits divmod], "Enumerator[Integer]" => %w[downto step times upto]
        },
        Numeric => { same: %w[abs clamp], "Integer" => %w[ceil denominator div floor numerator round truncate] },
        Array => {
          same: %w[append clear compact concat fill insert prepend push reverse rotate shuffle sort! sort_by! unshift],
          element: %w[at delete delete_at fetch], some: %w[last pop sample shift], slice: %w[[] slice],
          elements: %w[difference intersection union values_at], "Array" => %w[flatten map!],
          "Array[Array]" => %w[product transpose], "Enumerator[Array]" => %w[combination permutation],
          "String" => %w[join pack], "Integer" => %w[index rindex]
        },
        Hash => {
          same: %w[compact each_pair except filter merge merge! reject select slice transform_keys update],
          keys: %w[keys], values: %w[fetch_values values values_at], value: %w[[] fetch delete],
          "Hash" => %w[invert transform_values]
        },
        Set => { same: %w[add delete difference intersection merge subtract union], "String" => %w[join] },
        Range => { element: %w[begin end], some: %w[last], "Enumerator[Integer]" => %w[step] },
        Enumerator::Lazy => {
          same: %w[collect drop drop_while filter filter_map flat_map map reject select take take_while uniq zip],
          elements: %w[force]
        },
        Enumerator => { element: %w[next peek], "Array" => %w[with_index] },
        Enumerable => {
          same: %w[each each_with_index reverse_each], element: %w[detect find max_by min_by sum],
          some: %w[first max min], mapped: %w[collect filter_map map], groups: %w[partition],
          elements: %w[drop drop_while entries filter find_all grep grep_v minmax reject select sort sort_by take
                       take_while to_a uniq],
          "Array" => %w[flat_map], "Array[Array]" => %w[zip], "Hash" => %w[group_by tally], "Set" => %w[to_set],
          "Enumerator[Array]" => %w[chunk chunk_while slice_when], "Enumerator::Lazy" => %w[lazy],
          "Integer" => %w[find_index]
        },
        Regexp => { "MatchData" => %w[match], "String" => %w[source] },
        MatchData => {
          "String" => %w[[] post_match pre_match], "Array[String]" => %w[captures names], "Hash" => %w[named_captures]
        },
        Time => {
          same: %w[getlocal getutc localtime round utc], "String" => %w[iso8601 strftime zone],
          "Integer" => %w[day hour min month sec wday yday year]
        },
        IO => { "String" => %w[gets read readline], "Array[String]" => %w[readlines] },
        Exception => { "String" => %w[full_message message], "Array[String]" => %w[backtrace] },
        Time.singleton_class => { "Time" => %w[at gm local now parse utc] },
        File.singleton_class => {
          "String" => %w[basename dirname expand_path extname join read], "Array[String]" => %w[readlines],
          "File" => %w[open], "File::Stat" => %w[stat], "Time" => %w[mtime]
        },
        Dir.singleton_class => { "Array[String]" => %w[[] children entries glob], "String" => %w[home pwd] },
        ENV.singleton_class => { "String" => %w[[] fetch], "Array[String]" => %w[keys values] },
        Math.singleton_class => { "Float" => %w[cbrt cos exp hypot log log10 log2 sin sqrt tan] },
        Module => {
          "Array[Module]" => %w[ancestors included_modules], "Array[Symbol]" => %w[constants instance_methods],
          "String" => %w[name], "Class" => %w[superclass], "UnboundMethod" => %w[instance_method]
        },
        # The last of these are conventions, which any class follows.
        Kernel => {
          same: %w[clone dup freeze itself tap], "Class" => %w[class singleton_class], "Method" => %w[method],
          "Array[Symbol]" => %w[instance_variables methods public_methods singleton_methods],
          "Enumerator" => %w[enum_for to_enum], "Array" => %w[Array to_a], "Hash" => %w[to_h], "Symbol" => %w[to_sym],
          "String" => %w[String format gets inspect sprintf to_json to_s to_str to_yaml], "Float" => %w[Float rand to_f],
          "Integer" => %w[Integer count hash length object_id size to_i], "Rational" => %w[Rational to_r]
        }
      }.freeze

      #: (Module, String) -> (String | Symbol)?
      def self.of(owner, name)
        TABLE.each do |mod, results|
          next unless Reflection.ask_module(owner, :<=, mod)

          results.each { |result, names| return result if names.include?(name) }
        end
        nil
      end
    end
  end
end
