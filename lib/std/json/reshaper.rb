module JSON
  # Applies the parsing options that run Ruby code, once the native parser is done.
  class Reshaper
    def self.needed?(source, options)
      options[:object_class] || options[:array_class] || options[:decimal_class] || options[:on_load] ||
        (options[:create_additions] && (options[:symbolize_names] || source.b.include?(JSON.create_id.b)))
    end

    def initialize(options)
      if options[:symbolize_names] && options[:create_additions]
        raise ArgumentError, "options :symbolize_names and :create_additions cannot be  used in conjunction"
      end

      @options = options
    end

    def call(value)
      value =
        case value
        when Hash then object(value)
        when Array then value.each_with_object((@options[:array_class] || Array).new) { |item, list| list << call(item) }
        when Symbol then decimal(value.name)
        else value
        end
      shown(@options[:freeze] ? value.freeze : value)
    end

    private

    def shown(value) = @options[:on_load] ? @options[:on_load].call(value) : value

    def object(hash)
      built = hash.each_with_object((@options[:object_class] || Hash).new) { |(key, item), table| table[shown(key)] = call(item) }
      path = hash[JSON.create_id] if @options[:create_additions]
      creator = class_at(path) if path
      creator.respond_to?(:json_create) ? creator.json_create(built) : built
    end

    def class_at(path)
      Object.const_get(path)
    rescue NameError => e
      raise ArgumentError, "can't get const #{path}: #{e.message}"
    end

    def decimal(text)
      decimal_class = @options[:decimal_class]
      maker = %i[try_convert new].find { |name| decimal_class.respond_to?(name) }
      maker ? decimal_class.public_send(maker, text.dup) : Kernel.public_send(decimal_class.name, text)
    end
  end
  private_constant :Reshaper
end
