# Profiles of a block. Recording and drawing them is native.
module ObjectSpace
  # Where a block spent its time, or what it allocated.
  class Profile
    private_class_method :new

    #: () -> String
    def to_s = render(".txt")
    alias inspect to_s

    # In speedscope's format.
    #: (*untyped) -> String
    def to_json(*) = render(".json")

    #: () -> String
    def to_html = render(".html")

    # The extension chooses the format.
    #: (String | Pathname) -> (String | Pathname)
    def write(path)
      File.binwrite(path, render(File.extname(path)))
      path
    end

    private

    #: (String) -> String
    def render(extension)
      Primitive::ObjectSpace.render_profile(self, "profile#{extension}") or raise "this process did not record the profile"
    end
  end

  class << self
    # Samples every thread while the block runs.
    #: (?(String | Pathname)?) { () -> untyped } -> Profile
    def profile(path = nil, &) = record_profile(path, true, &)

    #: (?(String | Pathname)?) { () -> untyped } -> Profile
    def profile_allocations(path = nil, &) = record_profile(path, false, &)

    private

    # A bad path is found before the block runs, and the file is written however that ends.
    #: ((String | Pathname)?, bool) { () -> untyped } -> Profile
    def record_profile(path, of_time, &block)
      raise LocalJumpError, "no block given (yield)" unless block

      path &&= File.expand_path(path).tap { |whole| File.open(whole, "a").close }
      profile = Profile.allocate
      begin
        Primitive::ObjectSpace.record_profile(profile, of_time, &block)
      ensure
        profile.write(path) if path && Primitive::ObjectSpace.profile_recorded?(profile)
      end
      profile
    end
  end
end
