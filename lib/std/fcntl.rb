# The commands and flags that `IO#fcntl` takes.
module Fcntl
  %i[F_DUPFD F_DUPFD_CLOEXEC F_GETFD F_SETFD F_GETFL F_SETFL FD_CLOEXEC O_ACCMODE].each do |name|
    const_set(name, Primitive::OS.const_get(name))
  end
  %i[RDONLY WRONLY RDWR APPEND CREAT EXCL NONBLOCK TRUNC NOCTTY].each { |name| const_set(:"O_#{name}", File.const_get(name)) }
  O_NDELAY = O_NONBLOCK
end
