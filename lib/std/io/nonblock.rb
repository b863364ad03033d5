class IO
  def nonblock? = fcntl(Primitive::OS::F_GETFL).anybits?(File::NONBLOCK)

  def nonblock=(enabled)
    flags = fcntl(Primitive::OS::F_GETFL) & ~File::NONBLOCK
    fcntl(Primitive::OS::F_SETFL, enabled ? flags | File::NONBLOCK : flags)
  end

  def nonblock(enabled = true)
    previous = nonblock?
    self.nonblock = enabled
    yield self
  ensure
    self.nonblock = previous unless previous.nil?
  end
end
