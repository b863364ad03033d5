# frozen_string_literal: true

module URI
  # Writing components. Each writer is a `check_` method and then a `set_` method, and subclasses override both kinds.
  class Generic
    def scheme=(scheme)
      check_scheme(scheme)
      set_scheme(scheme)
    end

    def userinfo=(userinfo)
      return if userinfo.nil?

      check_userinfo(*userinfo)
      set_userinfo(*userinfo)
    end

    def user=(user)
      check_user(user)
      set_user(user)
    end

    def password=(password)
      check_password(password)
      set_password(password)
    end

    # Credentials are for one server, so they go when the host or the port changes.
    def host=(host)
      check_host(host)
      set_host(host)
      set_userinfo(nil)
    end

    def hostname=(name)
      bare_ipv6 = name&.include?(":") && !(name.start_with?("[") && name.end_with?("]"))
      self.host = bare_ipv6 ? "[#{name}]" : name
    end

    def port=(port)
      check_port(port)
      set_port(port)
      set_userinfo(nil)
    end

    def path=(path)
      check_path(path)
      set_path(path)
    end

    def opaque=(opaque)
      check_opaque(opaque)
      set_opaque(opaque)
    end

    def registry=(registry)
      set_registry(registry)
    end

    def query=(query)
      if query
        raise InvalidURIError, "query conflicts with opaque" if @opaque

        query = escape_loosely(query, /[^!$%&(-;=?-_a-~]/)
        raise InvalidURIError, "invalid percent escape: #{query[/%\H\H/]}" if query.match?(/%\H\H/)
      end
      @query = query
    end

    def fragment=(fragment)
      @fragment = fragment && escape_loosely(fragment, /[^!-~]/)
    end

    protected

    def set_scheme(scheme) = @scheme = scheme&.downcase
    def set_user(user) = set_userinfo(user, nil)
    def set_password(password) = @password = password
    def set_host(host) = @host = host
    def set_path(path) = @path = path
    def set_opaque(opaque) = @opaque = opaque
    def set_registry(_registry) = raise(InvalidURIError, "cannot set registry")
    def set_port(port) = @port = port.is_a?(String) ? (port.to_i unless port.empty?) : port

    def set_userinfo(user, password = nil)
      user, password = user.split(":", 2) if user && !password
      @user = user
      @password = password
    end

    def set_authority(user, password, host, port = nil)
      @user = user
      @password = password
      @host = host
      @port = port || default_port
    end

    private

    def check_scheme(scheme) = scheme.nil? || check_syntax(scheme, :SCHEME, "scheme component")

    def check_userinfo(user, password = nil)
      user, password = user.split(":", 2) if user && !password
      check_user(user)
      check_password(password, user)
    end

    def check_user(user)
      raise InvalidURIError, "cannot set user with opaque" if @opaque

      user.nil? || check_syntax(user, :USERINFO, "userinfo component or user component")
    end

    # The message leaves the password out, since it may reach a log.
    def check_password(password, user = @user)
      raise InvalidURIError, "cannot set password with opaque" if @opaque
      return true if password.nil?
      raise InvalidURIError, "password component depends user component" unless user

      parser.regexp[:USERINFO].match?(password) or raise InvalidComponentError, "bad password component"
    end

    def check_host(host)
      return true if host.nil?
      raise InvalidURIError, "cannot set host with registry or opaque" if @opaque

      check_syntax(host, :HOST, "host component")
    end

    def check_port(port)
      return true if port.nil?
      raise InvalidURIError, "cannot set port with registry or opaque" if @opaque

      port.is_a?(Integer) || check_syntax(port, :PORT, "port component", port.inspect)
    end

    def check_path(path)
      raise InvalidURIError, "path conflicts with opaque" if path && @opaque
      return true if path.nil? || path == ""
      return check_syntax(path, :ABS_PATH, "absolute path component") if @scheme && @scheme != "ftp"

      parser.regexp[:ABS_PATH].match?(path) || check_syntax(path, :REL_PATH, "relative path component")
    end

    def check_opaque(opaque)
      return true if opaque.nil?
      raise InvalidURIError, "cannot set opaque with host, port, userinfo or path" if @host || @port || @user || @path

      check_syntax(opaque, :OPAQUE, "opaque component")
    end

    helper def check_syntax(value, rule, expected, shown = value)
      parser.regexp[rule].match?(value) or raise InvalidComponentError, "bad component(expected #{expected}): #{shown}"
    end

    # As in a browser, tabs and line ends are dropped and `unsafe` bytes are escaped.
    helper def escape_loosely(value, unsafe)
      text = value.to_str
      unless text.ascii_only? && !text.match?(unsafe)
        text = text.encode(Encoding::UTF_8) if text.valid_encoding? && text.encoding != Encoding::BINARY
        text = text.b.delete("\t\r\n").gsub(unsafe) { |byte| format("%%%02X", byte.ord) }
      end
      text.dup.force_encoding(Encoding::US_ASCII)
    end
  end
end
