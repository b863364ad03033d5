require "psych/exception"
require "psych/class_loader"
require "psych/scalar_scanner"
require "psych/documents"
require "psych/core_ext"

# Reads and writes YAML. `src/stdlib/yaml/mod.rs` has the map.
module Psych
  VERSION = "5.3.1".freeze
  # The libyaml whose reading and layout are followed.
  LIBYAML_VERSION = "0.2.5".freeze

  autoload :Coder, "psych/coder"
  autoload :Emitter, "psych/emitter"
  autoload :Handler, "psych/handler"
  autoload :JSON, "psych/json"
  autoload :Nodes, "psych/nodes"
  autoload :Parser, "psych/parser"
  autoload :Stream, "psych/stream"
  autoload :Streaming, "psych/stream"
  autoload :TreeBuilder, "psych/tree_builder"

  module Handlers
    autoload :DocumentStream, "psych/handlers/document_stream"
    autoload :Recorder, "psych/handlers/recorder"
  end

  module Visitors
    autoload :DepthFirst, "psych/visitors/visitor"
    autoload :Emitter, "psych/visitors/emitter"
    autoload :JSONTree, "psych/json"
    autoload :NoAliasRuby, "psych/visitors/to_ruby"
    autoload :RestrictedYAMLTree, "psych/visitors/yaml_tree"
    autoload :ToRuby, "psych/visitors/to_ruby"
    autoload :Visitor, "psych/visitors/visitor"
    autoload :YAMLTree, "psych/visitors/yaml_tree"
  end

  class Omap < ::Hash; end
  class Set < ::Hash; end

  Config = Struct.new(:load_tags, :dump_tags, :domain_types)

  class << self
    def libyaml_version = LIBYAML_VERSION.split(".").map(&:to_i)

    def unsafe_load(yaml, filename: nil, fallback: false, symbolize_names: false, freeze: false,
                    strict_integer: false, parse_symbols: true)
      loading = Loading.new(ClassLoader.new, true, symbolize_names, freeze, strict_integer, parse_symbols)
      loading.first_document(yaml, filename, fallback)
    end

    def safe_load(yaml, permitted_classes: [], permitted_symbols: [], aliases: false, filename: nil, fallback: nil,
                  symbolize_names: false, freeze: false, strict_integer: false, parse_symbols: true)
      classes = ClassLoader::Restricted.new(permitted_classes.map(&:to_s), permitted_symbols.map(&:to_s))
      loading = Loading.new(classes, aliases, symbolize_names, freeze, strict_integer, parse_symbols)
      loading.first_document(yaml, filename, fallback)
    end

    def load(yaml, permitted_classes: [Symbol], permitted_symbols: [], aliases: false, filename: nil, fallback: nil,
             symbolize_names: false, freeze: false, strict_integer: false, parse_symbols: true)
      safe_load(yaml, permitted_classes:, permitted_symbols:, aliases:, filename:, fallback:, symbolize_names:,
                      freeze:, strict_integer:, parse_symbols:)
    end

    def load_stream(yaml, filename: nil, fallback: [], symbolize_names: false, freeze: false, strict_integer: false,
                    parse_symbols: true, &block)
      loading = Loading.new(ClassLoader.new, true, symbolize_names, freeze, strict_integer, parse_symbols)
      return loading.each_document(yaml, filename, &block) if block

      objects = loading.all_documents(yaml, filename)
      objects.empty? ? fallback : objects
    end

    def safe_load_stream(yaml, filename: nil, permitted_classes: [], aliases: false, &block)
      loading = Loading.new(ClassLoader::Restricted.new(permitted_classes.map(&:to_s), []), aliases)
      block ? loading.each_document(yaml, filename, &block) : loading.all_documents(yaml, filename)
    end

    def load_file(path, **options) = open_document(path) { |file| self.load(file, filename: path, **options) }

    def safe_load_file(path, **options) = open_document(path) { |file| safe_load(file, filename: path, **options) }

    def unsafe_load_file(path, **options) = open_document(path) { |file| unsafe_load(file, filename: path, **options) }

    def parser = Parser.new(TreeBuilder.new)

    def parse(yaml, filename: nil)
      parse_stream(yaml, filename:) { |document| return document }
      false
    end

    def parse_file(path, fallback: false) = open_document(path) { |file| parse(file, filename: path) } || fallback

    def parse_stream(yaml, filename: nil, &block)
      return Parser.new(Handlers::DocumentStream.new(&block)).parse(yaml, filename) if block

      parser.parse(yaml, filename).handler.root
    end

    def dump(object, io = nil, options = {}) = Dumping.new(io, options).write(object)

    def safe_dump(object, io = nil, options = {}) = Dumping.new(io, options).write_safely(object)

    def dump_stream(*objects) = objects.inject(Visitors::YAMLTree.create.tap(&:start), :<<).tree.yaml

    def to_json(object) = (Visitors::JSONTree.create << object).tree.yaml

    # Each Ractor has its own tags and types.
    def config = Ractor.store_if_absent(:PsychConfig) { Config.new({}, {}, {}) }

    def load_tags = config.load_tags
    def dump_tags = config.dump_tags
    def domain_types = config.domain_types

    def load_tags=(tags)
      config.load_tags = tags
    end

    def dump_tags=(tags)
      config.dump_tags = tags
    end

    def domain_types=(types)
      config.domain_types = types
    end

    def add_tag(tag, type)
      load_tags[tag] = type.name
      dump_tags[type] = tag
    end

    def add_domain_type(domain, name, &block)
      tag = "tag:#{domain}:#{name}"
      domain_types[tag] = domain_types["tag:#{name}"] = [tag, block]
    end

    def add_builtin_type(name, &block)
      tag = "tag:yaml.org,2002:#{name}"
      domain_types[tag] = [tag, block]
    end

    def remove_type(tag) = domain_types.delete(tag)

    helper def open_document(path, &block) = File.open(path, "rb", &block)
  end
end
