module Bundler
  # What goes wrong with a bundle. Each kind has the exit status that scripts know it by.
  class BundlerError < StandardError
    def status_code = 1 #: Integer
  end

  class GemfileError < BundlerError
    def status_code = 4 #: Integer
  end

  class GemNotFound < BundlerError
    def status_code = 7 #: Integer
  end

  class GemfileNotFound < BundlerError
    def status_code = 10 #: Integer
  end

  class GitError < BundlerError
    def status_code = 11 #: Integer
  end

  class PathError < BundlerError
    def status_code = 13 #: Integer
  end

  class GemspecError < BundlerError
    def status_code = 14 #: Integer
  end

  class LockfileError < BundlerError
    def status_code = 20 #: Integer
  end
end
