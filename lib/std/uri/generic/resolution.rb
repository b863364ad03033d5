# frozen_string_literal: true

module URI
  # Resolving a relative reference against a base (RFC 3986, section 5.2), and the reverse.
  class Generic
    def merge(other)
      reference = to_uri(other)
      return reference if reference.absolute?
      raise BadURIError, "both URI are relative" unless absolute?

      dup.follow(reference)
    end
    alias + merge

    # Returns nil if nothing changed.
    def merge!(other)
      merged = merge(other)
      return if self == merged
      raise ArgumentError, "expected #{self.class} object" unless merged.instance_of?(self.class)

      merged.instance_variables.each { |name| instance_variable_set(name, merged.instance_variable_get(name)) }
      self
    end

    # The shortest reference that leads from `other` to this URI.
    def route_from(other)
      base = to_uri(other)
      [self, base].each { |uri| raise BadURIError, "relative URI: #{uri}" if uri.relative? }
      return dup if scheme != base.scheme || opaque != base.opaque
      return reference_with(userinfo, host, port == default_port ? nil : port, path, query) unless same_server?(base)
      return reference_with(nil, nil, nil, path_from(base.path), query) if path != base.path

      reference_with(nil, nil, nil, +"", query == base.query ? nil : query)
    end
    alias - route_from

    def route_to(other) = to_uri(other).route_from(self)

    helper def follow(reference)
      if reference.authority
        set_authority(*reference.authority)
        @path = reference.path
        self.query = reference.query
      elsif !reference.path.empty? || reference.query
        @path = merge_path(@path, reference.path) if @path && !reference.path.empty?
        self.query = reference.query
      end
      self.fragment = reference.fragment if reference.fragment || !same_document?(reference)
      self
    end

    private

    helper def to_uri(other) = other.is_a?(Generic) || !other.respond_to?(:to_str) ? URI(other) : parser.parse(other.to_str)
    helper def same_document?(reference) = reference.path.empty? && !reference.authority && !reference.query
    helper def same_server?(other) = userinfo == other.userinfo && host.to_s.casecmp?(other.host.to_s) && port == other.port

    helper def reference_with(userinfo, host, port, path, query)
      Generic.new(nil, userinfo, host, port, nil, path, nil, query, fragment, parser)
    end

    def merge_path(base, relative)
      segments = relative.split("/", -1)
      unless relative.start_with?("/")
        folders = base.split("/", -1)
        folders.pop unless folders.last == ".."
        segments = folders + segments
      end
      segments.shift if segments.first == ""
      segments << "" if segments.last == "." || segments.last == ".."
      kept = []
      segments.each { |segment| segment == ".." ? kept.pop : (kept << segment unless segment == ".") }
      "/#{kept.join("/")}"
    end

    helper def path_from(base)
      return path.dup if path.match?(%r{(?:\A|/)\.\.?(?:/|\z)})

      folders = base.scan(%r{[^/]*/})
      segments = path.scan(%r{[^/]*/|[^/]+})
      shared = folders.zip(segments).take_while { |folder, segment| folder == segment }.size
      route = ("../" * (folders.size - shared)) + segments.drop(shared).join
      return route if route.empty? && query

      # Without "./", a colon in the first segment would read as a scheme.
      route.empty? || route.match?(%r{\A[^/]*:}) ? "./#{route}" : route
    end
  end
end
